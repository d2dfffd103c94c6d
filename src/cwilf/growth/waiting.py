"""The waiting time for a first occurrence: its mean and variance, and which pattern ends it.

The wait T has the mean F(1), and T^2 has the mean F(1) + 2 F'(1). `cwilf.growth.sums` has three
ways to enclose these. Which is fastest depends on the patterns, so each makes a few small trials,
and the one that promises the digits soonest goes on. Which pattern comes first is Penney's game for
permutations (Elizalde and Lin, arXiv 2404.06585).
"""

from collections.abc import Iterator
from contextlib import suppress
from decimal import Decimal
from math import factorial, inf, log10
from typing import NamedTuple

from flint import fmpq

from cwilf import limits
from cwilf.counting import queries
from cwilf.counting.totals import LazySequence
from cwilf.errors import InputError, LimitError
from cwilf.growth.constants import Constants
from cwilf.growth.pole import Interval
from cwilf.growth.recurrent import cyclic_components
from cwilf.growth.stopped import stopped_clusters, stopped_positive
from cwilf.growth.sums import ByClusters, ByResidual, ByTerms, Summation, Sums
from cwilf.growth.trials import QUICK, Admission, Trial, next_length, projected
from cwilf.patterns.orders import Anchored
from cwilf.patterns.query import Query, window_of
from cwilf.patterns.sets import PatternSet
from cwilf.systems.weight import ZERO
from cwilf.work import costs, machine
from cwilf.work.runner import Runner

_LONGEST_JOB = 3600  # seconds; a wait that would take longer needs --checkpoint or --scheduler
_LONGEST_GUESS = 5  # seconds, for a trial of a way that has shown no progress yet
_FEW_PATTERNS = 24  # a larger set has too many overlaps for clusters, unless its patterns are long
_LONG = 9  # from this length on, the positive system of a pattern is out of reach
_LOOK = 30  # a trial is worth making if the best plan takes this many times as long


class Waiting(NamedTuple):
    """Each value errs by less than one unit of its last place."""

    mean: Decimal
    variance: Decimal
    first: dict[str, Decimal]  # for each member, the chance that it occurs at the last draw
    n: int  # the last term used
    method: str  # clusters, terms or residual


def waiting(query: Query, digits: int, admission: Admission) -> Waiting:
    """The wait for any member of the query, to so many decimal places.

    >>> wait = waiting(Query.of("123 132"), 4, Admission(Runner()))
    >>> wait.mean, wait.first["123"]
    (Decimal('4.4817'), Decimal('0.5000'))
    """
    if ending := [member for member in query.anchored if member.end]:
        raise InputError(f"The draws have no end, so waiting does not take {ending[0]}.")
    runner = admission.runner
    searches = [_Search(way, query.length) for way in _by_clusters(query, digits, runner)]
    has_positive = False
    while True:
        # The positive system may be slow to derive, so it waits until clusters prove to be slow.
        if not has_positive and not any(search.may_be_quick for search in searches):
            has_positive = True
            try:
                ways = _by_positive_system(query, digits, runner)
                searches += [_Search(way, query.length) for way in ways]
            except LimitError:
                if not searches:
                    raise
        search = _most_promising(searches, runner)
        rest = search.plan if search.goal and search.trials else None
        admission.before(f"sums by {search.way.name}", search.next_cost, rest)
        places = None
        if sums := search.way.sums(search.n):
            values = _values(query, sums, digits)
            places = min(map(_places, values))
            if all(value.places >= digits for value in values):
                mean, variance, *chances = (value.rounded(digits) for value in values)
                first = dict(zip(query.members.names, chances, strict=False))
                return Waiting(mean, variance, first, search.n, search.way.name)
        search.advance(places, digits)


class _Search:
    """The trials of one way so far, and its next one."""

    def __init__(self, way: Summation, k: int) -> None:
        """The first trial is a quick one, if that goes well past the patterns' length k."""
        self.way, self.trials, self.misses = way, list[Trial](), 0
        n = 3 * k + 12 if isinstance(way, ByClusters) else k + 12
        while n > max(2 * k, 8) and way.cost(n).seconds > QUICK:
            n -= 1 + n // 30
        self._aim(n, way.fewest_terms or None)

    def _aim(self, n: int, goal: int | None) -> None:
        self.n, self.goal, self.next_cost = n, goal, self.way.cost(n)
        self.plan = self.next_cost  # all that remains to be done, as far as can be told
        if goal and goal > n:
            self.plan = self.next_cost.then(self.way.cost(min(goal, limits.TERMS)))

    def advance(self, places: float | None, digits: int) -> None:
        """Go on after a trial that gave so many places, or no bounds at all."""
        if places is None:
            self.misses += 1
        else:
            self.trials.append(Trial(self.n, places))
        goal = projected(self.trials, digits) if self.trials else None
        # One trial alone overrates the goal, since the first terms give no places at all.
        aim = goal if not goal or self.trials[1:] else min(goal, 2 * self.n)
        n = next_length(self.n, self.next_cost, aim, self.way.cost)
        if goal and n < goal <= 4 * self.n and self.way.cost(goal).seconds < QUICK:
            n = goal  # a trial on the way would save less than it costs
        self._aim(n, goal)

    @property
    def may_be_quick(self) -> bool:
        """Whether the rest is quick, or a quick second trial may yet show that it is."""
        ahead = self.plan if self.trials[1:] else self.next_cost
        return ahead.seconds < QUICK and self.misses < 2

    def is_in_reach(self, runner: Runner) -> bool:
        """A quick trial always is, since it may show faster progress than the last."""
        n, cost = self.n, self.next_cost
        if cost.seconds >= QUICK:
            n, cost = self.goal or n, self.plan
        longest = (inf if runner.wants_units else _LONGEST_JOB) if self.goal else _LONGEST_GUESS
        fits = costs.PROCESS_BYTES + cost.memory <= runner.memory
        return fits and cost.seconds <= longest and n <= limits.TERMS


