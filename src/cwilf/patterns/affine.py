"""Numbers such as m - k + 1, which depend on the parameters of a family of patterns."""

from dataclasses import dataclass
from typing import NamedTuple


class Point(NamedTuple):
    """A value for each parameter. A family with one parameter has no use for k."""

    m: int
    k: int = 0


@dataclass(frozen=True, order=True)
class Affine:
    """Whole multiples of m and of k, and a constant. The order is that for m >> k >> 1.

    >>> number = Affine(m=1) - Affine(k=1) + 1
    >>> str(number), number.at(Point(m=7, k=3))
    ('m-k+1', 5)
    """

    m: int = 0
    k: int = 0
    constant: int = 0

    def __add__(self, other: "Affine | int") -> "Affine":
        other = Affine(constant=other) if isinstance(other, int) else other
        return Affine(self.m + other.m, self.k + other.k, self.constant + other.constant)

    def __sub__(self, other: "Affine | int") -> "Affine":
        return self + other * -1

    def __mul__(self, factor: int) -> "Affine":
        return Affine(self.m * factor, self.k * factor, self.constant * factor)

    def __bool__(self) -> bool:
        return self != Affine()

    def __str__(self) -> str:
        text = ""
        for factor, name in sorted([(self.m, "m"), (self.k, "k")], key=lambda pair: pair[0] < 0):
            if factor:
                text += {1: "+", -1: "-"}.get(factor, f"{factor:+}*") + name
        if self.constant:
            text += f"{self.constant:+}"
        return text.removeprefix("+") or "0"

    @property
    def varies(self) -> bool:
        """Whether it depends on a parameter."""
        return bool(self.m or self.k)

    def at(self, point: Point) -> int:
        """Its value for these parameters."""
        return self.m * point.m + self.k * point.k + self.constant
