"""Words to mentions: which values, classes and properties each run of words may stand for."""