def _most_promising(searches: list[_Search], runner: Runner) -> _Search:
    """The search to go on with. Refuse the job if none is in reach."""
    if possible := [search for search in searches if search.is_in_reach(runner)]:
        return min(possible, key=lambda s: min(s.plan.seconds, _LOOK * s.next_cost.seconds))
    best = min(searches, key=lambda search: (not search.goal, search.plan.seconds))
    seconds, memory = best.plan.seconds, costs.PROCESS_BYTES + best.plan.memory
    cost = f"{machine.time_text(seconds)} and {machine.size_text(memory)}"
    if not best.goal:
        raise LimitError(
            f"This wait is out of reach: its sums show no sign of settling before n = {best.n}, "
            f"which would take {cost}; ask about fewer or shorter patterns."
        )
    raise LimitError(
        f"This wait is out of reach: it needs {best.goal} terms or so, which would take {cost}, "
        f"and {machine.time_text(_LONGEST_JOB)} and {machine.size_text(runner.memory)} are "
        "allowed; ask for fewer --digits."
    )


def _by_clusters(query: Query, digits: int, runner: Runner) -> Iterator[Summation]:
    constants = Constants(query, runner, digits=digits)
    if not (patterns := constants.patterns):
        return
    needs_stops = len(query.members) > 1 and not query.only
    longest = max(map(len, patterns.patterns), default=0)
    if needs_stops and patterns.size > (
        limits.CLUSTER_SET_SIZE if longest >= _LONG else _FEW_PATTERNS
    ):
        return
    with suppress(LimitError):
        if splitting := constants.by_splitting():
            stopped = None
            if needs_stops:
                members = [window_of(member).members() for member in query.members]
                stopped = stopped_clusters(splitting.patterns, members)
            yield ByClusters(constants.avoiders, splitting, stopped, query.length, digits)


def _by_positive_system(query: Query, digits: int, runner: Runner) -> list[Summation]:
    stopped = stopped_positive(query)
    remaining = fmpq(len(stopped.system.states))  # without a closed path, no state comes twice
    if cyclic_components(stopped.system):
        remaining = _remaining_wait(query, runner)
    terms = ByTerms(stopped, remaining, query.length, digits, runner)
    return [terms, ByResidual(stopped, remaining, digits)]


def _remaining_wait(query: Query, runner: Runner) -> fmpq:
    """A bound on the mean wait that is left, whatever has been drawn.

    Each further block of k draws holds an occurrence by itself with the same chance, independently.
    """
    unanchored = [member for member in query.members if not isinstance(member, Anchored)]
    if not unanchored:
        raise InputError("All these patterns are anchored, so an occurrence may never come.")
    free = Query.of(unanchored, only=query.only)
    if free.plain:  # then it is enough to know the patterns that fill a block
        lengths = {member.length for member in free.plain}
        sizes = {k: PatternSet(m for m in free.plain if m.length == k).size for k in lengths}
        return min(fmpq(k * factorial(k), size) for k, size in sizes.items())
    k = free.length
    occurring = factorial(k) - LazySequence.of(queries.in_all(free, ZERO), runner, k).upto(k)[k]
    if not occurring:
        raise InputError(
            "--only allows every window past the start, so an occurrence may never come."
        )
    return fmpq(k * factorial(k), occurring)


def _values(query: Query, sums: Sums, digits: int) -> list[Interval]:
    """The mean, the variance, and the chance of each member. With --only the members have none."""
    value, slope, chances = sums
    square = value * value
    variance = Interval(
        value.low + 2 * slope.low - square.high, value.high + 2 * slope.high - square.low
    )
    lows = [fmpq(len(query.members) == 1)] * (0 if query.only else len(query.members))
    highs = lows.copy()
    for outcome, chance in chances.items() if len(lows) > 1 else ():
        for member in outcome:
            lows[member] += chance.low
            highs[member] += chance.high
    width = fmpq(1, 10 ** (digits + 5))  # which an exact value needs too, to count its places
    values = [value, variance, *map(Interval, lows, highs)]
    return [Interval(v.low - width, v.high + width) for v in values]


def _places(value: Interval) -> float:
    """As `Interval.places`, but not rounded and perhaps negative, so that slow progress shows."""
    width = value.high - value.low
    return log10(int(width.q)) - log10(5 * int(width.p))
