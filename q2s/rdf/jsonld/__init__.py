"""JSON-LD: the values in a file, the contexts that they name, and their triples."""
