"""Rational functions, and formulas that are linear in unknown series, within a budget of work."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import Any

from flint import fmpq_mpoly_ctx, fmpz

from cwilf.errors import LimitError, excerpt
from cwilf.render.formula import Node, names, read

WORK = 10**9  # products of two coefficients, counted in machine words
POWER = 10_000


class Fault(Exception):
    """Why a step fails."""


def require(condition: object, otherwise: str) -> None:
    if not condition:
        raise Fault(otherwise)


class Field:
    """Rational functions in n, c, z, t and the variables that go with `marks` marks."""

    def __init__(self, marks: int) -> None:
        numbered = [f"{letter}{i}" for letter in "xym" for i in range(marks + 2)]
        self.ring = fmpq_mpoly_ctx.get(("n", "c", "z", "t", "y", *numbered))
        self.gen = dict(zip(self.ring.names(), self.ring.gens(), strict=True))
        self.zero, self.one = self.ring.constant(0), self.ring.constant(1)
        self.work = 0

    def spend(self, work: int) -> None:
        self.work += work
        if self.work > WORK:
            raise LimitError("The certificate is past the limit of the work that a check may take.")

    def times(self, a: Any, b: Any) -> Any:
        if a and b:
            x, y = (sum(c.height_bits() // 64 + 1 for c in p.coeffs()) for p in (a, b))
            self.spend(20 * x * y + 100)
            if (product := a * b).total_degree() > POWER:
                self.spend(WORK)
            return product
        return self.zero

    def __call__(self, top: Any, bottom: Any = 1) -> "Ratio":
        top, bottom = self.zero + top, self.zero + bottom
        require(bottom, "a formula divides by zero")
        if len(top) > 1 < len(bottom):
            self.spend(int(top.total_degree() * bottom.total_degree()) * 10)
        common = top.gcd(bottom)
        common *= (bottom / common).leading_coefficient()
        return Ratio(self, top / common, bottom / common)

    def polynomial(self, formula: str, variables: str) -> Any:
        """Read a polynomial in the variables named, parted by spaces."""
        node = read(formula)
        require(names(node) <= set(variables.split()), f"{excerpt(formula)} has a stray name")
        value = evaluate(self, node).get(None, self(0))
        require(value.bottom == 1, f"{excerpt(formula)} is no polynomial")
        return value.top


@dataclass(frozen=True)
class Ratio:
    """In lowest terms, with a monic denominator, so that equal ratios compare equal."""

    field: Field
    top: Any
    bottom: Any

    def __add__(self, other: "Ratio") -> "Ratio":
        times, common = self.field.times, self.bottom.gcd(other.bottom)
        left, right = other.bottom / common, self.bottom / common
        return self.field(times(self.top, left) + times(other.top, right), times(self.bottom, left))

    def __neg__(self) -> "Ratio":
        return Ratio(self.field, -self.top, self.bottom)

    def __mul__(self, other: "Ratio") -> "Ratio":
        times = self.field.times
        return self.field(times(self.top, other.top), times(self.bottom, other.bottom))

    def __pow__(self, exponent: int) -> "Ratio":
        if exponent < 0:
            return self.field(self.bottom, self.top) ** -exponent
        if exponent < 2:
            return self if exponent else self.field(1)
        half = self ** (exponent // 2)
        return half * half * self if exponent % 2 else half * half

    def derivative(self, name: str) -> "Ratio":
        times, top, bottom = self.field.times, self.top, self.bottom
        slope = times(top.derivative(name), bottom) - times(top, bottom.derivative(name))
        return self.field(slope, times(bottom, bottom))

    def powers(self) -> tuple[int, ...]:
        """The exponents of a monomial."""
        monic = len(self.top) == len(self.bottom) == 1 and self.top.leading_coefficient() == 1
        require(monic, "an argument of an unknown is no monomial")
        return tuple(
            int(a - b) for a, b in zip(self.top.degrees(), self.bottom.degrees(), strict=True)
        )


# A sum of ratios times B_0^m0 B_1^m1 ..., where m0, m1, ... are the varying gaps of a permutation
# in some state. A key is that state and the exponents of each base B, or None for a plain ratio.
Key = tuple[Hashable, tuple[tuple[int, ...], ...]] | None
Linear = dict[Key, Ratio]
Unknowns = Callable[[str, Sequence[Ratio]], Linear]


def add(total: Linear, key: Key, value: Ratio) -> None:
    if (value := total.pop(key) + value if key in total else value).top:
        total[key] = value


def evaluate(field: Field, node: Node, unknowns: Unknowns | None = None) -> Linear:
    def plain(value: Linear) -> Ratio:
        require(set(value) <= {None}, "a formula is not linear in the unknowns")
        return value.get(None, field(0))

    def number(node: Node, most: int) -> int:
        small = node.kind == "number" and len(node.text) < 9 and int(node.text) <= most
        require(small, f"a power or an order is no whole number up to {most}")
        return int(node.text)

    def value(node: Node) -> Linear:
        found: Linear = {}
        if node.kind in ("number", "name"):
            add(
                found,
                None,
                field(fmpz(node.text) if node.kind == "number" else field.gen[node.text]),
            )
        elif node.kind == "power":
            add(found, None, plain(value(node.parts[0])) ** number(node.parts[1], POWER))
        elif node.kind == "sum":
            for sign, part in zip(node.signs, node.parts, strict=True):
                for key, ratio in value(part).items():
                    add(found, key, -ratio if sign == "-" else ratio)
        elif node.kind == "product":
            found = {None: field(1)}
            for sign, part in zip(node.signs, node.parts, strict=True):
                other = value(part)
                if sign == "*" and set(found) <= {None}:
                    found, other = other, found
                factor = plain(other) ** (1 if sign == "*" else -1)
                found = {key: ratio * factor for key, ratio in found.items() if factor.top}
        elif node.kind != "call" or unknowns is None:
            raise Fault("a formula holds something that is not allowed there")
        elif node.text == "Derivative":
            inner, (variable, order) = node.parts[0], node.parts[1].parts
            # The unknowns also depend on t, in a way that a monomial does not show.
            allowed = variable.kind == "name" and variable.text[0] in "xyz"
            require(len(node.parts) == 2 and allowed, "a derivative must be in x, y or z")
            found = value(inner)
            for _ in range(number(order, 200)):
                found = _derivative(field, found, variable.text)
        elif node.text == "Subs":
            inner, variable, point = node.parts
            require(
                variable.text[0] == "y" and point == Node("number", "1"), "Subs must set y to 1"
            )
            place = field.ring.variable_to_index(variable.text)
            for key, ratio in value(inner).items():
                moved = key and (key[0], tuple((*b[:place], 0, *b[place + 1 :]) for b in key[1]))
                add(found, moved, field(*(p.subs({place: 1}) for p in (ratio.top, ratio.bottom))))
        else:
            found = unknowns(node.text, [plain(value(part)) for part in node.parts])
        return found

    return value(node)


def _derivative(field: Field, value: Linear, name: str) -> Linear:
    place, found = field.ring.variable_to_index(name), Linear()
    for key, ratio in value.items():
        exponent = sum(b[place] * field.gen[f"m{i}"] for i, b in enumerate(key[1] if key else ()))
        add(found, key, ratio.derivative(name) + ratio * field(exponent, field.gen[name]))
    return found
