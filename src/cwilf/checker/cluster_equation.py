"""Check an equation in the cluster series c alone, given the functional equation of g(x1, z).

The values of g and of the derivatives of c(z) = g(1, z) are symbols. Without its denominators, the
functional equation is an identity of power series in z whose coefficients are polynomials in x1. So
any series may be put for x1, and one with no constant term for z. If the claim holds c at z and at
R, these two are z and x1 z in some order, which says what to put in. What is left must be the claim
times a factor that is not 0.
"""

from math import factorial
from typing import TypedDict

from cwilf.checker.algebra import Polynomial, Ratio, exponent_of
from cwilf.checker.exponents import Exponents
from cwilf.checker.faults import Budget, Fault, require
from cwilf.checker.shapes import EquationData
from cwilf.formulas.reader import read
from cwilf.formulas.tree import (
    Call,
    Derivative,
    Formula,
    Name,
    Number,
    Product,
    Subs,
    subtract,
    walk,
)

_HIGHEST_ORDER = 8  # of a derivative of c; cwilf states no equation with a higher one
# The symbols for c and its derivatives at z, and at the other argument.
_AT_Z, _AT_OTHER = ([f"{letter}{i}" for i in range(_HIGHEST_ORDER + 1)] for letter in "ab")


class SeriesData(TypedDict):
    """The equation is c(z) = A + B c(R), or with `iterate` "inverse" c(R) = A + B c(z)."""

    A: str
    B: str
    R: str
    iterate: str


class EquationInC:
    """A claimed equation. With `least_m` it may hold m, and is checked for every m from there."""

    def __init__(self, data: EquationData, budget: Budget, least_m: int | None = None) -> None:
        self.field = Exponents(["g", *_AT_Z, *_AT_OTHER], budget, least_m)
        self.ring, self.gen = self.field.ring, self.field.gen
        self.r = self.z = self.gen["z"]  # R is set when it is met
        self.difference = self._read(subtract(read(data["lhs"]), read(data["rhs"])), holds_c=True)
        self.factors = {
            (order, at is _AT_OTHER): factor
            for at in (_AT_Z, _AT_OTHER)
            for order, name in enumerate(at)
            if (factor := self.difference.top.derivative(name))
        }
        is_linear = (self.field.holds_only(f, "z", "Z", "m", "t") for f in self.factors.values())
        require(self.factors and all(is_linear), "it is not linear in c")

    def _read(self, node: Formula, holds_c: bool = False) -> Ratio:
        """Its value, if it has one for every t. A divisor that cancels must not vanish either."""
        value = self.field.value(node, ["z"], self._value_of_c if holds_c else None)
        inverses = (self.field.value(divisor, ["z"]) ** -1 for divisor in _divisors(node))
        require(all(map(self.field.is_series, (value, *inverses))), "a factor is no power series")
        return value

    def _value_of_c(self, node: Formula) -> Ratio:
        match node:
            case Call("c", (argument,)):
                order = 0
            case Derivative(Call("c", (Name("z") as argument,)), "z", times):
                order = exponent_of(times, _HIGHEST_ORDER)
            case Subs(Derivative(Call("c", (Name("y"),)), "y", times), "y", argument):
                order = exponent_of(times, _HIGHEST_ORDER)
            case _:
                raise Fault("it holds something that is not allowed there")
        if (point := self.field.value(argument, ["z"])) == self.z:
            return self.gen[_AT_Z[order]]
        require(self.r in (self.z, point), "c has three arguments")
        require(self.field.is_series((point - self.z) / self.z**2), "R does not begin with z")
        self.r = point
        return self.gen[_AT_OTHER[order]]

    def check_follows(self, functional: EquationData) -> None:
        """Require that it follows from a functional equation that is known to hold."""
        field, gen, x = self.field, self.gen, self.gen["x1"]
        identity = _functional(field, functional).top
        # If R is to be put for z, then the claim's z is x1 z, so the two arguments change roles.
        others = dict(zip(_AT_Z + _AT_OTHER, _AT_OTHER + _AT_Z, strict=True))
        swapped = self.ring.substituted(identity, **{v: gen[w].top for v, w in others.items()})
        changed = field.put(self.ring.ratio(swapped), z=self.z / x, Z=gen["Z"] / gen["X"])
        factors = (
            field.put(self.ring.ratio(equation), x1=root) / self.difference
            for equation, root in ((identity, self.r / self.z), (changed.top, self.z / self.r))
            if self.ring.divides((x - root).top, equation.derivative("g"))  # so g drops out
        )
        require(any(map(field.is_never_zero, factors)), "it does not follow from the equation of g")

    def check_determines(self) -> None:
        """Require that z^n for c gives a first term that is free of n, and is not 0 at t = 0.

        Then two solutions cannot first differ at z^n. With R = z(1 + d), the power (R/z)^n is a few
        terms of the binomial series in d, plus the next power of d times some series. The symbol
        for the value of c stands for that series, and must not reach the first term either.
        """
        ring, n, d = self.ring, self.ring.gen["n"], (self.r - self.z) / self.z
        image, terms = ring.ratio(0), max(order for order, _ in self.factors) + 2
        for (order, is_at_r), factor in self.factors.items():
            value = ring.ratio(factor * ring.falling(n, order)) / self.z**order
            if is_at_r:
                binomials = (
                    ring.ratio(ring.falling(n - order, k), factorial(k)) for k in range(terms)
                )
                tail = self.gen[_AT_OTHER[order]] * d**terms
                value *= sum((binomial * d**k for k, binomial in enumerate(binomials)), tail)
            image += value
        first = self.field.first_factor(image.top)
        require(self.field.holds_only(first, "t") and first.subs({"t": 0}), "it does not fix c")

    def check_series(self, data: SeriesData) -> None:
        """Require that it has the form that the iteration needs, with B = 0 at z = 0."""
        a, b, r = (self._read(read(text)) for text in (data["A"], data["B"], data["R"]))
        require(data["iterate"] in ("R", "inverse"), "it iterates neither R nor its inverse")
        left, right = (self.gen[at[0]] for at in (_AT_Z, _AT_OTHER))
        if data["iterate"] == "inverse":
            left, right = right, left
        is_same = r == self.r and self.difference == left - a - b * right
        require(is_same, "A, B and R are not those of the equation")
        require(self.field.is_series(b / self.z), "B is not 0 at z = 0")

    def check_terms(self, series: Polynomial, size: int) -> None:
        """Put in c below z^size. This proves nothing, but would catch a faulty proof."""
        ring, c, values = self.ring, series.project_to_context(self.ring.context), {}
        for order in range(highest := max(order for order, _ in self.factors) + 1):
            values[_AT_Z[order]] = ring.ratio(c)
            values[_AT_OTHER[order]] = self.field.put(ring.ratio(c), z=self.r)
            c = c.derivative("z")
        error = self.field.put(self.difference, **values).top
        require(not ring.truncated(error, size - highest + 1), "it fails for the cluster numbers")


