"""Write a network as the integer tables that the kernel runs. Addresses count cells.

place       [n, node]: the address of the node's array at length n, or -1 if it is empty
sweeps      node, axes, base, way over the slabs (0: all at once), how it clears, range of edges
edges       source, target, lag, how it reads, axes of a block, base of the source, offset of the
            top gap, range of steps, first placement, axes of the target, whether rows stay rows,
            sign (0: any weight), address of the weight, way of a last slide along s_1 or 0
steps       kind, gap, address of a carry or of a row of binomials, whether those are below 2^30
placements  coordinate of the block, offset
"""

from collections import defaultdict
from collections.abc import Sequence
from math import comb
from typing import Any, NamedTuple

import numpy as np

from cwilf.evaluate import kernel
from cwilf.evaluate.network import ORIGIN, Edge, Network, on_slab_axis
from cwilf.systems.weight import MINUS_ONE, ONE

_KINDS = {
    "merge": kernel.MERGE,
    "split": kernel.SPLIT,
    "up": kernel.UP,
    "down": kernel.DOWN,
    "fill": kernel.FILL,
}


class _Pass(NamedTuple):
    """How one edge goes over its source."""

    edge: Edge
    reads: int
    axes: int  # of a block as it is read
    steps: list[tuple[int, int, int]]  # kind, gap, and the entries of a fill or axes of a carry
    way: int  # the order in which it must take the slabs, or 0 for either
    placement: tuple[tuple[int, int], ...]
    by_rows: bool
    shift: int | None  # set if its slabs are those of the target: the offset of the top gap


class Tape:
    """The tables for the lengths up to n, and the layout of the memory that they address."""

    def __init__(self, network: Network, n: int) -> None:
        self.network, self.n = network, n
        self.cells = kernel.HEADER
        self.weights = {w: self._allot(1) for w in dict.fromkeys(e.weight for e in network.edges)}
        self.fills = max((m.entries for e in network.edges for m in e.moves), default=0)
        self.binomials = self._allot(self.fills * (n + 1))
        self.totals = [self._allot(n + 1) for _ in network.totals]
        self.results = range(self.totals[0], self.cells)
        self.place = self._places()
        self._sweeps: list[Sequence[int]] = []
        self._edges: list[Sequence[int]] = []
        self._steps: list[Sequence[int]] = []
        self._placements: list[Sequence[int]] = []
        self._block = 1
        self._write()
        deepest = max(node.axes + 1 for node in network.nodes)
        deepest = max([deepest, *(max(network.dimensions(edge)) for edge in network.edges)])
        self.size = np.zeros((deepest + 3, n + 2), np.int64)
        self.size[0, 1:] = 1
        for j in range(1, deepest + 3):
            self.size[j] = self.size[j - 1].cumsum()
        self.tables = (
            self.place,
            self.size,
            _table(self._sweeps, 7),
            _table(self._edges, 15),
            _table(self._steps, 4),
            _table(self._placements, 2),
            np.array([self._allot(self._block), self._allot(self._block)], np.int64),
        )

    def _allot(self, cells: int) -> int:
        self.cells += cells
        return self.cells - cells

    def _places(self) -> Any:
        network = self.network
        place = np.full((self.n + 1, len(network.nodes)), -1, np.int64)
        for node, depth in enumerate(network.depths()):
            lengths = network.lengths(node, self.n)
            index = np.arange(len(lengths))
            if node in network.totals:
                start = self.totals[network.totals.index(node)] + lengths.start
                where = start + index * lengths.step
            else:
                cells = network.cells(node, self.n)
                where = self._allot(cells * min(depth, len(lengths))) + index % depth * cells
            place[lengths.start : lengths.stop : lengths.step, node] = where
        return place

    def _write(self) -> None:
        network = self.network
        passes = [
            _pass(network, edge)
            for edge in network.edges
            if network.lengths(edge.source, self.n - edge.lag)
        ]
        # A node with late edges is read before they come, and a large one while it is in the cache.
        early = {x.edge.target for x in passes if x.edge.late or x.shift is not None}
        kept = {edge.target for edge in network.overwriting}  # not to be cleared ahead
        incoming: dict[int, list[_Pass]] = defaultdict(list)
        reading: dict[int, list[_Pass]] = defaultdict(list)
        for x in passes:
            if not (x.edge.lag or x.edge.late or x.edge.target in kept) and x.edge.source in early:
                reading[x.edge.source].append(x)
            else:
                incoming[x.edge.target].append(x)
        cleared: set[int] = set()
        for node in range(ORIGIN + 1, len(network.nodes)):
            for target in {x.edge.target for x in reading[node]} - cleared:
                self._sweep(target, 0, kernel.WHOLE, [])
                cleared.add(target)
            arriving = [x for x in incoming[node] if not x.edge.late]
            arriving.sort(key=lambda x: (x.edge not in network.overwriting, x.shift is None, x.way))
            phases = [
                *arriving,
                *(x._replace(shift=None if x.reads != kernel.SLAB else 0) for x in reading[node]),
                *(x for x in incoming[node] if x.edge.late),
            ]
            self._schedule(node, phases, node in cleared)

    def _schedule(self, node: int, passes: list[_Pass], cleared: bool) -> None:
        """Keep the order of the passes, and join those that can go over the slabs together."""
        groups: list[list[_Pass]] = []
        for x in passes:
            group = groups[-1] if groups else []
            ways = {y.way for y in [*group, x]} - {0}
            whole = x.reads == kernel.WHOLE
            if group and (
                (whole and group[0].reads == kernel.WHOLE and group[0].shift is x.shift is None)
                or (x.shift is not None and group[0].shift is not None and len(ways) < 2)
            ):
                group.append(x)
            else:
                groups.append([x])
        if not cleared and (not groups or groups[0][0].shift is None):
            self._sweep(node, 0, kernel.WHOLE, [])
            cleared = True
        for i, group in enumerate(groups):
            slabs = group[0].reads != kernel.WHOLE or group[0].shift is not None
            way = next((x.way for x in group if x.way), 1) if slabs else 0
            self._sweep(node, way, -1 if i or cleared else kernel.SLAB, group)

    def _sweep(self, node: int, way: int, clears: int, passes: list[_Pass]) -> None:
        first = len(self._edges)
        for x in passes:
            edge, source = x.edge, self.network.nodes[x.edge.source]
            bound = self.network.lengths(edge.source, self.n - edge.lag)[-1] - source.base
            if x.steps:
                widest = max(self.network.dimensions(edge)) - (x.reads != kernel.WHOLE)
                self._block = max(self._block, comb(bound + widest, widest))
            steps = len(self._steps)
            sign = (edge.weight == ONE) - (edge.weight == MINUS_ONE)
            moves, slide = list(x.steps), 0
            if sign and x.by_rows and moves and moves[-1][:2] in ((kernel.UP, 0), (kernel.DOWN, 0)):
                slide = 1 if moves.pop()[0] == kernel.UP else -1
                if moves and moves[-1][0] == kernel.CARRY:
                    moves[-1] = (kernel.LAST_CARRY, *moves[-1][1:])
            for kind, gap, number in moves:
                if kind in (kernel.CARRY, kernel.LAST_CARRY):
                    cell = self._allot(comb(bound + number, number))
                else:
                    cell = self.binomials + (number - 1) * (self.n + 1)
                self._steps.append((kind, gap, cell, comb(bound + number, number) < 2**30))
            self._edges.append(
                (edge.source, edge.target, edge.lag, x.reads, x.axes, source.base, x.shift or 0)
                + (steps, len(self._steps), len(self._placements), len(x.placement), x.by_rows)
                + (sign, self.weights[edge.weight], slide)
            )
            self._placements += x.placement
        self._sweeps.append((node, *self.network.nodes[node], way, clears, first, len(self._edges)))


