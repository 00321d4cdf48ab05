"""The graph as a person would describe it: what things are called, and which ways lead from one to another."""
