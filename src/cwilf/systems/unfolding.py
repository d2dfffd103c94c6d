"""A system with the fewest marks, in the form that is easiest to state as integral equations.

Unlike `cwilf.systems.separators`, it never chooses the next transition in advance: that is quicker
to evaluate, but takes more unknowns. Each cut is recorded, for the checker and for the pictures.
"""

from collections.abc import Iterator
from typing import NamedTuple

from cwilf.systems import interleavings
from cwilf.systems.posets import (
    Cutter,
    Poset,
    TooLarge,
    hasse,
    only_tracked,
    rest,
    seed_interleaving,
    with_chain,
)
from cwilf.systems.system import System, Transition
from cwilf.systems.weight import ONE, Weight

TOTAL = -1  # the target of the terms that place all pending entries and keep no mark
_TERMS = 150  # past this, fewer marks are not worth the length of the equations


class Place(NamedTuple):
    """An unknown: a state of the plain system, with some of its entries pending."""

    state: int
    poset: Poset


class Cut(NamedTuple):
    """One way to go on from a place, or from nothing, and the terms that it gives."""

    source: int | None
    path: tuple[Transition, ...]  # of the plain system; for a seed, those after it
    poset: Poset  # with the new entries
    tracked: int
    pending: int
    terms: tuple[tuple[int, str, Weight], ...]  # a target, a word and a weight
    orders: tuple[tuple[int, ...], ...]  # for each term, the new marks from the least


class Unfolding(NamedTuple):
    places: tuple[Place, ...]
    cuts: tuple[Cut, ...]
    witness: tuple[tuple[int, int], ...] | None  # each choice of marks and of pending entries

    @property
    def tracked(self) -> int:
        return max((place.poset.tracked for place in self.places), default=0)


def unfold(plain: System) -> Unfolding:
    """With the fewest marks that keep the equations short, or else the system as it is."""
    for marks in range(1, max((state.tracked for state in plain.states), default=0)):
        try:
            return _Unfolder(plain, marks).unfolding()
        except TooLarge:
            if marks > 5:
                break
    return _as_it_is(plain)


def _as_it_is(plain: System) -> Unfolding:
    def cut(
        source: int | None, path: tuple[Transition, ...], target: int, word: str, weight: Weight
    ) -> Cut:
        before = only_tracked(len(interleavings.old_letters(word)))
        below, marked = with_chain(before, word)
        poset = Poset(before.tracked, below, tuple(marked))
        marks = sum(1 << entry for entry in marked)
        return Cut(source, path, poset, marks, 0, ((target, word, weight),), (tuple(marked),))

    cuts = [cut(None, (), s.state, seed_interleaving(s.gaps), s.weight) for s in plain.seeds]
    cuts += [cut(t.source, (t,), t.target, t.interleaving, t.weight) for t in plain.transitions]
    cuts += [
        cut(i, (), TOTAL, "x" * s.tracked, ONE) for i, s in enumerate(plain.states) if s.counted
    ]
    places = tuple(Place(i, only_tracked(state.tracked)) for i, state in enumerate(plain.states))
    return Unfolding(places, tuple(cuts), None)


class _Unfolder:
    def __init__(self, plain: System, marks: int) -> None:
        self.plain, self.cutter = plain, Cutter(plain, marks)
        self.places: list[Place] = []
        self.witness: list[tuple[int, int]] = []

    def unfolding(self) -> Unfolding:
        cuts: list[Cut] = []
        for seed in self.plain.seeds:
            cuts += self._grown(
                None, (), only_tracked(0), seed_interleaving(seed.gaps), seed.state, seed.weight
            )
        for source, place in enumerate(self.places):  # it grows as it is read
            cuts += self._left(source, (), place, ONE)
            if sum(len(cut.terms) for cut in cuts) > _TERMS:
                raise TooLarge
        return Unfolding(tuple(self.places), tuple(cuts), tuple(self.witness))

    def _left(
        self, source: int | None, path: tuple[Transition, ...], place: Place, weight: Weight
    ) -> Iterator[Cut]:
        """Stop here, or take any transition."""
        if self.plain.states[place.state].counted:
            ways = self.cutter.extensions(place.poset, 0, 0).items()
            terms = tuple((TOTAL, word, weight * Weight.constant(n)) for (word, _), n in ways)
            yield Cut(
                source, path, place.poset._replace(compared=()), 0, 0, terms, ((),) * len(terms)
            )
        for t in self.plain.outgoing[place.state]:
            yield from self._grown(
                source, (*path, t), place.poset, t.interleaving, t.target, weight * t.weight
            )

    def _grown(
        self,
        source: int | None,
        path: tuple[Transition, ...],
        poset: Poset,
        word: str,
        state: int,
        weight: Weight,
    ) -> Iterator[Cut]:
        below, marked = with_chain(poset, word)
        larger = Poset(poset.tracked, below, tuple(marked))
        marks, pending = self.cutter.separator(larger, hasse(below))
        self.witness.append((marks, pending))
        if pending.bit_count() == len(below) - poset.tracked:
            # Nothing is placed, so this is no term yet.
            yield from self._left(source, path, Place(state, larger), weight)
            return
        terms = []
        ways = self.cutter.extensions(larger, marks, pending)
        for letters, order in (keys := sorted(ways, key=lambda way: way[::-1])):
            if (target := Place(state, rest(larger, order, pending))) not in self.places:
                self.places.append(target)
            terms.append(
                (self.places.index(target), letters, weight * Weight.constant(ways[letters, order]))
            )
        yield Cut(source, path, larger, marks, pending, tuple(terms), tuple(o for _, o in keys))
