"""Working on more data than memory holds: a budget, scratch files, and sorting in runs. It knows nothing of RDF."""
