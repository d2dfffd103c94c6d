"""Equations in their final form. They hold formulas, which unlike FLINT's polynomials pickle."""

from collections.abc import Sequence
from typing import NamedTuple

from cwilf.equations import recurrence
from cwilf.equations.kernel_before import Kernel
from cwilf.equations.recurrence import Polynomial, by_powers
from cwilf.formulas.polynomials import factored
from cwilf.formulas.tree import (
    ZERO,
    Equation,
    Formula,
    Indexed,
    Name,
    Subs,
    add,
    call,
    derivative,
    divide,
    multiply,
    negate,
    power,
    subtract,
)

_Z = Name("z")


class Ode(NamedTuple):
    """The sum of coefficients[i] times the i-th derivative is rhs."""

    coefficients: tuple[Formula, ...]
    rhs: Formula
    initial: tuple[Formula, ...] = ()

    @staticmethod
    def of(
        coefficients: Sequence[Polynomial], rhs: Polynomial, initial: Sequence[Polynomial] = ()
    ) -> "Ode":
        return Ode(tuple(map(factored, coefficients)), factored(rhs), tuple(map(factored, initial)))

    def equation(self, unknown: str) -> Equation:
        """With the highest derivative alone on the left."""
        function = call(unknown, _Z)
        terms = (multiply(c, derivative(function, "z", i)) for i, c in enumerate(self.coefficients))
        *lower, top = terms
        return Equation(top, add(*map(negate, reversed(lower)), self.rhs))

    def initial_conditions(self, unknown: str) -> list[Equation]:
        function = call(unknown, _Z)
        return [
            Equation(
                Subs(derivative(function, "z", i), "z", ZERO) if i else call(unknown, 0), value
            )
            for i, value in enumerate(self.initial)
        ]


class Recurrence(NamedTuple):
    """It holds from n = `start` on, and for the derivatives of w from `start_for_w` on."""

    equation: Equation
    start: int
    start_for_w: int

    @staticmethod
    def of(found: recurrence.Recurrence, letter: str) -> "Recurrence":
        def term(coefficient: Polynomial, lag: int) -> Formula:
            return multiply(factored(coefficient), Indexed(letter, (subtract(Name("n"), lag),)))

        earlier = (term(-c, lag) for lag, c in sorted(found.coefficients.items()) if lag)
        equation = Equation(term(found.coefficients[0], 0), add(*earlier))
        return Recurrence(equation, found.start, found.start_for_w)


class Algebraic(NamedTuple):
    """A polynomial in c, z and t that is 0: pairs of a power of c and its coefficient."""

    terms: tuple[tuple[int, Formula], ...]

    @staticmethod
    def of(polynomial: Polynomial) -> "Algebraic":
        parts = by_powers(polynomial, "c")
        return Algebraic(tuple((e, factored(parts[e])) for e in sorted(parts, reverse=True)))

    def equation(self, unknown: Formula) -> Equation:
        return Equation(add(*(multiply(c, power(unknown, e)) for e, c in self.terms)), ZERO)


class KernelMethod(NamedTuple):
    """K g(x1, z) = A + B c, where `kernel` is the factor of K whose root is put for x1."""

    k: Formula
    a: Formula
    b: Formula
    kernel: Formula
    k_is_irreducible: bool
    algebraic: Algebraic
    ratio: Formula  # -A/B in lowest terms

    @staticmethod
    def of(solved: Kernel) -> "KernelMethod":
        k, a, b, factor = map(factored, solved[:4])
        irreducible = (solved.multiplier / solved.kernel).is_constant()
        common = solved.free.gcd(solved.boundary)
        ratio = divide(factored(-solved.free / common), factored(solved.boundary / common))
        return KernelMethod(k, a, b, factor, irreducible, Algebraic.of(solved.algebraic), ratio)
