"""Draw an avoider by walking backwards through the exact counts of the positive system.

A cell is a state with the ranks of its tracked entries. Each step back chooses a cell that leads
here, with a chance in proportion to its count, so every avoider is equally likely. This is the
recursive method of Nijenhuis and Wilf (Combinatorial Algorithms, 1978).
"""

from bisect import bisect_right
from collections.abc import Callable, Iterator, Mapping
from itertools import accumulate, islice, product, repeat
from math import comb
from random import Random

from cwilf.evaluate import exact
from cwilf.systems.graphs import grouped
from cwilf.systems.system import System
from cwilf.work import costs

Ranks = tuple[int, ...]  # of the tracked entries, from 0


def seconds_and_bytes(system: System, n: int) -> tuple[float, int]:
    """The estimated cost of the tables up to n."""
    cells = sum(comb(n + 1, min(gaps.count(None), n)) for gaps in system.invariants)
    exits = len(system.transitions) / max(len(system.states), 1)
    seconds = min(cells, costs.FOREVER) * (1 + exits) * costs.TABLE_CELL
    return seconds, cells * (costs.EXACT_CELL_BYTES + n * n.bit_length() // 12)


class Tables:
    """The count of each cell at each length up to n, for a system whose weights are all 1."""

    def __init__(self, system: System, n: int, report: Callable[[float], None]) -> None:
        self.system = system
        self.counts: list[dict[int, dict[Ranks, int]]] = []
        for length, layers in enumerate(exact.layers(system, n)):
            self.counts.append({state: _by_ranks(layer) for state, layer in layers.items()})
            report((length / (n + 1)) ** (system.axes + 1))
        self.incoming = grouped((t.target, t) for t in system.transitions)
        self._ends: dict[int, tuple[list[tuple[int, Ranks]], list[int]]] = {}

    def _last_cell(self, n: int, draw: Random) -> tuple[int, Ranks]:
        if n not in self._ends:
            cells = {
                (state, ranks): count
                for state, layer in self.counts[n].items()
                if self.system.states[state].counted
                for ranks, count in layer.items()
            }
            self._ends[n] = list(cells), list(accumulate(cells.values()))
        listed, sums = self._ends[n]
        return listed[bisect_right(sums, draw.randrange(sums[-1]))]

    def avoider(self, n: int, draw: Random) -> list[int]:
        """A random avoider, with entries from 0. There must be one, and n is at least 1."""
        (state, ranks), values, entries = self._last_cell(n, draw), list(range(n)), []
        for length in range(n, 1, -1):
            state, ranks, rank = self._earlier(length, state, ranks, draw)
            entries.append(values.pop(rank))
        return [*values, *reversed(entries)]

    def _earlier(
        self, length: int, state: int, ranks: Ranks, draw: Random
    ) -> tuple[int, Ranks, int]:
        """The cell before, and the rank of the last entry."""
        left = draw.randrange(self.counts[length][state][ranks])
        for source, _, interleaving, _ in self.incoming[state]:
            layer = self.counts[length - 1].get(source, {})
            for rank, ranges in _origins(interleaving, ranks, length):
                # Ranks that are out of order are no cell, and count 0.
                sums = list(accumulate(map(layer.get, product(*ranges), repeat(0)), initial=0))
                if left < sums[-1]:
                    index = bisect_right(sums, left) - 1
                    return source, next(islice(product(*ranges), index, None)), rank
                left -= sums[-1]
        raise AssertionError("the counts of the cells before add up to this one's")


def _by_ranks(layer: Mapping[tuple[int, ...], int]) -> dict[Ranks, int]:
    """The same counts, by the ranks of the tracked entries in place of their gaps."""
    return {
        tuple(total + i for i, total in enumerate(accumulate(gaps[:-1]))): count
        for gaps, count in layer.items()
    }


def _origins(interleaving: str, ranks: Ranks, length: int) -> Iterator[tuple[int, list[range]]]:
    """Each rank of the new entry, with the ranks that each old one can have had before it."""
    new = interleaving.index("N" if "N" in interleaving else "n")
    ends, tracked = (-1, *ranks, length), [0, *accumulate(int(c in "KN") for c in interleaving)]
    around = tracked[new]
    choices = (
        range(ends[around] + 1, ends[around + 1]) if interleaving[new] == "n" else [ranks[around]]
    )
    for rank in choices:
        ranges = []
        for i, letter in enumerate(interleaving):
            if letter == "K":
                own = ranks[tracked[i]] - (i > new)
                ranges.append(range(own, own + 1))
            elif letter == "O":
                ranges.append(range(rank) if i < new else range(rank, length - 1))
            elif letter == "x":
                ranges.append(range(length - 1))
        yield rank, ranges
