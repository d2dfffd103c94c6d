"""Pictures that explain: a pattern, its overlaps, and the poset of a small cluster."""

from collections.abc import Sequence
from itertools import pairwise

from cwilf.patterns.pattern import Pattern, reduction
from cwilf.render.document import Dot, Drawing


def plot(pattern: Pattern) -> Drawing:
    dots = [Dot(place, value) for place, value in enumerate(pattern, 1)]
    return Drawing(str(pattern), dots, list(pairwise(range(len(dots)))))


def _glued(first: Sequence[int], second: Pattern, shared: int) -> Pattern:
    """A permutation that begins as `first` and ends as `second`, with `shared` entries in both."""
    old = dict(zip(second[:shared], first[-shared:], strict=True))
    values = [value * (len(second) + 1) for value in first]
    for value in second[shared:]:
        below = max((old[v] for v in old if v < value), default=0)
        values.append(below * (len(second) + 1) + value)
    return reduction(values)


def overlap(first: Pattern, second: Pattern, shared: int) -> Drawing:
    entries, start = _glued(first, second, shared), len(first) - shared
    dots = [Dot(i + 1, value, filled=start <= i < len(first)) for i, value in enumerate(entries)]
    boxes = [
        (low + 1 - pad, min(entries[low:high]) - pad, high + pad, max(entries[low:high]) + pad)
        for low, high, pad in ((0, len(first), 0.35), (start, len(entries), 0.55))
    ]
    return Drawing(f"overlap {shared}", dots, list(pairwise(range(len(dots)))), boxes)


def poset(pattern: Pattern, overlaps: Sequence[int]) -> Drawing:
    """The Hasse diagram of the cluster with these overlaps. Each entry shows its place."""
    starts = [0]
    for shared in overlaps:
        starts.append(starts[-1] + len(pattern) - shared)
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
    return Drawing(f"poset {', '.join(map(str, overlaps))}", dots, covers)
