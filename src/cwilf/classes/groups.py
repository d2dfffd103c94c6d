"""The groups of sets that are equivalent at sight: by a symmetry, or by their overlaps."""

import random
from collections import defaultdict
from collections.abc import Hashable
from itertools import combinations, permutations
from math import comb, factorial

from cwilf.classes.arguments import overlap_profile
from cwilf.patterns.pattern import Pattern, reduction
from cwilf.patterns.sets import PatternSet

Group = list[tuple[Pattern, ...]]  # a tuple takes far less memory than a PatternSet


def groups(length: int, size: int) -> list[Group]:
    """All sets of `size` patterns of a length. The first of a group is its least.

    >>> [[str(pattern) for (pattern,) in group] for group in groups(3, 1)]
    [['123', '321'], ['132', '213', '231', '312']]
    """
    by_key: dict[Hashable, Group] = defaultdict(list)
    patterns = (tuple.__new__(Pattern, p) for p in permutations(range(1, length + 1)))
    if size > 1:
        orbits = ((members, _orbit(members)) for members in combinations(patterns, size))
        return [orbit for members, orbit in orbits if members == orbit[0]]
    for pattern in patterns:
        first, last = pattern[0], pattern[-1]
        if first > min(last, length + 1 - first, length + 1 - last):
            continue  # an image begins lower
        if pattern == (images := sorted(set(_images(pattern))))[0]:
            overlaps = pattern.overlaps()
            by_key[min(overlap_profile(p, overlaps) for p in images)] += zip(images)
    return list(by_key.values())


def _orbit(members: tuple[Pattern, ...]) -> Group:
    return sorted({tuple(sorted(image)) for image in zip(*map(_images, members), strict=True)})


def _images(pattern: Pattern) -> tuple[Pattern, ...]:
    complement = pattern.complement()
    return pattern, complement, pattern.reverse(), complement.reverse()


def sample(length: int, size: int, count: int) -> tuple[int, list[PatternSet]]:
    """About how many groups there are, and typical members of `count` of them, with no long search.

    A group of single patterns is fixed mostly by the first and last values of its longest overlap,
    and by which of these are the first and the last entry.
    """
    draw = random.Random(0)
    if size > 1 or length < 4:
        sets = [PatternSet(_distinct(length, size, draw)) for _ in range(count)]
        return -(-comb(factorial(length), size) // 4), sets
    overlaps = range(1, length // 2 + 1)
    ways = [comb(length, o) * comb(length - o, o) * max(o * (o - 1), 1) for o in overlaps]
    sets = [
        PatternSet([_overlapping(length, o, draw)]) for o in draw.choices(overlaps, ways, k=count)
    ]
    return sum(ways) // 4, sets


def _distinct(length: int, size: int, draw: random.Random) -> list[Pattern]:
    patterns: set[Pattern] = set()
    while len(patterns) < size:
        patterns.add(Pattern(draw.sample(range(length), length)))
    return sorted(patterns)


def _overlapping(length: int, overlap: int, draw: random.Random) -> Pattern:
    entries = draw.sample(range(length), length)
    last = sorted(entries[-overlap:])
    return Pattern(
        [*entries[:-overlap], *(last[rank - 1] for rank in reduction(entries[:overlap]))]
    )
