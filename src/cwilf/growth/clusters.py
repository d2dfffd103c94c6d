"""The splitting bound: bound the tail of w = 1/F by splitting long clusters in two.

Let v_n be the number of clusters of length n over n!, for a set in which no pattern contains
another and none is longer than k. For n >= 2 it bounds the coefficient of z^n in w. Let V be the
sum of v_n r^n up to N >= k, and T the sum of the rest.

In a cluster longer than N, the marked occurrences that end by N form a cluster of some length l,
with N - k + 1 < l <= N. Split there, and unmark the occurrences that straddle the split. At most s
occurrences can do so, and so they were marked in one of at most 2^s ways. After fewer than k free
entries there remains a second cluster, independent of the first, or nothing. So

    T <= H (1 + V + T),  where  H = 2^s (1 + r + ... + r^(k-1)) A,

and A is the sum of v_l r^l over those l. The second cluster is shorter than the whole, so the
same holds for each partial sum of T. That bounds T wherever H < 1.

It is often far better to follow the next occurrence too. It adds d > N - l entries, and the pattern
says in which order they stand and between which of the shared entries. Let q_d sum, over the
patterns and overlaps that add d entries, the greatest chance of that, whatever the first l entries
are. For one pattern it is at most 1/d!; for a set it may exceed 1. Splitting after this occurrence
shows that A may also be the sum of v_l q_d r^(l+d) over all such l and d. Each further occurrence
has such a chance as well, so with this A there is no need to split at all:

    T <= A/(1 - Q),  where Q is the sum of q_d r^d.

That holds wherever Q < 1. For one pattern of length 8, it gains about five decimal places.
"""

from collections import defaultdict
from collections.abc import Sequence
from functools import cache
from itertools import pairwise
from math import factorial, prod

from flint import fmpq, fmpq_poly

from cwilf import limits
from cwilf.counting import series
from cwilf.counting.sizes import straddling
from cwilf.growth.fixed import Fixed
from cwilf.growth.pole import Series
from cwilf.patterns.sets import PatternSet

_COMPARED = 30  # the most patterns whose overlaps are worth comparing, each with each


def unnested(patterns: PatternSet) -> PatternSet | None:
    """A set with the same avoiders in which no pattern contains another, unless it is too large."""
    least = patterns.condensed().minimal()
    if any(len(p) < word.length for p in least.patterns for word in least.step_words):
        if least.size > limits.CLUSTER_SET_SIZE:
            return None
        return least.expanded().minimal().condensed()
    return least


def has_one_sign(patterns: PatternSet) -> bool:
    """Whether at t = 0 all clusters of one length weigh the same, so that w itself tells v_n.

    That is so if the patterns have one length, and each further occurrence adds an odd multiple
    of one power of two. The length then tells whether the occurrences are odd in number.

    >>> from cwilf import parse
    >>> has_one_sign(parse("132")), has_one_sign(parse("123"))
    (True, False)
    """
    powers_of_two = {d & -d for d in _chances(patterns)}
    return len(powers_of_two) == len({member.length for member in patterns}) == 1


def reciprocal(
    patterns: PatternSet, avoiders: Sequence[int], doubled: Sequence[int] | None, bits: int
) -> Series:
    """The series of w at t = 0, from P_n(0) and from P_n(2), whose clusters all weigh 1.

    The latter may be left out if `has_one_sign`.
    For the pattern 21, w is exp(-z). Here are its first terms, and a bound on the others at z = 1:

    >>> from cwilf import parse
    >>> w = reciprocal(parse("21"), [1] * 5, [1, 1, 3, 13, 75], 64)
    >>> w.head, float(w.tail(fmpq(1))) < 0.5
    (1/24*x^4 + (-1/6)*x^3 + 1/2*x^2 + (-1)*x + 1, True)
    """
    k, size, ways = patterns.length, len(avoiders), 2 ** straddling(patterns)
    w = series.inverse(series.exponential(avoiders), size)
    v = fmpq_poly([1, -1]) - (series.inverse(series.exponential(doubled), size) if doubled else w)
    v = fmpq_poly(list(map(abs, v.numer().coeffs())), v.denom())

    def last(count: int) -> fmpq_poly:
        return v - v.truncate(max(size - count, 0))

    chances = _chances(patterns)
    beyond = sum((last(d).left_shift(d) * q for d, q in chances.items()), fmpq_poly())
    # To round the negatives down is to round these up.
    whole, split, followed = (Fixed.near(-each, bits) for each in (v, last(k - 1), beyond))

    @cache
    def tail(r: fmpq) -> fmpq | None:
        a, bounds = split.majorant(r), []
        if chances:
            a = min(a, longer := followed.majorant(r))
            if (q := sum(q * r**d for d, q in chances.items())) < 1:
                bounds.append(longer / (1 - q))
        if (h := ways * fmpq_poly([1] * k)(r) * a) < 1:
            bounds.append(h * (1 + whole.majorant(r)) / (1 - h))
        return min(bounds, default=None) if size > k else None

    return Series(w, size, tail)


def _chances(patterns: PatternSet) -> dict[int, fmpq]:
    """q_d, for each number d of entries that an occurrence can add. It is empty for a large set.

    The shared entries part the values from 0 to 1 into intervals. If j of the new entries must lie
    in one of length x, in a given order, that has the chance x^j/j!. The product of these chances
    is greatest where each x is j/d.

    >>> from cwilf import parse
    >>> _chances(parse("213"))  # x (1 - x) is at most 1/4
    {2: 1/4}
    """
    members = patterns.expanded().patterns if patterns.size <= _COMPARED else []
    chances: dict[int, fmpq] = defaultdict(fmpq)
    for later in members:
        for shared in {size for earlier in members for size in earlier.overlaps(later)}:
            d, bounds = len(later) - shared, [0, *sorted(later[:shared]), len(later) + 1]
            between = (high - low - 1 for low, high in pairwise(bounds))
            chances[d] += prod(fmpq(j, d) ** j / factorial(j) for j in between)
    return dict(chances)
