"""One test of the counts of all k! patterns of a length together.

The counts add up to the number of windows. And each pattern of length k - 1 begins as many windows
as it ends, apart from the ends of the pieces. So the counts lie close to a space of dimension
k! - (k - 1)!, and only there do they vary as much as a normal law needs. The test projects their
deviations onto that space. Its statistic is the squared length of the projection, measured by the
projection's exact covariance, so its mean is exactly that dimension. Its law is about chi-squared.
"""

from collections import defaultdict
from itertools import permutations
from math import comb, erfc, exp, factorial, lgamma, log, sqrt
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cwilf.counting.moments import part_of
from cwilf.ordinal.windows import Pieces
from cwilf.patterns.pattern import Pattern

Matrix = NDArray[np.float64]


class JointTest(NamedTuple):
    """`p` is the chance that a chi-squared variable with `df` degrees of freedom is as large."""

    statistic: float
    df: int
    p: float


def all_patterns(length: int) -> list[Pattern]:
    """In lexicographic order."""
    return list(map(Pattern, permutations(range(1, length + 1))))


def joint_test(counts: NDArray[np.intp], length: int, pieces: Pieces) -> JointTest:
    """Test the counts of `all_patterns` of a length, in a series of these pieces.

    For length 2 this is the square of z for the ascents: here (8 - 5.5)^2 over the variance 13/12.

    >>> round(joint_test(np.array([8, 3]), 2, {12: 1}).statistic * 13 / 12, 9)
    6.25
    """
    bound = _constraints(length)
    deviations = counts - counts.mean()
    deviations -= bound @ (bound.T @ deviations)
    matrix = covariances(length, pieces)
    scale = matrix[0, 0]
    matrix -= bound @ (bound.T @ matrix)
    # Outside the space, a multiple of the identity makes the matrix regular and changes nothing.
    matrix -= (matrix @ bound - scale * bound) @ bound.T
    statistic = max(float(deviations @ np.linalg.solve(matrix, deviations)), 0.0)
    df = len(counts) - bound.shape[1]
    return JointTest(statistic, df, chi_squared_tail(statistic, df))


def _constraints(length: int) -> Matrix:
    """Orthonormal columns that span the sum of the counts, and the balance of each shorter one."""
    shorter = {pattern: i for i, pattern in enumerate(all_patterns(length - 1))}
    balances = np.zeros((factorial(length), len(shorter)))
    for row, pattern in zip(balances, all_patterns(length), strict=True):
        row[shorter[part_of(pattern, 0, length - 1)[0]]] += 1
        row[shorter[part_of(pattern, 1, length)[0]]] -= 1
    balances[:, 0] = 1  # the balances add up to 0, so the sum can take the place of one
    return np.asarray(np.linalg.qr(balances)[0], np.float64)


def covariances(length: int, pieces: Pieces) -> Matrix:
    """The covariances of the counts of `all_patterns`, summed over the pieces.

    This is the sum over shifts of `counting.moments.covariance`, for all pairs at once.
    """
    patterns = all_patterns(length)
    binomials = np.array([[comb(g + h, g) for h in range(length)] for g in range(length)], float)
    half = np.zeros((len(patterns), len(patterns)))  # from the pairs whose second window is later
    for shift in range(length):
        span = length + shift
        pairs = sum(count * max(n - span + 1, 0) for n, count in pieces.items()) / (
            1 if shift else 2
        )
        half -= pairs / len(patterns) ** 2
        ends, beginnings = _by_part(patterns, shift, length), _by_part(patterns, 0, length - shift)
        for shared, (rows, our_gaps) in ends.items():
            columns, their_gaps = beginnings[shared]
            chances = np.full((len(rows), len(columns)), pairs / factorial(span))
            for ours, theirs in zip(np.transpose(our_gaps), np.transpose(their_gaps), strict=True):
                chances *= binomials[np.ix_(ours, theirs)]
            half[np.ix_(rows, columns)] += chances
    return half + half.T


_Group = tuple[list[int], list[tuple[int, ...]]]  # the numbers of some patterns, and their gaps


def _by_part(patterns: list[Pattern], start: int, stop: int) -> dict[Pattern, _Group]:
    groups: dict[Pattern, _Group] = defaultdict(lambda: ([], []))
    for number, pattern in enumerate(patterns):
        reduced, gaps = part_of(pattern, start, stop)
        groups[reduced][0].append(number)
        groups[reduced][1].append(gaps)
    return groups


def chi_squared_tail(statistic: float, df: int) -> float:
    """The chance that a chi-squared variable is at least the statistic.

    >>> round(chi_squared_tail(9.4877, 4), 5)
    0.05
    """
    # It is a sum of the terms x^a e^-x / a! of a Poisson law, at a = df/2 - 1, df/2 - 2, ...
    if (x := statistic / 2) == 0:
        return 1.0
    powers = (twice / 2 for twice in range(df % 2, df, 2))
    terms = sum(exp(a * log(x) - x - lgamma(a + 1)) for a in powers)
    return min(terms + (erfc(sqrt(x)) if df % 2 else 0), 1.0)
