"""The parts of an index with a view laid over them: its core, its summary and phrases, and its order of answers."""
