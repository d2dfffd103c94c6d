"""The polynomials that the derivations share: FLINT's, in n, x1, c, z and t over the rationals."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import reduce
from math import prod

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from cwilf.equations.ratios import evaluated
from cwilf.formulas.tree import Formula

Polynomial = fmpq_mpoly
RING = fmpq_mpoly_ctx.get(("n", "x1", "c", "z", "t"))
N, X, C, Z, T = RING.gens()
ZERO, ONE = RING.constant(0), RING.constant(1)
_MOST_TERMS = 3_000  # of a polynomial in an elimination; a longer one would fill pages


def polynomial_of(formula: Formula) -> Polynomial:
    """The polynomial that a formula stands for. Only numbers may divide in it."""
    return evaluated(formula, RING).top


def shifted(polynomial: Polynomial, by: int, variable: Polynomial = N) -> Polynomial:
    """With `variable` + `by` put for that variable."""
    return polynomial.compose(*(gen + by if gen == variable else gen for gen in RING.gens()))


def falling(value: Polynomial | int, factors: int) -> Polynomial:
    """The falling factorial.

    >>> falling(N, 3)
    n^3 - 3*n^2 + 2*n
    """
    return prod((ONE * value - i for i in range(factors)), start=ONE)


def by_powers(polynomial: Polynomial, name: str) -> dict[int, Polynomial]:
    """The coefficient of each power of one variable. The polynomial may be of any ring.

    >>> by_powers(T * Z**2 + Z**2 + 5, "z")
    {2: t + 1, 0: 5}
    """
    ring = polynomial.context()
    index = ring.variable_to_index(name)
    parts: dict[int, dict[tuple[int, ...], fmpq]] = defaultdict(dict)
    for powers, coefficient in polynomial.terms():
        parts[int(powers[index])][(*powers[:index], 0, *powers[index + 1 :])] = coefficient
    return {exponent: ring.from_dict(terms) for exponent, terms in parts.items()}


def by_monomials(polynomial: Polynomial, leading: int) -> dict[tuple[int, ...], Polynomial]:
    """The coefficient of each monomial in so many of the first variables, by its powers.

    >>> by_monomials(N * X**2 * T + N * X**2 + Z, leading=2)
    {(1, 2): t + 1, (0, 0): z}
    """
    parts: dict[tuple[int, ...], dict[tuple[int, ...], fmpq]] = defaultdict(dict)
    for powers, coefficient in polynomial.terms():
        parts[tuple(map(int, powers[:leading]))][(0,) * leading + powers[leading:]] = coefficient
    return {powers: polynomial.context().from_dict(terms) for powers, terms in parts.items()}


def content(polynomials: Iterable[Polynomial]) -> fmpq:
    """The positive number by which to divide them all, to get coprime integer coefficients."""
    return reduce(fmpq.gcd, (c for part in polynomials for c in part.coeffs()), fmpq(0))


def primitive(polynomials: Sequence[Polynomial]) -> list[Polynomial]:
    """The polynomials without their common factor, and with coprime integer coefficients.

    >>> primitive([Z * T / 2, 3 * Z**2])
    [t, 6*z]
    """
    common = reduce(Polynomial.gcd, sorted(polynomials, key=len))
    parts = [polynomial / common for polynomial in polynomials]
    scale = content(parts)
    return [part / scale for part in parts]


def dependence(rows: Sequence[Sequence[Polynomial]]) -> list[Polynomial] | None:
    """Polynomial multipliers, with no common factor, by which the rows add up to 0.

    This is Gaussian elimination without fractions. It gives None if the rows are independent, and
    raises OverflowError if the polynomials grow too long.

    >>> dependence([[ONE, Z], [T, T * Z]])
    [-t, 1]
    """
    pivots: list[tuple[int, list[Polynomial]]] = []
    width = len(rows[0])
    for i, given in enumerate(rows):
        row = [*given, *(ONE * (i == j) for j in range(len(rows)))]
        for column, pivot in pivots:
            if row[column]:
                row = [a * pivot[column] - b * row[column] for a, b in zip(row, pivot, strict=True)]
                row = primitive(row)
                if max(map(len, row)) > _MOST_TERMS:
                    raise OverflowError
        if not any(row[:width]):
            return row[width:]
        pivots.append((min((j for j in range(width) if row[j]), key=lambda j: len(row[j])), row))
    return None
