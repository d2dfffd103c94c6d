"""List the avoiders in lexicographic order, and keep out of dead ends.

A walk that is to finish a permutation puts each of its entries between two of the present marks.
Values that obey all its inequalities exist if and only if, for any two marks, no more entries must
lie between them than there are unused values there: that is Hall's condition, and it suffices since
the bounds follow the inequalities. So the **demands** of a walk are those numbers, and they do not
depend on the values. For each state and each number of entries to come, keep the least demands.

Those can be too many, as in a cycle, where each entry is compared with the first ones. Then each
number is cut off at a cap. That can let the search into a dead end, but it remembers each, and
never enters one twice.
"""

from bisect import bisect_left, bisect_right, insort
from collections import Counter
from collections.abc import Hashable, Iterator
from functools import cache

from cwilf.examples.walks import has_avoider, system_of
from cwilf.patterns.query import Query
from cwilf.systems.system import System, Transition

_FEW = 10  # demands of one state, whose comparison does not count
_COMPARISONS = 400_000

Between = tuple[int, int]  # two marks, from 1; 0 is below all, and one past the last is above all
Demands = frozenset[tuple[Between, int]]  # how many entries have just these bounds, if any
Place = tuple[int, tuple[int, ...]]  # a state, and the values of its marks between 0 and n + 1


class _Way:
    """A transition, in terms of bounds."""

    def __init__(self, transition: Transition) -> None:
        self.target = transition.target
        letters, old = ["K", *transition.interleaving, "K"], 0
        chain = []  # the letters that are ordered, each with its number among the old marks
        for letter in letters:
            chain += [(letter, old)] if letter != "x" else []
            old += letter in "KOx"
        new = next(i for i, (letter, _) in enumerate(chain) if letter in "Nn")
        self.bounds, self.free = (chain[new - 1][1], chain[new + 1][1]), (0, old - 1)
        # For each mark of the target, the old mark that it is, or None for the new entry.
        self.tracked = [None if letter == "N" else i for letter, i in chain if letter in "KN"]

    def before(self, demands: Demands, cap: int) -> Demands:
        found = Counter([self.bounds])
        for ends, count in demands:
            low, high = (self.tracked[end] for end in ends)
            found[
                self.bounds[0] if low is None else low, self.bounds[1] if high is None else high
            ] += count
        del found[self.free]
        return frozenset((ends, min(count, cap)) for ends, count in found.items() if cap)

    def after(self, marks: tuple[int, ...], value: int) -> Place | None:
        if not marks[self.bounds[0]] < value < marks[self.bounds[1]]:
            return None
        return self.target, tuple(value if i is None else marks[i] for i in self.tracked)


Needs = list[tuple[int, int, int]]  # between two marks, at least so many unused values


def _needs(demands: Demands) -> Needs:
    """Hall's condition, for the pairs of marks that bound some entries."""
    lows, highs = ({ends[side] for ends, _ in demands} for side in (0, 1))
    return [
        (low, high, sum(count for (a, b), count in demands if low <= a and b <= high))
        for low in lows
        for high in highs
        if low < high
    ]


def _least(options: set[Demands]) -> dict[Demands, Needs]:
    """Leave out each that asks at least as much as another does, between any two marks."""
    kept: dict[Demands, Needs] = {}
    for demands in sorted(
        options, key=lambda d: (sum(n for _, n in d), -sum((b - a) * n for (a, b), n in d))
    ):
        asked = cache(
            lambda low, high, own=demands: sum(n for (a, b), n in own if low <= a and b <= high)
        )
        if not any(all(n <= asked(a, b) for a, b, n in needs) for needs in kept.values()):
            kept[demands] = _needs(demands)
    return kept