def _divisors(node: Formula) -> list[Formula]:
    return [d for part in walk(node) if isinstance(part, Product) for d in part.divisors]


def _functional(field: Exponents, data: EquationData) -> Ratio:
    """The difference of its sides. Under a derivative in y at 1, c is its Taylor polynomial."""
    ring, gen = field.ring, field.gen

    def value(node: Formula, order: int) -> Ratio:
        names = ["x1", "z", "y"] if order else ["x1", "z"]

        def unknown(part: Formula) -> Ratio:
            match part:
                case Call("g", (Name("x1"), Name("z"))):
                    return gen["g"]
                case Call("g", (Number(1), argument)):
                    return taylor(field.value(argument, names), order)
                case Subs(Derivative(body, "y", times), "y", Number(1)) if not order:
                    inner = value(body, count := exponent_of(times, _HIGHEST_ORDER))
                    for _ in range(count):
                        inner = field.derivative_in_y(inner)
                    return field.at_y_1(inner)
            raise Fault("the functional equation holds more than g(x1, z) and c")

        return field.value(node, names, unknown)

    def taylor(point: Ratio, order: int) -> Ratio:
        centre = field.at_y_1(point)
        require(centre in (gen["z"], gen["x1"] * gen["z"]), "c has an argument other than z, x1 z")
        at = _AT_Z if centre == gen["z"] else _AT_OTHER
        powers = ((point - centre) ** i / ring.ratio(factorial(i)) for i in range(order + 1))
        return sum(
            (gen[name] * power for name, power in zip(at, powers, strict=False)), ring.ratio(0)
        )

    difference = subtract(read(data["rhs"]), read(data["lhs"]))
    for divisor in _divisors(difference):
        at_1 = field.at_y_1(field.value(divisor, ["x1", "z", "y"]))
        require(field.is_never_zero(at_1), "the functional equation may divide by 0")
    return value(difference, 0)


def check_cluster_equation(
    functional: EquationData, claim: EquationData, budget: Budget, least_m: int | None = None
) -> EquationInC:
    """Require that a claim follows from a functional equation, and has only one solution.

    >>> rhs = "(t - 1)*x1*z**2*(x1*z**2 + (g(x1, z) - g(1, x1*z))/(1 - x1) + z*g(1, x1*z))"
    >>> claim = {"lhs": "c(z/(1 + (t - 1)*z**2))", "rhs": "(t - 1)*z**4/(1 + (t - 1)*z**2)**2"}
    >>> check_cluster_equation({"lhs": "g(x1, z)", "rhs": rhs}, claim, Budget(0, 2**30))
    Traceback (most recent call last):
    cwilf.checker.faults.Fault: it does not follow from the equation of g
    """
    equation = EquationInC(claim, budget, least_m)
    equation.check_follows(functional)
    equation.check_determines()
    return equation
