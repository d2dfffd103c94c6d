"""Match the shapes of windows one entry at a time, with only the comparisons that they need.

The shapes share a tree. A node stands for the first few entries of some shapes, and knows which of
these entries later comparisons will need. A **match** is a node whose comparisons the last entries
of a permutation have passed. It gives each entry that it needs by its number among the tracked
entries. For the pattern 132, the node after two entries needs both; for 123, only the second.

A window of a cycle may wrap round the end. Its last entries are the first of the permutation, so
they are matched first. The match then waits, and at each later entry tries to begin the rest.
"""

from bisect import bisect
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from cwilf.patterns.orders import Shape, below, relations_of
from cwilf.patterns.pattern import Pattern
from cwilf.patterns.query import Window

NEW = -1  # stands for the entry that is appended, among the numbers of the tracked ones
Check = tuple[tuple[int, ...], tuple[int, ...]]  # the earlier positions just below and just above
Match = tuple["Node", tuple[int, ...]]


class Occurrence(NamedTuple):
    """A way in which a window can end at the last entry."""

    window: int  # its number
    wrapped: int  # how many of its entries lie before the end of a cycle, if it wraps round


class Node:
    """The first `depth` entries of `shape`, and of the other shapes that begin in the same way.

    If it `waits`, a match stays at it while any number of entries pass.
    """

    __slots__ = ("children", "depth", "needs", "shape", "unless", "waits", "wanted")

    def __init__(self, depth: int, waits: bool = False, shape: Shape | None = None) -> None:
        self.depth, self.waits, self.shape = depth, waits, shape
        self.children: dict[Check, Node] = {}
        self.needs: tuple[int, ...] = ()  # positions
        self.wanted: list[Occurrence] = []  # those of which a shape is complete here
        self.unless: list[Occurrence] = []  # those that a shape which is complete here rules out


def beginnings(windows: Sequence[Window], cyclic: bool, least_first: bool) -> frozenset[Match]:
    """The matches before any entry. With `least_first`, the first entry will be the least."""
    anywhere, at_start = Node(0, waits=True), Node(0)
    wrapping: dict[int, Node] = defaultdict(lambda: Node(0))  # by the entries that come first
    for number, window in enumerate(windows):
        for wrapped in range(window.length if cyclic else 1):
            root = at_start if window.start else anywhere
            root = wrapping[window.length - wrapped] if wrapped else root
            for wanted, shapes in ((True, window.wanted), (False, window.unless)):
                for shape in shapes:
                    relations = relations_of(shape) if wrapped and least_first else ()
                    if any(higher == wrapped for _, higher in relations):
                        continue  # it would put an entry below the least
                    leaf = _insert(root, shape, wrapped)
                    (leaf.wanted if wanted else leaf.unless).append(Occurrence(number, wrapped))
    roots = [root for root in (anywhere, at_start, *wrapping.values()) if root.children]
    for root in roots:
        _note_needs(root)
    return frozenset((root, ()) for root in roots)


def least_letters(matches: Iterable[Match]) -> int:
    """About the letters of a system that begins with these matches, before it is built.

    Each node gives a state, with a transition for each gap between the entries that it needs.
    """
    nodes, letters = [node for node, _ in matches], 0
    while nodes:
        if (node := nodes.pop()).children:
            nodes += node.children.values()
            letters += (len(node.needs) + 1) ** 2
    return letters


def advanced(matches: Iterable[Match], tracked: int) -> list[tuple[list[Match], set[Occurrence]]]:
    """What one more entry does, by the number of the tracked entries that lie below it.

    That is the matches after it, in which it is `NEW`, and the occurrences that it completes.
    """
    alive: list[list[Match]] = [[] for _ in range(tracked + 1)]
    complete: list[list[Node]] = [[] for _ in alive]
    for node, entries in matches:
        if node.waits:
            for row in alive:
                row.append((node, entries))
        entry_at = dict(zip((*node.needs, node.depth), (*entries, NEW), strict=True)).__getitem__
        for (lower, higher), child in node.children.items():
            low = max(map(entry_at, lower)) + 1 if lower else 0
            high = min(map(entry_at, higher)) if higher else tracked
            if child.children:
                match = child, tuple(map(entry_at, child.needs))
                for row in alive[low : high + 1]:
                    row.append(match)
            if child.wanted or child.unless:
                for nodes in complete[low : high + 1]:
                    nodes.append(child)
    return [(row, _occurrences(nodes)) for row, nodes in zip(alive, complete, strict=True)]


def _occurrences(nodes: list[Node]) -> set[Occurrence]:
    occurrences: set[Occurrence] = set()
    for node in nodes:
        occurrences.update(node.wanted)
    for node in nodes:
        occurrences.difference_update(node.unless)
    return occurrences


def _checks(shape: Shape, wrapped: int) -> Iterator[Check]:
    """In the order in which the entries come, without the comparisons that others imply."""
    k = shape.length
    if isinstance(shape, Pattern):  # a total order has one neighbour on each side, at most
        values, positions = (*shape[wrapped:], *shape[:wrapped]), list[int]()
        for position, value in enumerate(values):
            rank = bisect(positions, value, key=values.__getitem__)
            yield tuple(positions[:rank][-1:]), tuple(positions[rank : rank + 1])
            positions.insert(rank, position)
        return
    lower = below(k, tuple(((a - wrapped) % k, (b - wrapped) % k) for a, b in relations_of(shape)))
    for position in range(k):
        less = [i for i in range(position) if i in lower[position]]
        more = [i for i in range(position) if position in lower[i]]
        implied = set[int]().union(*(lower[i] for i in less))
        yield (
            tuple(i for i in less if i not in implied),
            tuple(i for i in more if lower[i].isdisjoint(more)),
        )


def _insert(node: Node, shape: Shape, wrapped: int) -> Node:
    for depth, check in enumerate(_checks(shape, wrapped), 1):
        if check not in node.children:
            waits = wrapped > 0 and depth == shape.length - wrapped
            node.children[check] = Node(depth, waits, shape)
        node = node.children[check]
    return node


def _note_needs(node: Node) -> None:
    needs: set[int] = set()
    for (lower, higher), child in node.children.items():
        _note_needs(child)
        needs.update(lower, higher, child.needs)
    node.needs = tuple(sorted(needs - {node.depth}))
