"""Guess a recurrence or an algebraic equation from terms, and test it on terms held back.

The coefficients of the equation are the unknowns of a linear system, as in Salvy and Zimmermann's
GFUN (ACM Transactions on Mathematical Software 20, 1994). A **shape** is an order and a degree.
"""

from collections.abc import Callable, Sequence
from math import gcd
from typing import Generic, NamedTuple, TypeVar

from flint import fmpz_mat, fmpz_poly, nmod_mat

from cwilf.equations.algebraic import Algebraic
from cwilf.equations.holonomic import Recurrence
from cwilf.equations.ring import ZERO, C, N, Polynomial, Z

Guess = TypeVar("Guess")
POWERS = 20  # the highest degree in c of an algebraic equation that is tried
_PRIME = 2**61 - 1  # a rank modulo a large prime is quick, and is never above the true rank
_SKIPPED = 5  # a recurrence need not hold for the first terms
_SPARE = 5  # equations beyond the unknowns in the fit, so that no shape fits by chance
_HELD_BACK = 5  # one in so many terms takes no part in the fit, and only confirms it


class Search(NamedTuple, Generic[Guess]):
    """The outcome of trying every shape with at most `unknowns` coefficients."""

    result: Guess | None
    excluded: bool  # no shape has a solution even modulo a prime, which proves that none holds
    unknowns: int
    fitted: int  # the last n in the fit; the terms after it only confirm
    period: int  # of the terms that are not 0
    start: int  # the first n in the fit


def _support(terms: Sequence[int]) -> tuple[int, int]:
    """The first index and the period of the terms that are not 0.

    Zeros give no equations, so to count them would let any recurrence fit.
    """
    indices = [n for n, term in enumerate(terms) if term and n > 1] or [2]
    return indices[0], gcd(*(n - indices[0] for n in indices)) or 1


def recurrence(terms: Sequence[int]) -> Search[Recurrence]:
    """Search for a linear recurrence whose coefficients are polynomials in n.

    >>> from math import factorial
    >>> recurrence([factorial(n) for n in range(40)]).result.polynomials
    [1, -n]
    """
    first, period = _support(terms)
    indices = range(first, len(terms), period)
    fit = len(indices) * (_HELD_BACK - 1) // _HELD_BACK

    def rows(order: int, degree: int) -> list[list[int]]:
        return [
            [n**i * terms[n - j * period] for j in range(order + 1) for i in range(degree + 1)]
            for n in indices[_SKIPPED + order :]
        ]

    # Each order costs an equation, so this leaves spare ones for every shape.
    unknowns, result = max((fit - _SKIPPED - _SPARE) // 2, 0), None
    parts, excluded = _smallest(rows, unknowns, len(indices) - fit, range(unknowns), N)
    if parts and parts[0]:
        by_lag = {j * period: part for j, part in enumerate(parts) if part}
        failing = (
            n
            for n in range(len(terms))
            if n < max(by_lag)
            or sum((f.subs({"n": n}) * terms[n - lag] for lag, f in by_lag.items()), ZERO)
        )
        result = Recurrence.of(by_lag, max(failing, default=-1) + 1)
    last = indices[max(fit - 1, 0)] if indices else 0
    return Search(result, excluded, unknowns, last, period, first + _SKIPPED * period)


def algebraic(terms: Sequence[int]) -> Search[Algebraic]:
    """Search for a polynomial equation in z and the ordinary series c of the terms.

    >>> from math import comb
    >>> algebraic([comb(2 * n, n) // (n + 1) for n in range(40)]).result.polynomial
    c^2*z - c + 1
    """
    first, period = _support(terms)
    size, powers = len(terms[first::period]), [fmpz_poly([1])]
    for _ in range(POWERS):
        powers.append(powers[-1].mul_low(fmpz_poly(list(terms[first::period])), size))

    def rows(order: int, degree: int) -> list[list[int]]:
        columns = [(power, i) for power in powers[: order + 1] for i in range(degree + 1)]
        return [[int(power[n - i]) if i <= n else 0 for power, i in columns] for n in range(size)]

    fit, result = size * (_HELD_BACK - 1) // _HELD_BACK, None
    parts, excluded = _smallest(rows, fit - _SPARE, size - fit, range(1, POWERS + 1), Z**period)
    if parts:
        # The fit was for (c - head) / z^first.
        head, top = sum((terms[n] * Z**n for n in range(first)), ZERO), len(parts) - 1
        scaled = (p * (C - head) ** j * Z ** (first * (top - j)) for j, p in enumerate(parts))
        joined = sum(scaled, ZERO)
        result = Algebraic.of(joined / joined.term_content().gcd(Z ** (first * top)))
    return Search(result, excluded, max(fit - _SPARE, 0), first + (fit - 1) * period, period, first)


def _smallest(
    rows: Callable[[int, int], list[list[int]]],
    unknowns: int,
    held: int,
    orders: range,
    variable: Polynomial,
) -> tuple[list[Polynomial], bool]:
    """The polynomials of a solution of least order, if one also meets the last `held` equations.

    With them comes whether all shapes are excluded.
    """

    def solvable(order: int, degree: int) -> bool:
        matrix = nmod_mat([[e % _PRIME for e in row] for row in rows(order, degree)], _PRIME)
        return bool(matrix.rank() < matrix.ncols())

    # A shape inside another needs no trial of its own.
    widest = {unknowns // (order + 1) - 1: order for order in orders if order < unknowns}
    excluded = bool(widest)
    for degree, order in widest.items():
        if solvable(order, degree):
            excluded = False
            order = next(r for r in orders if solvable(r, degree))
            degree = next(d for d in range(degree + 1) if solvable(order, d))
            equations = rows(order, degree)
            basis, _ = fmpz_mat(equations[:-held]).nullspace()
            solution = [int(basis[i, 0]) for i in range(basis.nrows())]
            errors = fmpz_mat(equations) * fmpz_mat([[e] for e in solution])
            if any(solution) and errors.is_zero():
                scale, parts = gcd(*solution), [ZERO] * (order + 1)
                for index, number in enumerate(solution):
                    j, i = divmod(index, degree + 1)
                    parts[j] = parts[j] + number // scale * variable**i
                return parts, False
    return [], excluded
