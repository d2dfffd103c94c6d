"""The arrays of a positive system, one length after another, in exact integers.

A cell of a state counts the permutations whose tracked entries have given ranks. Read with real
entries, the array is a polynomial: the density of the tracked entries. The operator T of the
system appends one entry. The evaluators report only totals, but the bounds on growth and on waiting
times compare single cells, and start from other arrays than the seeds.

With d tracked entries among n, the cells are the d-subsets of the ranks 0, ..., n - 1. They are
stored in colexicographic order, as NumPy arrays of Python integers.
"""

import random
from collections.abc import Iterator, Sequence
from functools import reduce
from math import comb, factorial, lgamma, log
from typing import Any, NamedTuple

import numpy as np
from flint import fmpq
from numpy.typing import NDArray

from cwilf.growth.recurrent import Component
from cwilf.growth.trials import Cost
from cwilf.systems.interleavings import old_letters
from cwilf.work import costs

Cells = NDArray[Any]  # of Python integers
Indices = NDArray[np.int64]

# What the arrays cost, measured as the constants of `cwilf.work.costs` are.
_TRANSITION_SECONDS = 1.2e-5  # the calls of NumPy for one transition at one length
_CELL_SECONDS = 1.5e-7  # one cell of one transition
_BIT_SECONDS = 1.2e-10  # each bit of that cell
_CELL_BYTES = 50  # a pointer, and the head of an integer
_LAYERS_HELD = 4  # the last power of T, a polynomial in T, and the two sides of a comparison
_TABLE_BYTES = 80  # of the tables of indices, for each cell and tracked entry
_NUMPY_BYTES = 15 * costs.MEGABYTE


class Layer(NamedTuple):
    """The arrays of one length. A state that is left out has only zeros."""

    length: int
    arrays: dict[int, Cells]


