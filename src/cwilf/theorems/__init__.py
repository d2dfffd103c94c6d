"""The strongest theorem for a set of patterns, its proof in words, and its certificate."""
