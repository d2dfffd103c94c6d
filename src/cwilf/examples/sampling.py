"""Draw avoiders exactly uniformly, by tables or by halves, whichever is estimated to be quicker.

By halves: draw two independent avoiders, share out the values between them at random, and start
both again if an occurrence straddles the join. Each avoider arises in just one way, so all are
equally likely. Short pieces come from tables or are single entries. What is no plain window, such
as an anchor or the wrap of a cycle, is tested at the end, and a failure starts everything again.
"""

from collections.abc import Callable, Iterator, Sequence
from math import exp, inf, lgamma, log
from random import Random
from typing import NamedTuple

from cwilf.counting import queries
from cwilf.counting.totals import LazySequence
from cwilf.errors import InputError, LimitError
from cwilf.examples import tables
from cwilf.examples.walks import has_avoider, system_of
from cwilf.patterns.orders import Anchored
from cwilf.patterns.query import Query, Window
from cwilf.patterns.sets import Members
from cwilf.systems.system import System
from cwilf.systems.weight import ZERO
from cwilf.work import costs
from cwilf.work.runner import Runner

_LOOK = 0.2  # seconds of counting, to estimate how often a draw succeeds
_HOPELESS = 10**7  # seconds, which are four months
_ENTRY_BYTES = 50  # of an entry that is drawn, and of its text


class _Method(NamedTuple):
    """A way to draw, with its estimated cost."""

    seconds: float
    memory: int
    piece: int  # the longest that is not halved; n itself if there are only tables
    by_halves: bool


class _Halves:
    def __init__(self, windows: Sequence[Window], piece: int, counts: tables.Tables | None) -> None:
        self.windows, self.piece, self.counts = windows, piece, counts
        self.shortest = min((window.length for window in windows), default=inf)

    def avoider(self, n: int, draw: Random) -> list[int]:
        if n < self.shortest:
            return draw.sample(range(n), n)
        if self.counts and n <= self.piece:
            return self.counts.avoider(n, draw)
        half = n // 2
        while True:
            left, right = self.avoider(half, draw), self.avoider(n - half, draw)
            values = draw.sample(range(n), n)
            low, high = sorted(values[:half]), sorted(values[half:])
            entries = [*map(low.__getitem__, left), *map(high.__getitem__, right)]
            if not any(
                window.holds(entries[i : i + window.length])
                for window in self.windows
                for i in range(max(half - window.length + 1, 0), min(half, n - window.length + 1))
            ):
                return entries


def _log_chances(query: Query, n: int, runner: Runner) -> list[float]:
    """For the first lengths, the logarithm of the share of avoiders. It only guides the choice."""
    counts = LazySequence.of(queries.in_all(query, ZERO), runner.quiet(), 30)
    last = min(n, counts.affordable(2 * query.length + 24, _LOOK))
    return [
        log(a) - lgamma(max(m, 1) if query.cyclic else m + 1) if a else -inf
        for m, a in enumerate(counts.upto(last))
    ]


def _extended(loss: Callable[[int], float], known: int, n: int) -> float:
    """Past the known lengths, let each doubling multiply the loss as the last one did."""
    if n <= known:
        return loss(n)
    # The length n may be one of those with no loss to speak of, in a class that is periodic.
    last, earlier = (
        min(map(loss, range(max(m - 3, 2), m + 1)), default=0) for m in (known, known // 2)
    )
    ratio = last / earlier if 0.05 < earlier < inf else 1
    return float(last * (n / known) ** log(min(max(ratio, 1), 4), 2))


def _by_halves(query: Query, free: Query, n: int, size: int, runner: Runner) -> Iterator[_Method]:
    """One method for each number of halvings. `free` is the query with its plain windows alone."""
    chances = _log_chances(free, n, runner)
    final = 0.0
    if free.members != query.members or query.steps or query.cyclic:
        own = _log_chances(query, n, runner)
        known = min(len(own), len(chances)) - 1
        final = _extended(lambda m: chances[m] - own[m], known, n)
    draws, seconds, length = size * exp(min(final, 100)), 0.0, n

    def joining(m: int) -> float:
        return chances[m // 2] + chances[m - m // 2] - chances[m]

    system = system_of(free, False)
    while length > 1 and draws < _HOPELESS**2:
        making, memory = tables.seconds_and_bytes(system, length)
        yield _Method(
            seconds + making + draws * _walk_seconds(system, length), memory, length, True
        )
        draws *= exp(min(_extended(joining, len(chances) - 1, length), 100))
        seconds += draws * (costs.JOIN * free.length + costs.JOIN_ENTRY * length)
        draws, length = 2 * draws, -(-length // 2)
    if length <= 1:
        yield _Method(seconds, 0, 0, True)


def _walk_seconds(system: System, n: int) -> float:
    dropped = max((sum(map(t.interleaving.count, "Oxn")) for t in system.transitions), default=0)
    return n * (costs.WALK_STEP + costs.WALK_CELL * float(min(n**dropped, costs.FOREVER)))


def _quickest(
    query: Query, free: Query, system: System, n: int, size: int, runner: Runner
) -> _Method:
    """The memory allowed plays no part, so that a seed gives the same on any machine."""
    making, memory = tables.seconds_and_bytes(system, n)
    methods = [_Method(making + size * _walk_seconds(system, n), memory, n, False)]
    if methods[0].seconds > _LOOK:
        methods += _by_halves(query, free, n, size, runner)
    method = min(methods, key=lambda m: (m.memory > costs.TABLE_BYTES, m.seconds))
    return method if method.seconds <= _HOPELESS else min(methods, key=lambda m: m.seconds)


def sample(query: Query, n: int, size: int, seed: int, runner: Runner) -> list[tuple[int, ...]]:
    """So many independent avoiders of length n, which the seed fixes on any machine."""
    system, draw = system_of(query, query.cyclic), Random(seed)
    if not has_avoider(query, system, n):
        raise InputError(
            f"No permutation of length {n} is an avoider here, so there is none to draw."
        )
    if not n:
        return [()] * size
    unanchored = [member for member in query.members if not isinstance(member, Anchored)]
    free = Query.of(unanchored, only=query.only) if unanchored else Query(Members(()))
    method = _quickest(query, free, system, n, size, runner)
    name = "halves" if method.by_halves else "tables"
    runner.admit_step(f"by {name}", method.seconds, method.memory + _ENTRY_BYTES * n * size)
    if method.seconds > _HOPELESS:
        raise LimitError(f"Avoiders of length {n} are too rare here to draw within months.")
    with runner.bar("Tables") as report:
        source = system_of(free, False) if method.by_halves else system
        counts = tables.Tables(source, method.piece, report) if method.piece else None
    halves = _Halves(free.windows, method.piece, counts)
    avoider = counts.avoider if counts and not method.by_halves else halves.avoider
    may_fail = method.by_halves and free != query  # halves heed only the plain windows
    drawn: list[tuple[int, ...]] = []
    with runner.bar("Drawing") as report:
        while len(drawn) < size:
            entries = avoider(n, draw)
            if query.cyclic:
                turn = entries.index(0) if query.up_to_rotation else draw.randrange(n)
                entries = entries[turn:] + entries[:turn]
            if not may_fail or (query.admits(entries) and not query.occurrences(entries)):
                drawn.append(tuple(entry + 1 for entry in entries))
            report(len(drawn) / size)
    return drawn
