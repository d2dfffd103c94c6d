"""The checker's own reasoning about all values of a family's parameters at once."""

from collections.abc import Callable, Sequence
from itertools import product

from cwilf.checker.algebra import Ring
from cwilf.checker.faults import Budget, Fault, require
from cwilf.formulas.reader import read
from cwilf.formulas.tree import Formula, Relation, subtract
from cwilf.patterns.affine import Affine, Point
from cwilf.patterns.family import Family


class Region:
    """The whole points that meet one inequality for each parameter.

    Those are just the corner plus any whole, non-negative multiples of the directions.
    """

    def __init__(self, conditions: Sequence[str], names: Sequence[str], budget: Budget) -> None:
        require(len(conditions) == len(names), "there is not one condition for each parameter")
        self.conditions, self.names, self.ring = conditions, names, Ring(["m", "k", "t"], budget)
        self.slacks = list(map(self._slack, conditions))
        first, second = [*self.slacks, Affine(k=1)][:2]
        sign = first.m * second.k - first.k * second.m
        require(abs(sign) == 1, "the conditions have no whole corner")
        one = Point(sign * second.k, -sign * second.m)
        other = Point(-sign * first.k, sign * first.m)
        self.directions = [one, other][: len(names)]
        a, b = -first.constant, -second.constant
        self.corner = Point(a * one.m + b * other.m, a * one.k + b * other.k)

    def _slack(self, condition: str) -> Affine:
        match read(condition):
            case Relation((greater, lesser), (">=",)):
                return self.affine(subtract(greater, lesser))
        raise Fault("a condition is no inequality")

    def __str__(self) -> str:
        if len(self.names) == 1:
            return f"for every m >= {self.corner.m}"
        return f"for all k and m with {' and '.join(self.conditions)}"

    def affine(self, node: Formula) -> Affine:
        """The number that a formula in the parameters stands for."""
        value = self.ring.polynomial(node, self.names)
        parts = [part(0, 0, 0) for part in (value.derivative("m"), value.derivative("k"), value)]
        plain = value.total_degree() <= 1 and all(part.q == 1 for part in parts)
        require(plain, "a power or an order is not affine in the parameters")
        return Affine(*(int(part.p) for part in parts))

    def point(self, steps: Sequence[int]) -> Point:
        """So many steps in each direction from the corner."""
        m, k = self.corner
        for count, direction in zip(steps, self.directions, strict=True):
            m, k = m + count * direction.m, k + count * direction.k
        return Point(m, k)

    def grid(self, size: int) -> list[Point]:
        """The points with fewer steps than `size` in each direction."""
        return list(map(self.point, product(range(size), repeat=len(self.names))))

    def always(self, number: Affine) -> bool:
        """Whether the number is at least 0 throughout."""
        rising = all(number.at(direction) >= number.constant for direction in self.directions)
        return rising and number.at(self.corner) >= 0

    def fit(self, counts: Callable[[Point], Sequence[int]]) -> list[Affine]:
        """Counts that are affine, from their values at the corner and one step from it."""
        at_corner = counts(self.corner)
        numbers = [Affine(constant=count) for count in at_corner]
        for i, slack in enumerate(self.slacks):
            further = counts(self.point([i == j for j in range(len(self.slacks))]))
            steps = zip(numbers, at_corner, further, strict=True)
            numbers = [number + slack * (after - before) for number, before, after in steps]
        return numbers

    def require_members(self, family: Family) -> None:
        """Fail unless the family has a member at each point."""
        require(tuple(self.names) == family.parameters, "the parameters are others")
        lengths = [family.length - 1, *(run.length for run in family.runs)]
        require(all(map(self.always, lengths)), "a parameter is too small")


def overlap_alike(family: Family, region: Region) -> bool:
    """Whether overlaps are short, and hold the same entries of the same runs, in all members.

    An overlap of s entries needs s - 1 steps with which the step word both begins and ends. Part
    the word into blocks of equal steps. Those s - 1 steps meet some number of blocks at each end,
    and each block at the beginning then shares steps only with its partner at the end.
    """
    letters: list[bool] = []
    blocks: list[Affine] = []
    for i, run in enumerate(family.runs):
        within = [(run.step > 0, run.length - 1)] if run.length.varies else []
        rises = i and (run.first - family.runs[i - 1].last).at(region.corner) > 0
        for letter, steps in [(bool(rises), Affine(constant=1))] * (i > 0) + within:
            if letters[-1:] != [letter]:
                letters.append(letter)
                blocks.append(Affine())
            blocks[-1] += steps
    lengths = [run.length for run in family.runs]
    if len(blocks) < 2 or not all(region.always(number - 1) for number in blocks + lengths):
        return False
    shared = 1
    for count in range(1, len(blocks)):
        partners = list(zip(blocks[:count], blocks[-count:], strict=True))
        # All blocks but the last at the beginning, and the first at the end, are met in full.
        too_long = [a - b for a, b in partners[:-1]] + [b - a for a, b in partners[1:]]
        if letters[0] != letters[-count] or any(region.always(n - 1) for n in too_long):
            continue
        constants = [[n.constant for n in pair if not n.varies] for pair in partners]
        if not all(constants):
            return False
        shared = max(shared, 1 + sum(map(min, constants)))
    for _ in ("first entries", "last entries"):
        fixed = next(i for i, length in enumerate(lengths) if length.varies)
        lengths[fixed] -= max(shared - fixed, 0)
        lengths.reverse()
    return all(map(region.always, lengths))
