"""Turtle on several cores: pieces -> tokens -> rows -> keys, with no Python loop over statements.

It accepts only what the real parser accepts and reads the same way. What it leaves goes to that parser.
"""
