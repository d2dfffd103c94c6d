"""Find a system with the same totals and fewer marks. Each mark saved is a factor of n.

Two freedoms allow it. A state may know by which transitions it will be left, and then needs only
the marks that those read. And entries may stay pending, as `cwilf.systems.posets` explains. With
the number of marks fixed, each step leaves as little pending as it can.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from cwilf.systems import interleavings
from cwilf.systems.posets import (
    Cutter,
    Poset,
    TooLarge,
    entries_of,
    hasse,
    rest,
    seed_interleaving,
    with_chain,
)
from cwilf.systems.reduction import reduce_system
from cwilf.systems.system import Seed, State, System, Transition
from cwilf.systems.weight import ONE, Weight

_TRANSITIONS = 400  # and ten for each of the plain system; past that, the constant eats the gain
_PROBED = 6  # transitions of the path that is tried first


class _Place(NamedTuple):
    """A state of the new system."""

    state: int
    reads: tuple[int, ...] | None  # the marks that the next transition reads; None to stop here
    poset: Poset


def with_fewest_tracked(system: System) -> System | None:
    """The system with the least number of marks that works, if it has fewer axes."""
    for marks in range(1, max((state.tracked for state in system.states), default=0) + 1):
        try:
            search = _Search(system, marks)
            search.try_widest_chain()
            found = reduce_system(search.system())
        except TooLarge:
            continue
        return found if found.axes < system.axes else None
    return None


class _Search:
    def __init__(self, plain: System, marks: int) -> None:
        self.plain, self.cutter = plain, Cutter(plain, marks)
        self.exits: list[dict[tuple[int, ...], list[Transition]]] = []
        for outgoing in plain.outgoing:
            by_reads = defaultdict(list)
            for t in outgoing:
                letters = interleavings.old_letters(t.interleaving)
                by_reads[tuple(i for i, letter in enumerate(letters) if letter != "x")].append(t)
            # The widest exit is the likeliest to fail, so it is tried first.
            self.exits.append(dict(sorted(by_reads.items(), key=lambda item: -len(item[0]))))
        self.number: dict[_Place, int] = {}
        self.unexplored: list[_Place] = []

    def try_widest_chain(self) -> None:
        """Fail soon where that is likely: on the path that always takes the widest transition."""
        for seed in self.plain.seeds[:1]:
            poset, state = Poset(0, (), ()), seed.state
            word = seed_interleaving(seed.gaps)
            for _step in range(_PROBED):
                if not self.exits[state]:
                    return
                reads, (transition, *_) = next(iter(self.exits[state].items()))
                below, marked = with_chain(poset, word)
                larger = Poset(poset.tracked, below, tuple(marked[i] for i in reads))
                marks, pending = self.cutter.separator(larger, hasse(below))
                order = sorted(
                    entries_of(marks), key=[lower.bit_count() for lower in below].__getitem__
                )
                poset = rest(larger, order, pending)
                state, word = transition.target, transition.interleaving.replace("x", "")

    def system(self) -> System:
        seeds, transitions = [], []
        for seed in self.plain.seeds:
            chain = seed_interleaving(seed.gaps)
            for target, word, weight in self._grown(
                Poset(0, (), ()), chain, seed.state, seed.weight
            ):
                seeds.append(Seed(target, interleavings.offsets(word), weight))
        while self.unexplored:
            place = self.unexplored.pop()
            transitions += [Transition(self.number[place], *way) for way in self._left(place, ONE)]
            if len(transitions) > _TRANSITIONS + 10 * len(self.plain.transitions):
                raise TooLarge
        states = tuple(State(p.poset.tracked, (), counted=p.reads is None) for p in self.number)
        return System(self.plain.method, states, tuple(seeds), tuple(transitions))

    def _left(self, place: _Place, weight: Weight) -> Iterator[tuple[int, str, Weight]]:
        for t in self.exits[place.state][place.reads] if place.reads is not None else ():
            yield from self._grown(
                place.poset, t.interleaving.replace("x", ""), t.target, weight * t.weight
            )

    def _grown(
        self, poset: Poset, word: str, state: int, weight: Weight
    ) -> Iterator[tuple[int, str, Weight]]:
        """Add the chain of a word, choose how to go on from there, and place what can be placed."""
        below, marked = with_chain(poset, word)
        neighbours = hasse(below)
        choices = []
        stops = [None] if self.plain.states[state].counted else []
        for reads in (*self.exits[state], *stops):
            larger = Poset(poset.tracked, below, tuple(marked[i] for i in reads or ()))
            choices.append((reads, larger, self.cutter.separator(larger, neighbours)))
        for reads, larger, (marks, pending) in reversed(choices):
            if pending.bit_count() == len(below) - poset.tracked:
                # Nothing is placed, so this is no transition yet: take the next one along.
                yield from self._left(_Place(state, reads, larger), weight)
                continue
            for (letters, order), ways in self.cutter.extensions(larger, marks, pending).items():
                target = _Place(
                    state if reads is not None else 0, reads, rest(larger, order, pending)
                )
                if target not in self.number:
                    self.number[target] = len(self.number)
                    self.unexplored.append(target)
                yield (
                    self.number[target],
                    interleavings.normal(letters),
                    weight * Weight.constant(ways),
                )
