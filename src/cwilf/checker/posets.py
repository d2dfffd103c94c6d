"""Decide, by a finite induction, that two patterns have isomorphic cluster posets.

Only certificates of format 1 use this argument, so it has no prover any more.

A cluster is fixed by its chain of overlaps, and its permutations are the linear extensions of a
poset. Each occurrence adds ears to that poset: chains between two neighbours among the shared
entries. So the poset is a graph whose edges are chains, and we grow it for both patterns at once,
naming nodes and edges by the way they arose. Equal names and lengths mean isomorphic posets.

What the next occurrence does depends on the graph around the last entries: on its shape, and on
a vector of distances, which it changes by an affine map. There are finitely many shapes. If the
graphs agree after each step from a few vectors, they do from their affine hull; so the search
ends once every step leads into the hull already known for its shape.
"""

from collections import defaultdict
from collections.abc import Hashable
from itertools import pairwise
from typing import NamedTuple

from flint import fmpz_mat

from cwilf.patterns.pattern import Pattern

_BOTTOM, _TOP = -1, -2  # the nodes below and above all entries; an entry is its position, from 0


class _Graph(NamedTuple):
    length: int
    nodes: dict[int, Hashable]  # the name of each entry at which ears meet
    edges: dict[Hashable, list[int]]  # a lower node, the entries of the chain, an upper node

    def outline(self) -> dict[Hashable, tuple[Hashable, Hashable, int]]:
        return {e: (self.nodes[c[0]], self.nodes[c[-1]], len(c)) for e, c in self.edges.items()}


def isomorphic(first: Pattern, second: Pattern) -> bool:
    """True only if the posets are isomorphic for every chain of overlaps. False proves nothing."""
    overlaps = first.overlaps()
    if len(first) != len(second) or overlaps != second.overlaps():
        return False
    patterns, empty = (first, second), _Graph(0, {_BOTTOM: "-", _TOP: "+"}, {"": [_BOTTOM, _TOP]})
    hulls: dict[Hashable, list[list[int]]] = defaultdict(list)
    pending = [[_grown(empty, pattern, 0) for pattern in patterns]]
    for graphs in pending:  # it grows as it is read
        if graphs[0].outline() != graphs[1].outline():
            return False
        shape, vector = _surroundings(graphs, max(overlaps, default=0))
        if fmpz_mat([*hulls[shape], vector]).rank() > len(hulls[shape]):
            hulls[shape].append(vector)
            pending += [list(map(_grown, graphs, patterns, (size, size))) for size in overlaps]
    return True


def _grown(graph: _Graph, pattern: Pattern, shared: int) -> _Graph:
    start, length = graph.length - shared, graph.length - shared + len(pattern)
    chain = [
        _BOTTOM,
        *(start + i for i in sorted(range(len(pattern)), key=pattern.__getitem__)),
        _TOP,
    ]
    old = [i for i, entry in enumerate(chain) if entry < graph.length]
    nodes, edges = dict(graph.nodes), {name: list(c) for name, c in graph.edges.items()}
    ears = []
    for ear in (chain[a : b + 1] for a, b in pairwise(old) if b > a + 1):
        # Between two neighbours of a chain, an ear only makes that chain longer.
        if edge := next((c for c in edges.values() if (ear[0], ear[-1]) in pairwise(c)), None):
            position = edge.index(ear[0]) + 1
            edge[position:position] = ear[1:-1]
        else:
            ears.append(ear)
    ends = {entry for ear in ears for entry in (ear[0], ear[-1])}
    for name, edge in list(edges.items()):
        if joints := [i for i in range(1, len(edge) - 1) if edge[i] in ends]:
            del edges[name]
            for number, (a, b) in enumerate(pairwise([0, *joints, len(edge) - 1])):
                edges[name, number] = edge[a : b + 1]
                nodes.setdefault(edge[b], (name, number, "top"))
    edges |= {(length, nodes[ear[0]], nodes[ear[-1]]): ear for ear in ears}
    return _Graph(length, nodes, edges)


def _surroundings(graphs: list[_Graph], tracked: int) -> tuple[Hashable, list[int]]:
    """The shape and the distances around the last entries, with names made canonical."""
    number: dict[Hashable, int] = {"-": 0, "+": 1}
    shape: list[Hashable] = []
    vector = [1]

    def named(*names: Hashable) -> tuple[int, ...]:
        return tuple(number.setdefault(name, len(number)) for name in names)

    for length, nodes, edges in graphs:
        live = [_BOTTOM, _TOP, *range(length - tracked, length)]
        shape += [named(nodes[entry]) if entry in nodes else None for entry in live]
        near = []
        for name, chain in edges.items():
            positions = [i for i in range(1, len(chain) - 1) if chain[i] in live]
            if positions or (len(chain) == 2 and set(chain) <= set(live)):
                inside = [live.index(chain[i]) for i in positions or (0, 1)]
                near.append((not positions, inside, name, chain, positions))
        for bare, inside, name, chain, positions in sorted(near, key=lambda entry: entry[:2]):
            gaps = [b - a - 1 for a, b in pairwise([0, *positions, len(chain) - 1])]
            ends = named(name, nodes[chain[0]], nodes[chain[-1]])
            shape.append((bare, *inside, ends, *map(bool, gaps)))
            vector += gaps
        shape.append("|")
    return tuple(shape), vector
