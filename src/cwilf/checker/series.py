"""The meaning of a closed form: a power series in z.

Its coefficients are rational in t and in square roots. A root of D is a symbol r with r^2 = D, so
whatever is shown here holds for either sign of each root.
"""

from collections.abc import Callable
from math import prod

from flint import fmpq

from cwilf.checker.algebra import Polynomial, Ratio, Ring, exponent_of
from cwilf.checker.faults import Budget, Fault, require
from cwilf.formulas.tree import (
    ONE,
    Call,
    Formula,
    Hypergeometric,
    Integral,
    Name,
    Negative,
    Number,
    Power,
    Product,
    RootSum,
    Sum,
    call,
    multiply,
    power,
    rewritten,
    variables,
)

# A ring is made before its formula is read, so these bound its symbols. Each is well above what a
# closed form of cwilf's needs.
_ROOTS = 6  # square roots
FUNCTIONS = 48  # exponentials, sines and the like
_DEGREE = 12  # of a polynomial in a sum over roots; no larger automaton gets a closed form
_EXPONENT = 1000  # a power is multiplied out one factor at a time
_PARAMETERS = 100  # of a hypergeometric series; it has fewer than its pattern has entries
# The derivatives at 0, which repeat with period 4.
_TAYLOR = {
    "exp": (1, 1, 1, 1),
    "sin": (0, 1, 0, -1),
    "cos": (1, 0, -1, 0),
    "sinh": (0, 1, 0, 1),
    "cosh": (1, 0, 1, 0),
}


def without_quotients(node: Formula) -> Formula:
    """With the tangent and the secant written in sines and cosines."""

    def as_quotient(part: Formula) -> Formula | None:
        if isinstance(part, Call) and part.function in ("tan", "sec") and len(part.arguments) == 1:
            top = Call("sin", part.arguments) if part.function == "tan" else ONE
            return Product((top,), (Call("cos", part.arguments),))
        return None

    return rewritten(node, as_quotient)


class Constants:
    """The ring of one closed form, in which t is a variable if `keeps_t`.

    A divisor must be a unit for every t, except that it may vanish where `exceptional` does.
    """

    def __init__(self, keeps_t: bool, budget: Budget) -> None:
        symbols = [*(f"r{i}" for i in range(_ROOTS)), *(f"f{i}" for i in range(FUNCTIONS))]
        self.ring = Ring([*symbols, "n", "z", "t"], budget)
        self.parameters = ["t"] if keeps_t else []
        self.exceptional = self.ring.one
        self.has_exceptions = False  # whether some divisor does vanish there
        self.radicands: list[Polynomial] = []

    def root(self, node: Formula) -> Polynomial:
        """The symbol for the square root of a polynomial in t."""
        radicand = self.ring.polynomial(node, self.parameters)
        if radicand not in self.radicands:
            require(len(self.radicands) < _ROOTS, "it has too many square roots")
            self.radicands.append(radicand)
        return self.ring.gen[f"r{self.radicands.index(radicand)}"]

    def at_t(self, polynomial: Polynomial) -> Polynomial:
        """The polynomial at t = 0, unless t is kept."""
        return polynomial if self.parameters else polynomial.subs({"t": 0})

    def roots(self, node: RootSum) -> tuple[Polynomial, int]:
        """For the sum of r^k exp(r z) over the roots r: their monic polynomial, in n, and k."""
        r = Name(node.variable)
        bodies = [
            multiply(power(r, k), call("exp", multiply(r, Name("z")))) for k in range(_DEGREE)
        ]
        require(node.variable == "r" and node.body in bodies, "a sum over roots has another form")
        require("n" not in variables(node.polynomial), "it has a stray name")
        renamed = rewritten(node.polynomial, lambda part: Name("n") if part == r else None)
        polynomial = self.ring.polynomial(renamed, ["n", *self.parameters])
        parts = self.ring.by_powers(polynomial, "n")
        require(
            0 < max(parts) <= _DEGREE and parts[max(parts)].is_one(), "a polynomial is not monic"
        )
        return polynomial, bodies.index(node.body)

    def reduced(self, polynomial: Polynomial) -> Polynomial:
        """The polynomial with the square of each root replaced by its radicand."""
        for i, radicand in enumerate(self.radicands):
            polynomial = self.ring.remainder(polynomial, f"r{i}", radicand)
        return polynomial

    def inverse(self, constant: Polynomial) -> Ratio:
        """Multiply above and below by the conjugates, until no root is left below."""
        ring, top = self.ring, self.ring.one
        for name in (f"r{i}" for i in range(len(self.radicands))):
            if ring.degree(constant, name) > 0:
                conjugate = ring.substituted(constant, **{name: -ring.gen[name]})
                top, constant = (self.reduced(ring.times(p, conjugate)) for p in (top, constant))
        rest = constant
        while rest and not (common := rest.gcd(self.exceptional)).is_constant():
            rest /= common
        require(rest and rest.is_constant(), "it divides by a quantity that can vanish")
        self.has_exceptions |= not constant.is_constant()
        return ring.ratio(top, constant)

    def rational(self, node: Formula) -> fmpq:
        """The value of a formula that may hold only numbers."""
        return sum(self.ring.polynomial(node, ()).coeffs(), fmpq(0))


