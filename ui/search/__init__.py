"""The page after a search: the verdict, the readings and their words."""
