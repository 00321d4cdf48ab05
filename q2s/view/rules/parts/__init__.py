"""Nodes that only describe their owner: finding them, and giving the owner what is said of them."""
