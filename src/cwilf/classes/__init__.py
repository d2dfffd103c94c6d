"""c-Wilf equivalence: proofs for two sets, and the classes of all sets of one size."""
