"""Refuse a hopeless job on a very large set before its system is derived, which takes minutes.

A state of the positive system is a beginning of a pattern. If a sample of the long ones shows
that they must track many of their entries, then those that end differently seldom merge, and
their arrays are known.
"""

import random
from collections import Counter, defaultdict
from collections.abc import Iterator
from math import comb, factorial, prod

from cwilf.patterns.pattern import Pattern, reduction
from cwilf.systems.system import Weights
from cwilf.systems.weight import ONE, Weight
from cwilf.work import costs
from cwilf.work.jobs import Estimate
from cwilf.work.runner import Runner

_LARGE = 2_000  # patterns; a smaller set is derived in seconds
_SAMPLE = 20  # states that are looked at
_TRIALS = 60  # random continuations, to show that one entry must be tracked
_COMPLETIONS = 5  # patterns that the end of a state begins, for the same purpose
_MANY = 6  # tracked entries, from which the arrays are surely large
_SPARED = 2  # entries that a state may leave untracked, and still be told apart by them
_NUDGE = 1e-9  # less than any difference of two entries


def refuse_if_hopeless(weights: Weights, n: int, runner: Runner) -> None:
    """Raise the runner's refusal if the arrays of length n surely exceed its memory."""
    patterns = [member for member in weights if isinstance(member, Pattern)]
    if len(patterns) < _LARGE:
        return
    k = Counter(map(len, patterns)).most_common(1)[0][0]
    patterns = [pattern for pattern in patterns if len(pattern) == k]
    probe = _Probe(weights, patterns)
    tracked = [probe.tracked(pattern) for pattern in probe.sample()]
    usual = sum(tracked) // len(tracked)
    if usual < min(_MANY, k - 1 - _SPARED):
        return
    states = len({reduction(pattern[:-1][-usual - _SPARED :]) for pattern in patterns})

    def estimate(n: int) -> Estimate:
        # Two arrays for each state, with a single prime.
        cells = 2 * states * sum(comb(n, count) for count in tracked) // len(tracked)
        return Estimate("positive", 0.0, costs.PROCESS_BYTES, 1, 0.0, 8 * cells)

    if runner.needs(estimate(n)) > runner.memory:
        runner.admit(estimate, n)


class _Probe:
    """Finds entries that must be tracked: a later entry weighs differently on their two sides."""

    def __init__(self, weights: Weights, patterns: list[Pattern]) -> None:
        self.weights, self.patterns, self.k = weights, patterns, len(patterns[0])
        self.draw = random.Random(0)
        # So many entries are likely to begin some pattern, whatever their order.
        self.depth = max(j for j in range(1, self.k) if factorial(j) <= len(patterns))
        self.beginning_with: dict[Pattern, list[Pattern]] = defaultdict(list)
        for pattern in patterns:
            for depth in (self.depth - 1, self.depth):
                self.beginning_with[reduction(pattern[:depth])].append(pattern)

    def sample(self) -> list[Pattern]:
        return self.draw.sample(self.patterns, min(_SAMPLE, len(self.patterns)))

    def tracked(self, pattern: Pattern) -> int:
        """How many entries the state before the pattern's last entry is seen to track."""
        state = reduction(pattern[:-1])
        # A random continuation meets a pattern of a dense set; for a sparse one it must be led.
        leads = [(pattern, len(state))]
        for depth in (self.depth - 1, self.depth):
            begun = self.beginning_with[reduction(state[-depth:])]
            leads += [(other, depth) for other in begun[:_COMPLETIONS]]
        needed: set[int] = set()
        for other, depth in leads:
            for entries, moved, position in _completed(state, other, depth):
                if position not in needed and self._side_matters(entries, moved, position):
                    needed.add(position)
        if self.k <= self.depth + _SPARED:
            others = (position for position in range(len(state)) if position not in needed)
            return len(needed) + sum(self._needed_by_chance(state, position) for position in others)
        return len(needed)

    def _needed_by_chance(self, state: Pattern, position: int) -> bool:
        for _ in range(_TRIALS):
            later = [
                self.draw.uniform(0, self.k) for _ in range(self.draw.randint(0, position) + 1)
            ]
            if self._side_matters([*state, *later], len(state) + len(later) - 1, position):
                return True
        return False

    def _side_matters(self, entries: list[float], moved: int, position: int) -> bool:
        """Whether the entry at `moved` weighs differently just below and above the other."""
        below, above = (
            self._weight([*entries[:moved], entries[position] + side, *entries[moved + 1 :]])
            for side in (-_NUDGE, _NUDGE)
        )
        return below != above

    def _weight(self, entries: list[float]) -> Weight:
        windows = (reduction(entries[i : i + self.k]) for i in range(len(entries) - self.k + 1))
        return prod((self.weights[w] for w in windows if w in self.weights), start=ONE)


def _completed(
    state: Pattern, pattern: Pattern, depth: int
) -> Iterator[tuple[list[float], int, int]]:
    """The state led on to a pattern that its last `depth` entries begin.

    With it come the positions of a new entry and of an old one that is next to it in value.
    """
    start = len(state) - depth
    entries = [*state[:start], *_stretched(pattern, state[start:])]
    for i, value in enumerate(pattern[:depth]):
        neighbours = (pattern.index(v) for v in (value - 1, value + 1) if v in pattern)
        yield from ((entries, start + j, start + i) for j in neighbours if j >= depth)


def _stretched(pattern: Pattern, beginning: tuple[int, ...]) -> list[float]:
    """Numbers in the order of the pattern, the first of which are the given ones."""
    fixed = dict(zip(pattern, beginning, strict=False))
    numbers: dict[int, float] = {}
    number = 0.0
    for value in range(1, len(pattern) + 1):
        number = numbers[value] = fixed.get(value, number + 1 / (len(pattern) + 1))
    return [numbers[value] for value in pattern]
