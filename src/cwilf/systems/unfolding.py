"""A system with the fewest tracked entries, in the form that is easiest to state as integrals.

Each unknown is a state of the plain system with some of its entries pending. The search of
`cwilf.systems.separators` finds them, and each of its steps is kept, for the checker and for the
pictures in a proof.
"""

from typing import NamedTuple

from cwilf.systems import interleavings
from cwilf.systems.posets import Poset, only_tracked, seed_interleaving, with_chain
from cwilf.systems.separators import TOTAL as TOTAL
from cwilf.systems.separators import Outlook, Search, Separation, Separator, TooLarge, Unknown
from cwilf.systems.system import System, Transition
from cwilf.systems.weight import ONE, Weight

_MOST_TERMS = 150  # past this, fewer tracked entries are not worth the length of the equations
_MOST_TRACKED = 6  # with more, the search takes long and seldom stays within those terms


class Unfolding(NamedTuple):
    """The unknowns of an integral form, and all terms of their equations."""

    unknowns: tuple[Unknown, ...]
    separations: tuple[Separation, ...]
    witness: tuple[Separator, ...] | None  # None if the unknowns are the plain states

    @property
    def tracked(self) -> int:
        """The most variables that an unknown has."""
        return max((unknown.poset.tracked for unknown in self.unknowns), default=0)


def unfold(plain: System) -> Unfolding:
    """With the fewest tracked entries that keep the equations short, or else the system as it is.

    >>> from cwilf.patterns.pattern import Pattern
    >>> from cwilf.systems.cluster import cluster_system
    >>> from cwilf.systems.weight import T
    >>> [unfold(cluster_system({Pattern(p): T})).tracked for p in [(2, 1, 4, 3), (2, 4, 1, 3)]]
    [1, 2]
    """
    outlooks = [
        [Outlook(tuple(range(state.tracked)), outgoing, state.counted)]
        for state, outgoing in zip(plain.states, plain.outgoing, strict=True)
    ]
    most = max((state.tracked for state in plain.states), default=0)
    for tracked in range(1, min(most, _MOST_TRACKED + 1)):
        search = Search(plain, outlooks, tracked)
        try:
            separations = search.separations(_MOST_TERMS)
        except TooLarge:
            continue
        return Unfolding(tuple(search.unknowns), tuple(separations), tuple(search.witness))
    return _as_it_is(plain)


def _as_it_is(plain: System) -> Unfolding:
    def one_term(
        source: int | None, path: tuple[Transition, ...], target: int, letters: str, weight: Weight
    ) -> Separation:
        before = only_tracked(len(interleavings.old_letters(letters)))
        below, kept = with_chain(before, letters)
        poset, tracked = Poset(before.tracked, below, tuple(kept)), sum(1 << e for e in kept)
        term = target, letters, weight
        return Separation(source, path, poset, tracked, 0, (term,), (poset.compared,))

    states = list(enumerate(plain.states))
    separations = (
        *(one_term(None, (), s.state, seed_interleaving(s.gaps), s.weight) for s in plain.seeds),
        *(one_term(t.source, (t,), t.target, t.interleaving, t.weight) for t in plain.transitions),
        *(one_term(i, (), TOTAL, "x" * s.tracked, ONE) for i, s in states if s.counted),
    )
    unknowns = tuple(Unknown(i, only_tracked(s.tracked)) for i, s in states)
    return Unfolding(unknowns, separations, witness=None)
