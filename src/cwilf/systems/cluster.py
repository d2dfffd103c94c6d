"""The cluster method: a transition adds one chosen occurrence to the end of a cluster."""

from collections import defaultdict

from cwilf import limits
from cwilf.errors import LimitError
from cwilf.patterns.pattern import Pattern, reduction
from cwilf.patterns.sets import PatternSet
from cwilf.systems import interleavings
from cwilf.systems.system import Ending, Seed, State, System, Transition, Weights
from cwilf.systems.weight import MINUS_ONE, ONE, Weight


def cluster_system(weights: Weights, *, full: bool = False) -> System:
    """The system of all clusters. It marks the longest overlap, or with `full` all k entries."""
    weight_of = _by_pattern(weights)
    starting: dict[Pattern, list[Pattern]] = defaultdict(list)
    for pattern in weight_of:
        for size in range(1, len(pattern)):
            starting[reduction(pattern[:size])].append(pattern)

    def ending_of(pattern: Pattern) -> Pattern:
        suffixes = (reduction(pattern[i:]) for i in range(1, len(pattern)))
        return pattern if full else next((s for s in suffixes if s in starting), reduction(()))

    ending = {pattern: ending_of(pattern) for pattern in weight_of}
    gains = {pattern: _gains(pattern, weight_of) for pattern in weight_of}
    order = list(dict.fromkeys(ending[p] for p in weight_of if gains[p][0]))
    seeds = []
    for pattern, last in ending.items():
        if gains[pattern][0]:
            marks = {value - 1 for value in pattern[len(pattern) - len(last) :]}
            gaps = interleavings.keep_gaps([0] * (len(pattern) + 1), marks)
            seeds.append(Seed(order.index(last), gaps, gains[pattern][0]))
    transitions = []
    for source, last in enumerate(order):
        # Two chosen occurrences never start together, so a whole pattern is no overlap.
        for size in range(1, len(last) + (not full)):
            for pattern in starting.get(reduction(last[-size:]), []):
                if gains[pattern][size]:
                    if ending[pattern] not in order:
                        order.append(ending[pattern])
                    word = overlap_interleaving(last, size, pattern, len(ending[pattern]))
                    target = order.index(ending[pattern])
                    transitions.append(Transition(source, target, word, gains[pattern][size]))
    states = tuple(State(len(p), (Ending(p, "", tuple(range(len(p)))),)) for p in order)
    return System("cluster", states, tuple(seeds), tuple(transitions))


def _by_pattern(weights: Weights) -> dict[Pattern, Weight]:
    if (size := PatternSet(weights).size) > limits.CLUSTER_SET_SIZE:
        raise LimitError(
            f"The cluster method takes at most {limits.CLUSTER_SET_SIZE} patterns, "
            f"and this set stands for {size}."
        )
    found: dict[Pattern, Weight] = {}
    for member, weight in weights.items():
        for pattern in [member] if isinstance(member, Pattern) else member.patterns():
            found[pattern] = found.get(pattern, ONE) * weight
    return found


def _gains(pattern: Pattern, weight_of: dict[Pattern, Weight]) -> list[Weight]:
    """What a chosen occurrence weighs, by the number of entries that it shares with the last.

    Entry 0 is for the first occurrence of a cluster. For a single pattern, all entries are t - 1.
    Only occurrences inside no other chosen one make the chain. One that lies inside may be
    chosen or not, which gives (t - 1) + 1 = t, unless the shared entries have counted it.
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


def overlap_interleaving(last: Pattern, size: int, pattern: Pattern, marked: int) -> str:
    """The word that lays `pattern` over `size` entries of `last`, and marks its last `marked`."""
    shared = sorted(last[-size:])
    passed = iter(b - a - 1 for a, b in zip([0, *shared], shared, strict=False))
    letters = interleavings.appended(pattern, size, marked)
    word = "".join("x" * next(passed) + c if c in "KO" else c for c in letters)
    return interleavings.normal(word + "x" * (len(last) - shared[-1]))
