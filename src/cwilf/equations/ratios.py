"""Rational functions, as quotients of FLINT's polynomials, and the way to one from a formula."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from math import prod

from flint import fmpq_mpoly, fmpq_mpoly_ctx

from cwilf.formulas.polynomials import factored
from cwilf.formulas.tree import Formula, Name, Negative, Number, Power, Product, Sum, divide


@dataclass(frozen=True)
class Ratio:
    """A rational function in lowest terms. `Ratio.of` makes one.

    >>> x, y = map(Ratio.of, fmpq_mpoly_ctx.get(("x", "y")).gens())
    >>> (x**2 - y**2) / (x - y)
    Ratio(top=x + y, bottom=1)
    """

    top: fmpq_mpoly
    bottom: fmpq_mpoly  # monic, so that equal ratios compare equal

    @staticmethod
    def of(top: fmpq_mpoly, bottom: fmpq_mpoly | None = None) -> "Ratio":
        if bottom is None:
            return Ratio(top, top.context().constant(1))
        common = top.gcd(bottom) * bottom.leading_coefficient()
        return Ratio(top / common, bottom / common)

    def __hash__(self) -> int:
        return hash(str(self))

    def __add__(self, other: "Ratio") -> "Ratio":
        top = self.top * other.bottom + other.top * self.bottom
        return Ratio.of(top, self.bottom * other.bottom)

    def __neg__(self) -> "Ratio":
        return Ratio(-self.top, self.bottom)

    def __sub__(self, other: "Ratio") -> "Ratio":
        return self + -other

    def __mul__(self, other: "Ratio") -> "Ratio":
        return Ratio.of(self.top * other.top, self.bottom * other.bottom)

    def __truediv__(self, other: "Ratio") -> "Ratio":
        return Ratio.of(self.top * other.bottom, self.bottom * other.top)

    def __pow__(self, exponent: int) -> "Ratio":
        top, bottom = self.top ** abs(exponent), self.bottom ** abs(exponent)
        return Ratio.of(bottom, top) if exponent < 0 else Ratio(top, bottom)

    def derivative(self, name: str) -> "Ratio":
        top = self.top.derivative(name) * self.bottom - self.top * self.bottom.derivative(name)
        return Ratio.of(top, self.bottom**2)

    def substituted(self, values: Mapping[str, "Ratio"]) -> "Ratio":
        """With rational functions put for some of the variables, all at once."""
        ring = self.top.context()
        tops = [values[n].top if n in values else ring.gen(i) for i, n in enumerate(ring.names())]
        bottoms = [values[n].bottom if n in values else ring.constant(1) for n in ring.names()]
        degrees = list(map(max, self.top.degrees(), self.bottom.degrees()))

        def cleared(polynomial: fmpq_mpoly) -> fmpq_mpoly:
            total = ring.constant(0)
            for exponents, number in polynomial.terms():
                parts = zip(tops, bottoms, exponents, degrees, strict=True)
                total += number * prod(a**e * b ** (d - e) for a, b, e, d in parts if d)
            return total

        return Ratio.of(cleared(self.top), cleared(self.bottom))

    def formula(self) -> Formula:
        """With the numerator and the denominator factored."""
        return divide(factored(self.top), factored(self.bottom))


def evaluated(
    node: Formula, ring: fmpq_mpoly_ctx, other: Callable[[Formula], Ratio] | None = None
) -> Ratio:
    """The value of a formula in the variables of a ring. `other` gives that of any other part."""
    match node:
        case Number(value):
            return Ratio.of(ring.constant(value))
        case Name(text):
            return Ratio.of(ring.gen(ring.variable_to_index(text)))
        case Negative(operand):
            return -evaluated(operand, ring, other)
        case Sum(terms):
            return sum((evaluated(t, ring, other) for t in terms), Ratio.of(ring.constant(0)))
        case Power(base, Number(exponent)):
            return evaluated(base, ring, other) ** exponent
        case Product(factors, divisors):
            parts = [evaluated(factor, ring, other) for factor in factors]
            parts += [evaluated(divisor, ring, other) ** -1 for divisor in divisors]
            return prod(parts, start=Ratio.of(ring.constant(1)))
    assert other, node
    return other(node)
