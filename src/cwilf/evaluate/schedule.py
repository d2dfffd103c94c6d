"""Turn a network into the nests of loops that compute one length, and lay out their memory.

Compiling a nest takes as long as visiting millions of cells. So an edge with little work goes
through a scratch array, one move at a time, by nests that all jobs share. An edge with much work
gets a nest of its own. Where there is still more, the edges into and out of an array are fused, so
that each of its cells is touched once.
"""

from array import array
from collections import Counter, defaultdict
from collections.abc import Container, Sequence
from math import comb
from typing import NamedTuple

from cwilf.evaluate import cost
from cwilf.evaluate.code import SMALL
from cwilf.evaluate.memory import Memory
from cwilf.evaluate.nests import SMALL_WEIGHT, Array, Gather, Nest, Scatter, Shape, StepNumbers
from cwilf.evaluate.network import ORIGIN, Edge, Network
from cwilf.systems.moves import Move
from cwilf.systems.weight import MINUS_ONE, ONE, Weight
from cwilf.work import costs

_FUSED = 6  # steps in one nest; more would not find registers
Step = tuple[Gather | Scatter, StepNumbers]


class Program(NamedTuple):
    lengths: range
    nests: list[Nest]


class Schedule(NamedTuple):
    n: int
    programs: list[Program]
    places: "array[int]"  # the start of the table: for each array, its first cell at each length
    cells: int
    weights: dict[Weight, int]  # the cell of each
    origin: int
    binomials: int  # a row of n + 1 cells for each number of entries in a fill, from 0
    binomial_rows: int
    totals: int  # a row of n + 1 cells for each grade
    grades: int
    visits: int  # of cells, in one run


def schedule(
    network: Network, n: int, runs: int, degrees: Sequence[int] = (), first: int = 0
) -> Schedule:
    """For a job that runs the schedule so many times, once for each batch of primes and point.

    Each variable goes from 0 to its degree. The totals below the length `first` are not needed.
    """
    memory = Memory(network, n)
    edges = [edge for edge in network.edges if network.lengths(edge.source, n - edge.lag)]
    work = {edge: cost.edge_visits(network, edge, n) for edge in edges}
    by_moves: Counter[tuple[int, tuple[Move, ...]]] = Counter()
    for edge in edges:
        by_moves[network.nodes[edge.source].axes, edge.moves] += work[edge] * runs
    worth = costs.COMPILE_NEST / costs.VISIT
    heavy = {e for e in edges if by_moves[network.nodes[e.source].axes, e.moves] > worth}
    heavy.update(memory.overwriting)
    heaviest = [e for e in heavy if work[e] * runs > worth or e in memory.overwriting]
    fused = {node for edge in heaviest for node in (edge.source, edge.target)}
    if fused:
        # Seeds come only at the first lengths, and need not disturb the loops of the others.
        steady = [edge for edge in edges if network.last[edge.source] is None]
        busy = [edge for edge in steady if edge.target not in network.totals]
        small = {edge.weight for edge in heavy if _is_small(edge.weight, degrees)}
        early, late = memory.early + 1, max(memory.early + 1, first)
        programs = [Program(range(early), _Scheduler(memory, memory.early, edges).nests())]
        for lengths, own in ((range(early, late), busy), (range(late, n + 1), steady)):
            if lengths:
                programs.append(
                    Program(lengths, _Scheduler(memory, n, own, heavy, fused, small).nests())
                )
    else:
        programs = [Program(range(n + 1), _Scheduler(memory, n, edges, heavy).nests())]
    return Schedule(
        n,
        programs,
        memory.places,
        memory.cells,
        memory.weights,
        memory.places[memory.rows[ORIGIN]],
        memory.binomials,
        memory.binomial_rows,
        memory.totals,
        len(network.totals),
        sum(work.values()),
    )


