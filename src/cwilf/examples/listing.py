"""List the avoiders in lexicographic order, and keep out of dead ends.

A walk that is to finish a permutation puts each of its entries between two of the entries that are
tracked now. Values that obey all its inequalities exist if and only if, between any two tracked
entries, no more entries must lie than there are unused values. That is Hall's marriage condition,
and it suffices since the bounds follow the inequalities. For example, after the entries 1, 3 an
avoider of UD must go on rising, and the value 2 is left over. The **demands** of a walk are those
numbers of entries, and they do not depend on the values. For each state and each number of entries
to come, we keep the least demands.

Those can be too many, as in a cycle, where each entry is compared with the first ones. Then each
number is capped. That can let the search into a dead end, but it remembers each, and
never enters one twice.
"""

from bisect import bisect_left, bisect_right, insort
from collections import Counter
from collections.abc import Hashable, Iterator
from functools import cache, partial

from cwilf.examples.walks import has_avoider, system_of
from cwilf.patterns.query import Query
from cwilf.systems.system import System, Transition

_FEW = 10  # demands of one state, which are compared in no time
_COMPARISONS = 400_000  # of demands; about a second, after which they are capped

# Two tracked entries, numbered from 1; 0 is below all, and one past the last is above all.
Between = tuple[int, int]
Demands = frozenset[tuple[Between, int]]  # how many entries have just these bounds, if any
Cell = tuple[int, tuple[int, ...]]  # a state, and the values that it tracks, between 0 and n + 1


class _Way:
    """A transition, in terms of bounds."""

    def __init__(self, transition: Transition) -> None:
        self.target = transition.target
        letters, old = ["K", *transition.interleaving, "K"], 0
        chain = []  # the letters that are ordered, each with its number among the old ones
        for letter in letters:
            if letter != "x":
                chain.append((letter, old))
            old += letter in "KOx"
        new = next(i for i, (letter, _) in enumerate(chain) if letter in "Nn")
        self.bounds, self.free = (chain[new - 1][1], chain[new + 1][1]), (0, old - 1)
        # For each tracked entry of the target, the old one that it is, or None for the new entry.
        self.tracked = [None if letter == "N" else i for letter, i in chain if letter in "KN"]

    def before(self, demands: Demands, cap: int) -> Demands:
        """The demands of a walk that takes this transition, and then one with these demands."""
        counts = Counter([self.bounds])
        for ends, count in demands:
            low, high = (self.tracked[end] for end in ends)
            low = self.bounds[0] if low is None else low
            counts[low, self.bounds[1] if high is None else high] += count
        del counts[self.free]
        return frozenset((ends, min(count, cap)) for ends, count in counts.items() if cap)

    def after(self, tracked: tuple[int, ...], value: int) -> Cell | None:
        """Where the transition leads if the new entry has this value, and if it can have it."""
        if not tracked[self.bounds[0]] < value < tracked[self.bounds[1]]:
            return None
        return self.target, tuple(value if i is None else tracked[i] for i in self.tracked)


Needs = list[tuple[int, int, int]]  # between two entries, at least so many unused values


def _needs(demands: Demands) -> Needs:
    """Hall's condition, for the pairs of tracked entries that bound some entries."""
    lows, highs = ({ends[side] for ends, _ in demands} for side in (0, 1))
    return [(low, high, _asked(demands, low, high)) for low in lows for high in highs if low < high]


def _asked(demands: Demands, low: int, high: int) -> int:
    """How many entries must lie between two tracked ones."""
    return sum(count for (a, b), count in demands if low <= a and b <= high)


def _least(options: set[Demands]) -> dict[Demands, Needs]:
    """Leave out each that asks at least as much as another does, between any two entries."""
    kept: dict[Demands, Needs] = {}
    for demands in sorted(
        options, key=lambda d: (sum(n for _, n in d), -sum((b - a) * n for (a, b), n in d))
    ):
        asked = cache(partial(_asked, demands))
        if not any(all(n <= asked(a, b) for a, b, n in needs) for needs in kept.values()):
            kept[demands] = _needs(demands)
    return kept


class _Search:
    def __init__(self, system: System, n: int) -> None:
        self.ways = [list(map(_Way, row)) for row in system.outgoing]
        self.first = [
            _Way(Transition(0, s.state, "N" if s.gaps[1:] else "n", s.weight)) for s in system.seeds
        ]
        self.is_exact = self._tabulate(system, n, n)
        if not self.is_exact:
            for cap in (2, 1, 0):
                if self._tabulate(system, n, cap):
                    break

    def _tabulate(self, system: System, n: int, cap: int) -> bool:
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

    def can_finish(self, cell: Cell, unused: list[int], value: int) -> bool:
        """With the unused values, of which `value` has just been taken."""
        (state, tracked), left = cell, len(unused) - 1
        if left >= len(self.layers):
            period = len(self.layers) - self.repeats_from
            left = self.repeats_from + (left - self.repeats_from) % period

        def room(low: int, high: int) -> int:
            inside = bisect_left(unused, tracked[high]) - bisect_right(unused, tracked[low])
            return inside - (tracked[low] < value < tracked[high])

        options = self.layers[left][state].values()
        return any(all(n <= room(low, high) for low, high, n in needs) for needs in options)

    def choices(
        self, exits: list[tuple[_Way, tuple[int, ...]]], unused: list[int]
    ) -> Iterator[tuple[int, set[Cell]]]:
        """The next values that lead to an avoider. `unused` is the same whenever this goes on."""
        for value in unused:
            cells = filter(None, (way.after(tracked, value) for way, tracked in exits))
            if alive := {cell for cell in cells if self.can_finish(cell, unused, value)}:
                yield value, alive


def avoiders(query: Query, n: int) -> Iterator[tuple[int, ...]]:
    """The avoiders of length n. A refusal comes at once, and not with the first of them.

    >>> list(avoiders(Query.of("UD DU"), 4))
    [(1, 2, 3, 4), (4, 3, 2, 1)]
    """
    system = system_of(query, query.up_to_rotation)
    if not has_avoider(query, system, n):
        return iter([])
    return _depth_first(_Search(system, n), n) if n else iter([()])


def _depth_first(search: _Search, n: int) -> Iterator[tuple[int, ...]]:
    unused, entries, listed = list(range(1, n + 1)), list[int](), 0
    dead_ends: set[Hashable] = set()
    # For each entry to choose: its choices, its situation, and the avoiders that came before it.
    first = search.choices([(way, (0, n + 1)) for way in search.first], unused)
    stack: list[tuple[Iterator[tuple[int, set[Cell]]], Hashable, int]] = [(first, None, 0)]
    while stack:
        choices, situation, earlier = stack[-1]
        if len(entries) == len(stack):
            insort(unused, entries.pop())
        if not (choice := next(choices, None)):
            stack.pop()
            if situation and listed == earlier:
                dead_ends.add(situation)
            continue
        value, cells = choice
        entries.append(unused.pop(bisect_left(unused, value)))
        if not unused:
            listed += 1
            yield tuple(entries)
        elif (situation := None if search.is_exact else _situation(cells, unused)) not in dead_ends:
            exits = [(way, tracked) for state, tracked in cells for way in search.ways[state]]
            stack.append((search.choices(exits, unused), situation, listed))


def _situation(cells: set[Cell], unused: list[int]) -> Hashable:
    """All that the rest depends on: the states, and the unused values below each tracked one."""
    return frozenset(
        (state, *(bisect_left(unused, m) for m in tracked)) for state, tracked in cells
    )
