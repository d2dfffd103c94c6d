"""Answer a question with the evaluator that suits it: the exact one, or the tuned one."""

import sys
from dataclasses import replace
from typing import NamedTuple

from cwilf.counting import estimates
from cwilf.counting.choice import Choice, Recipe
from cwilf.counting.forecast import refuse_if_hopeless
from cwilf.counting.plan import LONGEST_SERIES, Plan
from cwilf.counting.question import Question
from cwilf.counting.rows import Polynomial as Polynomial
from cwilf.counting.rows import exact_rows
from cwilf.counting.stored import Target, stored_target
from cwilf.evaluate.layout import network
from cwilf.patterns.pattern import Pattern
from cwilf.systems.system import System
from cwilf.systems.weight import ONE
from cwilf.work.jobs import Estimate
from cwilf.work.runner import Runner

_SMALL = 0.1  # seconds; a first look at a few terms is not what a dry run or a checkpoint is for
_WORTH_DROPPING = 1_000  # entries of members that are too long to occur; more are slow to derive
_FEWEST_TERMS = 12  # that a search gets, whatever they cost
# For a checkpoint or a cluster the tuned evaluator is taken, unless it is so many times as slow as
# the exact one, and takes so many seconds more.
_BEARABLE = 10


class Totals(NamedTuple):
    """The answer to a question, and the method that gave it."""

    method: str
    rows: list[Polynomial]  # by length; those before the first that was asked for may be empty


class _Offer(NamedTuple):
    estimate: Estimate
    lanes: int  # of the tuned evaluator, or 0 for the exact one


def totals(question: Question, n: int, runner: Runner) -> Totals:
    """The total weight at each length up to n. A job that cannot fit in memory is refused.

    >>> from cwilf import parse
    >>> from cwilf.systems.weight import T
    >>> totals(Question(dict.fromkeys(parse("132"), T), variables=1), 4, Runner()).rows[4]
    {(1,): 8, (0,): 16}
    """
    if sum(member.length for member in question.weights if member.length > n) > _WORTH_DROPPING:
        weights = {member: w for member, w in question.weights.items() if member.length <= n}
        question = replace(question, weights=weights or {Pattern([1]): ONE})
    refuse_if_hopeless(question.weights, n, runner)
    target = stored_target(question, n, runner)
    if target and target.clusters:
        question = replace(question, method="cluster")
    return carry_out(Plan(question, n, alone=not runner.one_of_many), n, runner, target)


def carry_out(plan: Plan, n: int, runner: Runner, stored: Target | None = None) -> Totals:
    """Choose an evaluator for a plan, have the job admitted, and do it."""
    chosen = _offer(plan, n, runner, bool(stored))
    admitted = runner.admit(lambda m: (chosen if m == n else _offer(plan, m, runner)).estimate, n)
    if chosen.lanes:
        from cwilf.counting.modular import tuned_rows

        return Totals(plan.system.method, tuned_rows(plan, n, admitted, chosen.lanes, stored))
    runner.without_units()
    with runner.bar("Counting") as report:
        return Totals(plan.system.method, exact_rows(plan, n, report))


def _tuned_offer(plan: Plan, n: int, runner: Runner) -> _Offer:
    """The widest batch that fits. Four lanes are almost as good as eight, if they win a thread."""
    started = runner.one_of_many or "cwilf.evaluate.tuned" in sys.modules
    lanes = plan.forced.lanes or estimates.best_lanes(plan, n)
    while True:
        estimate = estimates.by_tuned_evaluator(plan, n, lanes, started)
        threads = min(runner.jobs, 2) if lanes == 8 and runner.scheduler is None else 0
        if (
            lanes == 1
            or max(runner.needs(estimate), estimate.total_memory(threads)) <= runner.memory
        ):
            return _Offer(estimate, lanes)
        lanes //= 2


def _offer(plan: Plan, n: int, runner: Runner, stored: bool = False) -> _Offer:
    """The faster evaluator of those that fit in memory."""
    question, plain = plan.question, _Offer(estimates.by_exact_evaluator(plan, n), 0)
    if question.rationals or plan.forced.evaluator == "exact":
        return plain
    offers = [plain, tuned := _tuned_offer(plan, n, runner)]
    fitting = [offer for offer in offers if runner.needs(offer.estimate) <= runner.memory]
    # Only the tuned evaluator can be stored, sent away, or stopped in a long series.
    wanted = runner.wants_units or (plan.inverts and n > LONGEST_SERIES and not question.variables)
    bearable = stored or tuned.estimate.total_seconds(1) < _BEARABLE * (1 + plain.estimate.seconds)
    if plan.forced.evaluator == "tuned" or (tuned in fitting and wanted and bearable):
        return tuned
    if fitting:
        return min(fitting, key=lambda offer: offer.estimate.total_seconds(runner.jobs))
    return min(offers, key=lambda offer: runner.needs(offer.estimate))


class LazySequence:
    """The totals of a question with integer weights, for a search that asks for more and more."""

    def __init__(self, plan: Plan, runner: Runner) -> None:
        self.plan, self.runner = plan, runner
        self.terms: list[int] = []
        self._seconds: dict[int, float] = {}

    @staticmethod
    def of(question: Question, runner: Runner, n: int = 100) -> "LazySequence":
        """`n` is about where the search will end."""
        refuse_if_hopeless(question.weights, 2 * max(question.lengths), runner)
        return LazySequence(Plan(question, n, alone=not runner.one_of_many), runner)

    def upto(self, n: int) -> list[int]:
        """The terms 0 to n. They are computed afresh if they reach further than any before."""
        if n >= len(self.terms):
            runner, stored = self.runner, stored_target(self.plan.question, n, self.runner)
            if stored and stored.clusters and not self.plan.inverts:
                stored = None
            if not (stored or runner.one_of_many) and self.seconds(n) < _SMALL:
                runner = runner.quiet()
            rows = carry_out(self.plan, n, runner, stored).rows
            self.terms = [int(row.get((), 0)) for row in rows]
        return self.terms[: n + 1]

    def estimate(self, n: int) -> Estimate:
        """What `upto(n)` would take, by the evaluator that it would choose."""
        return _offer(self.plan, n, self.runner).estimate

    def seconds(self, n: int) -> float:
        """The time of the loops up to n on one core, by an estimate that is the same everywhere."""
        if n not in self._seconds:
            estimate = estimates.by_tuned_evaluator(self.plan, n)
            self._seconds[n] = estimate.units * estimate.unit_seconds
        return self._seconds[n]

    def affordable(self, n: int, seconds: float) -> int:
        """The length up to n that is reached in about so many seconds."""
        while n > _FEWEST_TERMS and self.seconds(n) > seconds:
            n = n * 9 // 10
        return n


class SystemTotals:
    """The totals of a system with integer weights that no question gave. None is stored.

    `system` has the same totals as `plain`, and perhaps fewer tracked entries.
    """

    def __init__(self, plain: System, system: System, runner: Runner) -> None:
        choice = Choice(Recipe(system.method, "identity"), plain, system, network(system))
        question = Question({}, clusters=True, expansion=(0, system.grades - 1))
        self.plan, self.runner = Plan(question, 0, choice), runner.quiet()

    def upto(self, n: int) -> list[list[int]]:
        """For each grade, the total at the lengths 0 to n."""
        rows, grades = carry_out(self.plan, n, self.runner).rows, self.plan.question.grades
        return [[int(row.get((grade,), 0)) for row in rows] for grade in range(grades)]

    def estimate(self, n: int) -> Estimate:
        """What `upto(n)` would take."""
        return _offer(self.plan, n, self.runner).estimate
