"""A normal form for the right side of a functional equation.

Such a side is a sum of images of the unknowns, each times a quotient. An unknown stays opaque, and
no derivative is carried out. So two sides with one normal form are the same operator on all power
series, and not only on the true solution; and the work does not grow with the orders of the
derivatives.

A divisor must be a monomial in the catalytic variables and z, or such a monomial times a difference
of two monomials in the catalytic variables. These are not 0 as series, whatever the value of t.
"""

import re
from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

from cwilf.checker.algebra import Polynomial, Ring, exponent_of
from cwilf.checker.faults import Fault, require
from cwilf.formulas.tree import (
    Call,
    Derivative,
    Formula,
    Name,
    Negative,
    Number,
    Power,
    Product,
    Subs,
    Sum,
    variables,
)

Exponents = tuple[int, ...]  # of a monomial, for each variable of the ring; they may be negative
Difference = tuple[Exponents, Exponents]  # of two monomials with no common factor, the lesser first
_HIGHEST_ORDER = 200  # of a derivative: twice the length of the longest pattern


class Image(NamedTuple):
    """An unknown at some arguments, after derivatives in variables y that are then set to 1."""

    unknown: str
    arguments: tuple[Exponents, ...]
    # For each y: its name, the order, and the power of y and the divisors inside the derivative.
    derivatives: frozenset[tuple[str, int, int, frozenset[tuple[Difference, int]]]] = frozenset()


class Quotient(NamedTuple):
    """top * monomial / the product of the differences"""

    top: Polynomial
    monomial: Exponents
    differences: Counter[Difference]


Side = dict[Image | None, Quotient]  # None holds the part that is free of the unknowns


def shifted(first: Exponents, second: Exponents, times: int = 1) -> Exponents:
    """The first monomial times a power of the second."""
    return tuple(a + times * b for a, b in zip(first, second, strict=True))