def _table(rows: list[Sequence[int]], width: int) -> Any:
    return np.array(rows, np.int64).reshape(len(rows), width)


def _pass(network: Network, edge: Edge) -> _Pass:
    source, target = network.nodes[edge.source], network.nodes[edge.target]
    sizes = network.dimensions(edge)
    reads = kernel.WHOLE if max(sizes) < 2 else kernel.SLAB
    steps, way, placement, summed = [], 0, edge.placement, False
    for move, d in zip(edge.moves, sizes, strict=False):
        if reads == kernel.WHOLE or not on_slab_axis(move, d):
            steps.append((_KINDS[move.kind], move.gap, move.entries))
        elif move.kind == "split":
            reads = kernel.PREFIX
        elif move.kind == "fill":
            steps.append((kernel.SCALE, 0, move.entries))
        elif move.kind == "merge":
            # All slabs add into one array, whose bound is the total and not the slab's own.
            placement = tuple((i + (i == d), offset) for i, offset in placement)
            summed = True
        else:
            steps.append((kernel.CARRY, 0, d - 1))
            way = 1 if move.kind == "up" else -1
    last = sizes[-1] - (reads != kernel.WHOLE and not summed)
    by_rows = last > 0 and [i == 1 for i, _ in placement] == [i == 0 for i in range(target.axes)]
    shift = None
    if reads != kernel.WHOLE and not summed and placement and placement[-1][0] == sizes[-1]:
        shift = edge.lag + source.base - target.base - placement[-1][1]
    elif edge.source == ORIGIN and target.axes >= 2:
        # A seed lands in one slab, so it need not break up the sweep.
        shift = edge.lag - target.base - placement[-1][1]
    return _Pass(
        edge, reads, source.axes - (reads == kernel.SLAB), steps, way, placement, by_rows, shift
    )
