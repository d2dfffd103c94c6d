"""Polynomials and their quotients, within a budget, and the one way to read a polynomial.

A certificate may come from anywhere, so each costly operation first charges its work to the budget.
`cwilf.equations.ratios` has such arithmetic too, but the checker must share no fault with it.

>>> ring = Ring(["z", "t"], Budget(0, 2**30))
>>> ring.ratio(ring.read("1 - z**2", "z"), ring.read("2 - 2*z", "z")).top
1/2*z + 1/2
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import reduce
from math import prod

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx
from flint.utils.flint_exceptions import DomainError

from cwilf.checker.faults import Budget, Fault, require
from cwilf.errors import excerpt
from cwilf.formulas.reader import read
from cwilf.formulas.tree import Formula, Name, Negative, Number, Power, Product, Sum, variables

Polynomial = fmpq_mpoly
POWER = 10_000  # the highest degree: far above any theorem's, and low enough to be computed


def exponent_of(node: Formula, most: int = POWER) -> int:
    """The value of a power or of the order of a derivative, which must be a small whole number."""
    if not isinstance(node, Number) or node.value > most:
        raise Fault(f"a power or an order is no whole number up to {most}")
    return node.value


def constant(polynomial: Polynomial) -> fmpq:
    """The number that a polynomial with no variable is."""
    return sum(polynomial.coeffs(), fmpq(0))


class Ring:
    """The polynomials over the rationals in some variables, of which the earlier ones lead."""

    def __init__(self, names: Sequence[str], budget: Budget) -> None:
        self.context, self.budget = fmpq_mpoly_ctx.get(tuple(names)), budget
        self.gen = dict(zip(names, self.context.gens(), strict=True))
        self.zero, self.one = self.context.constant(0), self.context.constant(1)

    def times(self, a: Polynomial, b: Polynomial) -> Polynomial:
        """The product, charged by the numbers of terms and the sizes of the coefficients."""
        if not (a and b):
            return self.zero
        width_a, width_b = (max(c.height_bits() for c in p.coeffs()) // 64 + 1 for p in (a, b))
        terms = len(a) * len(b)
        if terms > 1000:
            box = (int(i + j) + 1 for i, j in zip(a.degrees(), b.degrees(), strict=True))
            terms = min(terms, prod(box))
        work = 5 * len(a) * len(b) * width_a * width_b + 100 * (len(a) + len(b))
        self.budget.spend(work, terms * (100 + 20 * (width_a + width_b)))
        product = a * b
        require(product.total_degree() <= POWER, f"a degree is above {POWER}")
        return product

    def product(self, factors: Iterable[Polynomial]) -> Polynomial:
        return reduce(self.times, factors, self.one)

    def power(self, base: Polynomial, exponent: int) -> Polynomial:
        if exponent < 2:
            return base if exponent else self.one
        half = self.power(base, exponent // 2)
        square = self.times(half, half)
        return self.times(square, base) if exponent % 2 else square

    def falling(self, value: Polynomial, factors: int) -> Polynomial:
        """value (value - 1) (value - 2) ..., with so many factors."""
        return self.product(value - i for i in range(factors))

    def last_root(self, polynomial: Polynomial) -> int:
        """The largest whole n at which a polynomial is 0 whatever its other variables, or -1."""
        factors = (f for f, _ in polynomial.factor()[1])
        linear = (f for f in factors if f.total_degree() == self.degree(f, "n") == 1)
        roots = (-constant(f.subs({"n": 0})) / f.leading_coefficient() for f in linear)
        return max([-1, *(int(root.p) for root in roots if root.q == 1)])

    def read(self, text: str, names: str) -> Polynomial:
        """The polynomial in a text, in the variables named, parted by spaces."""
        try:
            return self.polynomial(read(text), names.split())
        except Fault as fault:
            raise Fault(f"in {excerpt(text)}, {fault}") from None

    def polynomial(self, node: Formula, names: Sequence[str]) -> Polynomial:
        """The value of a formula in these variables.

        Only numbers may divide, so the formula means this polynomial at every point.
        """
        match node:
            case Number(value):
                return self.one * value
            case Name(text) if text in names:
                return self.gen[text]
            case Negative(operand):
                return -self.polynomial(operand, names)
            case Sum(terms):
                self.budget.spend(len(terms) ** 2)
                return sum((self.polynomial(term, names) for term in terms), self.zero)
            case Power(base, exponent):
                return self.power(self.polynomial(base, names), exponent_of(exponent))
            case Product(factors, divisors):
                require(not any(map(variables, divisors)), "a divisor is no number")
                bottom = self.product(self.polynomial(divisor, ()) for divisor in divisors)
                require(bottom, "a divisor is 0")
                return self.product(self.polynomial(factor, names) for factor in factors) / bottom
        raise Fault("a part is a stray name, or no polynomial")

    def rational(self, node: Formula, leaf: "Callable[[Formula], Ratio]") -> "Ratio":
        """Carry out the arithmetic of a formula. `leaf` gives the value of any other part."""
        match node:
            case Number(value):
                return self.ratio(value)
            case Negative(operand):
                return -self.rational(operand, leaf)
            case Sum(terms):
                return sum((self.rational(term, leaf) for term in terms), self.ratio(0))
            case Power(base, Number() as exponent):
                return self.rational(base, leaf) ** exponent_of(exponent)
            case Product(factors, divisors):
                above = prod((self.rational(f, leaf) for f in factors), start=self.ratio(1))
                return prod((self.rational(d, leaf) ** -1 for d in divisors), start=above)
        return leaf(node)

    def remainder(self, polynomial: Polynomial, name: str, square: Polynomial) -> Polynomial:
        """With `square` put for the square of one variable."""
        if self.degree(polynomial, name) < 2:
            return polynomial
        parts, root = self.by_powers(polynomial, name).items(), self.gen[name]
        terms = (self.times(c, self.power(square, e // 2)) * root ** (e % 2) for e, c in parts)
        return sum(terms, self.zero)

    def divides(self, divisor: Polynomial, multiple: Polynomial) -> bool:
        """Whether the division leaves no remainder."""
        # A remainder could be huge, but an exact quotient has no higher degrees than the multiple.
        box = prod(int(degree) + 1 for degree in multiple.degrees())
        self.budget.spend(box * len(divisor), 100 * box)
        try:
            multiple / divisor
        except DomainError:
            return False
        return True

    def degree(self, polynomial: Polynomial, name: str) -> int:
        """The degree in one variable; that of 0 is -1."""
        return int(polynomial.degrees()[self.context.variable_to_index(name)])

    def by_powers(self, polynomial: Polynomial, name: str) -> dict[int, Polynomial]:
        """The coefficient of each power of one variable."""
        index = self.context.variable_to_index(name)
        parts: dict[int, dict[tuple[int, ...], fmpq]] = {}
        for powers, coefficient in polynomial.terms():
            rest = (*powers[:index], 0, *powers[index + 1 :])
            parts.setdefault(int(powers[index]), {})[rest] = coefficient
        return {exponent: self.context.from_dict(terms) for exponent, terms in parts.items()}

    def substituted(self, polynomial: Polynomial, **values: Polynomial) -> Polynomial:
        """With polynomials put for the variables named, all at once."""
        return polynomial.compose(*(self.gen | values).values())

    def truncated(self, series: Polynomial, size: int) -> Polynomial:
        """Without the powers of z from `size` on."""
        return series % self.gen["z"] ** size

    def ratio(self, top: Polynomial | int, bottom: Polynomial | int = 1) -> "Ratio":
        """The quotient in lowest terms. To divide by 0 is a fault."""
        top, bottom = self.zero + top, self.zero + bottom
        require(bottom, "a formula divides by zero")
        if len(top) > 1 < len(bottom):
            degrees = int(top.total_degree() * bottom.total_degree())
            self.budget.spend(10 * degrees + 10 * len(top) * len(bottom))
        common = top.gcd(bottom)
        common *= (bottom / common).leading_coefficient()
        return Ratio(self, top / common, bottom / common)


@dataclass(frozen=True)
class Ratio:
    """In lowest terms, with a monic denominator, so that equal ratios compare equal."""

    ring: Ring
    top: Polynomial
    bottom: Polynomial

    def __add__(self, other: "Ratio") -> "Ratio":
        times, common = self.ring.times, self.bottom.gcd(other.bottom)
        left, right = other.bottom / common, self.bottom / common
        top = times(self.top, left) + times(other.top, right)
        return self.ring.ratio(top, times(self.bottom, left))

    def __neg__(self) -> "Ratio":
        return Ratio(self.ring, -self.top, self.bottom)

    def __sub__(self, other: "Ratio") -> "Ratio":
        return self + -other

    def __mul__(self, other: "Ratio") -> "Ratio":
        times = self.ring.times
        return self.ring.ratio(times(self.top, other.top), times(self.bottom, other.bottom))

    def __truediv__(self, other: "Ratio") -> "Ratio":
        return self * other**-1

    def __pow__(self, exponent: int) -> "Ratio":
        top, bottom = (self.ring.power(part, abs(exponent)) for part in (self.top, self.bottom))
        return self.ring.ratio(bottom, top) if exponent < 0 else Ratio(self.ring, top, bottom)

    def derivative(self, name: str) -> "Ratio":
        times, top, bottom = self.ring.times, self.top, self.bottom
        # Taking out the repeated factors first keeps the quotient small.
        common = bottom.gcd(bottom.derivative(name))
        simple, slope = bottom / common, bottom.derivative(name) / common
        numerator = times(top.derivative(name), simple) - times(top, slope)
        return self.ring.ratio(numerator, times(bottom, simple))
