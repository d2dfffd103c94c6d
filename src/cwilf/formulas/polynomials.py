"""FLINT's numbers and polynomials as formulas. Importing this module does not import FLINT."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, TypeAlias

from cwilf.formulas.tree import ZERO, Formula, Name, add, divide, formula, multiply, power

if TYPE_CHECKING:
    from flint import fmpq, fmpq_mpoly, fmpq_poly, fmpz

Rational: TypeAlias = "int | fmpz | fmpq"


def rational(number: Rational) -> Formula:
    """A whole number or a fraction."""
    if number.denominator == 1:
        return formula(int(number.numerator))
    return divide(int(number.numerator), int(number.denominator))


def expanded(terms: Iterable[tuple[Sequence[int], Rational]], bases: Sequence[Formula]) -> Formula:
    """The sum of some monomials, each given by the powers of the bases and a coefficient.

    >>> from cwilf.formulas.writer import written
    >>> written(expanded([((2,), 3), ((0,), -1)], [Name("z")]))
    '3*z**2 - 1'
    """
    return add(
        *(multiply(rational(c), *map(power, bases, map(int, powers))) for powers, c in terms)
    )


def as_formula(polynomial: "fmpq_mpoly") -> Formula:
    """A polynomial multiplied out, in FLINT's order of terms."""
    return expanded(polynomial.terms(), list(map(Name, polynomial.context().names())))


def factored(polynomial: "fmpq_mpoly") -> Formula:
    """The product of the irreducible factors, with the single variables first."""
    if not polynomial:
        return ZERO
    constant, factors = polynomial.factor()
    factors.sort(key=lambda pair: (len(pair[0]) > 1, str(pair[0])))
    return multiply(rational(constant), *(power(as_formula(f), int(e)) for f, e in factors))


def factored_in(variable: Formula, polynomial: "fmpq_poly") -> Formula:
    """As `factored`, for a polynomial in one variable."""
    constant, factors = polynomial.factor()
    falling = [([((i,), c) for i, c in enumerate(f.coeffs())][::-1], e) for f, e in factors]
    return multiply(rational(constant), *(power(expanded(f, [variable]), e) for f, e in falling))
