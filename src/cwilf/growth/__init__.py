"""Asymptotics: a(n) ~ amplitude * growth^n * n!, certified where a tail can be bounded."""
