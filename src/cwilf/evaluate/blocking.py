"""Blocking: change the order of the loops, so that a cell is used again while it is at hand.

It is loop tiling on two levels. Each is valid only under a condition, which its function states.

- **Several rows at once.** The innermost loop takes the cells with one s_1 from a few neighbouring
  rows. They share the load and the store of a prefix sum across the rows, and the processor works
  on their prefix sums along the rows side by side.
- **Two lengths in one pass.** Let an edge with the lag L write a large array over itself. The pass
  for length n + L then follows a few slices behind that for length n, and finds them in the cache.
  The array goes to and from memory half as often.
"""

from collections.abc import Sequence
from dataclasses import replace

from cwilf.evaluate.nests import Nest, Program, Tandem
from cwilf.evaluate.network import Edge, Network
from cwilf.systems.weight import ONE

ROWS = 4  # each needs two or three of the sixteen vector registers of AVX2


def may_take_rows(rows: int, downward: Sequence[bool], in_place: Edge | None) -> bool:
    """Whether a nest with loops in these directions may take so many rows at once.

    Each row keeps its order, and so does each column, so all prefix sums stay the same. What
    changes is that a row is begun before the row above it is finished. That matters only to an edge
    that writes in place with two axes, for there the rows of a group read each other's cells. It
    reads the cell (s_1 - a, s_2 - b) to write (s_1, s_2), and going down s_2, that cell is still
    the old one if a = 0, if s_1 goes down too, or if the row lies outside the group.
    """
    if len(downward) != 2 or in_place is None:
        return len(downward) >= 2
    (_, a), (_, b) = in_place.placement
    return a == 0 or downward[0] or b >= rows


def with_two_lengths(network: Network, edge: Edge) -> Network | None:
    """The network in which this edge, which writes in place, may do two lengths in one pass.

    The lengths then come in the order n, n + L, n + 1, n + 1 + L, and so on. So length n + L may
    need nothing from the lengths n to n + L - 1 but this one array: *every other edge has no lag,
    or one above L*. And the second pass, which starts L slices higher, must not catch up with the
    first: *the edge shifts a slice by at most L*.

    A late edge into the array has too short a lag as it stands. But only this edge sees what it
    adds, so it is **deferred**: added when the array is read, L lengths later.
    """
    node, lag = edge.target, edge.lag
    if any(e.source == node and e.lag for e in network.edges if e != edge):
        return None
    edges = []
    for other in network.edges:
        if other.late and other.target == node:
            only_splits = all(move.kind == "split" for move in other.moves)
            if not (only_splits and network.is_aligned(other) and other.weight == ONE):
                return None
            pairs = zip(other.placement, edge.placement, strict=True)
            placement = tuple((axis, first + second) for (axis, first), (_, second) in pairs)
            other = other._replace(
                lag=other.lag + lag, placement=placement, late=False, deferred=True
            )
        edges.append(other)
    steady = (e for e in edges if e != edge and network.last[e.source] is None)
    if edge.placement[-1][1] > lag or any(0 < other.lag <= lag for other in steady):
        return None
    return replace(network, edges=tuple(edges))


def in_pairs(
    lengths: range, nests: Sequence[Nest], again: Sequence[Nest], row: int, lag: int, slices: int
) -> list[Program]:
    """Programs for these lengths that take them in pairs, n with n + `lag`, as far as they can.

    `again` is the same nests with prefix sums of their own, and `row` is that of the large array in
    the table. It must be *touched by one nest alone*, since at length n it is gone at once.
    """
    touching = [
        i
        for i, nest in enumerate(nests)
        if any(row - lag <= a.row <= row for a in (nest.own, *(s.array for s in nest.numbers)))
    ]
    paired = len(lengths) // (2 * lag) * 2 * lag if len(touching) == 1 else 0
    single = Program(list(lengths[paired:]), list(nests))
    if not paired:
        return [single]
    i, later = touching[0], [nest.shifted(lag) for nest in again]
    tandem = Tandem(nests[i], later[i], slices)
    firsts = [n for n in lengths[:paired] if (n - lengths.start) // lag % 2 == 0]
    return [
        Program(firsts, [*nests[:i], *later[:i], tandem, *nests[i + 1 :], *later[i + 1 :]]),
        single,
    ]
