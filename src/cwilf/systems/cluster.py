"""The cluster method: a transition adds one marked occurrence to the end of a cluster.

A cluster is a permutation that is covered by a chain of marked occurrences, each of which overlaps
the one before. The method is that of Goulden and Jackson (An inversion theorem for cluster
decompositions of sequences with distinguished subsequences, 1979), as Baxter, Nakamura and
Zeilberger (arXiv 1101.3949) apply it to permutations.
"""

from collections import defaultdict
from collections.abc import Collection

from cwilf import limits
from cwilf.errors import LimitError
from cwilf.patterns.pattern import Pattern, reduction
from cwilf.patterns.sets import PatternSet
from cwilf.systems import interleavings
from cwilf.systems.graphs import Numbering
from cwilf.systems.system import Ending, Seed, State, System, Transition, Weights, check_letters
from cwilf.systems.weight import MINUS_ONE, ONE, Weight


class _Overlaps:
    """Which patterns can follow which in a cluster."""

    def __init__(self, patterns: Collection[Pattern]) -> None:
        # To compare steps is quick, and leaves few beginnings and ends that must be reduced.
        steps = {pattern: pattern.steps for pattern in patterns}
        shared = {word[:size] for word in steps.values() for size in range(len(word))}
        shared &= {word[start + 1 :] for word in steps.values() for start in range(len(word))}
        self.starting: dict[Pattern, list[Pattern]] = defaultdict(list)  # by proper beginning
        for pattern, word in steps.items():
            for size in range(1, len(pattern)):
                if word[: size - 1] in shared:
                    self.starting[reduction(pattern[:size])].append(pattern)
        self.ending: dict[Pattern, Pattern] = {}  # the longest end that a later one can share
        for pattern, word in steps.items():
            ends = (reduction(pattern[i:]) for i in range(1, len(pattern)) if word[i:] in shared)
            self.ending[pattern] = next((e for e in ends if e in self.starting), reduction(()))

    def letters(self) -> int:
        """The letters in all interleavings of the system, told without deriving it."""
        lengths = {start: sum(map(len, patterns)) for start, patterns in self.starting.items()}
        endings = set(self.ending.values())
        return sum(lengths.get(reduction(end[i:]), 0) for end in endings for i in range(len(end)))


def cluster_system(weights: Weights, *, full: bool = False) -> System:
    """The system of all clusters. It tracks the longest overlap, or with `full` all k entries.

    2413 overlaps itself in one entry or in two, so it has two transitions:

    >>> from cwilf.systems.weight import T
    >>> [t.interleaving for t in cluster_system({Pattern([2, 4, 1, 3]): T}).transitions]
    ['xNONn', 'NONO']
    """
    weight_of = _by_pattern(weights)
    overlaps = _Overlaps(weight_of)
    check_letters(overlaps.letters())
    ending = {pattern: pattern for pattern in weight_of} if full else overlaps.ending
    gains = {pattern: _gains(pattern, weight_of) for pattern in weight_of}
    endings = Numbering[Pattern]()
    seeds, transitions = [], []
    for pattern, last in ending.items():
        if weight := gains[pattern][0]:
            tracked = {value - 1 for value in pattern[len(pattern) - len(last) :]}
            gaps = interleavings.keep_gaps([0] * (len(pattern) + 1), tracked)
            seeds.append(Seed(endings.number(last), gaps, weight))
    for source, last in enumerate(endings):
        # Two marked occurrences never start together, so a whole pattern is no overlap.
        for size in range(1, len(last) + (not full)):
            for pattern in overlaps.starting.get(reduction(last[-size:]), []):
                if weight := gains[pattern][size]:
                    interleaving = overlap_interleaving(last, size, pattern, len(ending[pattern]))
                    target = endings.number(ending[pattern])
                    transitions.append(Transition(source, target, interleaving, weight))
    states = tuple(State(len(p), (Ending(p, "", tuple(range(len(p)))),)) for p in endings)
    return System("cluster", states, tuple(seeds), tuple(transitions))


def _by_pattern(weights: Weights) -> dict[Pattern, Weight]:
    if (size := PatternSet(weights).size) > limits.CLUSTER_SET_SIZE:
        raise LimitError(
            f"The cluster method takes at most {limits.CLUSTER_SET_SIZE} patterns, "
            f"and this set stands for {size}."
        )
    weight_of: dict[Pattern, Weight] = {}
    for member, weight in weights.items():
        for pattern in [member] if isinstance(member, Pattern) else member.patterns():
            weight_of[pattern] = weight_of.get(pattern, ONE) * weight
    return weight_of


def _gains(pattern: Pattern, weight_of: dict[Pattern, Weight]) -> list[Weight]:
    """What a marked occurrence weighs, by the number of entries that it shares with the last.

    Entry 0 is for the first occurrence of a cluster. For a single pattern, all entries are t - 1.

    In a set, a short pattern may occur inside a marked occurrence of a long one. It may be marked
    or not, which gives the long one a factor (t - 1) + 1 = t. But if it lies within the shared
    entries, the occurrence before has taken that factor already. Here 132 holds a 12 in its first
    two entries, so at t = 5 it weighs 4 * 5, and only 4 if those two are shared:

    >>> from cwilf.systems.weight import T
    >>> weight_of = {Pattern([1, 2]): T, Pattern([1, 3, 2]): T}
    >>> [gain.at([5]) for gain in _gains(Pattern([1, 3, 2]), weight_of)[:3]]
    [20, 20, 4]
    """
    lengths = {len(p) for p in weight_of if len(p) < len(pattern)}
    gains = [weight_of[pattern] + MINUS_ONE]
    for end in range(len(pattern), 0, -1):
        gain = gains[-1]
        for k in lengths:
            if k <= end:
                gain *= weight_of.get(reduction(pattern[end - k : end]), ONE)
        gains.append(gain)
    return gains[::-1]


def overlap_interleaving(last: Pattern, size: int, pattern: Pattern, tracked: int) -> str:
    """Lay `pattern` over the last `size` entries of `last`, and track its last `tracked` entries.

    >>> overlap_interleaving(Pattern([1, 2]), 1, Pattern([2, 4, 1, 3]), 2)
    'xNONn'
    """
    shared = sorted(last[-size:])
    passed = iter(b - a - 1 for a, b in zip([0, *shared], shared, strict=False))
    letters = interleavings.appended(pattern, size, tracked)
    spelling = "".join("x" * next(passed) + c if c in "KO" else c for c in letters)
    return interleavings.normal(spelling + "x" * (len(last) - shared[-1]))
