"""Compare two families member by member, where no theorem speaks for all members at once."""

from collections.abc import Iterable, Sequence
from itertools import product

from cwilf.classes.comparison import Compared, compare, default_length
from cwilf.patterns.affine import Point
from cwilf.patterns.family import Family
from cwilf.patterns.sets import PatternSet
from cwilf.systems.region import domain
from cwilf.work.runner import Runner

# Families that differ at all seldom agree beyond their first members, and longer ones are costly.
_SPARE = 4


def first_points(families: Sequence[Family]) -> list[Point]:
    """The parameters of the first members that both families have, from the shortest.

    >>> from cwilf.patterns.family import read_family
    >>> [m for m, _ in first_points([read_family("1..m"), read_family("1,m..2")])]
    [1, 2, 3, 4, 5, 6]
    """
    first, second = families
    if first.parameters == ("m",):
        last = max(family.least(len(family.runs) - 1 + _SPARE) for family in families)
        return list(map(Point, range(max(first.least(), second.least()), last + 1)))
    # Shorter runs have no direction, and such members say little about their families.
    regions = [domain(family, shortest_run=2) for family in families]
    grids = (map(region.point, product(range(_SPARE), repeat=2)) for region in regions)
    shared = {p for grid in grids for p in grid if all(p in region for region in regions)}
    return sorted(shared, key=lambda point: (first.length.at(point), point))


def compare_members(
    families: Sequence[Family], points: Iterable[Point], n: int | None, runner: Runner
) -> Iterable[tuple[Point, Compared]]:
    """The verdict on the two members at each point in turn."""
    for point in points:
        a, b = (PatternSet([family.member(*point)]) for family in families)
        last = default_length(max(a.length, b.length)) if n is None else n
        yield point, compare(a, b, last, runner)
