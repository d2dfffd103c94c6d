"""The splitting bound: bound the tail of w = 1/F by splitting long clusters in two.

Let v_n be the number of clusters of length n over n!, for a set in which no pattern contains
another and none is longer than k. It bounds the coefficient of z^n in w. Let V be the sum of
v_n r^n up to N >= k, and T the sum of the rest.

In a cluster longer than N, the marked occurrences that end by N form a cluster of some length l,
with N - k + 1 < l <= N. Split there, and unmark the occurrences that straddle the split. At most s
occurrences can do so, and so they were marked in one of at most 2^s ways. After fewer than k free
entries there remains a second cluster, independent of the first, or nothing. So

    T <= H (1 + V + T),  where  H = 2^s (1 + r + ... + r^(k-1)) A,

and A is the sum of v_l r^l over those l. This bounds T wherever H < 1.

It is often far better to split one occurrence later. That occurrence adds d > N - l entries, and
they must be in the order of the last d entries of a pattern. If c_d orders are possible, the chance
of that is c_d/d!, whatever the first l entries are. So A may also be the sum of v_l r^(l+d) c_d/d!
over all such l and d. For one pattern of length 8, this gains about three decimal places.
"""

from collections import defaultdict
from collections.abc import Sequence
from functools import cache
from math import factorial

from flint import fmpq, fmpq_poly

from cwilf import limits
from cwilf.counting import series
from cwilf.counting.sizes import straddling
from cwilf.growth.fixed import Fixed
from cwilf.growth.pole import Series
from cwilf.patterns.pattern import Pattern, reduction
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

    >>> [has_one_sign(PatternSet([Pattern(p)])) for p in [(1, 3, 2), (1, 2, 3)]]
    [True, False]
    """
    powers_of_two = {d & -d for d in _chances(patterns)}
    return len(powers_of_two) == len({member.length for member in patterns}) == 1


def reciprocal(
    patterns: PatternSet, avoiders: Sequence[int], doubled: Sequence[int] | None, bits: int
) -> Series:
    """The series of w at t = 0, from P_n(0) and from P_n(2), whose clusters all weigh 1.

    The latter may be left out if `has_one_sign`.
    For the pattern 21, w is exp(-z). Here are its first terms, and a bound on the others at z = 1:

    >>> w = reciprocal(PatternSet([Pattern([2, 1])]), [1] * 5, [1, 1, 3, 13, 75], 64)
    >>> w.head, float(w.tail(fmpq(1))) < 0.5
    (1/24*x^4 + (-1/6)*x^3 + 1/2*x^2 + (-1)*x + 1, True)
    """
    k, size, ways = patterns.length, len(avoiders), 2 ** straddling(patterns)
    w = series.inverse(series.exponential(avoiders), size)
    v = fmpq_poly([1, -1]) - (series.inverse(series.exponential(doubled), size) if doubled else w)
    v = fmpq_poly(list(map(abs, v.numer().coeffs())), v.denom())

    def last(count: int) -> fmpq_poly:
        return v - v.truncate(max(size - count, 0))

    choices = [last(k - 1)]
    if chances := _chances(patterns):
        later = (last(d).left_shift(d) * chance for d, chance in chances.items())
        choices.append(sum(later, fmpq_poly()))
    # To round the negatives down is to round these up.
    whole, *beginnings = (Fixed.near(-polynomial, bits) for polynomial in (v, *choices))

    @cache
    def tail(r: fmpq) -> fmpq | None:
        h = ways * fmpq_poly([1] * k)(r) * min(a.majorant(r) for a in beginnings)
        return h * (1 + whole.majorant(r)) / (1 - h) if h < 1 and size > k else None

    return Series(w, size, tail)


def _chances(patterns: PatternSet) -> dict[int, fmpq]:
    """c_d/d!, for each number d of entries that an occurrence can add to a cluster.

    It is empty for a large set.
    """
    members = patterns.expanded().patterns if patterns.size <= _COMPARED else []
    orders: dict[int, set[Pattern]] = defaultdict(set)
    for later in members:
        for shared in {size for earlier in members for size in earlier.overlaps(later)}:
            orders[len(later) - shared].add(reduction(later[shared:]))
    return {d: fmpq(len(possible), factorial(d)) for d, possible in orders.items()}
