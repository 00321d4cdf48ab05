"""The index as rdflib sees it, and the SPARQL that only rdflib can answer."""
