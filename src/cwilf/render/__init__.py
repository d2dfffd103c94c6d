"""Formulas and documents, written as text, Markdown, LaTeX, HTML or input for other programs."""
