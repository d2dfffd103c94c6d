"""Equations from transfer systems: functional, algebraic and differential, and closed forms."""
