"""A result as bars, a line, a timeline, a map or a tree. Each picture says whether it fits."""
