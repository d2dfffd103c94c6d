"""The weight of a transition: a small polynomial in the variables t_0, t_1, ...

>>> u = T + MINUS_ONE
>>> (u * u).at([5])
16
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from math import comb, prod
from typing import Any, TypeAlias

# Of any ring that holds the integers. Python has no type that says so.
Element: TypeAlias = Any
Monomial = tuple[int, ...]  # the numbers of its variables, sorted, with repeats


@dataclass(frozen=True, order=True, slots=True)
class Weight:
    """An integer polynomial that can be hashed, compared and pickled, as FLINT's cannot."""

    terms: tuple[tuple[Monomial, int], ...]

    @staticmethod
    def constant(value: int) -> "Weight":
        """The polynomial of degree 0 with this value."""
        return Weight((((), value),) if value else ())

    @staticmethod
    def variable(number: int = 0) -> "Weight":
        """The polynomial t_i, for i = `number`."""
        return Weight((((number,), 1),))

    def __bool__(self) -> bool:
        return bool(self.terms)

    def __add__(self, other: "Weight") -> "Weight":
        if not self.terms:
            return other
        return _collect(self.terms + other.terms)

    def __mul__(self, other: "Weight") -> "Weight":
        if self.terms == ONE.terms:
            return other
        if other.terms == ONE.terms:
            return self
        return _collect(
            (tuple(sorted(m + n)), a * b) for m, a in self.terms for n, b in other.terms
        )

    def at(self, point: Sequence[Element]) -> Element:
        """The value when t_i is `point[i]`, an element of any ring."""
        return sum(prod((point[i] for i in monomial), start=c) for monomial, c in self.terms)

    def norm(self, radii: Sequence[int]) -> int:
        """A bound on the absolute value where |t_i| <= radii[i]."""
        return sum(prod((radii[i] for i in monomial), start=abs(c)) for monomial, c in self.terms)

    def degree(self, number: int) -> int:
        """The highest power of t_i, for i = `number`."""
        return max((monomial.count(number) for monomial, _ in self.terms), default=0)

    def taylor(self, centre: int) -> list[int]:
        """The coefficients of a polynomial in t_0 alone, by powers of t_0 - centre.

        >>> (T * T).taylor(1)
        [1, 2, 1]
        """
        return [
            sum(c * comb(len(m), r) * centre ** (len(m) - r) for m, c in self.terms if len(m) >= r)
            for r in range(self.degree(0) + 1)
        ]


def _collect(terms: Iterable[tuple[Monomial, int]]) -> Weight:
    total: dict[Monomial, int] = {}
    for monomial, coefficient in terms:
        total[monomial] = total.get(monomial, 0) + coefficient
    return Weight(tuple(sorted(item for item in total.items() if item[1])))


ZERO = Weight.constant(0)
ONE = Weight.constant(1)
MINUS_ONE = Weight.constant(-1)
T = Weight.variable()
