"""How often the first reading is right, on many graphs. `docs/evaluation.md` explains `make quality`."""
