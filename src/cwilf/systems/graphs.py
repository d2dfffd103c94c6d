"""Searches in directed graphs: what can be reached, and where the cycles are."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from typing import Generic, TypeVar

Vertex = TypeVar("Vertex", bound=Hashable)
Item = TypeVar("Item")


class Numbering(Generic[Vertex]):
    """Numbers vertices as a search meets them. A loop over it also visits those met on the way.

    >>> residues = Numbering([1])
    >>> [residues.number(2 * r % 7) for r in residues], list(residues)
    ([1, 2, 0], [1, 2, 4])
    """

    def __init__(self, starts: Iterable[Vertex] = ()) -> None:
        self._vertices = list(dict.fromkeys(starts))
        self._numbers = {vertex: number for number, vertex in enumerate(self._vertices)}

    def __iter__(self) -> Iterator[Vertex]:
        return iter(self._vertices)

    def __len__(self) -> int:
        return len(self._vertices)

    def number(self, vertex: Vertex) -> int:
        """The number of a vertex, which is the next free one if the vertex is new."""
        number = self._numbers.setdefault(vertex, len(self._vertices))
        if number == len(self._vertices):
            self._vertices.append(vertex)
        return number


def grouped(pairs: Iterable[tuple[Vertex, Item]]) -> dict[Vertex, list[Item]]:
    """For each vertex, the items that are paired with it. Any other vertex has the empty list.

    >>> successors = grouped([(0, 1), (0, 2), (1, 2)])
    >>> successors[0], successors[2]
    ([1, 2], [])
    """
    items: dict[Vertex, list[Item]] = defaultdict(list)
    for vertex, item in pairs:
        items[vertex].append(item)
    return items


def reached(successors: Mapping[Vertex, Sequence[Vertex]], starts: Iterable[Vertex]) -> set[Vertex]:
    """The starts, and all vertices to which a path leads from one of them."""
    seen = set(pending := list(starts))
    while pending:
        fresh = set(successors[pending.pop()]) - seen
        seen |= fresh
        pending += fresh
    return seen


def cycles(successors: Mapping[Vertex, Sequence[Vertex]]) -> list[set[Vertex]]:
    """The strongly connected components that hold a cycle, in the order of their first vertices.

    It takes linear time, by the two searches of Kosaraju and Sharir.

    >>> cycles({0: [1], 1: [2], 2: [1]})
    [{1, 2}]
    """
    predecessors = grouped((other, vertex) for vertex, row in successors.items() for other in row)
    root: dict[Vertex, Vertex] = {}
    for start in reversed(_by_finish(successors)):
        pending = [start]
        while pending:
            if (vertex := pending.pop()) not in root:
                root[vertex] = start
                pending += predecessors[vertex]
    components: dict[Vertex, set[Vertex]] = {}
    for vertex, row in successors.items():
        if any(root[other] == root[vertex] for other in row):
            components.setdefault(root[vertex], set()).add(vertex)
    return list(components.values())


def _by_finish(successors: Mapping[Vertex, Sequence[Vertex]]) -> list[Vertex]:
    """The vertices in the order in which a depth-first search leaves them."""
    order, seen = [], set()
    pending = [(vertex, False) for vertex in successors]
    while pending:
        vertex, finished = pending.pop()
        if finished:
            order.append(vertex)
        elif vertex not in seen:
            seen.add(vertex)
            pending += [(vertex, True), *((other, False) for other in successors[vertex])]
    return order
