"""The parts of printed proofs that are long, or that several kinds of claim share."""