class _Search:
    def __init__(self, system: System, n: int) -> None:
        self.ways = [list(map(_Way, row)) for row in system.outgoing]
        self.first = [
            _Way(Transition(0, s.state, "N" if s.gaps[1:] else "n", s.weight)) for s in system.seeds
        ]
        self.is_exact = self._fill(system, n, n)
        if not self.is_exact:
            any(self._fill(system, n, cap) for cap in (2, 1, 0))

    def _fill(self, system: System, n: int, cap: int) -> bool:
        """Make the layers of demands, until they repeat. Give up if they are too many."""
        layer = [_least({Demands()} if state.counted else set()) for state in system.states]
        self.layers, seen, work = [layer], {tuple(map(frozenset, layer)): 0}, 0
        self.repeats_from = 0
        while len(self.layers) < n:
            options = [
                {w.before(d, cap) for w in row for d in layer[w.target]} for row in self.ways
            ]
            work += sum(len(own) ** 2 for own in options if len(own) > _FEW)
            if work > _COMPARISONS:
                return False
            layer = list(map(_least, options))
            self.repeats_from = seen.setdefault(tuple(map(frozenset, layer)), len(self.layers))
            if self.repeats_from < len(self.layers):
                break
            self.layers.append(layer)
        return True

    def can_finish(self, place: Place, unused: list[int], value: int) -> bool:
        """With the unused values, of which `value` has just been taken."""
        (state, marks), left = place, len(unused) - 1
        if left >= len(self.layers):
            left = self.repeats_from + (left - self.repeats_from) % (
                len(self.layers) - self.repeats_from
            )

        def room(low: int, high: int) -> int:
            inside = bisect_left(unused, marks[high]) - bisect_right(unused, marks[low])
            return inside - (marks[low] < value < marks[high])

        options = self.layers[left][state].values()
        return any(all(n <= room(low, high) for low, high, n in needs) for needs in options)

    def choices(
        self, exits: list[tuple[_Way, tuple[int, ...]]], unused: list[int]
    ) -> Iterator[tuple[int, set[Place]]]:
        """The next values that lead to an avoider. `unused` is the same whenever this goes on."""
        for value in unused:
            places = filter(None, (way.after(marks, value) for way, marks in exits))
            if alive := {place for place in places if self.can_finish(place, unused, value)}:
                yield value, alive


def avoiders(query: Query, n: int) -> Iterator[tuple[int, ...]]:
    """All that can be refused is refused before the first one is asked for."""
    system = system_of(query, query.up_to_rotation)
    if not (n and has_avoider(query, system, n)):
        return iter([()] if has_avoider(query, system, n) else [])
    return _depth_first(_Search(system, n), n)


def _depth_first(search: _Search, n: int) -> Iterator[tuple[int, ...]]:
    unused, entries, listed = list(range(1, n + 1)), list[int](), 0
    dead_ends: set[Hashable] = set()
    # For each entry to choose: its choices, its situation, and the avoiders that came before it.
    first = search.choices([(way, (0, n + 1)) for way in search.first], unused)
    stack: list[tuple[Iterator[tuple[int, set[Place]]], Hashable, int]] = [(first, None, 0)]
    while stack:
        choices, situation, earlier = stack[-1]
        if len(entries) == len(stack):
            insort(unused, entries.pop())
        if not (choice := next(choices, None)):
            stack.pop()
            if situation and listed == earlier:
                dead_ends.add(situation)
            continue
        value, places = choice
        entries.append(unused.pop(bisect_left(unused, value)))
        if not unused:
            listed += 1
            yield tuple(entries)
        elif (
            situation := None if search.is_exact else _situation(places, unused)
        ) not in dead_ends:
            exits = [(way, marks) for state, marks in places for way in search.ways[state]]
            stack.append((search.choices(exits, unused), situation, listed))


def _situation(places: set[Place], unused: list[int]) -> Hashable:
    """All that the rest depends on: the states, and how many unused values lie below each mark."""
    return frozenset((state, *(bisect_left(unused, m) for m in marks)) for state, marks in places)
