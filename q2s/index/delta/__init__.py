"""Reading an updated index: a base and the delta that holds its changes."""
