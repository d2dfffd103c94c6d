"""Certify the poles nearest 0 of a quotient of two power series, in exact arithmetic.

If F = N/D has a simple pole rho nearest 0, its coefficients are about amplitude * growth^n, with
growth = 1/rho and amplitude = -N(rho)/(rho D'(rho)) (Flajolet and Sedgewick, Analytic
Combinatorics, 2009, chapter IV). Each series is known by its first terms and a bound on its tail. A
change of sign then encloses a zero of D, and Rouché's theorem shows that a disc holds no other.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from math import factorial, prod
from typing import NamedTuple

from flint import fmpq, fmpq_poly, fmpz, fmpz_poly

from cwilf.growth.fixed import Fixed, above, rounding

_MULTIPLIER = 256  # the most terms of the multiplier in Rouché's theorem, as a rule
_LONG_MULTIPLIER = 4096  # it parts two zeros whose moduli differ by a quarter of a percent
_MARGINS = (1, 2, 4, 8, 32, 128, 512, 2048)  # the radii that are tried are the root times 1 + 1/m
_NEWTON_STEPS = 40  # each doubles the digits, so only an iteration that diverges takes them all
_SPARE_DIGITS = 12  # of a root, since the amplitude loses some
_SPARE_BITS = 100  # they keep all rounding far below the last digit
_WIDEST = fmpq(1, 2**20)  # a wider enclosure of a zero gives no useful digits


class Series(NamedTuple):
    """A power series, by its first terms and a bound on the others."""

    head: fmpq_poly
    length: int  # the head holds the terms below this power
    tail: Callable[[fmpq], fmpq | None]  # bounds the sum of |a_n| r^n over the rest, if it can


@dataclass(frozen=True)
class Interval:
    """Two rationals that are proved to enclose a number."""

    low: fmpq
    high: fmpq

    @cached_property
    def places(self) -> int:
        """The decimal places to which the middle is known, with one to spare."""
        return len(str((2 / (self.high - self.low)).floor())) - 2

    def __mul__(self, other: "Interval") -> "Interval":
        ends = [a * b for a in (self.low, self.high) for b in (other.low, other.high)]
        return Interval(min(ends), max(ends))

    def reciprocal(self) -> "Interval":
        """It encloses 1/x. The interval must not hold 0."""
        if self.low <= 0 <= self.high:
            raise _Unbounded
        return Interval(1 / self.high, 1 / self.low)

    def rounded(self, digits: int) -> Decimal:
        """The middle, to the nearest unit of the last place."""
        return Decimal(f"{(((self.low + self.high) * 10**digits + 1) / 2).floor()}e-{digits}")


class Zero(NamedTuple):
    """A simple positive zero."""

    place: Interval
    radius: fmpq  # no other zero has at most this modulus


class Pole(NamedTuple):
    """a(n)/n! is about amplitudes[n mod their number] * n^power * growth^n."""

    growth: Interval
    amplitudes: tuple[Interval, ...]
    radius: fmpq  # all poles up to this modulus lie on one circle
    power: int = 0

    @property
    def places(self) -> int:
        """The decimal places to which all the constants are known."""
        return min(interval.places for interval in (self.growth, *self.amplitudes))


class _Unbounded(Exception):
    """A quantity has no bound where one is needed."""


class _Rounded:
    """A series as a polynomial in fixed point, and a bound on all that this leaves out."""

    def __init__(self, series: Series, bits: int) -> None:
        self.series, self.head = series, Fixed.near(series.head, bits)

    def error(self, r: fmpq) -> fmpq:
        """It covers the tail, the rounding of the coefficients, and that of an evaluation."""
        if (tail := self.series.tail(above(r))) is None:
            raise _Unbounded
        total = tail + 2 * rounding(self.series.length, r, self.head.bits)
        return self.head.grid(total) + fmpq(1, fmpz(1) << self.head.bits)


def precision(digits: int, length: int, start: fmpq) -> int:
    """Bits enough for so many digits at any point up to twice `start`."""
    return digits * 10 // 3 + _SPARE_BITS + length * int((2 * start).ceil() - 1).bit_length()


def nearest_zero(series: Series, start: fmpq, digits: int, close: bool = False) -> Zero | None:
    """The zero near `start`, if it is proved simple and alone in a disc around 0.

    Newton's method finds a root of the head. A change of sign, by more than the tail could undo,
    puts a true zero beside it, and Rouché's theorem excludes any other. With `close`, it takes
    more time and also excludes a zero that is only a little further out.
    """
    terms = _LONG_MULTIPLIER if close else min(series.length, _MULTIPLIER)
    rounded = _Rounded(series, precision(digits, max(series.length, terms), start))
    try:
        root = _newton(rounded.head, start, digits)
        interval = _enclosed(rounded, root) if root else None
        radius = _isolating_radius(rounded, root, interval.high, terms) if interval else None
    except _Unbounded:
        return None
    return Zero(interval, radius) if interval and radius else None


def nearest_pole(numerator: Series, denominator: Series, start: fmpq, digits: int) -> Pole | None:
    """The pole near `start`, if it is proved simple and alone. Here is that of 3/(2 - z):

    >>> top, bottom = (Series(fmpq_poly(p), 4, lambda r: fmpq(0)) for p in ([3], [2, -1]))
    >>> pole = nearest_pole(top, bottom, fmpq(3, 2), 5)
    >>> pole.growth.rounded(5), pole.amplitudes[0].rounded(5)
    (Decimal('0.50000'), Decimal('1.50000'))
    """
    zero = nearest_zero(denominator, start, digits)
    return zero and pole_at(zero, [numerator], denominator, digits)


def pole_at(
    zero: Zero,
    numerators: Sequence[Series],
    denominator: Series,
    digits: int,
    zeros: int = 1,
    order: int = 1,
) -> Pole | None:
    """The leading term of each of p quotients, which hold the powers of z of one residue modulo p.

    The denominator has so many `zeros` at r, and each quotient a pole of at most this `order` q. If
    it begins with L/(z - r)^q there, its p poles give the terms p L (-1/r)^q n^(q-1)/(q - 1)! r^-n.
    """
    bits, growth = precision(digits, denominator.length, zero.place.high), zero.place.reciprocal()
    number = fmpq(len(numerators) * (-1) ** order, factorial(order - 1))
    try:
        scale = _taylor(_Rounded(denominator, bits), zeros, zero.place).reciprocal()
        scale = prod([growth] * order, start=scale * Interval(number, number))
        amplitudes = [
            _taylor(_Rounded(top, bits), zeros - order, zero.place) * scale for top in numerators
        ]
    except _Unbounded:
        return None
    if not any(amplitude.low > 0 for amplitude in amplitudes):
        return None
    return Pole(growth, tuple(amplitudes), zero.radius, order - 1)


def value_and_slope(series: Series, point: fmpq, bits: int) -> tuple[Interval, Interval] | None:
    """Enclose the series and its derivative at a point, unless the tail has no bound there."""
    rounded, interval = _Rounded(series, bits), Interval(point, point)
    try:
        return _taylor(rounded, 0, interval), _taylor(rounded, 1, interval)
    except _Unbounded:
        return None


def _newton(head: Fixed, start: fmpq, digits: int) -> fmpq:
    """Close to a root at which the head falls, or 0."""
    slope, root = head.derivative, head.grid(start)
    for _ in range(_NEWTON_STEPS):
        if not 0 < root < 2 * start or not (fall := slope.at(root)) < 0:
            return fmpq(0)
        step = head.at(root) / fall
        root = head.grid(root - step)
        if abs(step) * 10 ** (digits + _SPARE_DIGITS) < 1:
            break
    return root if slope.at(root) < 0 < root else fmpq(0)


def _enclosed(series: _Rounded, root: fmpq) -> Interval | None:
    """An interval round the root at whose ends the whole series has opposite signs."""
    head = series.head
    error = series.error(root + _WIDEST)
    width = head.grid(4 * (abs(head.at(root)) + error) / -head.derivative.at(root))
    low, high = root - width, root + width
    changes_sign = 0 < width < min(_WIDEST, root) and head.at(low) > error < -head.at(high)
    return Interval(low, high) if changes_sign else None


def _taylor(series: _Rounded, order: int, interval: Interval) -> Interval:
    """A derivative over the factorial of its order, at any point of the interval."""
    length, high, head = series.series.length, above(interval.high), series.head
    for _ in range(order):
        head = head.derivative
    point, outer = head.grid(interval.low), high * (1 + fmpq(order, length))
    # The mean value theorem carries the head from the point, and Cauchy's estimate bounds the rest.
    error = (interval.high - point) * head.derivative.majorant(high)
    error = (error + rounding(length, high, head.bits)) / factorial(order)
    error += series.error(outer) / (outer - high) ** order
    value = head.at(point) / factorial(order)
    return Interval(value - error, value + error)


def _isolating_radius(series: _Rounded, root: fmpq, high: fmpq, terms: int) -> fmpq | None:
    """A radius R > high within which the series w has at most one zero, and none on the circle.

    If h is any polynomial with |h w - (root - z)| < R - root on the circle, then h w has exactly
    one zero inside, by Rouché's theorem.
    """
    head, bits = series.head, series.head.bits
    multiplier = _multiplier(head, root, terms)
    line = fmpz_poly([(root.p << 2 * bits) // root.q, -(fmpz(1) << 2 * bits)])
    defect = Fixed(multiplier.scaled * head.scaled - line, 2 * bits)
    for part in _MARGINS:
        grid = 1000 if part <= 128 else 10**6
        r = fmpq((root * grid * (part + 1) / part).floor(), grid)
        try:
            if (
                r > high
                and multiplier.majorant(r) * series.error(r) + defect.majorant(r) < r - root
            ):
                return r
        except _Unbounded:
            continue
    return None


def _multiplier(head: Fixed, root: fmpq, length: int) -> Fixed:
    """Roughly the start of (root - z)/w, by Newton's iteration. Any polynomial would be sound."""
    bits, point, quotient = head.bits, (root.p << head.bits) // root.q, [fmpz(0)]
    for coefficient in head.scaled.coeffs()[:0:-1]:
        quotient.append((point * quotient[-1] >> bits) - coefficient)
    divisor, size = Fixed(fmpz_poly(quotient[:0:-1]), bits), 1
    inverse = Fixed(fmpz_poly([(fmpz(1) << 2 * bits) // (quotient[-1] or 1)]), bits)
    while size < length:
        size *= 2
        correction = (fmpz(2) << bits) - divisor.times(inverse, size).scaled
        inverse = inverse.times(Fixed(correction, bits), size)
    return inverse
