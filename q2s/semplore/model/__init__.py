"""Queries as immutable values. `q2s.model` exports them."""
