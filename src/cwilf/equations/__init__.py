"""Equations from transfer systems: functional, algebraic and differential, and closed forms.

From a system, `functional` and `integral` write equations that hold for every n. Where those are
simple enough, `recurrences`, `kernel` and `cluster_equation` take them further, `holonomic` turns
a recurrence into an ODE, and `closed` solves that. `steps` solves step words. `guessing`,
`hypergeometric`, `quadratic` and `densities` only fit formulas to terms, and prove nothing.
"""
