"""Building the index of a SPARQL store. Start at `pipeline`."""
