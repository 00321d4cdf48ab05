"""What searches and queries return: readings, answers, facets, evidence and entities."""
