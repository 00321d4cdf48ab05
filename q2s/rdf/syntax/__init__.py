"""Each RDF syntax, from valid UTF-8 to blocks of triples."""
