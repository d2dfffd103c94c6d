"""What a certificate states that its theorem is about. No class here is one of the prover's.

Each file here holds `Keys`, the shape of the keys that name its subject, and
`read(data, steps, budget)`. That returns the `StatedSubject` which each check is given.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence

from cwilf.checker.faults import Budget
from cwilf.checker.shapes import MatricesData, Unread
from cwilf.checker.system import System
from cwilf.patterns.sets import PatternSet


class StatedSubject:
    """`data` is the whole certificate. A check may rely on the claims before it in the table."""

    description: str  # completes "the consecutive occurrences of ..."

    def __init__(self, data: Unread, budget: Budget) -> None:
        self.data, self.budget = data, budget


class StatedSystem(StatedSubject, ABC):
    """A subject with one transfer system, and so with one sequence of counts."""

    patterns: PatternSet
    system: System

    @abstractmethod
    def by_brute_force(self) -> Sequence[Mapping[int, int]]:
        """For the first lengths, the number of permutations with each number of occurrences."""

    @abstractmethod
    def check_matrices(self, table: MatricesData) -> None:
        """Require that these matrices read the words of steps as the subject does."""
