"""An algebraic equation for a series c, and the linear ODE that follows from it.

The derivatives of c lie in the field that c generates. If that has the degree d, any d + 1 of its
elements are linearly dependent (Stanley, Enumerative Combinatorics, volume 2, section 6.4).
"""

from collections.abc import Callable
from typing import NamedTuple

from cwilf.equations import ring
from cwilf.equations.holonomic import Ode
from cwilf.equations.ring import ONE, ZERO, C, Polynomial, T, by_powers
from cwilf.formulas import tree
from cwilf.formulas.polynomials import factored
from cwilf.formulas.tree import Equation, Formula, Name, add, multiply, power

_HIGHEST_DEGREE = 3  # for the simplest c of degree 4, the ODE takes seconds and fills pages


class Algebraic(NamedTuple):
    """A polynomial in c, z and t that is 0."""

    terms: tuple[tuple[int, Formula], ...]  # each power of c with its factor, from the highest

    @staticmethod
    def of(
        polynomial: Polynomial, write: Callable[[Polynomial], Formula] = factored
    ) -> "Algebraic":
        parts = by_powers(polynomial, "c")
        return Algebraic(tuple((e, write(parts[e])) for e in sorted(parts, reverse=True)))

    def equation(self, unknown: Formula) -> Equation:
        """The equation, with `unknown` written for c."""
        return Equation(add(*(multiply(c, power(unknown, e)) for e, c in self.terms)), tree.ZERO)

    @property
    def polynomial(self) -> Polynomial:
        return ring.polynomial_of(self.equation(Name("c")).lhs)

    def ode(self) -> Ode | None:
        """An ODE for c, unless it would be too long. The polynomial must be irreducible.

        >>> from cwilf.equations.ring import Z
        >>> Algebraic.of((1 - 4 * Z) * C**2 - 1).ode().polynomials  # 2c + (4z - 1)c' = 0
        [2, 4*z - 1]
        """
        if (degree := self.terms[0][0]) > _HIGHEST_DEGREE:
            return None
        # In powers of t - 1, which marks an occurrence, the polynomials have far fewer terms.
        minimal = ring.shifted(self.polynomial, 1, T)
        slope, drift = minimal.derivative("c"), minimal.derivative("z")

        def along(polynomial: Polynomial) -> Polynomial:
            """The derivative in z on the curve, times `slope`."""
            return polynomial.derivative("z") * slope - polynomial.derivative("c") * drift

        tops = [ONE, C]  # the i-th derivative of c is tops[i + 1] / slope^(2i)
        for order in range(degree):
            scaled = [top * slope ** (2 * (order - max(i - 1, 0))) for i, top in enumerate(tops)]
            try:
                if relation := ring.dependence(_remainders(scaled, minimal, degree)):
                    free, *coefficients = (ring.shifted(part, -1, T) for part in relation)
                    return Ode.of(coefficients, -free)
            except OverflowError:
                break
            tops.append(along(tops[-1]) * slope - 2 * order * tops[-1] * along(slope))
        return None


def _remainders(
    polynomials: list[Polynomial], minimal: Polynomial, degree: int
) -> list[list[Polynomial]]:
    """The coefficients in c of each polynomial modulo `minimal`, all times the same factor."""
    lead = by_powers(minimal, "c")[degree]
    while (top := max(int(p.degrees()[2]) for p in polynomials)) >= degree:
        polynomials = ring.primitive(
            [p * lead - p // C**top * C ** (top - degree) * minimal for p in polynomials]
        )
    parts = [by_powers(p, "c") for p in polynomials]
    return [[part.get(i, ZERO) for i in range(degree)] for part in parts]
