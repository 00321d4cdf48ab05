"""The analysis of an English question or a row of keywords. Start at `analysis`."""
