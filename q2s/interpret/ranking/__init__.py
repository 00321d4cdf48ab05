"""What a reading costs: its features, and their weights."""
