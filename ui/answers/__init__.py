"""The chosen reading's result: as cards, a table, one large value or SPARQL, and its facets."""
