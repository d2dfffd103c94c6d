"""Certify the pole of a trigonometric form: a closed form of F in z, sin z and cos z.

With T = tan(z/2), such a form is rational in T and z. In lowest terms and cleared of cos(z/2), its
numerator and denominator are entire, and have lost the zeros that they shared.
"""

from collections.abc import Sequence
from functools import reduce
from math import factorial, prod

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly

from cwilf.formulas.tree import Call, Formula, Name, Negative, Number, Power, Product, Sum
from cwilf.growth.certify import Method, series_cost
from cwilf.growth.pole import Pole, Series, nearest_pole
from cwilf.growth.trials import Cost

_RING = fmpq_mpoly_ctx.get(("T", "z"))
Quotient = tuple[fmpq_mpoly, fmpq_mpoly]


def _quotient(node: Formula) -> Quotient:
    """A numerator and a denominator, as polynomials in T and z."""
    half, z = _RING.gens()
    one = _RING.constant(1)
    match node:
        case Number(value):
            return one * value, one
        case Name("z"):
            return z, one
        case Call(name, (Name("z"),)):
            sine, cosine, unit = 2 * half, 1 - half**2, 1 + half**2
            sides = {"sin": (sine, unit), "cos": (cosine, unit), "tan": (sine, cosine)}
            return (sides | {"sec": (unit, cosine)})[name]
        case Negative(operand):
            top, bottom = _quotient(operand)
            return -top, bottom
        case Power(base, Number(exponent)):
            return _quotient(Product((base,) * exponent))
        case Sum(terms):
            parts = map(_quotient, terms)
            return reduce(lambda a, b: (a[0] * b[1] + b[0] * a[1], a[1] * b[1]), parts)
        case Product(factors, divisors):
            pairs = [*map(_quotient, factors), *(_quotient(d)[::-1] for d in divisors)]
            return prod((a for a, _ in pairs), start=one), prod((b for _, b in pairs), start=one)
    raise TypeError(node)


class ByClosedForm(Method):
    """For a formula that is proved to be F."""

    name = "closed form"
    extra_terms = 10

    def __init__(self, f: Formula) -> None:
        top, bottom = _quotient(f)
        common = top.gcd(bottom) * (1 if (bottom / top.gcd(bottom))(0, 0) > 0 else -1)
        self.sides = top / common, bottom / common
        self.degree = max(int(side.degrees()[0]) for side in self.sides)

    def cost(self, n: int, digits: int) -> Cost:
        return series_cost(n, digits, products=sum(map(len, self.sides)) * self.degree**2)

    def _series(self, side: fmpq_mpoly, size: int) -> Series:
        """One side times cos(z/2)^degree, which is a polynomial in z, sin(z/2) and cos(z/2)."""
        terms = [fmpq((-1) ** (n // 2), 2**n * factorial(n)) for n in range(size)]
        cosine, sine = (fmpq_poly([a * (n % 2 == r) for n, a in enumerate(terms)]) for r in (0, 1))
        head = fmpq_poly()
        for (i, j), c in side.terms():
            head += (c * sine ** int(i) * cosine ** (self.degree - int(i))).left_shift(int(j))

        def tail(r: fmpq) -> fmpq | None:
            # On the circle of this radius, a product of the halves is at most e^size.
            big = fmpq(2 * size, max(self.degree, 1))
            largest = sum((abs(c) * big ** int(j) for (_, j), c in side.terms()), fmpq(0))
            return largest * (3 * r / big) ** size / (1 - r / big) if r < big else None

        return Series(head.truncate(size), size, tail)

    def pole(self, counts: Sequence[int], digits: int) -> Pole | None:
        top, bottom = (self._series(side, len(counts)) for side in self.sides)
        return nearest_pole(top, bottom, fmpq((len(counts) - 1) * counts[-2], counts[-1]), digits)
