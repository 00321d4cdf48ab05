"""Makes the word table of `q2s.interpret.english.lexicon`, and measures how words are mapped."""
