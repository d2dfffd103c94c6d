"""The proofs of equivalence, in words."""
