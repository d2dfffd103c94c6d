"""Numbers from transfer systems: counts, distributions, cluster numbers and moments."""
