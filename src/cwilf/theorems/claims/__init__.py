"""One file for each kind of claim: its class, which presents it, and `derive`, which finds it.

The table of the kinds is `cwilf.checker.kinds.KINDS`.
"""
