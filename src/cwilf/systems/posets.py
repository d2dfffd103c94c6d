"""The poset that a path through a system builds, and where it can be cut.

Each transition adds a chain of new entries and old marks. The weight of a path is the number of
linear extensions, and the entries may be placed among each other in any order of time. So an entry
may stay **pending**: its relations are remembered, and a later transition places it. The marks
then need only separate, in the Hasse diagram, the forgotten entries from the pending ones and from
the **interface**, which is the entries that later transitions read.

Sets of entries are integers with one bit an entry.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from cwilf.systems import interleavings
from cwilf.systems.system import System

Extensions = dict[tuple[str, tuple[int, ...]], int]
_EXTENSIONS = 400  # different words for one cut
_TRIALS = 30_000  # of all searches for a separator and for linear extensions


class Poset(NamedTuple):
    """The first `marks` entries are placed, in rising order. The others are pending."""

    tracked: int
    below: tuple[int, ...]  # for each entry, all entries below it
    compared: tuple[int, ...]  # from the least to the greatest


class TooLarge(Exception):
    """No small system has so few marks."""


class Cutter:
    """Finds where to cut the posets of one system, with at most so many marks."""

    def __init__(self, plain: System, most_tracked: int) -> None:
        self.most_tracked, self.trials = most_tracked, 0
        longest = max(
            (interleavings.new_entries(t.interleaving) for t in plain.transitions), default=0
        )
        self.most_pending = 2 * longest + max(state.tracked for state in plain.states)

    def _spend(self) -> None:
        self.trials += 1
        if self.trials > _TRIALS:
            raise TooLarge

    def separator(self, poset: Poset, neighbours: Sequence[int]) -> tuple[int, int]:
        """The new marks and the pending entries, as two sets, with as few pending as can be.

        Grow the pending set from the interface. Each entry that it touches either becomes a mark,
        or is pending too and so touches its own neighbours.
        """
        level = [(0, 0, sum(1 << entry for entry in poset.compared))]
        for _ in range(self.most_pending + 1):  # each level has one more pending entry
            deeper = []
            for marks, pending, touched in level:
                self._spend()
                while touched:
                    entry = (touched & -touched).bit_length() - 1
                    touched &= touched - 1
                    if entry >= poset.tracked:
                        more = neighbours[entry] & ~(marks | pending)
                        deeper.append((marks, pending | 1 << entry, touched | more))
                    marks |= 1 << entry
                    if marks.bit_count() > self.most_tracked:
                        break
                else:
                    return marks, pending
            level = deeper
        raise TooLarge

    def extensions(self, poset: Poset, marks: int, pending: int) -> Extensions:
        """The linear extensions of all that is not pending, by word and by order of the marks."""

        known: dict[int, Extensions] = {0: {("", ()): 1}}

        def above(left: int) -> Extensions:
            if left not in known:
                self._spend()
                found = known[left] = {}
                for entry in [e for e in entries if left >> e & 1 and not poset.below[e] & left]:
                    is_mark = marks >> entry & 1
                    letter = ("OK" if entry < poset.tracked else "nN")[is_mark]
                    for (word, order), ways in above(left & ~(1 << entry)).items():
                        key = letter + word, (entry, *order) if is_mark else order
                        found[key] = found.get(key, 0) + ways
                if len(found) > _EXTENSIONS:
                    raise TooLarge
            return known[left]

        entries = [entry for entry in range(len(poset.below)) if not pending >> entry & 1]
        return above(sum(1 << entry for entry in entries))


def entries_of(bits: int) -> Iterator[int]:
    while bits:
        yield (bits & -bits).bit_length() - 1
        bits &= bits - 1


def _ordered(below: list[int], chain: Sequence[int]) -> None:
    """Add the relations of a chain, and all that follow from them."""
    for low, high in pairwise(chain):
        gained = below[low] | 1 << low
        if gained & ~below[high]:
            for entry, lower in enumerate(below):
                if entry == high or lower >> high & 1:
                    below[entry] |= gained


def with_chain(poset: Poset, word: str) -> tuple[tuple[int, ...], list[int]]:
    """The relations after a word whose old letters are the interface, and the entries it marks."""
    below, old, chain = list(poset.below), iter(poset.compared), []
    for letter in word:
        chain.append(next(old) if letter in "KOx" else len(below))
        if letter in "Nn":
            below.append(0)
    _ordered(below, [entry for entry, letter in zip(chain, word, strict=True) if letter != "x"])
    return tuple(below), [
        entry for entry, letter in zip(chain, word, strict=True) if letter in "KN"
    ]


def hasse(below: Sequence[int]) -> list[int]:
    """For each entry, those that it covers or is covered by."""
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
    """The poset on the new marks, in this order, and the pending entries."""
    kept = [*order, *entries_of(pending)]
    below = [
        sum(1 << i for i, other in enumerate(kept) if poset.below[e] >> other & 1) for e in kept
    ]
    _ordered(below, range(len(order)))
    return Poset(len(order), tuple(below), tuple(map(kept.index, poset.compared)))


def seed_interleaving(gaps: Sequence[int]) -> str:
    return "N".join("n" * gap for gap in gaps)


def only_tracked(marks: int) -> Poset:
    return Poset(marks, tuple((1 << i) - 1 for i in range(marks)), tuple(range(marks)))
