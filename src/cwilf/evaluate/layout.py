"""Build the network of a system: which arrays are kept, and which passes join them."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import accumulate
from math import comb
from typing import NamedTuple

from cwilf.evaluate.network import ORIGIN, Edge, Network, Node, dimensions_after
from cwilf.systems import interleavings
from cwilf.systems.mirrors import mirror_images
from cwilf.systems.moves import Move, moves
from cwilf.systems.system import Gaps, System, axes, gaps_after, join, span_size
from cwilf.systems.weight import ONE, Weight


def network(system: System) -> Network:
    """Node 0 is the origin of the seeds, and node i + 1 the array of state i.

    A transition reads a **view** of its source: the array with the tracked entries that it ignores
    summed out.
    """
    builder = _Builder(system)
    for seed in system.seeds:
        flow = _Flow([False] * len(seed.gaps), list(seed.gaps))
        builder.connect(ORIGIN, seed.state + 1, seed.length, flow, seed.weight)
    images = mirror_images(system)
    for copy, original in images.items():
        builder.edges.append(Edge(original + 1, copy + 1, 0, (), ((1, 0),), ONE, mirrored=True))
    # Transitions that differ only in their source make their moves once, on the sum.
    bundles: dict[tuple[str, int, Gaps], list[tuple[int, Weight]]] = defaultdict(list)
    needed = (t for t in system.transitions if t.target not in images)
    wanted = [(t, *_view_of(t.interleaving, system.invariants[t.source])) for t in needed]
    for t, kept, gaps in sorted(wanted, key=lambda entry: -len(entry[1])):
        view = builder.view(t.source, kept, gaps)
        bundles[t.interleaving.replace("x", ""), t.target + 1, gaps].append((view, t.weight))
    routes = [
        _Route(source, target, interleaving, weight)
        for (interleaving, target, gaps), sources in bundles.items()
        for source, weight in (
            builder.pooled(sources) if _Flow.after(interleaving, gaps).moves else sources
        )
    ]
    if not images:  # a factored transition would add to an array after it is copied
        routes = _factored(routes, builder.gaps, len(system.states))
    builder.takes_late = {route.target for route in routes if route.late}
    for route in routes:
        flow = _Flow.after(route.interleaving, builder.gaps[route.source])
        lag = interleavings.new_entries(route.interleaving)
        builder.connect(route.source, route.target, lag, flow, route.weight, route.late)
    totals = [builder.node((None,)) for _ in range(system.grades)]
    for number, state in enumerate(system.states):
        if state.counted:
            builder.forget(number, (), totals[state.grade])
    return Network.of(builder.nodes, _without_copies(builder.nodes, builder.edges), totals)


def _without_copies(nodes: list[Node], edges: list[Edge]) -> list[Edge]:
    """An edge that only adds or sums a mirror image can read the original instead."""
    originals = {edge.target: edge.source for edge in edges if edge.mirrored}
    rewired = []
    for edge in edges:
        if edge.source in originals:
            adds = not edge.moves and edge.placement == ((1, 0),) and not edge.lag
            sums = edge.moves == (Move("merge", 0),) and not nodes[edge.target].axes
            if adds or sums:
                edge = edge._replace(source=originals[edge.source], mirrored=adds)
        rewired.append(edge)
    unread = originals.keys() - {edge.source for edge in rewired}
    return [edge for edge in rewired if edge.target not in unread]


class _Route(NamedTuple):
    source: int
    target: int
    interleaving: str
    weight: Weight
    late: bool = False


def _factored(routes: list[_Route], gaps: dict[int, Gaps], states: int) -> list[_Route]:
    """Factor one transition through another, so that the two share their passes over the array.

    For 2413, NONn is KN followed by NONO. So the result of KN is added to the array that NONO is
    about to read. Nothing else may see it there: it comes by a late edge, after the array has been
    summed, and the second transition must be the only one that reads the array itself.
    """
    readers = Counter(route.source for route in routes)

    def through(seconds: list[_Route]) -> list[_Route]:
        by_end: dict[tuple[int, Weight, bool], list[_Route]] = defaultdict(list)
        for second in seconds:
            if readers[second.source] == 1:
                by_end[second.target, second.weight, second.late].append(second)

        def first_factor(route: _Route) -> _Route:
            for second in by_end[route.target, route.weight, route.late]:
                if first := interleavings.lead_in(route.interleaving, second.interleaving):
                    arrival = gaps_after(first, gaps[route.source])
                    if join(arrival, gaps[second.source]) == gaps[second.source]:
                        return _Route(route.source, second.source, first, ONE, late=True)
            return route

        staying = {route.source for route in seconds}
        return [r if r.source <= states or r.source in staying else first_factor(r) for r in routes]

    routes = through(
        [route for route in routes if route.source <= states and axes(gaps[route.source])]
    )
    # The first factors may be factored in turn, which spares a large array an addition a cell.
    return through([route for route in routes if route.late and axes(gaps[route.source]) >= 2])


def _view_of(interleaving: str, gaps: Gaps) -> tuple[tuple[int, ...], Gaps]:
    """The tracked entries that a transition reads, and their gaps. A gap to be split is stored."""
    kept = interleavings.read_entries(interleaving)
    sizes = [
        (span_size(span, gaps), len(span.untracked)) for span in interleavings.spans(interleaving)
    ]
    return kept, tuple(None if size and pieces > 1 else size for size, pieces in sizes)


class _Flow:
    """Follows a transition's moves on all gaps, and keeps those that touch the stored ones."""

    def __init__(self, stored: list[bool], sizes: list[int]) -> None:
        self.stored, self.sizes = stored, sizes  # a gap is its stored part plus its size here
        self.moves: list[Move] = []
        self.factor = 1

    @staticmethod
    def of(gaps: Gaps) -> "_Flow":
        return _Flow([gap is None for gap in gaps], [gap or 0 for gap in gaps])

    @staticmethod
    def after(interleaving: str, gaps: Gaps) -> "_Flow":
        flow = _Flow.of(gaps)
        for move in moves(interleaving):
            flow.apply(move)
        flow.sizes = [
            a + b for a, b in zip(flow.sizes, interleavings.offsets(interleaving), strict=True)
        ]
        return flow

    def apply(self, move: Move) -> None:
        i, stored, sizes = move.gap, self.stored, self.sizes
        lowered = move._replace(gap=sum(stored[:i]))
        if move.kind == "merge":
            if stored[i] and stored[i + 1]:
                self.moves.append(lowered)
            stored[i : i + 2] = [stored[i] or stored[i + 1]]
            sizes[i : i + 2] = [sizes[i] + sizes[i + 1]]
        elif move.kind == "split":
            if stored[i]:
                self.moves.append(lowered)
            stored.insert(i, stored[i])
            sizes.insert(i, 0)
        elif move.kind == "fill":
            if stored[i]:
                self.moves.append(lowered)
            self.factor *= comb(sizes[i] + move.entries, move.entries)
        elif stored[i + (move.kind == "up")]:
            both = stored[i] and stored[i + 1]
            self.moves.append(lowered if both else Move("split", lowered.gap))
            stored[i] = stored[i + 1] = True

    def placement(self, target: Gaps) -> tuple[tuple[int, int], ...]:
        varying = [i for i, gap in enumerate(target) if gap is None]
        counts = accumulate(int(self.stored[i]) for i in varying[:-1])
        return tuple(zip(counts, accumulate(self.sizes[i] for i in varying[:-1]), strict=True))


