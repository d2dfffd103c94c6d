"""The poset that a path through a system builds, and the entries that separate it.

Each transition adds a chain of new entries and old tracked ones. The weight of a path is the number
of linear extensions, and the entries may be placed among each other in any order of time. So an
entry may stay **pending**: its relations are remembered, and a later transition places it. The
tracked entries then need only be a **separator**: in the Hasse diagram they part the forgotten
entries from the pending ones, and from those that later transitions compare with new entries.

Sets of entries are integers with one bit an entry.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple


class Poset(NamedTuple):
    """The first `tracked` entries are placed, in rising order. The others are pending."""

    tracked: int
    below: tuple[int, ...]  # for each entry, all entries below it
    compared: tuple[int, ...]  # the entries that the next transition reads, from the least


def entries_of(bits: int) -> Iterator[int]:
    """The members of a set, from the least.

    >>> list(entries_of(0b1101))
    [0, 2, 3]
    """
    while bits:
        yield (bits & -bits).bit_length() - 1
        bits &= bits - 1


def only_tracked(tracked: int) -> Poset:
    """A chain of so many tracked entries, with none pending."""
    return Poset(tracked, tuple((1 << i) - 1 for i in range(tracked)), tuple(range(tracked)))


def seed_interleaving(gaps: Sequence[int]) -> str:
    """The interleaving that makes a seed with these gaps out of nothing.

    >>> seed_interleaving((0, 1, 1))
    'NnNn'
    """
    return "N".join("n" * gap for gap in gaps)


def with_chain(poset: Poset, interleaving: str) -> tuple[tuple[int, ...], list[int]]:
    """The relations after a transition, and the entries that its letters K and N stand for.

    Its old letters are the entries in `poset.compared`. Here a new entry goes below an old one:

    >>> with_chain(only_tracked(1), "NO")
    ((2, 0), [1])
    """
    below, old, chain, kept = list(poset.below), iter(poset.compared), [], []
    for letter in interleaving:
        entry = next(old) if letter in "KOx" else len(below)
        if letter in "Nn":
            below.append(0)
        if letter != "x":
            chain.append(entry)
        if letter in "KN":
            kept.append(entry)
    _put_in_order(below, chain)
    return tuple(below), kept


def hasse(below: Sequence[int]) -> list[int]:
    """For each entry, its neighbours in the Hasse diagram: it covers them, or they cover it."""
    neighbours = [0] * len(below)
    for entry, lower in enumerate(below):
        covered = lower
        for other in entries_of(lower):
            covered &= ~below[other]
        neighbours[entry] |= covered
        for other in entries_of(covered):
            neighbours[other] |= 1 << entry
    return neighbours


def rest(poset: Poset, order: Sequence[int], pending: int) -> Poset:
    """What is left of a poset: the newly tracked entries in this order, and the pending ones."""
    kept = [*order, *entries_of(pending)]
    below = [
        sum(1 << i for i, other in enumerate(kept) if poset.below[e] >> other & 1) for e in kept
    ]
    _put_in_order(below, range(len(order)))
    return Poset(len(order), tuple(below), tuple(map(kept.index, poset.compared)))


def _put_in_order(below: list[int], chain: Sequence[int]) -> None:
    """Add the relations of a chain, and all that follow from them."""
    for low, high in pairwise(chain):
        gained = below[low] | 1 << low
        if gained & ~below[high]:
            for entry, lower in enumerate(below):
                if entry == high or lower >> high & 1:
                    below[entry] |= gained
