"""The values of a family's parameters for which something holds, such as k >= 1 and m >= k + 2.

A region is a ray or a wedge: it has a corner, and one direction for each parameter. An affine
number is therefore known everywhere from its value at the corner and its slope in each direction.
That is how a question about all members of a family becomes a finite one.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import combinations
from math import gcd

from cwilf.errors import InputError
from cwilf.patterns.affine import Affine, Point
from cwilf.patterns.family import Family


@dataclass(frozen=True)
class Region:
    """The points at which no slack is negative. Any whole slacks belong to just one point.

    >>> region = Region((Affine(k=1) - 1, Affine(m=1, k=-1) - 2))
    >>> region.conditions, region.corner
    (['k >= 1', 'm >= k + 2'], Point(m=3, k=1))
    >>> region.always(Affine(m=1) - 3), region.always(Affine(m=1, k=-2))
    (True, False)
    """

    slacks: tuple[Affine, ...]  # one for each parameter

    def __contains__(self, point: Point) -> bool:
        return all(slack.at(point) >= 0 for slack in self.slacks)

    def point(self, slacks: Sequence[int]) -> Point:
        """The point at which the slacks have these values."""
        first, second = (*self.slacks, Affine(k=1))[:2]
        a, b = slacks[0] - first.constant, sum(slacks[1:]) - second.constant
        sign = _determinant(self.slacks)
        return Point(sign * (a * second.k - b * first.k), sign * (b * first.m - a * second.m))

    @property
    def corner(self) -> Point:
        """The point at which each slack is 0."""
        return self.point([0] * len(self.slacks))

    @property
    def inner(self) -> Point:
        """A point off the edges, where a count is 0 only if it is 0 in the whole region."""
        return self.point([1] * len(self.slacks))

    def _beyond_inner(self) -> list[Point]:
        return [self.point([1 + (s == slack) for s in self.slacks]) for slack in self.slacks]

    def slopes(self, number: Affine) -> list[int]:
        """How much a number grows with each slack."""
        return [number.at(point) - number.at(self.inner) for point in self._beyond_inner()]

    def always(self, number: Affine) -> bool:
        """Whether the number is at least 0 throughout."""
        return min(number.at(self.corner), *self.slopes(number)) >= 0

    def where(self, number: Affine) -> "Region | None":
        """A part of the region where the number is at least 0; None if it falls or stays below."""
        slopes, lack = self.slopes(number), -number.at(self.corner)
        if min(slopes) < 0 or (lack > 0 and not any(slopes)):
            return None
        slacks, steepest = list(self.slacks), slopes.index(max(slopes))
        if lack > 0:
            slacks[steepest] -= -(-lack // slopes[steepest])
        return Region(tuple(slacks))

    def lowered(self) -> "Region":
        """A ray that begins one member earlier. There must be just one parameter."""
        (slack,) = self.slacks
        return Region((slack + 1,))

    def within(self, other: "Region") -> "Region | None":
        """A part of the region that lies in the other too, if one has all its directions."""
        region: Region | None = self
        for slack in other.slacks:
            region = region and region.where(slack)
        return region

    def fit(self, counts: Callable[[Point], Sequence[int]]) -> list[Affine]:
        """Counts that are known to be affine in the parameters, from their values at few points."""
        base = counts(self.inner)
        numbers = [Affine(constant=count) for count in base]
        for slack, point in zip(self.slacks, self._beyond_inner(), strict=True):
            for i, (before, after) in enumerate(zip(base, counts(point), strict=True)):
                numbers[i] += (slack - 1) * (after - before)
        return numbers

    @property
    def conditions(self) -> list[str]:
        """The inequalities, as SymPy reads them."""
        lefts = (Affine(max(slack.m, 0), max(slack.k, 0)) for slack in self.slacks)
        pairs = zip(lefts, self.slacks, strict=True)
        return [f"{_spaced(left)} >= {_spaced(left - slack)}" for left, slack in pairs]


def _spaced(number: Affine) -> str:
    text = str(number)
    return text[0] + text[1:].replace("+", " + ").replace("-", " - ")


def _determinant(slacks: Sequence[Affine]) -> int:
    first, second = (*slacks, Affine(k=1))[:2]
    return first.m * second.k - first.k * second.m


def domain(family: Family, shortest_run: int = 0) -> Region:
    """Where the family has a member, in which each run that grows has at least this length.

    >>> from cwilf.patterns.family import read_family
    >>> domain(read_family("1,2,3,4,5..m")).conditions
    ['m >= 4']
    """
    lengths = [run.length for run in family.runs if run.length.varies]
    directions = sorted({Affine(n.m // gcd(n.m, n.k), n.k // gcd(n.m, n.k)) for n in lengths})
    for chosen in combinations(directions, len(family.parameters)):
        if abs(_determinant(chosen)) != 1:
            continue
        # Begin below every member, and move up as the runs demand, those along an edge first.
        lowest = sum(abs(length.constant) for length in lengths)
        region: Region | None = Region(tuple(direction + lowest for direction in chosen))
        along_an_edge = sorted(lengths, key=lambda n: all(_determinant([n, d]) for d in chosen))
        for number in (*(length - shortest_run for length in along_an_edge), family.length - 1):
            region = region and region.where(number)
        if region:
            return region
    raise InputError(
        f"The runs of {family} do not grow independently: let k and m measure one run each, or "
        "the sum of both, as in 1..k,m..k+1."
    )
