"""Pace a search that takes more and more terms until it has enough decimal places.

The places grow about linearly with the number of terms, so the last two trials tell how many terms
will do, and what they will cost.
"""

import time
from collections.abc import Callable, Sequence
from math import ceil
from typing import NamedTuple

from cwilf.work import costs, machine
from cwilf.work.jobs import Estimate
from cwilf.work.runner import Runner

QUICK = 0.7  # seconds; a dry run carries out a trial as short as this, to learn from it
_DRY_RUN = 2.5  # seconds, after which it carries out no more
_LEAP = 16  # a trial may cost so many times as much as the last, or be quick
_INSTANT = 0.02  # seconds, below which costs are not told apart


class Trial(NamedTuple):
    """So many terms gave so many decimal places."""

    n: int
    places: float


class Cost(NamedTuple):
    """What some work takes beyond the start of the process."""

    seconds: float
    memory: int

    @staticmethod
    def of(estimate: Estimate, runner: Runner) -> "Cost":
        """Of a count, with the threads of this runner."""
        seconds = estimate.total_seconds(runner.jobs) - costs.START
        return Cost(seconds, runner.needs(estimate) - costs.PROCESS_BYTES)

    def then(self, other: "Cost") -> "Cost":
        """This work followed by the other."""
        return Cost(self.seconds + other.seconds, max(self.memory, other.memory))


def projected(trials: Sequence[Trial], digits: int) -> int | None:
    """About the n that gives these digits and one to spare, or None if the last trial gained none.

    >>> projected([Trial(20, 4), Trial(40, 9)], 19)
    84
    """
    earlier, last = [Trial(0, 0), *trials][-2:]
    if last.places <= earlier.places:
        return None
    terms_per_place = (last.n - earlier.n) / (last.places - earlier.places)
    return last.n + ceil((digits + 1 - last.places) * terms_per_place)


def next_length(n: int, spent: Cost, goal: int | None, cost: Callable[[int], Cost]) -> int:
    """After a trial to n that cost `spent`: the goal if that is near, or a step on the way."""
    least = n + 2 + n // 16
    allowed = _LEAP * max(spent.seconds, _INSTANT)
    goal = goal and max(goal + 2 + goal // 50, least)  # to fall just short costs a whole trial
    length = min(goal or 2 * n, 4 * n)
    while length > least and cost(length).seconds > allowed:
        length -= 1 + length // 30
    # A trial just short of the goal would cost nearly as much, for nothing.
    return length if not goal or length == goal else max(min(length, 2 * goal // 3), least)


class Admission:
    """Refuses a search that will not fit in memory, and ends a dry run when it knows enough."""

    def __init__(self, runner: Runner) -> None:
        self._asked, self._start = runner, time.process_time()
        self.runner = runner.quiet() if runner.dry_run else runner  # for the trials

    @property
    def room(self) -> int:
        """The bytes that a trial may take."""
        return self.runner.memory - costs.PROCESS_BYTES

    def before(self, method: str, trial: Cost, rest: Cost | None = None) -> None:
        """Admit one trial. `rest` is all that remains to be done with it, if that can be told."""
        if trial.seconds < QUICK and not (self._asked.dry_run and self._spent() > _DRY_RUN):
            self.runner.admit_step(method, *trial)
        elif rest:
            self._asked.admit_step(method, self._spent() + rest.seconds, rest.memory)
        else:
            self.runner.admit_step(method, *trial)
            self._asked.admit_unknown(method)

    def finish(self) -> None:
        """A dry run that met only quick trials has done the whole job, and so knows its time."""
        if self._asked.dry_run:
            memory = max(machine.resident() - costs.PROCESS_BYTES, 0)
            self._asked.admit_step("a few terms", self._spent(), memory)

    def _spent(self) -> float:
        return time.process_time() - self._start
