"""Read the subject of a theorem on a set of patterns."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import TypedDict

from cwilf.checker.expansion import Expansion
from cwilf.checker.faults import Budget, Steps
from cwilf.checker.functional import Equations
from cwilf.checker.matrices import check_matrices
from cwilf.checker.sets import by_brute_force, read_set
from cwilf.checker.shapes import MatricesData
from cwilf.checker.subjects import StatedSystem
from cwilf.checker.system import System


class Keys(TypedDict):
    patterns: list[str]
    symmetry: str


class StatedPatterns(StatedSystem):
    """The `system` is for the `image` of the `patterns`. The first claim is that it counts them."""

    def __init__(self, data: Keys, budget: Budget) -> None:
        super().__init__(data, budget)
        self.patterns = read_set(data["patterns"])
        self.description = str(self.patterns)
        self.image = read_set(data["patterns"], data["symmetry"])
        self.system = System(self.data["system"], self.image, budget)
        self.by_clusters = self.system.cluster
        self.is_one_pattern = len(self.patterns) == len(self.patterns.patterns) == 1
        # Series go far enough for two occurrences in a row, unless that takes too many cells.
        self.last_power = max(12, min(2 * self.patterns.length, 20)) if self.by_clusters else 9

    @cached_property
    def equations(self) -> Equations:
        return Equations(self.system)

    @cached_property
    def expansions(self) -> list[Expansion]:
        """The system's own numbers as series, with t kept and at t = 0."""
        values = self.system.t, self.system.ring.zero
        return [Expansion(self.equations, self.last_power + 1, t) for t in values]

    def by_brute_force(self) -> Sequence[Mapping[int, int]]:
        return by_brute_force(self.patterns, self.budget)

    def check_matrices(self, table: MatricesData) -> None:
        check_matrices(self.system.ring, self.patterns, table)


def read(data: Keys, steps: Steps, budget: Budget) -> StatedPatterns:
    with steps.of("patterns"):
        return StatedPatterns(data, budget)
