"""Polynomials in fixed point, with proved bounds on the rounding.

Arb's balls would do this too, but python-flint keeps their precision in one setting for the whole
process, which a library must not change under its user's threads.
"""

from functools import cached_property

from flint import fmpq, fmpq_poly, fmpz, fmpz_poly

_SHORT = 2**30  # a denominator that costs a bound little, and whose powers stay small


def above(x: fmpq) -> fmpq:
    """A number just above x whose powers are quick to compute exactly."""
    return fmpq((x * _SHORT).floor() + 1, _SHORT)


def root_below(x: fmpq, degree: int, bits: int) -> fmpq:
    """The root of this degree, rounded down to a multiple of 2^-bits.

    >>> root_below(fmpq(2), 2, 3)
    11/8
    """
    return fmpq(((x.p << bits * degree) // x.q).root(degree), fmpz(1) << bits)


class Fixed:
    """Exactly the polynomial `scaled` / 2^bits.

    >>> third = Fixed.near(fmpq_poly([0, fmpq(1, 3)]), 4)
    >>> third.at(fmpq(1)), third.majorant(fmpq(1, 2))
    (5/16, 3/16)
    """

    def __init__(self, scaled: fmpz_poly, bits: int) -> None:
        self.scaled, self.bits, self.unit = scaled, bits, fmpz(1) << bits

    @staticmethod
    def near(polynomial: fmpq_poly, bits: int) -> "Fixed":
        """Each coefficient is rounded down, by less than 2^-bits."""
        top, bottom = polynomial.numer() * (fmpz(1) << bits), polynomial.denom()
        return Fixed(fmpz_poly([c // bottom for c in top.coeffs()]), bits)

    def grid(self, x: fmpq) -> fmpq:
        """x rounded down to a multiple of 2^-bits."""
        return fmpq((x.p << self.bits) // x.q, self.unit)

    def at(self, x: fmpq) -> fmpq:
        """The value at a point of the grid, within `rounding(length, x, bits)`, and not above."""
        point, total, bits = (x.p << self.bits) // x.q, fmpz(0), self.bits
        for coefficient in self._from_the_highest:
            total = (total * point >> bits) + coefficient
        return fmpq(total, self.unit)

    def majorant(self, r: fmpq) -> fmpq:
        """At least the sum of |a_n| r^n. It is exact before rounding, so r should be short."""
        return fmpq(self._absolute(r).ceil(), self.unit)

    @cached_property
    def derivative(self) -> "Fixed":
        """It is exact."""
        return Fixed(self.scaled.derivative(), self.bits)

    def times(self, other: "Fixed", size: int) -> "Fixed":
        """Roughly the first terms of the product."""
        product = self.scaled.mul_low(other.scaled, size).coeffs()
        return Fixed(fmpz_poly([c >> other.bits for c in product]), self.bits)

    @cached_property
    def _from_the_highest(self) -> list[fmpz]:
        return list(reversed(self.scaled.coeffs()))

    @cached_property
    def _absolute(self) -> fmpz_poly:
        return fmpz_poly(list(map(abs, self.scaled.coeffs())))


def rounding(length: int, r: fmpq, bits: int) -> fmpq:
    """At least the effect at |z| <= r of an error of 2^-bits in each of so many coefficients."""
    return length * max(above(r), fmpq(1)) ** length / (fmpz(1) << bits)
