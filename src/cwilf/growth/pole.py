"""Certify the pole nearest 0 of a quotient of two power series, in Arb's balls."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from flint import arb, arb_poly, ctx, fmpq

# Arb's precision is one setting for the whole process, so threads take turns.
_PRECISION = threading.RLock()
_MULTIPLIER = 200  # the most terms of the multiplier in Rouché's theorem


class Series(NamedTuple):
    head: Any  # an exact polynomial
    length: int  # the head holds the terms below this power
    tail: Callable[[Any], Any]  # bounds the sum of |a_n| r^n over the rest; may be infinite


class Pole(NamedTuple):
    growth: Any
    amplitude: Any
    radius: Any  # a rational: no other pole has at most this modulus


@contextmanager
def precision(digits: int) -> Iterator[None]:
    with _PRECISION, ctx.workprec(digits * 10 // 3 + 100):
        yield


def places(*balls: Any) -> int:
    """The decimal places to which the balls are known, with one to spare."""
    worst = max(ball.rad() for ball in balls)
    return int((-(worst + arb(2) ** -ctx.prec).log_base(10)).lower().floor().unique_fmpz()) - 1


def rounded(ball: Any, digits: int) -> str:
    """The midpoint of a ball that is not negative, to the nearest unit of the last place."""
    text = str((ball.mid().fmpq() * 10**digits + fmpq(1, 2)).floor()).zfill(digits + 1)
    return f"{text[:-digits]}.{text[-digits:]}"


def nearest_pole(numerator: Series, denominator: Series, start: Any) -> Pole | None:
    """The pole near `start`, if it is proved simple and alone in a disc around 0."""
    head = arb_poly(denominator.head)
    slope, root = head.derivative(), arb(start).mid()
    for _ in range(40):
        root, before = (root - head(root) / slope(root)).mid(), root
        if not 0 < root < 1000:
            return None
        if abs(root - before) < arb(2) ** (20 - ctx.prec):
            break
    outer = (root * (1 + fmpq(1, denominator.length))).upper()
    error = abs(head(root)) + denominator.tail((root + 2**-20).upper())
    width = (4 * error / abs(slope(root)) + arb(2) ** (40 - ctx.prec)).upper()
    if not width < 2**-20:
        return None
    # A change of sign puts a zero between the two ends.
    low, high = (root - width).lower(), (root + width).upper()
    rest = denominator.tail(high)
    if not (head(low) > rest and head(high) < -rest and high < outer):
        return None
    if not (radius := _isolating_radius(head, denominator, root, high)):
        return None
    # For r < s, n r^(n-1) (s - r) is at most s^n, which bounds the tail of the derivative.
    ball, unit = low.union(high), arb(0, 1)
    derivative = slope(ball) + unit * denominator.tail(outer) / (outer - high)
    top = arb_poly(numerator.head)(ball) + unit * numerator.tail(high)
    amplitude = -top / (ball * derivative)
    return Pole(1 / ball, amplitude, radius) if amplitude > 0 else None


def _isolating_radius(head: Any, series: Series, root: Any, high: Any) -> Any:
    """A radius R > high within which the series has at most one zero, and none on the circle.

    If h is any polynomial with |h w - (root - z)| < R - root on the circle, then h w has exactly
    one zero inside, by Rouché's theorem. A good h is the start of (root - z)/w.
    """
    quotient = [arb(0)]
    for coefficient in head.coeffs()[:0:-1]:
        quotient.append((root * quotient[-1] - coefficient).mid())
    divisor, size = arb_poly(quotient[:0:-1]), 1
    multiplier = arb_poly([1 / divisor[0]])
    while size < min(series.length, _MULTIPLIER):
        size *= 2
        better = multiplier * (2 - (divisor.truncate(size) * multiplier).truncate(size))
        multiplier = arb_poly([c.mid() for c in better.truncate(size).coeffs()])
    defect = multiplier * head - arb_poly([root, -1])
    defect, multiplier = (arb_poly(list(map(abs, p.coeffs()))) for p in (defect, multiplier))
    for part in (1, 2, 4, 8, 32, 128):
        radius = fmpq((root.fmpq() * 1000 * (part + 1) / part).floor(), 1000)
        r = arb(radius)
        if r > high and defect(r) + multiplier(r) * series.tail(r) < r - root:
            return radius
    return None
