"""What is known of the growth of a class, as decimal numbers."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from math import ceil, floor
from typing import NamedTuple

from cwilf.growth.pole import Interval

_SPARE_PLACES = 2  # that bounds show beyond those on which they agree


class Bounds(NamedTuple):
    """Two numbers that are proved to enclose the growth."""

    low: Decimal
    high: Decimal

    @staticmethod
    def around(growth: Interval, digits: int) -> "Bounds":
        """Rounded outwards, to a little more than the digits that are known and asked for."""
        places = max(min(growth.places, digits), 1) + _SPARE_PLACES
        unit = 10**places
        low, high = (growth.low * unit).floor(), min((growth.high * unit).ceil(), unit)
        return Bounds(Decimal(f"{low}e-{places}"), Decimal(f"{high}e-{places}"))


class Growth(NamedTuple):
    """a(n) ~ amplitudes[n mod their number] * n^power * growth^n * n!"""

    status: str  # of that law: certified, estimated, subfactorial, finite or unknown
    n: int  # the last term used; for a finite class, the length from which there is no avoider
    method: str = ""  # of the proof
    growth: Decimal | None = None
    radius: Decimal | None = None  # with no power of n, the error in a(n)/n! is O(radius^-n)
    bounds: Bounds | None = None  # None only for a finite class
    power: int = 0
    amplitudes: tuple[Decimal, ...] = ()
    has_digits: bool = False  # the bounds give all the digits of the growth that were asked for

    @staticmethod
    def zero(n: int) -> "Growth":
        """Of an infinite class for which a(n)/n! falls faster than any exponential."""
        return Growth("subfactorial", n, "chains", Decimal(0), None, Bounds(Decimal(0), Decimal(0)))

    @property
    def growth_status(self) -> str:
        """What is proved of the growth alone: certified, bounded, zero or finite."""
        positive = "certified" if self.has_digits else "bounded"
        return {"subfactorial": "zero", "finite": "finite"}.get(self.status, positive)

    def stored(self) -> list[str]:
        """The fields as text, for a checkpoint."""
        bounds = self.bounds and f"{self.bounds.low} {self.bounds.high} {self.growth_status}"
        numbers = self.growth, self.radius, bounds, *self.amplitudes
        fields = self.status, self.n, self.method, self.power, *numbers
        return ["" if field is None else str(field) for field in fields]

    @staticmethod
    def from_stored(fields: Sequence[str]) -> "Growth":
        """The inverse of `stored`. Up to cwilf 1.1, at most an upper bound stood for the bounds."""
        status, n, method, power, growth_text, radius_text, bounds_text, *numbers = fields
        growth, radius = (Decimal(text) if text else None for text in (growth_text, radius_text))
        bounds, has_digits = None, status == "certified"
        if " " in bounds_text:
            low, high, growth_status = bounds_text.split()
            bounds, has_digits = Bounds(Decimal(low), Decimal(high)), growth_status == "certified"
        elif status == "subfactorial":
            return Growth.zero(int(n))
        elif status == "certified":
            bounds = _within_one_unit(Decimal(growth_text))
        elif status != "finite":
            bounds = Bounds(Decimal(0), min(Decimal(bounds_text or 1), Decimal(1)))
        amplitudes = tuple(Decimal(text) for text in numbers if text)
        return Growth(
            status, int(n), method, growth, radius, bounds, int(power), amplitudes, has_digits
        )


def _within_one_unit(value: Decimal) -> Bounds:
    places = -int(value.as_tuple().exponent)
    units = Fraction(value) * 10**places
    return Bounds(Decimal(f"{floor(units) - 1}e-{places}"), Decimal(f"{ceil(units) + 1}e-{places}"))
