"""Mentions to ranked trees, by best-first search. Start at `best_first`."""
