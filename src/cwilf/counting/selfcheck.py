"""Compare the first terms of a long job with those of the exact evaluator.

A spare prime catches a flipped bit, but not a fault of the loops, which makes every prime wrong
alike. So the exact evaluator takes the plain system as far as a small part of the job's time
allows. Each batch of primes must agree with it before it is stored, and so must the joined answer.
The terms that are compared come from the same pass, by the same compiled loops, as the last ones.
"""

from array import array
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from math import prod
from typing import NamedTuple

from cwilf.counting.plan import Plan
from cwilf.counting.rows import Polynomial, point_of, rows_of
from cwilf.errors import CheckError
from cwilf.evaluate import exact
from cwilf.systems.weight import Element
from cwilf.work import costs

SHARE = 0.04  # of a job's estimated time
_MOST_SECONDS = 60  # the reach grows only as a small root of the time
_LEAST_SECONDS = 0.0003  # even for a tiny job; it reaches a few terms past the seeds
_MOVE_CELLS = 4  # to begin a move takes as long as so many cells
_WORD = 8  # bytes of a residue


class _OutOfTime(Exception):
    """Ends the exact evaluator in the middle of a length."""


class Expected(NamedTuple):
    """What the residues from `start` to `stop` of each prime must be. Most may be 0."""

    start: int
    stop: int
    values: dict[int, int]

    def check(self, prime: int, residues: bytes) -> None:
        """Raise an error unless these are as expected."""
        wanted = array("Q", bytes(_WORD * self.stop))
        for index, value in self.values.items():
            wanted[index] = value % prime
        if wanted[self.start :].tobytes() != residues[_WORD * self.start : _WORD * self.stop]:
            raise _disagreement()


class FirstTerms:
    """The exact totals up to the length `reach`, which is as far as so many seconds allow.

    The time is counted by the cost of each move, so the reach is the same on every machine.
    """

    def __init__(self, plan: Plan, n: int, seconds: float) -> None:
        self.plan, self._by_length = plan, list[list[Element]]()
        self._rows: dict[bool, list[Polynomial]] = {}
        left, cell = min(max(seconds, _LEAST_SECONDS), _MOST_SECONDS), costs.EXACT_VISIT
        if plan.forced.checked_to is not None:
            n, left = min(n, plan.forced.checked_to), float("inf")

        def spend(cells: int) -> None:
            nonlocal left
            left -= (cells + _MOVE_CELLS) * cell
            if left < 0:
                raise _OutOfTime

        with suppress(_OutOfTime):
            for totals in exact.totals(plan.plain, n, point_of(plan.question), spend):
                # To turn the clusters into counts will take a product for each earlier length.
                spend(len(self._by_length) * 2 * plan.inverts)
                self._by_length.append(totals)
                if not isinstance(totals[0], int):
                    cell = max(
                        cell, costs.EXACT_POLYNOMIAL + costs.EXACT_LONG_TERM * len(totals[0])
                    )
        self.reach = len(self._by_length) - 1

    def rows(self, clusters: bool) -> list[Polynomial]:
        """The cluster numbers, or else P_n, up to the reach."""
        if clusters not in self._rows and self._by_length:
            question = replace(self.plan.question, clusters=clusters)
            by_grade = list(zip(*self._by_length, strict=True))
            self._rows[clusters] = rows_of(question, by_grade, self.plan.inverts and not clusters)
        return self._rows.get(clusters, [])

    def expected(self, clusters: bool, lengths: range, shape: Sequence[int]) -> Expected:
        """For residues that begin with these lengths, and have so many of each power."""
        values, width = {}, prod(shape)
        for index, length in enumerate(lengths):
            for powers, value in self.rows(clusters)[length].items():
                position = index
                for power, size in zip(powers or (0,) * len(shape), shape, strict=True):
                    if power >= size:
                        raise _disagreement()
                    position = position * size + power
                values[position] = int(value)
        # The total of length 0 is a matter of convention, and is put in afterwards.
        return Expected(width * (0 in lengths), width * len(lengths), values)

    def check(self, rows: Sequence[Polynomial]) -> None:
        """Raise an error unless the answer begins with the exact terms."""
        first = self.plan.question.first
        if rows[first : self.reach + 1] != self.rows(self.plan.question.clusters)[first:]:
            raise _disagreement()


def _disagreement() -> CheckError:
    return CheckError(
        "The first terms differ from those of the exact evaluator, so no result is given; this is "
        "a fault in cwilf or in the machine, so please report it."
    )
