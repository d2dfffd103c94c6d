"""Write the nests of loops that take the edges of a network through one length."""

from collections import defaultdict
from collections.abc import Container, Iterator, Sequence
from itertools import count
from math import comb
from typing import NamedTuple

from cwilf.evaluate import blocking
from cwilf.evaluate.code import SMALL
from cwilf.evaluate.memory import Memory
from cwilf.evaluate.nests import SMALL_WEIGHT, Array, Gather, Nest, Scatter, Shape, StepNumbers
from cwilf.evaluate.network import ORIGIN, Edge
from cwilf.systems.moves import Move
from cwilf.systems.weight import MINUS_ONE, ONE, Weight

_MOST_FUSED = 6  # edges in one nest; more would not find registers
_Step = tuple[Gather | Scatter, StepNumbers]
_Directions = dict[int, bool]  # for each gap that has a prefix sum, whether its loop goes down


class Effort(NamedTuple):
    """What is worth compiling for. With nothing, only the nests that all jobs share are used."""

    own_nests: Container[Edge] = ()
    fused: Container[int] = ()  # nodes
    blocked: Container[Edge] = ()
    rows: int = 1  # that a blocked nest takes at once, if it may
    small_weights: Container[Weight] = ()
    small_binomials: bool = True


def nests_of(
    memory: Memory,
    last: int,
    edges: Sequence[Edge],
    effort: Effort | None = None,
    sums: str = "sums",
) -> list[Nest]:
    """The nests of these edges for any length up to `last`. `sums` names their prefix sums."""
    return _Writer(memory, last, edges, effort or Effort(), sums).nests()


