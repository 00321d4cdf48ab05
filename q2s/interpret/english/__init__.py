"""English, in and out."""
