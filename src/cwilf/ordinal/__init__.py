"""Test a series of data for independence, by its ordinal patterns.

A file goes through `layout`, `columns` and `cells` to a `Series`, which `series` also makes from
the values of a program. `windows` counts its patterns, `null` and `joint` know how the counts of an
independent series behave, and `testing` compares the two.
"""
