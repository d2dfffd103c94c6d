"""The members of a family and their cluster numbers, with none of cwilf's code."""

from collections import Counter
from functools import cache
from itertools import product

import sympy


def member(family, values):
    """The entries, or None where a run would have a negative length."""
    entries = []
    for item in family.split(","):
        first, last = (sympy.sympify(end) for end in (item.split("..") * 2)[:2])
        step = 1 if (last - first).subs({"k": 10**4, "m": 10**8}) >= 0 else -1
        first, last = int(first.subs(values)), int(last.subs(values))
        if (last - first) * step < -1:
            return None
        entries += range(first, last + step, step)
    return tuple(entries)


def points(data, size):
    """The values that meet the conditions of a certificate, from the least: `size` of them."""
    if "parameter" in data:
        return [{"m": data["parameter"]["from"] + i} for i in range(size)]
    met = sympy.lambdify(sympy.symbols("k m"), list(map(sympy.sympify, data["conditions"])))
    pairs = sorted((m, k) for k, m in product(range(-3, 20), repeat=2) if all(met(k, m)))
    return [{"k": k, "m": m} for m, k in pairs[:size]]


def _orders(pattern, starts):
    """The permutations with an occurrence at each start: linear extensions, set by set."""
    below = [0] * (starts[-1] + len(pattern))
    for start, i, j in product(starts, range(len(pattern)), range(len(pattern))):
        below[start + j] |= (pattern[i] < pattern[j]) << start + i
    level = {0: 1}
    for _ in below:
        larger = Counter()
        for (placed, count), (i, lower) in product(level.items(), enumerate(below)):
            if not placed >> i & 1 and not lower & ~placed:
                larger[placed | 1 << i] += count
        level = larger
    return sum(level.values())


@cache
def clusters(pattern, n):
    """The number of clusters by their length, up to n, and their number of marked occurrences."""
    numbers, pending = Counter(), [(0,)]
    while pending:
        starts = pending.pop()
        if starts[-1] + len(pattern) <= n and (count := _orders(pattern, starts)):
            numbers[starts[-1] + len(pattern), len(starts)] += count
            pending += [(*starts, starts[-1] + shift) for shift in range(1, len(pattern))]
    return numbers