class Operators:
    """Arithmetic on sides. `unknowns` gives the number of arguments of each unknown."""

    def __init__(self, ring: Ring, unknowns: Mapping[str, int]) -> None:
        self.ring, self.unknowns, self.names = ring, unknowns, list(ring.gen)
        self.unit: Exponents = (0,) * len(self.names)
        self.variables = [name for name in self.names if re.fullmatch("[xy][0-9]*|z|t", name)]

    def exponents(self, *names: str) -> Exponents:
        """The product of the variables named."""
        return tuple(map(names.count, self.names))

    def term(self, exponents: Exponents) -> Polynomial:
        """A monomial with no negative power, as a polynomial."""
        return self.ring.context.term(1, exponents)

    def quotient(self, top: Polynomial) -> Quotient:
        return Quotient(top, self.unit, Counter())

    def times(self, a: Quotient, b: Quotient) -> Quotient:
        top = self.ring.times(a.top, b.top)
        return Quotient(top, shifted(a.monomial, b.monomial), a.differences + b.differences)

    def reciprocal(self, divisor: Polynomial, exponent: int) -> Quotient:
        """A negative power of a divisor, which must be of the kind that cannot vanish."""
        require(0 < len(divisor) <= 2, "a divisor is no monomial and no difference of two")
        content = divisor.term_content()
        rest = divisor / content
        can_vanish = self.ring.degree(divisor, "t") or self.ring.degree(rest, "z")
        monomial = shifted(self.unit, tuple(map(int, content.degrees())), -exponent)
        (lesser, scale), *others = sorted((tuple(map(int, m)), c) for m, c in rest.terms())
        differences: Counter[Difference] = Counter()
        for greater, coefficient in others:
            at_one = rest.subs({name: 1 for name in self.variables if name[0] == "y"})
            can_vanish = can_vanish or coefficient != -scale or not at_one
            differences[lesser, greater] = exponent
        require(not can_vanish, "a formula divides by a quantity that can vanish")
        return Quotient(self.ring.power(self.ring.one / scale, exponent), monomial, +differences)

    def over_one_bar(self, a: Quotient, b: Quotient) -> tuple[Quotient, Quotient]:
        """The same two quotients with equal monomials and differences."""
        monomial = tuple(map(min, a.monomial, b.monomial))
        differences = a.differences | b.differences

        def extended(q: Quotient) -> Quotient:
            top = q.top * self.term(shifted(q.monomial, monomial, -1))
            for (lesser, greater), exponent in (differences - q.differences).items():
                factor = self.ring.power(self.term(lesser) - self.term(greater), exponent)
                top = self.ring.times(top, factor)
            return Quotient(top, monomial, differences)

        return extended(a), extended(b)

    def add(self, side: Side, image: Image | None, quotient: Quotient) -> None:
        """Add a multiple of an image to a side, which never keeps a factor 0."""
        if image in side:
            old, quotient = self.over_one_bar(side.pop(image), quotient)
            self.ring.budget.spend(len(old.top))
            quotient = quotient._replace(top=old.top + quotient.top)
        if quotient.top:
            side[image] = quotient

    def equal(self, first: Side, second: Side) -> bool:
        """Whether two sides are the same operator."""
        pairs = (self.over_one_bar(quotient, second[image]) for image, quotient in first.items())
        return first.keys() == second.keys() and all(a.top == b.top for a, b in pairs)

    def differentiated(
        self, image: Image, q: Quotient, y: str, order: int
    ) -> tuple[Image, Quotient]:
        """The derivative in y at y = 1. All that depends on y moves into the image."""
        index = self.names.index(y)
        require(all(name != y for name, *_ in image.derivatives), f"{y} is set to 1 twice")
        ((degree, top),) = self.ring.by_powers(q.top, y).items()
        inside = Counter({d: e for d, e in q.differences.items() if d[0][index] or d[1][index]})
        derivative = y, order, degree + q.monomial[index], frozenset(inside.items())
        # The order of nested derivatives is not kept, so each divisor must belong to one of them.
        others = [i for i, name in enumerate(self.names) if name[0] == "y" and name != y]
        require(not any(m[i] for d in inside for m in d for i in others), "a divisor has two y")
        monomial = (*q.monomial[:index], 0, *q.monomial[index + 1 :])
        moved = image._replace(derivatives=image.derivatives | {derivative})
        return moved, Quotient(top, monomial, q.differences - inside)

    def side(self, node: Formula) -> Side:
        """The normal form of a formula that is linear in the unknowns."""
        side: Side = {}
        match node:
            case Number() | Name() | Power():
                self.add(side, None, self.quotient(self.ring.polynomial(node, self.variables)))
            case Negative(operand):
                side = {image: q._replace(top=-q.top) for image, q in self.side(operand).items()}
            case Sum(terms):
                for term in terms:
                    for image, quotient in self.side(term).items():
                        self.add(side, image, quotient)
            case Product():
                side = self._product(node)
            case Call(name, arguments) if self.unknowns.get(name) == len(arguments):
                image = Image(name, tuple(map(self._monomial, arguments)))
                degrees = [argument[self.names.index("z")] for argument in image.arguments]
                is_series = degrees == [0] * (len(arguments) - 1) + [1]
                require(is_series, f"{name} is no power series in z at these arguments")
                side = {image: self.quotient(self.ring.one)}
            case Subs(Derivative(body, y, order), variable, Number(1)) if y == variable:
                require(y in self.variables and y[0] == "y", "only a y may be set to 1")
                times = exponent_of(order, _HIGHEST_ORDER)
                self.add(side, *self.differentiated(*self._single(body), y, times))
            case Derivative(body, "z", order):
                self.add(side, *self._derivative_in_z(body, exponent_of(order, _HIGHEST_ORDER)))
            case _:
                raise Fault("a formula holds something that is not allowed there")
        return side

    def _product(self, node: Product) -> Side:
        scale, linear = self.quotient(self.ring.one), None
        pending = [(divisor, 1) for divisor in node.divisors]
        for divisor, exponent in pending:  # it grows as it is read
            if isinstance(divisor, Product) and not divisor.divisors:
                pending += [(factor, exponent) for factor in divisor.factors]
            elif isinstance(divisor, Power) and exponent == 1:
                pending.append((divisor.base, exponent_of(divisor.exponent)))
            else:
                polynomial = self.ring.polynomial(divisor, self.variables)
                scale = self.times(scale, self.reciprocal(polynomial, exponent))
        for side in map(self.side, node.factors):
            if side.keys() <= {None}:
                scale = self.times(scale, side.get(None, self.quotient(self.ring.zero)))
            else:
                require(linear is None, "a formula is not linear in the unknowns")
                linear = side
        if not scale.top:
            return {}
        return {i: self.times(q, scale) for i, q in linear.items()} if linear else {None: scale}

    def _monomial(self, node: Formula) -> Exponents:
        side = self.side(node)
        require(side.keys() == {None}, "an argument of an unknown is no monomial")
        top, monomial, differences = side[None]
        require(top.coeffs() == [1] and not differences, "an argument of an unknown is no monomial")
        return shifted(monomial, tuple(map(int, top.degrees())))

    def _single(self, body: Formula) -> tuple[Image, Quotient]:
        (image, quotient), *others = self.side(body).items()
        if image is None or others:
            raise Fault("a derivative must hold one unknown")
        return image, quotient

    def _derivative_in_z(self, body: Formula, order: int) -> tuple[Image, Quotient]:
        """z^k times the k-th derivative of f(z) is that of f(yz) in y, at y = 1."""
        image, q = self._single(body)
        y, z = self.exponents("y"), self.exponents("z")
        plain = image == Image(image.unknown, (z,)) and variables(body) <= {"z"}
        require(plain and len(q.top) == 1, "a derivative in z must hold one unknown of z alone")
        degree = self.ring.degree(q.top, "z") + q.monomial[self.names.index("z")]
        q = q._replace(monomial=shifted(shifted(q.monomial, y, degree), z, -order))
        return self.differentiated(Image(image.unknown, (shifted(y, z),)), q, "y", order)