class Series:
    """Expands a formula below z^size. Each result has a denominator in t alone."""

    def __init__(self, constants: Constants, size: int) -> None:
        self.constants, self.ring, self.size = constants, constants.ring, size

    def times(self, a: Ratio, b: Ratio) -> Ratio:
        """The product of two series, truncated."""
        top = self.ring.truncated(self.ring.times(a.top, b.top), self.size)
        return self.ring.ratio(self.constants.reduced(top), self.ring.times(a.bottom, b.bottom))

    def of(self, node: Formula, variable: str = "z") -> Ratio:
        """The series of a formula. Under an integral, its `variable` stands for z.

        >>> from cwilf.formulas.reader import read
        >>> Series(Constants(False, Budget(0, 2**30)), 6).of(read("tan(z)")).top
        2/15*z^5 + 1/3*z^3 + z
        """
        ring = self.ring
        match node:
            case Name(text) if text == variable:
                return ring.ratio(ring.truncated(ring.gen["z"], self.size))
            case Number() | Name():
                return ring.ratio(ring.polynomial(node, self.constants.parameters))
            case Negative(operand):
                return -self.of(operand, variable)
            case Sum(terms):
                return sum((self.of(term, variable) for term in terms), ring.ratio(0))
            case Product(factors, divisors):
                product = ring.ratio(1)
                for factor in factors:
                    product = self.times(product, self.of(factor, variable))
                for divisor in divisors:
                    product = self.times(product, self._reciprocal(self.of(divisor, variable)))
                return product
            case Power(base, exponent):
                product, expanded = ring.ratio(1), self.of(base, variable)
                for _ in range(exponent_of(exponent, _EXPONENT)):
                    product = self.times(product, expanded)
                return product
            case Call("sqrt", (radicand,)):
                return ring.ratio(self.constants.root(radicand))
            case Call(function, (argument,)) if function in _TAYLOR:
                slopes = _TAYLOR[function]
                return self._composed(
                    lambda n: fmpq(slopes[n % 4], prod(range(1, n + 1))),
                    self.of(argument, variable),
                )
            case Integral(body, "s", Number(0), Name("z")) if variable == "z":
                inner = self.of(body, "s")
                return ring.ratio(ring.truncated(inner.top.integral("z"), self.size), inner.bottom)
            case Call("tan" | "sec", (_,)):
                return self.of(without_quotients(node), variable)
            case RootSum() if variable == "z":
                return self._over_roots(*self.constants.roots(node))
            case Hypergeometric():
                return self._hypergeometric(node, self.of(node.argument, variable))
        raise Fault("it holds something that is not allowed there")

    def _composed(self, coefficient: Callable[[int], fmpq], argument: Ratio) -> Ratio:
        require(not argument.top.subs({"z": 0}), "the argument of a function is not 0 at z = 0")
        total, power = self.ring.ratio(0), self.ring.ratio(1)
        for n in range(self.size):
            if power.top:
                total += power * self.ring.ratio(self.ring.one * coefficient(n))
                power = self.times(power, argument)
        return total

    def _over_roots(self, polynomial: Polynomial, exponent: int) -> Ratio:
        """The j-th powers of the roots of f add up to the top coefficient of n^j f' modulo f."""
        ring, total = self.ring, self.ring.zero
        top, rest = (
            ring.degree(polynomial, "n") - 1,
            polynomial.derivative("n") * ring.gen["n"] ** exponent,
        )
        for j in range(self.size):
            rest %= polynomial
            total += (
                ring.by_powers(rest, "n").get(top, ring.zero)
                * ring.gen["z"] ** j
                / prod(range(1, j + 1))
            )
            rest = ring.times(rest, ring.gen["n"])
        return ring.ratio(total)

    def _reciprocal(self, divisor: Ratio) -> Ratio:
        scale = self.constants.inverse(divisor.top.subs({"z": 0})) * self.ring.ratio(divisor.bottom)
        rest = self.ring.ratio(1) - self.times(divisor, scale)
        return self.times(self._composed(lambda _: fmpq(1), rest), scale)

    def _hypergeometric(self, node: Hypergeometric, argument: Ratio) -> Ratio:
        upper, lower = (list(map(self.constants.rational, s)) for s in (node.upper, node.lower))
        # With more upper parameters the series would converge nowhere, or not everywhere.
        is_entire = all(b > 0 for b in lower) and len(upper) <= len(lower) < _PARAMETERS
        require(is_entire, "it is not entire")

        def coefficient(n: int) -> fmpq:
            top = prod((a + i for a in upper for i in range(n)), start=fmpq(1))
            return top / prod((b + i for b in (*lower, fmpq(1)) for i in range(n)), start=fmpq(1))

        return self._composed(coefficient, argument)
