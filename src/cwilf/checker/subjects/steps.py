"""Read the subject of a theorem on step words with `--steps`, or with anchors at the start."""

from collections.abc import Mapping, Sequence
from typing import TypedDict

from cwilf.checker.algebra import Ring
from cwilf.checker.faults import Budget, Steps, require
from cwilf.checker.matrices import check_reading
from cwilf.checker.shapes import MatricesData, SystemData
from cwilf.checker.subjects import StatedSystem
from cwilf.checker.system import System
from cwilf.patterns import brute
from cwilf.patterns.query import Query
from cwilf.patterns.sets import PatternSet
from cwilf.patterns.steps import StepWord

_BRUTE_FORCE = 6  # the last length; each permutation is matched against the expression


class Keys(TypedDict):
    patterns: list[str]
    steps: str


class StatedSteps(StatedSystem):
    """The system is made from the matrices. The first claim is that those are right."""

    def __init__(self, data: Keys, budget: Budget) -> None:
        super().__init__(data, budget)
        self.query = query = Query.of(data["patterns"], data["steps"])
        spelt = (query.members.names, str(query.steps)) == (data["patterns"], data["steps"])
        require(spelt, "they are not spelt as cwilf spells them")
        self.description = str(query)
        self.words = [member for member in query.members if isinstance(member, StepWord)]
        shapes = (member.shape for member in query.anchored if not member.end)
        self.at_start = [shape for shape in shapes if isinstance(shape, StepWord)]
        all_words = len(self.words) + len(self.at_start) == len(query.members)
        require(all_words, "a pattern is no step word")
        tables = self.data["matrices"]
        require([table["t"] for table in tables] == ["t", "0"], "a pair of matrices is missing")
        # The other proofs are about a set of patterns, and there is none here.
        methods = {form["proof"]["method"] for form in self.data["closed_forms"]}
        require(methods <= {"matrices"}, "a closed form does not come from the matrices")
        is_plain = {"cuts", "boundary"}.isdisjoint(self.data.get("integral", ()))
        require(is_plain, "the integral form has a stray key")
        self.patterns, self.system = PatternSet(()), _system(tables[0], budget)

    def by_brute_force(self) -> Sequence[Mapping[int, int]]:
        return [brute.by_occurrences(self.query, n) for n in range(_BRUTE_FORCE + 1)]

    def check_matrices(self, table: MatricesData) -> None:
        assert self.query.steps
        check_reading(Ring(["t"], self.budget), self.words, self.at_start, self.query.steps, table)


def _system(table: MatricesData, budget: Budget) -> System:
    """The matrices as a transfer system, which tracks the last entry."""
    data: SystemData = {
        "method": "positive",
        "states": [{"name": "f", "gaps": [None, None], "endings": []} for _ in table["accepts"]],
        "seeds": [{"state": 0, "gaps": [0, 0], "weight": "1"}],
        "transitions": [
            {"source": source, "target": target, "word": interleaving, "weight": weight}
            for interleaving, matrix in (("ON", table["up"]), ("NO", table["down"]))
            for source, row in enumerate(matrix)
            for target, weight in enumerate(row)
            if weight != "0"
        ],
    }
    system = System(data, PatternSet(()), budget)
    system.counted = {state for state, accepts in enumerate(table["accepts"]) if accepts}
    system.empty = system.ring.one * table["accepts"][0]
    return system


def read(data: Keys, steps: Steps, budget: Budget) -> StatedSteps:
    with steps.of("patterns"):
        return StatedSteps(data, budget)
