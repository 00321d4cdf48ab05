"""Writing a delta, at a cost that follows the change. Start at `applying`."""
