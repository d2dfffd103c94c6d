"""What the evaluators are asked: the weights that they are to add up, with no word of patterns
to avoid or to count. `cwilf.counting.queries` makes such a question of what a user asks."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import factorial, prod
from typing import TYPE_CHECKING

from cwilf.patterns.pattern import Pattern
from cwilf.systems.system import Weights

if TYPE_CHECKING:
    from cwilf.systems.restricted import Restriction


@dataclass(frozen=True)
class Question:
    """The total weight at each length: a polynomial in the first `variables` of the t_i."""

    weights: Weights
    method: str = "auto"
    variables: int = 0
    rationals: tuple[Fraction, ...] = ()  # the values of the further t_i
    expansion: tuple[int, int] | None = None  # c and r: expand in t_0 - c, up to the power r
    clusters: bool = False  # the weight of clusters, and not of all permutations
    restriction: "Restriction | None" = None  # it then holds the weights
    first: int = 0  # the polynomials of the shorter lengths may be left out

    @property
    def lengths(self) -> list[int]:
        """The length of each window that has a weight."""
        windows = self.restriction.windows if self.restriction else self.weights
        return [window.length for window in windows] or [1]

    @property
    def empty(self) -> int:
        """The total at length 0."""
        return int(not self.clusters and (not self.restriction or self.restriction.admits_empty))

    @property
    def grades(self) -> int:
        """How many coefficients of the expansion are wanted."""
        return self.expansion[1] + 1 if self.expansion else 1

    @cached_property
    def gain(self) -> int:
        """A bound on the factor that one more entry brings to the coefficients of a weight."""
        size = self.variables + len(self.rationals)
        radii = [1 + self.expansion[0]] if self.expansion else [1] * size
        largest: dict[object, int] = {}
        windows = self.restriction.windows if self.restriction else {}
        for member, weight in (*self.weights.items(), *windows.items()):
            # Two patterns of one length never end at the same entry.
            kind = len(member) if isinstance(member, Pattern) else member
            largest[kind] = max(largest.get(kind, 1), weight.norm(radii))
        return prod(largest.values())

    def bits(self, n: int) -> int:
        """A proved bound on the bits of each coefficient of P_0, ..., P_n."""
        return int(factorial(n) * self.gain**n).bit_length()
