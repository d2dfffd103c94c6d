"""From a query to a theorem: a subject with its system, and a list of claims about it.

Start at `pipeline.py`. `claim.py` says what a claim is, and `claims` has a file for each kind.
"""
