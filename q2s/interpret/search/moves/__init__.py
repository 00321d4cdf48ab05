"""The ways in which a tree starts and grows, one kind of move a module."""
