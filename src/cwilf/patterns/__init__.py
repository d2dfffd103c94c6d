"""Patterns, step words and sets of them, and how they are read."""
