"""The functions that certify constants: growth rates and waiting times."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from cwilf import limits
from cwilf.api.options import NOBODY, Monitor, Path
from cwilf.limits import whole_number
from cwilf.patterns.parse import PatternsLike
from cwilf.patterns.query import Query
from cwilf.patterns.sets import PatternSet
from cwilf.work.runner import Runner

if TYPE_CHECKING:
    from cwilf.formulas.tree import Formula
    from cwilf.results.asymptotics import Asymptotics
    from cwilf.results.waiting import WaitingTime


def asymptotics(
    patterns: PatternsLike = (),
    *,
    digits: int = 20,
    steps: str | None = None,
    only: bool = False,
    jobs: int | None = None,
    max_memory: int | str | None = None,
    checkpoint: Path | None = None,
    scheduler: object = None,
    monitor: Monitor = NOBODY,
) -> Asymptotics:
    """The constants in a(n) ~ amplitude * growth^n * n!, to so many decimal places.

    >>> asymptotics("132", digits=10).growth
    Decimal('0.7839769312')
    """
    from cwilf.growth.constants import Constants, of_steps
    from cwilf.results.asymptotics import Asymptotics

    runner = monitor.runner(jobs, max_memory, checkpoint, scheduler)
    query = Query.of(patterns, steps, only)
    digits = whole_number("The number of digits", digits, 1, limits.DIGITS)
    if query.steps or query.anchored:
        found = of_steps(query.in_steps("asymptotics"), digits, runner)
    else:
        members = query.as_set("asymptotics")
        found = Constants(members, runner, digits=digits).find(
            digits, True, _waves(members, runner)
        )
    runner.admit_step("a few terms")  # a dry run that met no large count ends here
    return monitor.show(Asymptotics(query, found))


def _waves(patterns: PatternSet, runner: Runner) -> Iterator[Formula]:
    """F in sines and cosines, if the checker confirms a guess. Nothing is done until it is read."""
    from cwilf.results.certificates import holds
    from cwilf.theorems import avoidance, findings

    for form in avoidance.with_densities(patterns):
        found = findings.bare(patterns, runner.quiet()).with_form(form)
        if form.f and holds(found, runner.memory):
            yield form.f
            return


def waiting(
    patterns: PatternsLike,
    *,
    digits: int = 20,
    only: bool = False,
    jobs: int | None = None,
    max_memory: int | str | None = None,
    checkpoint: Path | None = None,
    scheduler: object = None,
    monitor: Monitor = NOBODY,
) -> WaitingTime:
    """The mean and the variance of the number of draws up to the first occurrence, certified.

    >>> waiting("123", digits=10).mean
    Decimal('7.9243724345')
    """
    from cwilf.growth.waiting import waiting
    from cwilf.results.waiting import WaitingTime

    runner = monitor.runner(jobs, max_memory, checkpoint, scheduler)
    query = Query.of(patterns, only=only)
    found = waiting(query, whole_number("The number of digits", digits, 1, limits.DIGITS), runner)
    runner.admit_step("a few terms")  # a dry run that met no large count ends here
    return monitor.show(WaitingTime(query, *found))
