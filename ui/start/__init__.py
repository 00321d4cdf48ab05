"""The page before a search: what the graph covers, examples, and uploads."""
