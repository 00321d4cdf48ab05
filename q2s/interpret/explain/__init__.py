"""A query as a sentence."""