class _Writer:
    def __init__(
        self, memory: Memory, last: int, edges: Sequence[Edge], effort: Effort, sums: str
    ) -> None:
        self.memory, self.network, self.last = memory, memory.network, last
        self.edges, self.effort, self.sums = edges, effort, sums
        self.written: list[Nest] = []
        # For each array that has nothing of this length yet, the edges that must touch it first.
        self.openings: dict[int, list[Edge]] = {
            node: [] for node in range(len(self.network.nodes)) if node != ORIGIN
        }

    def nests(self) -> list[Nest]:
        """Each node takes its edges, is read by those that sum it up, and then takes late edges."""
        takes_late = {edge.target for edge in self.edges if edge.late}
        turns: dict[int, list[tuple[int, Edge]]] = defaultdict(list)
        for edge in sorted(self.edges, key=lambda edge: not edge.deferred):
            aligned = self.network.is_aligned(edge)
            if edge.deferred or self.memory.in_place.get(edge.target) == edge:
                self.openings[edge.target].append(edge)
            elif edge.late:
                turns[edge.target].append((3, edge))
            elif not edge.lag and (edge.source in takes_late or not aligned):
                turns[edge.source].append((2, edge))
            else:
                turns[edge.target].append((aligned, edge))
        used = {node for edge in self.network.edges for node in (edge.source, edge.target)}
        for node in sorted(used.union(self.network.totals) - {ORIGIN}):
            self._turn(node, [edge for _, edge in sorted(turns[node], key=lambda pair: pair[0])])
        return self.written

    def _turn(self, node: int, edges: list[Edge]) -> None:
        """Take the edges in order, and let neighbours share a pass over the node's array."""
        fused, sharing = node in self.effort.fused, list[Edge]()
        for edge in edges:
            gathers = edge.target == node and self.network.is_aligned(edge)
            widest = max(self.network.dimensions(edge))
            scatters = edge.target != node and widest == self.network.nodes[node].axes
            worth = edge in self.effort.own_nests or fused or (gathers and not edge.moves)
            if not (worth and (gathers or scatters)):
                self._pass(node, sharing)
                self._pass(edge.target, [])
                self._alone(edge)
                sharing = []
                continue
            before = self._directions([*self.openings.get(node, ()), *sharing])
            wanted = self._directions([edge])
            if wanted | before != before | wanted or len(sharing) >= (_MOST_FUSED if fused else 1):
                self._pass(node, sharing)
                sharing = []
            if scatters:
                self._pass(edge.target, [])
            sharing.append(edge)
        self._pass(node, sharing)

    def _pass(self, node: int, edges: list[Edge]) -> None:
        """One nest over a node's array, for edges that gather into it or scatter from it.

        Every array is begun here, and nowhere else: it is cleared, or if it still holds the source
        of an edge that writes in place, that edge goes first.
        """
        begins = node in self.openings
        edges = [*self.openings.pop(node, ()), *edges]
        if not (begins or edges):
            return
        sums = count()
        steps = [
            self._gather(edge, sums, i > 0) if edge.target == node else self._scatter(edge, sums)
            for i, edge in enumerate(edges)
        ]
        stores = begins or any(edge.target == node for edge in edges)
        d = self.network.nodes[node].axes
        self._write(self.memory.array_of(node), d, edges, steps, not begins, stores)

    def _alone(self, edge: Edge) -> None:
        """An edge by nests of its own, over the cells that it has before its merges."""
        memory, d = self.memory, max(self.network.dimensions(edge))
        source, one = memory.array_of(edge.source, edge.lag), memory.weights[ONE]
        copy = Gather(_source_axes(edge, d), (), 1), StepNumbers(source, one, (0,) * d, ())
        moves, splits = _inner(edge), d > self.network.nodes[edge.source].axes
        if edge in self.effort.own_nests or not (moves or splits):
            steps = [copy] * splits + [self._scatter(edge, count())]
            self._write(source, d, [edge], steps, not splits, False)
            return
        scratch = memory.scratch(edge, comb(self._bound(edge) + d, d))
        if splits:
            self._write(scratch, d, [], [copy], False, True)
        for i, move in enumerate(moves):
            shapes, cells = self._moves(edge, [move], count(), False)
            numbers = StepNumbers(scratch if i or splits else source, one, (0,) * d, cells)
            step = Gather(tuple(range(1, d + 1)), shapes, 1), numbers
            self._write(scratch, d, [edge._replace(moves=(move,))], [step], False, True)
        self._write(scratch, d, [], [self._scatter(edge, None)], True, False)

    def _write(
        self, own: Array, d: int, edges: list[Edge], steps: list[_Step], loads: bool, stores: bool
    ) -> None:
        directions = self._directions(edges)
        # Memory is read fastest in one direction, so a free loop follows the others.
        downward = tuple(directions.get(gap, any(directions.values())) for gap in range(d))
        rows, in_place = self.effort.rows, next(filter(self._is_in_place, edges), None)
        blocked = d > 0 and any(edge in self.effort.blocked for edge in edges)
        rows = blocking.rows_allowed(rows, downward, in_place) if blocked else 1
        shape = Shape(downward, loads, stores, tuple(step for step, _ in steps), blocked, rows)
        self.written.append(Nest(shape, own, tuple(numbers for _, numbers in steps)))

    def _is_in_place(self, edge: Edge) -> bool:
        return self.memory.in_place.get(edge.target) == edge

    def _directions(self, edges: Sequence[Edge]) -> _Directions:
        moves = (move for edge in edges for move in edge.moves if move.kind in ("up", "down"))
        outermost = (len(edge.placement) - 1 for edge in edges if self._is_in_place(edge))
        return {move.gap: move.kind == "down" for move in moves} | dict.fromkeys(outermost, True)

    def _bound(self, edge: Edge) -> int:
        """The largest bound of a nest that the edge is a part of."""
        bases = (self.network.nodes[node].base for node in (edge.source, edge.target))
        return max(self.last - min(bases), 0)

    def _moves(
        self, edge: Edge, moves: Sequence[Move], sums: Iterator[int], own_nest: bool = True
    ) -> tuple[tuple[Move, ...], tuple[int, ...]]:
        """The moves as a shape has them, and their cells. `sums` numbers a nest's prefix sums."""
        memory, bound, shapes, cells = self.memory, self._bound(edge), [], []
        for move in moves:
            if move.kind == "fill":
                allowed = own_nest and self.effort.small_binomials
                small = allowed and comb(bound + move.entries, move.entries) < SMALL
                shapes.append(move._replace(entries=int(small)))
                cells.append(memory.binomials + move.entries * (memory.n + 1))
            else:
                lines = comb(bound + move.gap, move.gap) * self._members(edge, move)
                shapes.append(move)
                cells.append(memory.shared(f"{self.sums} {next(sums)}", lines))
        return tuple(shapes), tuple(cells)

    def _members(self, edge: Edge, move: Move) -> int:
        """Each slice of a group has its own prefix sums, but for those across the slices."""
        return 1 if move.gap + 1 == max(self.network.dimensions(edge)) else self.effort.rows

    def _sign(self, weight: Weight) -> int:
        if weight in (ONE, MINUS_ONE):
            return 1 if weight == ONE else -1
        return SMALL_WEIGHT if weight in self.effort.small_weights else 0

    def _numbers(self, edge: Edge, array: Array, cells: tuple[int, ...]) -> StepNumbers:
        offsets = tuple(offset for _, offset in edge.placement)
        return StepNumbers(array, self.memory.weights[edge.weight], offsets, cells)

    def _gather(self, edge: Edge, sums: Iterator[int], follows: bool) -> _Step:
        """Only deferred edges come before one that writes in place, so it takes their value."""
        moves, cells = self._moves(edge, _inner(edge), sums)
        axes, takes_value = (
            _source_axes(edge, len(edge.placement)),
            follows and self._is_in_place(edge),
        )
        step = Gather(axes, moves, self._sign(edge.weight), edge.mirrored, takes_value)
        return step, self._numbers(edge, self.memory.array_of(edge.source, edge.lag), cells)

    def _scatter(self, edge: Edge, sums: Iterator[int] | None) -> _Step:
        """With no `sums`, the edge's prefix sums and binomial factors are taken already."""
        moves, cells = self._moves(edge, _inner(edge), sums) if sums else ((), ())
        kept = list(range(max(self.network.dimensions(edge)) + 2))
        for move in edge.moves:
            if move.kind == "merge":
                del kept[move.gap + 1]
        axes = tuple(kept[axis] for axis, _ in edge.placement)
        step = Scatter(axes, moves, self._sign(edge.weight))
        return step, self._numbers(edge, self.memory.array_of(edge.target), cells)


def _inner(edge: Edge) -> list[Move]:
    return [move for move in edge.moves if move.kind not in ("split", "merge")]


def _source_axes(edge: Edge, d: int) -> tuple[int, ...]:
    """Undo the splits, the last first: each made the axis just above its gap."""
    axes = list(range(1, d + 1))
    for move in reversed(edge.moves):
        if move.kind == "split":
            del axes[move.gap]
    return tuple(axes)
