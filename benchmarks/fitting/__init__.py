"""Fits `q2s/interpret/ranking/weights.json` to the training cases. See `docs/ranking.md`."""