class _Scheduler:
    def __init__(
        self,
        memory: Memory,
        last: int,
        edges: Sequence[Edge],
        heavy: Container[Edge] = (),
        fused: Container[int] = (),
        small: Container[Weight] = (),
    ) -> None:
        self.memory, self.network, self.edges = memory, memory.network, edges
        self.last, self.heavy, self.fused, self.small = last, heavy, fused, small
        self.found: list[Nest] = []
        self.begun = {ORIGIN}  # the nodes whose array holds something of this length
        self.sums_given = 0

    def nests(self) -> list[Nest]:
        """Each node takes its edges, is read by those that sum it up, and then takes late edges."""
        hosts = {edge.target for edge in self.edges if edge.late}
        turns: dict[int, list[tuple[int, Edge]]] = defaultdict(list)
        for edge in self.edges:
            aligned = self.network.is_aligned(edge)
            if edge.late:
                turns[edge.target].append((4, edge))
            elif not edge.lag and (edge.source in hosts or not aligned):
                turns[edge.source].append((3, edge))
            else:
                order = 0 if edge in self.memory.overwriting else 2 if aligned else 1
                turns[edge.target].append((order, edge))
        used = {node for edge in self.network.edges for node in (edge.source, edge.target)}
        for node in sorted(used.union(self.network.totals) - {ORIGIN}):
            self._turn(node, [edge for _, edge in sorted(turns[node], key=lambda pair: pair[0])])
        return self.found

    def _turn(self, node: int, edges: list[Edge]) -> None:
        steps: list[Step] = []
        ways: dict[int, bool] = {}  # for each gap that has a slide, whether it goes down

        def flush() -> None:
            if steps:
                gathers = any(isinstance(step, Gather) for step, _ in steps)
                d, loads = self.network.nodes[node].axes, node in self.begun
                self._emit(self.memory.array_of(node), d, ways, steps, loads, gathers)
                self.begun.add(node)
                steps.clear()
                ways.clear()

        for edge in edges:
            if edge in self.memory.overwriting and node in self.begun:
                continue  # `_begin` has run it
            gathers = edge.target == node and self.network.is_aligned(edge)
            taps = (
                edge.target != node
                and max(self.network.dimensions(edge)) == self.network.nodes[node].axes
            )
            if edge.target != node and not steps:
                self._begin(node)
            wanted = _ways(edge.moves)
            if edge in self.memory.overwriting:
                wanted[self.network.nodes[node].axes - 1] = True
            if not (
                (gathers or taps)
                and (edge in self.heavy or node in self.fused or (gathers and not edge.moves))
            ):
                flush()
                self._begin(edge.target)
                self._alone(edge)
                continue
            if node not in self.fused or len(steps) == _FUSED or wanted | ways != ways | wanted:
                flush()
            if taps:
                self._begin(edge.target)
            ways.update(wanted)
            steps.append(self._gather(edge) if gathers else self._scatter(edge, True))
        flush()
        self._begin(node)

    def _begin(self, node: int) -> None:
        """Clear the array, or if it still holds the source of an edge, write that edge over it."""
        if node not in self.begun:
            self.begun.add(node)
            d = self.network.nodes[node].axes
            own = [e for e in self.memory.overwriting if e.target == node and e in self.edges]
            ways = _ways(own[0].moves) | {d - 1: True} if own else {}
            steps = [self._gather(edge) for edge in own]
            self._emit(self.memory.array_of(node), d, ways, steps, False, True)

    def _emit(
        self,
        own: Array,
        d: int,
        ways: dict[int, bool],
        steps: Sequence[Step],
        loads: bool,
        stores: bool,
    ) -> None:
        # Memory is read fastest in one direction, so a free loop follows the others.
        downward = tuple(ways.get(gap, any(ways.values())) for gap in range(d))
        shape = Shape(downward, loads, stores, tuple(step for step, _ in steps))
        self.found.append(Nest(shape, own, tuple(numbers for _, numbers in steps)))
        if steps:
            self.sums_given = 0  # the next nest may use the same cells

    def _alone(self, edge: Edge) -> None:
        """An edge by nests of its own, over the cells that it has before its merges."""
        memory, d = self.memory, max(self.network.dimensions(edge))
        source = memory.array_of(edge.source, edge.lag)
        copy = (
            Gather(_source_axes(edge, d), (), 1),
            StepNumbers(source, memory.weights[ONE], (0,) * d, ()),
        )
        moves, splits = _inner(edge), d > self.network.nodes[edge.source].axes
        if edge in self.heavy or not (moves or splits):
            steps = [copy, self._scatter(edge, True)] if splits else [self._scatter(edge, True)]
            self._emit(source, d, _ways(moves), steps, not splits, False)
            return
        scratch = memory.scratch(edge, comb(self._bound(edge) + d, d))
        if splits:
            self._emit(scratch, d, {}, [copy], False, True)
        for i, move in enumerate(moves):
            shapes, cells = self._moves(edge, [move], False)
            numbers = StepNumbers(
                scratch if i or splits else source, memory.weights[ONE], (0,) * d, cells
            )
            self._emit(
                scratch,
                d,
                _ways([move]),
                [(Gather(tuple(range(1, d + 1)), shapes, 1), numbers)],
                False,
                True,
            )
        self._emit(scratch, d, {}, [self._scatter(edge, False)], True, False)

    def _bound(self, edge: Edge) -> int:
        """The largest bound of a nest that the edge is a part of."""
        bases = (self.network.nodes[node].base for node in (edge.source, edge.target))
        return max(self.last - min(bases), 0)

    def _moves(
        self, edge: Edge, moves: Sequence[Move], tuned: bool
    ) -> tuple[tuple[Move, ...], tuple[int, ...]]:
        """The moves as a shape has them, and the cells that they use."""
        memory, bound, shapes, cells = self.memory, self._bound(edge), [], []
        for move in moves:
            if move.kind == "fill":
                small = tuned and comb(bound + move.entries, move.entries) < SMALL
                shapes.append(move._replace(entries=int(small)))
                cells.append(memory.binomials + move.entries * (memory.n + 1))
            else:
                shapes.append(move)
                self.sums_given += 1
                cells.append(
                    memory.shared(f"sums {self.sums_given}", comb(bound + move.gap, move.gap))
                )
        return tuple(shapes), tuple(cells)

    def _sign(self, weight: Weight) -> int:
        if weight in (ONE, MINUS_ONE):
            return 1 if weight == ONE else -1
        return SMALL_WEIGHT if weight in self.small else 0

    def _gather(self, edge: Edge) -> Step:
        moves, cells = self._moves(edge, _inner(edge), True)
        offsets = tuple(offset for _, offset in edge.placement)
        source = self.memory.array_of(edge.source, edge.lag)
        numbers = StepNumbers(source, self.memory.weights[edge.weight], offsets, cells)
        axes = _source_axes(edge, len(offsets))
        return Gather(axes, moves, self._sign(edge.weight), edge.mirrored), numbers

    def _scatter(self, edge: Edge, with_moves: bool) -> Step:
        moves, cells = self._moves(edge, _inner(edge) if with_moves else (), True)
        kept = list(range(max(self.network.dimensions(edge)) + 2))
        for move in edge.moves:
            if move.kind == "merge":
                del kept[move.gap + 1]
        offsets = tuple(offset for _, offset in edge.placement)
        numbers = StepNumbers(
            self.memory.array_of(edge.target), self.memory.weights[edge.weight], offsets, cells
        )
        return Scatter(
            tuple(kept[axis] for axis, _ in edge.placement), moves, self._sign(edge.weight)
        ), numbers


def _inner(edge: Edge) -> list[Move]:
    return [move for move in edge.moves if move.kind not in ("split", "merge")]


def _ways(moves: Sequence[Move]) -> dict[int, bool]:
    return {move.gap: move.kind == "down" for move in moves if move.kind in ("up", "down")}


def _is_small(weight: Weight, degrees: Sequence[int]) -> bool:
    return all(c > 0 for _, c in weight.terms) and weight.norm(degrees) < SMALL


def _source_axes(edge: Edge, d: int) -> tuple[int, ...]:
    """Undo the splits, the last first: each made the axis just above its gap."""
    axes = list(range(1, d + 1))
    for move in reversed(edge.moves):
        if move.kind == "split":
            del axes[move.gap]
    return tuple(axes)