class _Builder:
    def __init__(self, system: System) -> None:
        self.nodes: list[Node] = []
        self.gaps: dict[int, Gaps] = {}
        self.edges: list[Edge] = []
        self.node((0,))
        # For each state, its arrays by the tracked entries that they keep and their gaps.
        self.views = [
            {(tuple(range(len(gaps) - 1)), gaps): self.node(gaps)} for gaps in system.invariants
        ]
        self.pools: dict[tuple[tuple[int, Weight], ...], int] = {}
        self.takes_late: set[int] = set()  # the targets of late edges

    def node(self, gaps: Gaps) -> int:
        self.gaps[len(self.nodes)] = gaps
        self.nodes.append(Node(axes(gaps), len(gaps) - 1 + sum(gap or 0 for gap in gaps)))
        return len(self.nodes) - 1

    def view(self, state: int, kept: tuple[int, ...], gaps: Gaps) -> int:
        if (kept, gaps) not in self.views[state]:
            node = self.node(gaps)
            self.forget(state, kept, node)
            self.views[state][kept, gaps] = node
        return self.views[state][kept, gaps]

    def forget(self, state: int, kept: tuple[int, ...], target: int) -> None:
        """Fill `target` from the smallest array of the state that still tracks `kept`."""

        def flow_from(tracked: tuple[int, ...], gaps: Gaps) -> _Flow:
            flow = _Flow.of(gaps)
            for gone, i in enumerate(i for i, entry in enumerate(tracked) if entry not in kept):
                flow.apply(Move("merge", i - gone))
                flow.sizes[i - gone] += 1
            return flow

        flows = [
            (node, flow_from(tracked, gaps))
            for (tracked, gaps), node in self.views[state].items()
            if set(kept) <= set(tracked)
        ]
        usable = [
            (node, flow)
            for node, flow in flows
            if all(g is None or not s for g, s in zip(self.gaps[target], flow.stored, strict=True))
        ]
        source, flow = min(usable, key=lambda pair: self.nodes[pair[0]].axes)
        self.connect(source, target, 0, flow, ONE)

    def pooled(self, sources: list[tuple[int, Weight]]) -> list[tuple[int, Weight]]:
        if len(sources) == 1:
            return sources
        common = sources[0][1] if len({weight for _, weight in sources}) == 1 else None
        parts = tuple(sorted((node, ONE if common else weight) for node, weight in sources))
        if parts not in self.pools:
            gaps = self.gaps[parts[0][0]]
            self.pools[parts] = self.node(gaps)
            for node, weight in parts:
                self.connect(node, self.pools[parts], 0, _Flow.of(gaps), weight)
        return [(self.pools[parts], common or ONE)]

    def connect(
        self, source: int, target: int, lag: int, flow: _Flow, weight: Weight, late: bool = False
    ) -> None:
        """Add an edge, through further nodes if one nest of loops cannot do it."""
        rest = flow.moves
        while True:
            (d, base), count = self.nodes[source], _one_nest(rest)
            sizes = dimensions_after(d, tuple(rest[:count]))
            # A large array is summed as soon as it is made, and only the small sum waits.
            at_once = d >= 2 and max(sizes) == d > sizes[-1] and source not in self.takes_late
            if count == len(rest) and not (at_once and lag):
                break
            now = 0 if at_once else lag
            self.nodes.append(Node(sizes[-1], base + now))
            identity = tuple((i + 1, 0) for i in range(sizes[-1]))
            self.edges.append(
                Edge(source, len(self.nodes) - 1, now, (*rest[:count],), identity, ONE)
            )
            source, lag, rest = len(self.nodes) - 1, lag - now, rest[count:]
        placement = flow.placement(self.gaps[target])
        weight = Weight.constant(flow.factor) * weight
        self.edges.append(Edge(source, target, lag, tuple(rest), placement, weight, late))


def _one_nest(moves: Sequence[Move]) -> int:
    """How many moves are splits, then prefix sums and binomial factors, then merges, in order.

    A loop runs one way, so one axis cannot have prefix sums both up and down.
    """
    phase, ways = 0, dict[int, str]()
    for i, move in enumerate(moves):
        own = {"split": 0, "merge": 2}.get(move.kind, 1)
        turns = move.kind in ("up", "down") and ways.setdefault(move.gap, move.kind) != move.kind
        if own < phase or turns:
            return i
        phase = own
    return len(moves)
