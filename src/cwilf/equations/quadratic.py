"""Guess a solution of functional equations with one catalytic variable, at t = 0.

Each unknown is sought as a quotient of polynomials in x1, z and c, where c is the square root that
the total needs.
"""

from collections.abc import Sequence
from math import prod
from typing import NamedTuple

from cwilf.equations import guessing
from cwilf.equations.fitting import combination, relations
from cwilf.equations.functional import Functional
from cwilf.equations.ring import ONE, ZERO, C, N, Polynomial, T, X, Z, by_powers, primitive
from cwilf.evaluate import exact
from cwilf.formulas.polynomials import factored
from cwilf.formulas.tree import Formula, divide

_POWERS_OF_X, _POWERS_OF_Z = 5, 10  # in a fit; a wider one would take seconds
_TERMS = 44  # of each series: more than the 40 coefficients that a fit has for each power of x1


class Solution(NamedTuple):
    """Each unknown as a quotient of polynomials in x1, z and c."""

    radicand: Formula  # the square of c
    numerators: tuple[Formula, ...]
    denominators: tuple[Formula, ...]
    total: Formula  # their sum at x1 = 1


def radicand(counts: Sequence[int]) -> Polynomial | None:
    """The polynomial whose square root the ordinary series of the counts seems to need.

    It is 1 if the series is rational, and None if no square root will do.

    >>> from math import comb
    >>> radicand([comb(2 * n, n) for n in range(2 * _TERMS)])
    -4*z + 1
    """
    if (equation := guessing.algebraic(counts[: 2 * _TERMS]).result) is None:
        return None
    parts = by_powers(equation.polynomial, "c")
    if max(parts) != 2:
        return ONE if max(parts) == 1 else None
    discriminant = parts.get(1, ZERO) ** 2 - 4 * parts[2] * parts.get(0, ZERO)
    odd = prod((factor for factor, times in discriminant.factor()[1] if times % 2), start=ONE)
    return odd / constant if (constant := odd.subs({"z": 0})) else None


def solve(functional: Functional, square: Polynomial) -> Solution | None:
    """A guess for the unknowns, given the `radicand` of their total. None if one does not fit."""
    end, root = Z**_TERMS, ONE
    for _ in range(_TERMS):  # each round gains at least one term
        root = (root + (square - root**2) / 2) % end
    series = [ZERO for _ in functional.unknowns]
    for current in exact.layers(functional.system, _TERMS - 1):
        for state, layer in current.items():
            for gaps, count in layer.items():
                monomial = functional.unknowns[state].monomial(gaps)
                series[state] += count * X ** monomial.degree("x1") * Z ** monomial.degree("z")
    quotients = [_quotient(unknown, None if square.is_one() else root) for unknown in series]
    if not all(quotients):
        return None
    tops, bottoms = zip(*(map(factored, pair) for pair in quotients), strict=True)
    top, bottom = ZERO, ONE
    for above, below in ((part.subs({"x1": 1}) for part in pair) for pair in quotients):
        top, bottom = top * below + above * bottom, bottom * below
    # The conjugate takes the root out of the denominator.
    conjugate = (bottom % (C**2 - square)).compose(N, X, -C, Z, T)
    top, bottom = primitive([part * conjugate % (C**2 - square) for part in (top, bottom)])
    return Solution(factored(square), tops, bottoms, divide(factored(top), factored(bottom)))


def _quotient(series: Polynomial, root: Polynomial | None) -> list[Polynomial]:
    """A numerator and a denominator of least degree in x1, so that the kernel has cancelled.

    The list is empty if no quotient fits.
    """
    end, roots = Z**_TERMS, [(ONE, ONE), (C, root)] if root else [(ONE, ONE)]
    for width in range(1, _POWERS_OF_X + 1):
        monomials = [X**i * Z**j for j in range(_POWERS_OF_Z) for i in range(width)]
        basis = [m * symbol for m in monomials for symbol, _ in roots]
        values = [m * value for m in monomials for _, value in roots]
        columns = [(value * part % end).to_dict() for value in values for part in (-ONE, series)]
        if fits := relations(columns):
            return primitive([combination(fits[0][side::2], basis) for side in (0, 1)])
    return []
