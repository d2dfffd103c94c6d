"""Read the subject of a theorem on a family, and choose the members that are checked one by one."""

from collections.abc import Sequence
from itertools import combinations
from math import factorial
from typing import NotRequired, TypedDict

from cwilf.checker.faults import Budget, Fault, Steps, require
from cwilf.checker.regions import Region, overlap_alike
from cwilf.checker.shapes import EndingData, EquationData, SystemData, Unread
from cwilf.checker.subjects import StatedSubject
from cwilf.checker.system import System
from cwilf.formulas import tree
from cwilf.formulas.reader import read as read_formula
from cwilf.formulas.tree import Call, Derivative, Formula, Name, Number, Power, Sum, Summation
from cwilf.formulas.writer import written
from cwilf.patterns.affine import Point
from cwilf.patterns.family import Family, read_family
from cwilf.patterns.sets import PatternSet

# On an edge of the region a number of letters may be 0, which hides where they would stand. So the
# grid holds a point off the edges, and one more step in each direction from there.
_GRID = 3
_LARGEST_POWER = 1000  # far beyond the longest pattern


class RegionKeys(TypedDict):
    parameter: NotRequired[Unread]  # its `name` is m, and `from` is its least value
    parameters: NotRequired[list[str]]
    conditions: NotRequired[list[str]]


class Keys(RegionKeys):
    patterns: list[str]
    left_out: NotRequired[list[str]]


def read_names(names: list[str]) -> Family:
    """The one family that a certificate names."""
    (name,) = names
    require(str(family := read_family(name)) == name, "the family is not spelt as cwilf spells it")
    return family


def read_region(data: RegionKeys, budget: Budget) -> Region:
    """The parameters for which a certificate claims to hold."""
    if "parameter" not in data:
        require(data["parameters"] == ["k", "m"], "the parameters are not k and m")
        return Region(data["conditions"], data["parameters"], budget)
    least = data["parameter"]["from"]
    sound = type(least) is int and data["parameter"] == {"name": "m", "from": least}
    require(sound and not data.keys() & {"parameters", "conditions"}, "the parameter is malformed")
    return Region([f"m >= {least}"], ["m"], budget)


class StatedFamily(StatedSubject):
    """The system is for the image of the family under the symmetry."""

    def __init__(self, data: Keys, budget: Budget) -> None:
        super().__init__(data, budget)
        self.family = family = read_names(data["patterns"])
        self.region = region = read_region(data, budget)
        region.require_members(family)
        require(not family.is_monotone or region.always(family.length - 3), "it is too short")
        self.description = f"{family}, {region}"
        self.first_points = region.grid(_GRID if len(region.names) == 1 else 2)
        if len(region.names) == 1:
            smaller = [str(family.member(m)) for m in range(family.least(), region.corner.m)]
            require(data["left_out"] == smaller, "the members left out are others")
            self.points = list(map(Point, range(region.corner.m, self._settled() + _GRID)))
            self.sampled = f"for each m up to {self.points[-1].m}"
        else:
            require("left_out" not in data, "it lists members as left out")
            alike = family.is_monotone or overlap_alike(family, region)
            require(alike, "the conditions do not bound the overlaps")
            self.points = region.grid(_GRID)
            self.sampled = f"for the first {len(self.points)} members"

    def _settled(self) -> int:
        """The least m of the theorem from which the members overlap alike."""
        family, m = self.family, self.region.corner.m
        while not (
            family.is_monotone or overlap_alike(family, Region([f"m >= {m}"], "m", self.budget))
        ):
            # No overlap has more steps than two for each run, and so it is with both ends.
            require(m < family.least(4 * len(family.runs) + 2), "the overlaps are not bounded")
            m += 1
        return m

    def interleavings(self, point: Point) -> list[str]:
        """Those of the seed and of each overlap. The signs * and # stand for so many letters n."""
        if self.family.is_monotone:
            others = self.family.length.at(point) - 1
            return ["n" * others + "N", *("O" + "n" * j + "N" for j in range(others))]
        slacks = zip("*#", self.region.slacks, strict=False)
        table = {ord(sign): "n" * slack.at(point) for sign, slack in slacks}
        return [spelling.translate(table) for spelling in self.data["words"]]

    def system(self, point: Point, varying: Sequence[int] | None = None) -> System:
        """The system of one member. If `varying` names some gaps, it calls the others constant."""
        patterns = PatternSet([self.family.member(*point)]).image(self.data["symmetry"])
        seed, *others = self.interleavings(point)
        require(not seed.strip("Nn"), "the first interleaving is no seed")
        sizes = list(map(len, seed.split("N")))
        gaps = [None if varying is None or i in varying else size for i, size in enumerate(sizes)]
        last = patterns.length - 1
        increasing: EndingData = {"entries": [*range(1, last + 1)], "steps": "", "marked": [last]}
        data: SystemData = {
            "method": "cluster",
            "states": [
                {"name": "g", "gaps": gaps, "endings": [self.data.get("ending", increasing)]}
            ],
            "seeds": [{"state": 0, "gaps": sizes, "weight": "t - 1"}],
            "transitions": [
                {"source": 0, "target": 0, "word": w, "weight": "t - 1"} for w in others
            ],
        }
        return System(data, patterns, self.budget)

    def varying_gaps(self, count: int) -> tuple[int, ...]:
        """So many gaps that all others are constant in each cluster of a member.

        Each size is affine in the parameters, so what holds on the grid holds for all members.
        """
        for varying in combinations(range(len(self.data["ending"]["marked"]) + 1), count):
            try:
                for point in self.points:
                    self.system(point, varying).check_invariants()
            except Fault:
                continue
            return varying
        raise Fault("too many gaps vary")

    def formula(self, node: Formula, point: Point) -> Formula:
        """With numbers for the parameters, its factorials worked out, and its sums written out."""

        def whole(part: Formula) -> int:
            value = self.region.affine(part).at(point)
            require(0 <= value < _LARGEST_POWER, "a power or an order is no small whole number")
            return value

        def rule(part: Formula) -> Formula | None:
            match part:
                case Name(name) if name in self.region.names:
                    return tree.formula(getattr(point, name))
                case Power(base, exponent):
                    return Power(tree.rewritten(base, rule), Number(whole(exponent)))
                case Derivative(body, variable, order):
                    return Derivative(tree.rewritten(body, rule), variable, Number(whole(order)))
                case Call("factorial", (argument,)):
                    return Number(factorial(whole(argument)))
                case Summation(body, index, low, high):
                    # Only the lemma on monotone patterns has sums, and it is compared as written.
                    # Any other might bind its index twice, or run backwards.
                    require(self.family.is_monotone, "a formula holds a sum")
                    self.budget.spend(10**4 * len(indices := range(whole(low), whole(high) + 1)))
                    values: list[dict[Formula, Formula]] = [
                        {Name(index): Number(j)} for j in indices
                    ]
                    terms = (tree.rewritten(body, value.get) for value in values)
                    return Sum(tuple(tree.rewritten(term, rule) for term in terms))
            return None

        return tree.rewritten(node, rule)

    def equation(self, data: EquationData, point: Point) -> EquationData:
        """The equation of one member. Its left side must be the same for all."""
        return {"lhs": data["lhs"], "rhs": written(self.formula(read_formula(data["rhs"]), point))}


def read(data: Keys, steps: Steps, budget: Budget) -> StatedFamily:
    with steps.of("family, and the bound on its overlaps"):
        return StatedFamily(data, budget)
