"""Transfer systems: how they are derived from patterns, and how they are reduced."""
