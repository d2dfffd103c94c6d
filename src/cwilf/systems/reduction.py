"""Make a system smaller: stop tracking entries that nothing needs, and merge states that are alike.

Each tracked entry saved is a factor of n in the time of a count. The positive system of 132 and 231
has two states, which differ in whether the last step rose, and each needs the last entry alone.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from itertools import groupby

from cwilf.systems import interleavings
from cwilf.systems.graphs import grouped
from cwilf.systems.partition import alike
from cwilf.systems.system import Seed, State, System, Transition, trimmed
from cwilf.systems.weight import ZERO, Weight

_Exit = tuple[int, str, Weight]  # a transition without its source


def reduce_system(system: System) -> System:
    """A system with the same totals, and no more tracked entries or states.

    >>> from cwilf.patterns.pattern import Pattern
    >>> from cwilf.systems.positive import positive_system
    >>> system = positive_system({Pattern([1, 3, 2]): ZERO, Pattern([2, 3, 1]): ZERO})
    >>> [[state.tracked for state in s.states] for s in (system, reduce_system(system))]
    [[1, 2], [1, 1]]
    """
    system = _drop_entries(system)
    while len(system.states) > 1:
        merged = _merge_states(system, [(s.tracked, s.counted) for s in system.states])
        if len(merged.states) < len(system.states) and merged.axes > system.axes:
            # Alike states may differ in their constant gaps, which are worth more than a merge.
            labels = zip(system.invariants, (s.counted for s in system.states), strict=True)
            merged = _merge_states(system, labels)
        if len(merged.states) == len(system.states):
            break
        system = _drop_entries(merged)
    return system


def _drop_entries(system: System) -> System:
    """Track as few entries as can be, such that each transition reads only tracked ones."""
    needed: list[set[int]] = [set() for _ in system.states]
    sources = grouped((t.target, t.source) for t in system.transitions)
    exits: dict[int, list[_Exit]] = {}
    stale = set(range(len(system.states)))
    while stale:
        sweep, stale = sorted(stale, reverse=True), set()
        for state in sweep:
            stale.discard(state)
            exits[state] = _combine(
                (target, interleavings.keep_target_entries(interleaving, needed[target]), weight)
                for _, target, interleaving, weight in system.outgoing[state]
            )
            read = {
                i for _, letters, _ in exits[state] for i in interleavings.read_entries(letters)
            }
            if not read <= needed[state]:
                needed[state] |= read
                stale.update(sources[state])
    states = []
    for old, kept in zip(system.states, map(sorted, needed), strict=True):
        endings = (e._replace(ranks=tuple(e.ranks[i] for i in kept)) for e in old.endings)
        states.append(old._replace(tracked=len(kept), endings=tuple(endings)))
    seeds = [Seed(i, interleavings.keep_gaps(gaps, needed[i]), w) for i, gaps, w in system.seeds]
    transitions = [
        Transition(source, target, interleavings.keep_source_entries(letters, needed[source]), w)
        for source in range(len(states))
        for target, letters, w in exits[source]
    ]
    return _rebuilt(system, states, seeds, transitions)


def _merge_states(system: System, labels: Iterable[Hashable]) -> System:
    """Merge states with equal labels and the same transitions into the merged states."""

    def exits(state: int, blocks: Sequence[int]) -> tuple[_Exit, ...]:
        outgoing = system.outgoing[state]
        return tuple(_combine((blocks[t.target], t.interleaving, t.weight) for t in outgoing))

    blocks = alike(labels, [[t.target for t in row] for row in system.outgoing], exits)
    members = grouped((block, state) for state, block in enumerate(blocks))
    if len(members) == len(blocks):
        return system
    states, transitions = [], []
    for block, old in members.items():
        endings = tuple(ending for i in old for ending in system.states[i].endings)
        states.append(system.states[old[0]]._replace(endings=endings))
        transitions += [Transition(block, *way) for way in exits(old[0], blocks)]
    seeds = [seed._replace(state=blocks[seed.state]) for seed in system.seeds]
    return _rebuilt(system, states, seeds, transitions)


def _combine(exits: Iterable[_Exit]) -> list[_Exit]:
    """The transitions of one state in their one spelling, with like ones added up.

    One new entry on either side of a forgotten one, with equal weights, is one transition:
    NO and ON make xN.
    """
    total: dict[tuple[int, str], Weight] = defaultdict(lambda: ZERO)
    by_gap: dict[tuple[int, str, str], list[Weight]] = {}
    for target, letters, weight in exits:
        if interleavings.new_entries(letters) > 1:
            total[target, interleavings.normal(letters)] += weight
            continue
        old, new = interleavings.old_letters(letters), "N" if "N" in letters else "n"
        row = by_gap.setdefault((target, old.replace("O", "x"), new), [ZERO] * (len(old) + 1))
        at = letters.index(new)
        for gap in range(len(old[:at].rstrip("x")), len(old) - len(old[at:].lstrip("x")) + 1):
            row[gap] += weight
    for (target, old, new), row in by_gap.items():
        low = 0
        for (weight, _), gaps in groupby((w, old.count("K", 0, gap)) for gap, w in enumerate(row)):
            high = low + len(list(gaps)) - 1
            if weight:
                bounded = [
                    "O" if c == "x" and i in (low - 1, high) else c for i, c in enumerate(old)
                ]
                total[target, "".join([*bounded[:high], new, *bounded[high:]])] = weight
            low = high + 1
    return sorted((target, letters, w) for (target, letters), w in total.items() if w)


def _rebuilt(
    system: System, states: list[State], seeds: list[Seed], transitions: list[Transition]
) -> System:
    """Add up like seeds, and leave out states that only cancelled weights led to."""
    total: dict[tuple[int, tuple[int, ...]], Weight] = defaultdict(lambda: ZERO)
    for seed in seeds:
        total[seed.state, seed.gaps] += seed.weight
    seeds = [Seed(state, gaps, weight) for (state, gaps), weight in total.items() if weight]
    return trimmed(system.method, states, seeds, transitions)