class Operator:
    """The operator T of some states and transitions, each of which appends one entry."""

    def __init__(self, component: Component, starts: Sequence[int]) -> None:
        """The start f is the density 1 on the states `starts`."""
        self.tracked, self.transitions = component
        self.starts = starts
        self.first_length = max(1, *(self.tracked[state] for state in starts))
        self.outgoing: dict[int, list[tuple[int, str]]] = {state: [] for state in self.tracked}
        for t in self.transitions:
            self.outgoing[t.source].append((t.target, t.interleaving))
        draw = random.Random(0)
        self._weights = {state: draw.randint(1, 1000) for state in self.tracked}

    def powers(self) -> Iterator[Layer]:
        """f, T f, T^2 f, and so on."""
        layer = self.polynomial([1])
        while True:
            yield layer
            layer = self.apply(layer)

    def polynomial(self, coefficients: Sequence[int]) -> Layer:
        """The sum of coefficients[j] T^j f, by Horner's rule."""
        layer = Layer(self.first_length, {})
        for j, coefficient in enumerate(reversed(coefficients)):
            layer = self.apply(layer) if j else layer
            for state in self.starts if coefficient else ():
                # A constant density gives each cell all the orders of the untracked entries.
                n, d = layer.length, self.tracked[state]
                cells = layer.arrays.get(state, np.zeros(comb(n, d), object))
                layer.arrays[state] = cells + coefficient * factorial(n - d)
        return layer

    def apply(self, layer: Layer) -> Layer:
        """T of a layer."""
        grid, arrays = _Grid(layer.length), dict[int, Cells]()
        for state, cells in layer.arrays.items():
            source = _Source(cells, self.tracked[state], grid)
            for target, interleaving in self.outgoing[state]:
                gained = source.after(interleaving)
                arrays[target] = arrays[target] + gained if target in arrays else gained
        return Layer(layer.length + 1, arrays)

    def with_free_entry(self, layer: Layer) -> Layer:
        """The same densities at the next length: one more entry, which may lie anywhere."""
        grid, arrays = _Grid(layer.length), {}
        for state, cells in layer.arrays.items():
            d = self.tracked[state]
            parts = (grid.with_untracked(cells, d, gap) for gap in range(d + 1))
            arrays[state] = reduce(np.add, parts)
        return Layer(layer.length + 1, arrays)

    def mixed_total(self, layer: Layer) -> fmpq:
        """An integral of the densities, with unequal weights so that no symmetry hides a term."""
        total = sum(self._weights[state] * cells.sum() for state, cells in layer.arrays.items())
        return fmpq(total, factorial(layer.length))

    def trial_cost(self, steps: int, done: int, bits: int) -> Cost:
        """To take `powers` on from `done` to `steps`, and to make a polynomial of that degree."""
        more = self._cost(steps, 0).seconds - self._cost(done, 0).seconds
        return Cost(max(more, 0), 0).then(self._cost(steps, bits))

    def _cost(self, steps: int, coefficient_bits: int) -> Cost:
        """About what it takes to apply T so many times."""
        n = self.first_length + steps
        bits = coefficient_bits + int(lgamma(n + 1) / log(2))
        # On the way from one state to another, an array may track any smaller number of entries.
        widths = {state: min(d, n // 2) for state, d in self.tracked.items()}
        visits = sum(
            comb(n + 1, max(widths[t.source], widths[t.target]) + 1) for t in self.transitions
        )
        seconds = min(visits, costs.FOREVER) * (_CELL_SECONDS + _BIT_SECONDS * bits)
        sizes = [comb(n, width) for width in widths.values()]
        numbers = _LAYERS_HELD * (sum(sizes) + max(sizes)) * (_CELL_BYTES + bits // 7)
        tables = _TABLE_BYTES * max(self.tracked.values()) * max(sizes)
        calls = steps * len(self.transitions) * _TRANSITION_SECONDS
        return Cost(seconds + calls, _NUMPY_BYTES + numbers + tables)


class _Lines(NamedTuple):
    """The cells, sorted into lines along which only one tracked entry moves."""

    order: Indices
    starts: Indices  # of each line in that order, and then the end of the last


class _Grid:
    """The tables of indices that lead from the length n to n + 1. Each is made once."""

    def __init__(self, n: int) -> None:
        self.n = n
        self._ranks: dict[tuple[int, int], list[Indices]] = {}
        self._lines: dict[tuple[int, int, int], _Lines] = {}
        self._removals: dict[tuple[int, int], tuple[Indices, Indices]] = {}

    def ranks(self, n: int, d: int) -> list[Indices]:
        """For each cell, the ranks of the tracked entries, with -1 before them and n after."""
        if (n, d) not in self._ranks:
            columns, index = [np.full(comb(n, d), n)], np.arange(comb(n, d))
            for i in range(d, 0, -1):
                binomials = _binomials(n - d + i, i)
                columns.append(np.searchsorted(binomials, index, "right") - 1)
                index = index - binomials[columns[-1]]
            self._ranks[n, d] = [np.full(comb(n, d), -1), *reversed(columns)]
        return self._ranks[n, d]

    def lines(self, n: int, d: int, entry: int) -> _Lines:
        """Each line belongs to one cell of the array that does not track this entry."""
        if (n, d, entry) not in self._lines:
            ranks, others = self.ranks(n, d), self.ranks(n, d - 1)
            starts = np.concatenate([[0], np.cumsum(others[entry + 1] - others[entry] - 1)])
            line = _index([*ranks[1 : entry + 1], *ranks[entry + 2 : -1]], comb(n, d))
            order = np.empty(comb(n, d), np.int64)
            order[starts[line] + ranks[entry + 1] - ranks[entry] - 1] = np.arange(comb(n, d))
            self._lines[n, d, entry] = _Lines(order, starts)
        return self._lines[n, d, entry]

    def removal(self, d: int, entry: int) -> tuple[Indices, Indices]:
        """For each cell at n + 1: the cell left without this entry, and the gap below the entry."""
        if (d, entry) not in self._removals:
            ranks = self.ranks(self.n + 1, d)
            left = [*ranks[1 : entry + 1], *(r - 1 for r in ranks[entry + 2 : -1])]
            gaps = ranks[entry + 1] - ranks[entry] - 1
            self._removals[d, entry] = _index(left, len(gaps)), gaps
        return self._removals[d, entry]

    def running_sums(self, cells: Cells, n: int, d: int, entry: int) -> tuple[Cells, Indices]:
        """The prefix sums of all lines one after another, and where each line starts."""
        order, starts = self.lines(n, d, entry)
        return np.concatenate([np.zeros(1, object), np.cumsum(cells[order])]), starts

    def with_untracked(self, cells: Cells, d: int, gap: int) -> Cells:
        """Put an untracked entry into one gap. It has as many positions as the new gap is wide."""
        ranks = self.ranks(self.n, d)
        raised = [*ranks[1 : gap + 1], *(r + 1 for r in ranks[gap + 1 : -1])]
        result = np.zeros(comb(self.n + 1, d), object)
        result[_index(raised, len(cells))] = cells * (ranks[gap + 1] - ranks[gap])
        return result


def _index(ranks: Sequence[Indices], size: int) -> Indices:
    """The position of each of so many cells, from the ranks of its tracked entries."""
    terms = (_binomials(int(r.max(initial=0)) + 1, i)[r] for i, r in enumerate(ranks, 1))
    return sum(terms, np.zeros(size, np.int64))


def _binomials(size: int, i: int) -> Indices:
    """C(rank, i) for the ranks below `size`, by summing i times."""
    column = np.ones(size, np.int64)
    for _ in range(i):
        column = np.cumsum(column) - column
    return column


class _Source:
    """One array, and the sums of it that its transitions share."""

    def __init__(self, cells: Cells, tracked: int, grid: _Grid) -> None:
        self.grid, self.tracked = grid, tracked
        self.marginals = {tuple(range(tracked)): cells}
        self.sums: dict[tuple[tuple[int, ...], int], tuple[Cells, Indices]] = {}

    def _running_sums(self, kept: tuple[int, ...], moving: int) -> tuple[Cells, Indices]:
        """Along the lines on which the entries `kept` stand still and one more entry moves."""
        if (kept, moving) not in self.sums:
            both = tuple(sorted([*kept, moving]))
            self.sums[kept, moving] = self.grid.running_sums(
                self._marginal(both), self.grid.n, len(both), both.index(moving)
            )
        return self.sums[kept, moving]

    def _marginal(self, kept: tuple[int, ...]) -> Cells:
        """The array that tracks only these entries."""
        if kept not in self.marginals:
            dropped = min(set(range(self.tracked)) - set(kept))
            running, starts = self._running_sums(kept, dropped)
            self.marginals[kept] = np.diff(running[starts])
        return self.marginals[kept]

    def after(self, interleaving: str) -> Cells:
        """What one transition adds to its target."""
        old = old_letters(interleaving)
        kept = tuple(i for i, letter in enumerate(old) if letter == "K")
        position = interleaving.lower().index("n")  # so many old letters stand before the new one
        entry, d = old.count("K", 0, position), len(kept) + 1
        # The nearest entries that bound the new one, if the target does not track them.
        bounds = old.replace("x", " ")
        floor = len(bounds[:position].rstrip()) - 1
        ceiling = len(old) - len(bounds[position:].lstrip())
        has_floor, has_ceiling = floor >= 0 and old[floor] == "O", old[ceiling:].startswith("O")
        if "n" in interleaving and not (has_floor or has_ceiling):
            return self.grid.with_untracked(self._marginal(kept), len(kept), entry)
        line, gap = self.grid.removal(d, entry)
        cells: Cells
        if has_floor:
            running, starts = self._running_sums(kept, floor)
            cells = running[starts[line] + gap] - running[starts[line]]
            if has_ceiling:  # take away the cells in which the ceiling, too, is below the new entry
                running, starts = self._running_sums(kept, ceiling)
                cells = cells - running[starts[line] + gap] + running[starts[line]]
        elif has_ceiling:
            running, starts = self._running_sums(kept, ceiling)
            cells = running[starts[line + 1]] - running[starts[line] + gap]
        else:
            cells = self._marginal(kept)[line]
        if "n" in interleaving:
            running, starts = self.grid.running_sums(cells, self.grid.n + 1, d, entry)
            cells = np.diff(running[starts])
        return cells
