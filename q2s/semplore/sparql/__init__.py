"""SPARQL out (`writing`) and in (`parsing`)."""
