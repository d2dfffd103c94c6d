"""Get the cluster numbers at most points of an interpolation from those at a few.

Each occurrence in a cluster brings a factor u = t - 1, and adds only so many entries. So a long
cluster has many occurrences, and C_m(t) is a high power of u times a polynomial q_m of low degree.
For 2413, C_m has the powers of u from m/3 to m/2, so q_m has the degree m/6. If q_m has at most K
coefficients, its K-th difference is 0, which gives each value from the K before it. The network is
then evaluated at K points, and not at all those that P_m needs.
"""

from math import comb
from typing import NamedTuple


class Extrapolation(NamedTuple):
    """The total of length m is (t - root)^(m // span) times a polynomial with so many `terms`."""

    root: int
    span: int
    terms: int

    @property
    def points(self) -> int:
        """How many points, from t = 0, are evaluated. Only those above the root tell of q_m."""
        return self.root + 1 + self.terms

    def factors(self) -> list[int]:
        """The weights with which `terms` values in a row add up to the next.

        >>> Extrapolation(1, 3, terms=3).factors()  # 1, 4 and 9 give 1 - 3 * 4 + 3 * 9 = 16
        [1, -3, 3]
        """
        return [(-1) ** (self.terms - j + 1) * comb(self.terms, j) for j in range(self.terms)]
