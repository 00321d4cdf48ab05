"""Answers as rows and columns, and their export."""
