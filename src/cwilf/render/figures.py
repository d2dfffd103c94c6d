"""Pictures that explain: a permutation, the overlaps of a pattern, the poset of a cluster."""

from collections.abc import Sequence
from itertools import accumulate, pairwise

from cwilf.patterns.pattern import Pattern, reduction
from cwilf.render.document import Dot, Drawing, Rectangle
from cwilf.systems.posets import entries_of, hasse

DRAWN = 10  # the longest pattern whose clusters are drawn
GRID = 200  # the levels that a plot tells apart
_SIDE = 20  # of the plot of a long permutation, in the units of a drawing


def plot(pattern: Pattern) -> Drawing:
    """The values of a pattern against their positions, joined by a line."""
    return _path(pattern)._replace(title=str(pattern))


def _path(entries: Sequence[int]) -> Drawing:
    dots = [Dot(position, value) for position, value in enumerate(entries, 1)]
    return Drawing("", dots, list(pairwise(range(len(dots)))))


def _glued(first: Sequence[int], second: Pattern, shared: int) -> Pattern:
    """A permutation that begins as `first` and ends as `second`, with `shared` entries in both."""
    old = dict(zip(second[:shared], first[-shared:], strict=True))
    values = [value * (len(second) + 1) for value in first]
    for value in second[shared:]:
        below = max((old[v] for v in old if v < value), default=0)
        values.append(below * (len(second) + 1) + value)
    return reduction(values)


def overlap(first: Pattern, second: Pattern, shared: int) -> Drawing:
    """Two occurrences, each in a box. The entries that they share are filled."""
    entries, start = _glued(first, second, shared), len(first) - shared
    dots = [Dot(i + 1, value, filled=start <= i < len(first)) for i, value in enumerate(entries)]
    boxes = [
        Rectangle(
            low + 1 - pad, min(entries[low:high]) - pad, high + pad, max(entries[low:high]) + pad
        )
        for low, high, pad in ((0, len(first), 0.35), (start, len(entries), 0.55))
    ]
    return Drawing(f"overlap {shared}", dots, list(pairwise(range(len(dots)))), boxes)


def starts_of(length: int, overlaps: Sequence[int]) -> list[int]:
    """The positions, from 0, at which the occurrences of a cluster begin.

    >>> starts_of(4, [2, 1])
    [0, 2, 5]
    """
    return list(accumulate((length - shared for shared in overlaps), initial=0))


def poset(pattern: Pattern, overlaps: Sequence[int]) -> Drawing:
    """The Hasse diagram of the cluster with these overlaps. Each entry shows its position."""
    starts = starts_of(len(pattern), overlaps)
    size = starts[-1] + len(pattern)
    rising = sorted(range(len(pattern)), key=pattern.__getitem__)
    steps = {(start + a, start + b) for start in starts for a, b in pairwise(rising)}
    below: list[set[int]] = [set() for _ in range(size)]
    height = [0] * size
    for _ in range(size):
        for a, b in steps:
            below[b] |= below[a] | {a}
            height[b] = max(height[b], height[a] + 1)
    covers = sorted((a, b) for a, b in steps if not any(a in below[c] for c in below[b]))
    column = [
        next(i for i, start in enumerate(starts) if e < start + len(pattern)) for e in range(size)
    ]
    dots = [Dot(1 + 1.8 * column[e], 1 + 1.1 * height[e], str(e + 1)) for e in range(size)]
    return Drawing(f"a cluster with overlaps {', '.join(map(str, overlaps))}", dots, covers)


def hasse_diagram(below: Sequence[int], labels: Sequence[str], hollow: int, title: str) -> Drawing:
    """The Hasse diagram of a poset, with each entry above those that it covers.

    `below[i]` has a bit for each entry less than the entry i, and `hollow` for each to draw open.
    """
    neighbours, cells, taken = hasse(below), dict[int, tuple[int, int]](), set[tuple[int, int]]()
    covers = []
    for entry in sorted(range(len(below)), key=lambda e: below[e].bit_count()):
        lower = list(entries_of(neighbours[entry] & below[entry]))
        height = 1 + max((cells[other][1] for other in lower), default=0)
        column = max((cells[other][::-1] for other in lower), default=(0, 0))[1]
        while (column, height) in taken:
            column += 1
        cells[entry] = column, height
        # A long edge passes through the cells between its ends.
        taken |= {(cells[o][0], y) for o in lower for y in range(cells[o][1], height)}
        taken.add(cells[entry])
        covers += [(other, entry) for other in lower]
    dots = []
    for entry, label in enumerate(labels):
        column, height = cells[entry]
        bend = 0.35 * (height % 2)  # so that no edge runs through a dot
        dots.append(Dot(1 + 2 * column + bend, 1.2 * height, label, not hollow >> entry & 1))
    return Drawing(title, dots, covers)


def scatter(entries: Sequence[int]) -> Drawing:
    """A permutation of any length, in a square of one size."""
    n = len(entries)
    if n <= _SIDE:
        return _path(entries)
    levels = min(n, GRID)
    cells = {(i * levels // n, (value - 1) * levels // n) for i, value in enumerate(entries)}
    specks = [Dot(1 + _SIDE * x / levels, 1 + _SIDE * y / levels) for x, y in sorted(cells)]
    return Drawing("", specks, boxes=[Rectangle(0.6, 0.6, _SIDE + 1.3, _SIDE + 1.3)], specks=True)
