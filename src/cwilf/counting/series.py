"""Exact power series over the rationals, by FLINT, and the step from clusters to permutations.

That step is F = 1/(1 - z - G) in exponential generating functions: the cluster method of Goulden
and Jackson (Combinatorial Enumeration, 1983).
"""

from collections.abc import Sequence
from math import factorial

from flint import fmpq_poly, fmpz


def by_inversion(clusters: Sequence[Sequence[int]]) -> list[list[int]]:
    """P_n from C_n for integers, where row r of each is the coefficient of a power r.

    The clusters of 132, each occurrence weighing -1, give its avoiders:

    >>> by_inversion([[0, 0, 0, -1, 0, 3]])
    [[1, 1, 2, 5, 16, 63]]
    """
    size = len(clusters[0])
    parts = [exponential(row) for row in clusters]
    counts = [inverse(fmpq_poly([1, -1]) - parts[0], size)]
    for r in range(1, len(parts)):
        gain = sum((parts[r - i].mul_low(counts[i], size) for i in range(r)), fmpq_poly())
        counts.append(counts[0].mul_low(gain, size))
    return [_times_factorials(series, size) for series in counts]


def reciprocal(terms: Sequence[int]) -> list[int]:
    """The derivatives at 0 of 1/F from those of F, where F(0) = 1.

    >>> reciprocal([1, 1, 1, 1])  # exp(z)
    [1, -1, 1, -1]
    """
    return _times_factorials(inverse(exponential(terms), len(terms)), len(terms))


def exponential(terms: Sequence[int]) -> fmpq_poly:
    """The sum of terms[n] z^n / n!."""
    scaled, scale = [], fmpz(1)
    for n in reversed(range(len(terms))):
        scaled.append(scale * terms[n])
        scale *= n
    return fmpq_poly(scaled[::-1], factorial(len(terms) - 1))


def inverse(series: fmpq_poly, size: int) -> fmpq_poly:
    """The first `size` terms of 1/series, by Newton's iteration.

    FLINT's own series would need its global precision changed.
    """
    if size == 1:
        return fmpq_poly([1 / series[0]])
    half = (size + 1) // 2
    start = inverse(series, half)
    error = series.truncate(size).mul_low(start, size).right_shift(half)
    return start - start.mul_low(error, size - half).left_shift(half)


def determinant(rows: list[list[fmpq_poly]], size: int) -> fmpq_poly:
    """The first `size` terms of the determinant of a matrix of series. The matrix is used up.

    It must be the identity at z = 0, so that each pivot of the elimination is a unit.
    """
    product = fmpq_poly([1])
    while rows:
        pivot, *rest = rows.pop()[::-1]
        product, unit = product.mul_low(pivot, size), inverse(pivot, size)
        for row in rows:
            if factor := row.pop().mul_low(unit, size):
                row[:] = [a - factor.mul_low(b, size) for a, b in zip(row, rest[::-1], strict=True)]
    return product


def _times_factorials(series: fmpq_poly, size: int) -> list[int]:
    numerator, denominator = series.numer(), series.denom()
    terms, scale = [], fmpz(1)
    for n in range(size):
        common = denominator.gcd(n or 1)
        denominator, scale = denominator // common, scale * ((n or 1) // common)
        terms.append(int(numerator[n] * scale // denominator))
    return terms
