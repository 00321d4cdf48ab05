"""Wikipedia's names for an index's individuals. Start at `enrichment`."""
