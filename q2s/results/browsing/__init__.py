"""Looking at the graph without a search: one entity, the schema, and what the whole holds."""
