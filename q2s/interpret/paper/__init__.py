"""The Q2Semantic paper's own search, and its rankings R1, R2 and R3."""
