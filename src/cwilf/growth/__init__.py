"""The growth of a class, its law a(n) ~ amplitude * growth^n * n!, and waiting times.

Start at `constants.py` or `waiting.py`. docs/growth.md has the arguments.
"""
