"""Search for a system with the same totals and fewer tracked entries, by leaving entries pending.

`cwilf.systems.posets` explains why that is allowed. The search follows each transition of a plain
system, adds its chain to the poset, and finds a separator of a given size that leaves as little
pending as it can. The linear extensions of all that is not pending are the new transitions. The
search ends when no new poset turns up.

To count, there is a second freedom: a state may know by which transitions it will be left, and
then needs only the entries that those read. That is quicker to evaluate but takes more states, so
`cwilf.systems.unfolding`, which is for equations that people read, does without it.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from cwilf.systems import interleavings
from cwilf.systems.graphs import Numbering
from cwilf.systems.posets import (
    Poset,
    entries_of,
    hasse,
    only_tracked,
    rest,
    seed_interleaving,
    with_chain,
)
from cwilf.systems.reduction import reduce_system
from cwilf.systems.system import Seed, State, System, Transition
from cwilf.systems.weight import ONE, Weight

TOTAL = -1  # the target of the terms that place all pending entries and track none

# Past these sizes the constant factor eats the gain, so the search gives up.
_MOST_TRANSITIONS = 400  # and ten for each of the plain system
_MOST_EXTENSIONS = 400  # different interleavings for one separator
_MOST_TRIALS = 30_000  # of all searches for a separator and for linear extensions
_PROBED = 6  # transitions of the path that is tried first

_Extensions = dict[tuple[tuple[int, ...], str], int]  # by order of the separator, and interleaving


class TooLarge(Exception):
    """No small system tracks so few entries."""


class Outlook(NamedTuple):
    """How a state of the plain system will be left."""

    reads: tuple[int, ...]  # those of its tracked entries that are needed for that
    transitions: Sequence[Transition]  # with old letters for these entries alone
    stops: bool  # whether the permutation may also end here


class Unknown(NamedTuple):
    """A state of the new system."""

    outlook: int  # its number; where each plain state has one outlook, that of the state
    poset: Poset


class Separator(NamedTuple):
    """Two sets of entries of a poset. All others are placed and forgotten."""

    tracked: int
    pending: int


class Separation(NamedTuple):
    """One way to go on from an unknown, or from nothing, and the terms that it gives."""

    source: int | None
    path: tuple[Transition, ...]  # of the plain system; for a seed, those after it
    poset: Poset  # with the new entries
    tracked: int
    pending: int
    terms: tuple[tuple[int, str, Weight], ...]  # a target, an interleaving and a weight
    orders: tuple[tuple[int, ...], ...]  # for each term, the tracked entries from the least


def with_fewest_tracked(system: System) -> System | None:
    """The system that tracks the fewest entries, if it has fewer catalytic variables.

    >>> from cwilf.patterns.pattern import Pattern
    >>> from cwilf.systems.cluster import cluster_system
    >>> from cwilf.systems.weight import T
    >>> plain = cluster_system({Pattern([2, 1, 4, 3]): T})
    >>> plain.axes, with_fewest_tracked(plain).axes
    (2, 1)
    """
    outlooks = list(map(_by_entries_read, system.states, system.outgoing))
    for tracked in range(1, max((state.tracked for state in system.states), default=0) + 1):
        search = Search(system, outlooks, tracked)
        try:
            search.try_widest_path()
            separations = search.separations(_MOST_TRANSITIONS + 10 * len(system.transitions))
        except TooLarge:
            continue
        smaller = reduce_system(_as_system(search, separations))
        return smaller if smaller.axes < system.axes else None
    return None


def _by_entries_read(state: State, outgoing: list[Transition]) -> list[Outlook]:
    """One outlook for each set of entries that some transition reads, the widest first."""
    by_reads = defaultdict(list)
    for t in outgoing:
        reads = interleavings.read_entries(t.interleaving)
        by_reads[reads].append(t._replace(interleaving=t.interleaving.replace("x", "")))
    widest_first = sorted(by_reads, key=len, reverse=True)
    stop = [Outlook((), (), True)] if state.counted else []
    return [Outlook(reads, by_reads[reads], False) for reads in widest_first] + stop


def _as_system(search: "Search", separations: list[Separation]) -> System:
    """An unknown that stops has no entry left, so it is counted as it stands."""
    states = (
        State(poset.tracked, (), counted=search.outlooks[outlook].stops)
        for outlook, poset in search.unknowns
    )
    seeds, transitions = [], []
    for separation in separations:
        for target, letters, weight in separation.terms:
            if separation.source is None:
                seeds.append(Seed(target, interleavings.offsets(letters), weight))
            elif target != TOTAL:
                interleaving = interleavings.normal(letters)
                transitions.append(Transition(separation.source, target, interleaving, weight))
    return System(search.plain.method, tuple(states), tuple(seeds), tuple(transitions))


class Search:
    """For separators of at most `tracked` entries. `outlooks` has a list for each plain state."""

    def __init__(self, plain: System, outlooks: Sequence[Sequence[Outlook]], tracked: int) -> None:
        self.plain, self.most_tracked, self.trials = plain, tracked, 0
        self.outlooks: list[Outlook] = []
        self.choices: list[range] = []  # for each plain state, the numbers of its outlooks
        for row in outlooks:
            self.choices.append(range(len(self.outlooks), len(self.outlooks) + len(row)))
            self.outlooks += row
        added = (interleavings.new_entries(t.interleaving) for t in plain.transitions)
        self.most_pending = 2 * max(added, default=0) + max(s.tracked for s in plain.states)
        self.unknowns = Numbering[Unknown]()
        self.witness: list[Separator] = []  # each that is chosen, in turn

    def separations(self, most_terms: int) -> list[Separation]:
        """All ways to go on, from the seeds and from each unknown. It may raise `TooLarge`."""
        separations: list[Separation] = []
        for state, gaps, weight in self.plain.seeds:
            letters = seed_interleaving(gaps)
            separations += self._grown(None, (), only_tracked(0), letters, state, weight)
        terms = sum(len(separation.terms) for separation in separations)
        for source, unknown in enumerate(self.unknowns):
            for separation in self._left(source, (), unknown, ONE):
                separations.append(separation)
                if (terms := terms + len(separation.terms)) > most_terms:
                    raise TooLarge
        return separations

    def try_widest_path(self) -> None:
        """Fail soon where that is likely: on the path that always takes the first outlook."""
        for state, gaps, _ in self.plain.seeds[:1]:
            poset, letters = only_tracked(0), seed_interleaving(gaps)
            for _step in range(_PROBED):
                if not self.plain.outgoing[state]:
                    return
                outlook = self.outlooks[self.choices[state][0]]
                below, kept = with_chain(poset, letters)
                larger = Poset(poset.tracked, below, tuple(kept[i] for i in outlook.reads))
                tracked, pending = self._separator(larger, hasse(below))
                depths = [lower.bit_count() for lower in below]
                poset = rest(larger, sorted(entries_of(tracked), key=depths.__getitem__), pending)
                _, state, letters, _ = outlook.transitions[0]

    def _left(
        self, source: int | None, path: tuple[Transition, ...], unknown: Unknown, weight: Weight
    ) -> Iterator[Separation]:
        """Stop here, or take any transition."""
        outlook, poset = self.outlooks[unknown.outlook], unknown.poset
        if outlook.stops:
            ways = self._extensions(poset, 0, 0).items()
            terms = tuple((TOTAL, letters, weight * Weight.constant(n)) for (_, letters), n in ways)
            closed = poset._replace(compared=())
            yield Separation(source, path, closed, 0, 0, terms, ((),) * len(terms))
        for t in outlook.transitions:
            yield from self._grown(
                source, (*path, t), poset, t.interleaving, t.target, weight * t.weight
            )

    def _grown(
        self,
        source: int | None,
        path: tuple[Transition, ...],
        poset: Poset,
        interleaving: str,
        state: int,
        weight: Weight,
    ) -> Iterator[Separation]:
        """Add a chain, choose how to go on from there, and place what can be placed."""
        below, kept = with_chain(poset, interleaving)
        neighbours = hasse(below)
        for choice in self.choices[state]:
            compared = tuple(kept[i] for i in self.outlooks[choice].reads)
            larger = Poset(poset.tracked, below, compared)
            self.witness.append(separator := self._separator(larger, neighbours))
            if separator.pending.bit_count() == len(below) - poset.tracked:
                # Nothing is placed, so this is no term yet: take the next transition along.
                yield from self._left(source, path, Unknown(choice, larger), weight)
                continue
            terms, orders = [], []
            for (order, letters), ways in sorted(self._extensions(larger, *separator).items()):
                unknown = Unknown(choice, rest(larger, order, separator.pending))
                target = self.unknowns.number(unknown)
                terms.append((target, letters, weight * Weight.constant(ways)))
                orders.append(order)
            yield Separation(source, path, larger, *separator, tuple(terms), tuple(orders))

    def _spend(self) -> None:
        self.trials += 1
        if self.trials > _MOST_TRIALS:
            raise TooLarge

    def _separator(self, poset: Poset, neighbours: Sequence[int]) -> Separator:
        """A separator that leaves as few entries pending as can be.

        Grow the pending set from the compared entries. Each entry that it touches either becomes
        tracked, or is pending too and so touches its own neighbours.
        """
        level = [(0, 0, sum(1 << entry for entry in poset.compared))]
        for _ in range(self.most_pending + 1):  # each level has one more pending entry
            deeper = []
            for tracked, pending, touched in level:
                self._spend()
                while touched:
                    entry = (touched & -touched).bit_length() - 1
                    touched &= touched - 1
                    if entry >= poset.tracked:
                        more = neighbours[entry] & ~(tracked | pending)
                        deeper.append((tracked, pending | 1 << entry, touched | more))
                    tracked |= 1 << entry
                    if tracked.bit_count() > self.most_tracked:
                        break
                else:
                    return Separator(tracked, pending)
            level = deeper
        raise TooLarge

    def _extensions(self, poset: Poset, tracked: int, pending: int) -> _Extensions:
        """The linear extensions of all that is not pending."""
        known: dict[int, _Extensions] = {0: {((), ""): 1}}

        def of(left: int) -> _Extensions:
            if left not in known:
                self._spend()
                total = known[left] = {}
                for entry in [e for e in entries if left >> e & 1 and not poset.below[e] & left]:
                    is_tracked = tracked >> entry & 1
                    letter = ("OK" if entry < poset.tracked else "nN")[is_tracked]
                    for (order, letters), ways in of(left & ~(1 << entry)).items():
                        key = (entry, *order) if is_tracked else order, letter + letters
                        total[key] = total.get(key, 0) + ways
                if len(total) > _MOST_EXTENSIONS:
                    raise TooLarge
            return known[left]

        entries = [entry for entry in range(len(poset.below)) if not pending >> entry & 1]
        return of(sum(1 << entry for entry in entries))
