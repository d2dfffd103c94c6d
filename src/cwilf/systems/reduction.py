"""Make a system smaller: drop marks that nothing needs, and merge states that behave alike."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from itertools import groupby

from cwilf.systems import interleavings
from cwilf.systems.system import Seed, State, System, Transition
from cwilf.systems.weight import ZERO, Weight

Exit = tuple[int, str, Weight]  # a transition without its source


def reduce_system(system: System) -> System:
    """A system with the same totals, and no more marks or states."""
    system = _drop_marks(system)
    while len(system.states) > 1:
        merged = _merge_states(system, [(s.tracked, s.counted) for s in system.states])
        if len(merged.states) < len(system.states) and merged.axes > system.axes:
            # Alike states may differ in their constant gaps, which are worth more than a merge.
            labels = zip(system.invariants, (s.counted for s in system.states), strict=True)
            merged = _merge_states(system, list(labels))
        if len(merged.states) == len(system.states):
            break
        system = _drop_marks(merged)
    return system


def _drop_marks(system: System) -> System:
    """Keep the least marks such that each transition reads only kept ones."""
    needed: list[set[int]] = [set() for _ in system.states]
    sources: list[set[int]] = [set() for _ in system.states]
    for transition in system.transitions:
        sources[transition.target].add(transition.source)
    exits: dict[int, list[Exit]] = {}
    pending = set(range(len(system.states)))
    while pending:
        sweep, pending = sorted(pending, reverse=True), set()
        for state in sweep:
            exits[state] = _combine(
                (
                    t.target,
                    interleavings.keep_target_entries(t.interleaving, needed[t.target]),
                    t.weight,
                )
                for t in system.outgoing[state]
            )
            read = {
                mark
                for _, word, _ in exits[state]
                for mark, letter in enumerate(interleavings.old_letters(word))
                if letter != "x"
            }
            if not read <= needed[state]:
                needed[state] |= read
                pending |= sources[state]
    states = [
        s._replace(
            tracked=len(kept),
            endings=tuple(
                e._replace(ranks=tuple(e.ranks[i] for i in sorted(kept))) for e in s.endings
            ),
        )
        for s, kept in zip(system.states, needed, strict=True)
    ]
    seeds = [
        s._replace(gaps=interleavings.keep_gaps(s.gaps, needed[s.state])) for s in system.seeds
    ]
    transitions = [
        Transition(source, target, interleavings.keep_source_entries(word, needed[source]), weight)
        for source in range(len(states))
        for target, word, weight in exits[source]
    ]
    return _reachable(system, states, seeds, transitions)


def _merge_states(system: System, labels: Sequence[Hashable]) -> System:
    """Merge states with equal labels and the same transitions into the merged states."""
    classes = _numbered(labels)
    while True:
        exits = [
            tuple(_combine((classes[t.target], t.interleaving, t.weight) for t in outgoing))
            for outgoing in system.outgoing
        ]
        refined = _numbered(list(zip(classes, exits, strict=True)))
        if refined == classes:
            break
        classes = refined
    members: dict[int, list[int]] = defaultdict(list)
    for state, number in enumerate(classes):
        members[number].append(state)
    states = [
        system.states[old[0]]._replace(
            endings=tuple(e for i in old for e in system.states[i].endings)
        )
        for old in members.values()
    ]
    seeds = [seed._replace(state=classes[seed.state]) for seed in system.seeds]
    transitions = [Transition(new, *way) for new, old in members.items() for way in exits[old[0]]]
    return _reachable(system, states, seeds, transitions)


def _numbered(labels: Sequence[Hashable]) -> list[int]:
    number: dict[Hashable, int] = {}
    return [number.setdefault(label, len(number)) for label in labels]


def _combine(exits: Iterable[Exit]) -> list[Exit]:
    """The transitions of one state in their one spelling, with like ones added up.

    One new entry on either side of a forgotten mark, with equal weights, is one transition.
    """
    total: dict[tuple[int, str], Weight] = defaultdict(lambda: ZERO)
    by_gap: dict[tuple[int, str, str], list[Weight]] = {}
    for target, word, weight in exits:
        if interleavings.new_entries(word) > 1:
            total[target, interleavings.normal(word)] += weight
            continue
        old, new = interleavings.old_letters(word), "N" if "N" in word else "n"
        row = by_gap.setdefault((target, old.replace("O", "x"), new), [ZERO] * (len(old) + 1))
        place = word.index(new)
        for gap in range(len(old[:place].rstrip("x")), len(old) - len(old[place:].lstrip("x")) + 1):
            row[gap] += weight
    for (target, old, new), row in by_gap.items():
        low = 0
        for (weight, _), run in groupby((w, old.count("K", 0, gap)) for gap, w in enumerate(row)):
            high = low + len(list(run)) - 1
            bounded = [("O" if c == "x" and i in (low - 1, high) else c) for i, c in enumerate(old)]
            total[target, "".join([*bounded[:high], new, *bounded[high:]])] = weight
            low = high + 1
    return sorted((target, word, weight) for (target, word), weight in total.items() if weight)


def _reachable(
    system: System, states: list[State], seeds: list[Seed], transitions: list[Transition]
) -> System:
    """Add up like seeds, and leave out states that only cancelled weights led to."""
    total: dict[tuple[int, tuple[int, ...]], Weight] = defaultdict(lambda: ZERO)
    for seed in seeds:
        total[seed.state, seed.gaps] += seed.weight
    outgoing = System(system.method, tuple(states), (), tuple(transitions)).outgoing
    reached = {state for (state, _), weight in total.items() if weight}
    stack = list(reached)
    while stack:
        fresh = {t.target for t in outgoing[stack.pop()]} - reached
        reached |= fresh
        stack += fresh
    number = {old: new for new, old in enumerate(sorted(reached))}
    return System(
        system.method,
        tuple(states[old] for old in number),
        tuple(Seed(number[s], gaps, weight) for (s, gaps), weight in total.items() if weight),
        tuple(
            t._replace(source=number[t.source], target=number[t.target])
            for t in transitions
            if t.source in reached
        ),
    )
