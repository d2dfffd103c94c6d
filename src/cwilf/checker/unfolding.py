"""Follow the witness of an integral form: from the plain system to the terms of each unknown.

An unknown is a state of the system, with a poset on its tracked and its pending entries. A
transition adds a chain to that poset. The witness then names a separator: which entries are tracked
from now on, and which stay pending. The others are forgotten, which is sound if each of their
relations with a pending entry passes through a tracked one. The terms are the linear extensions of
all that is not pending.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from cwilf.checker.algebra import Polynomial
from cwilf.checker.faults import require
from cwilf.checker.shapes import CutData
from cwilf.checker.system import System

TOTAL = -1
Below = tuple[frozenset[int], ...]  # for each entry, all entries below it


class Term(NamedTuple):
    """A term in the equation of `target`. One with no source comes from a seed."""

    source: int | None
    target: int
    interleaving: str
    weight: Polynomial


class _Unknown(NamedTuple):
    state: int
    tracked: int  # the first entries, in rising order; the others are pending
    below: Below
    compared: tuple[int, ...]  # the entries that the next transition reads


def _seed_interleaving(gaps: Sequence[int]) -> str:
    return "N".join("n" * gap for gap in gaps)


def unfolded(system: System, separators: Sequence[CutData] | None) -> tuple[list[int], list[Term]]:
    """How many entries each unknown tracks, and all terms. With no witness, unknowns are states."""
    if separators is not None:
        return _Replay(system, separators).replay()
    tracked = [len(gaps) - 1 for gaps in system.gaps]
    terms = [
        Term(None, state, _seed_interleaving(gaps), weight) for state, gaps, weight in system.seeds
    ]
    terms += [Term(*transition) for transition in system.transitions]
    return tracked, terms + [
        Term(i, TOTAL, "x" * tracked[i], system.ring.one) for i in system.counted
    ]


class _Replay:
    def __init__(self, system: System, separators: Sequence[CutData]) -> None:
        self.system, self.budget = system, system.ring.budget
        self.separators = list(reversed(separators))
        self.unknowns: list[_Unknown] = []

    def replay(self) -> tuple[list[int], list[Term]]:
        terms: list[Term] = []
        nothing = _Unknown(0, 0, (), ())
        for state, gaps, weight in self.system.seeds:
            terms += self._grown(None, nothing, _seed_interleaving(gaps), state, weight)
        for number, unknown in enumerate(self.unknowns):  # it grows as it is read
            terms += self._left(number, unknown, self.system.ring.one)
        require(not self.separators, "there are too many separators")
        return [unknown.tracked for unknown in self.unknowns], terms

    def _left(self, source: int | None, unknown: _Unknown, weight: Polynomial) -> Iterator[Term]:
        if unknown.state in self.system.counted:
            for (_, interleaving), ways in self._extensions(unknown, set(), set()).items():
                yield Term(source, TOTAL, interleaving, weight * ways)
        for t in self.system.transitions:
            if t.source == unknown.state:
                yield from self._grown(source, unknown, t.interleaving, t.target, weight * t.weight)

    def _with_chain(self, below: Below, chain: Sequence[int]) -> Below:
        self.budget.spend(100 * len(chain) * len(below))
        for low, high in pairwise(chain):
            gained = below[low] | {low}
            if not gained <= below[high]:
                below = tuple(
                    s | gained if e == high or high in s else s for e, s in enumerate(below)
                )
        return below

    def _grown(
        self, source: int | None, old: _Unknown, interleaving: str, state: int, weight: Polynomial
    ) -> Iterator[Term]:
        unread, size, entries = iter(old.compared), len(old.below), []
        for letter in interleaving:
            entries.append((next(unread) if letter in "KOx" else size, letter))
            size += letter in "Nn"
        below = (*old.below, *[frozenset[int]()] * (size - len(old.below)))
        below = self._with_chain(below, [entry for entry, letter in entries if letter != "x"])
        compared = tuple(entry for entry, letter in entries if letter in "KN")
        new = _Unknown(state, old.tracked, below, compared)
        require(self.separators, "there are too few separators")
        separator = self.separators.pop()
        tracked, pending = set(separator["marks"]), set(separator["pending"])
        if pending == set(range(old.tracked, size)):
            yield from self._left(source, new, weight)
            return
        _check_separator(new, tracked, pending)
        for (order, letters), ways in sorted(self._extensions(new, tracked, pending).items()):
            kept = [*order, *sorted(pending)]
            among = tuple(
                frozenset(i for i, e in enumerate(kept) if e in below[top]) for top in kept
            )
            among = self._with_chain(among, range(len(order)))
            target = _Unknown(state, len(order), among, tuple(map(kept.index, new.compared)))
            if target not in self.unknowns:
                self.unknowns.append(target)
            yield Term(source, self.unknowns.index(target), letters, weight * ways)

    def _extensions(
        self, poset: _Unknown, tracked: set[int], pending: set[int]
    ) -> Counter[tuple[tuple[int, ...], str]]:
        """By order of the tracked entries and by interleaving, built from the least entry up."""
        placed = frozenset(range(len(poset.below))) - pending
        partial = Counter({(placed, tuple[int, ...](), ""): 1})
        for _ in placed:
            longer: Counter[tuple[frozenset[int], tuple[int, ...], str]] = Counter()
            for (left, order, interleaving), ways in partial.items():
                self.budget.spend(300 * len(left))
                for entry in (e for e in left if poset.below[e].isdisjoint(left)):
                    letter = ("OK" if entry < poset.tracked else "nN")[entry in tracked]
                    ordered = (*order, entry) if entry in tracked else order
                    longer[left - {entry}, ordered, interleaving + letter] += ways
            partial = longer
        return Counter({(order, letters): ways for (_, order, letters), ways in partial.items()})


def _check_separator(poset: _Unknown, tracked: set[int], pending: set[int]) -> None:
    below, everything = poset.below, set(range(len(poset.below)))
    fits = tracked <= everything and pending <= everything - tracked - set(range(poset.tracked))
    require(
        fits and set(poset.compared) <= tracked | pending,
        "a separator forgets an entry that is needed",
    )
    for gone in everything - tracked - pending:
        for waiting in pending:
            for low, high in ((gone, waiting), (waiting, gone)):
                through = low not in below[high] or any(
                    low in below[m] for m in tracked & below[high]
                )
                require(through, "the tracked entries do not separate the poset")
