"""Running a query on the posting lists. Start at `evaluate`."""
