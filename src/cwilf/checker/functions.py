"""Exact identities among exponentials, sines, cosines, sums over roots and integrals.

Each function is a symbol with a known derivative, and an identity in the symbols is one in the
functions. `Series` must already have shown that a formula is well formed, and each divisor a unit.
"""

from functools import reduce

from flint import fmpq

from cwilf.checker.algebra import Polynomial, Ratio
from cwilf.checker.faults import Fault, require
from cwilf.checker.series import FUNCTIONS, Constants, without_quotients
from cwilf.formulas.tree import Call, Formula, Integral, Name, RootSum

_LARGEST_MULTIPLE = 100  # of half an argument, whose exponential is taken for a power
# The function that is the derivative of each, and its sign.
_SLOPES = {
    "exp": ("exp", 1),
    "sin": ("cos", 1),
    "cos": ("sin", -1),
    "sinh": ("cosh", 1),
    "cosh": ("sinh", 1),
}


class Functions:
    """Formulas as rational functions of z, t and the symbols f0, f1, ... for their functions."""

    def __init__(self, constants: Constants) -> None:
        self.constants, self.ring = constants, constants.ring
        self.known: list[tuple[str, Ratio]] = []  # the kind and the argument of f0, f1, ...

    def _symbol(self, kind: str, argument: Ratio) -> Ratio:
        if (kind, argument) not in self.known:
            require(len(self.known) < FUNCTIONS, "it has too many functions")
            self.known.append((kind, argument))
        return self.ring.ratio(self.ring.gen[f"f{self.known.index((kind, argument))}"])

    def _exponential(self, argument: Ratio) -> Ratio:
        """Small multiples of one argument give powers of one symbol."""
        content = reduce(fmpq.gcd, argument.top.coeffs(), fmpq(0))
        if not content:
            return self.ring.ratio(1)
        halves = 2 * content
        times = int(halves.p) if halves.q == 1 and halves < _LARGEST_MULTIPLE else 1
        times *= 1 if argument.top.leading_coefficient() > 0 else -1
        return self._symbol("exp", argument * self.ring.ratio(1, times)) ** times

    def _over_roots(self, polynomial: Polynomial, factor: Polynomial) -> Ratio:
        """The sum of factor(n) exp(n z) over the roots n of a monic polynomial."""
        parts = self.ring.by_powers(factor % polynomial, "n")
        terms = (
            self.ring.ratio(c) * self._symbol(f"roots {k}", self.ring.ratio(polynomial))
            for k, c in parts.items()
        )
        return sum(terms, self.ring.ratio(0))

    def value(self, node: Formula) -> Ratio:
        """A formula in the symbols, of which it makes those that are new."""
        return self.ring.rational(without_quotients(node), self._leaf)

    def _leaf(self, node: Formula) -> Ratio:
        ring = self.ring
        match node:
            case Name(text):
                return ring.ratio(ring.gen["t" if text == "t" else "z"])
            case Call("sqrt", (radicand,)):
                return ring.ratio(self.constants.root(radicand))
            case Call("exp", (argument,)):
                return self._exponential(self.value(argument))
            case Call(function, (argument,)):
                return self._symbol(function, self.value(argument))
            case Integral(body):
                return self._symbol("integral", self.value(body))
            case RootSum():
                polynomial, exponent = self.constants.roots(node)
                return self._over_roots(polynomial, ring.gen["n"] ** exponent)
        raise Fault("it holds something that is not allowed there")

    def is_zero(self, value: Ratio) -> bool:
        """Whether it is 0 by the relations of sines and cosines, and those of the square roots."""
        top = value.top
        for i, (kind, argument) in enumerate(list(self.known)):
            if kind in ("sin", "sinh"):
                other = self._symbol(_SLOPES[kind][0], argument).top ** 2
                top = self.ring.remainder(top, f"f{i}", 1 - other if kind == "sin" else other - 1)
        return not self.constants.reduced(top)

    def derivative(self, value: Ratio) -> Ratio:
        """The derivative in z, by the chain rule."""
        slope = value.derivative("z")
        for i, (kind, argument) in enumerate(list(self.known)):
            if self.ring.degree(value.top * value.bottom, f"f{i}") > 0:
                slope += value.derivative(f"f{i}") * self._slope(kind, argument)
        return self.ring.ratio(self.constants.reduced(slope.top), slope.bottom)

    def _slope(self, kind: str, argument: Ratio) -> Ratio:
        if kind == "integral":
            return argument
        if kind.startswith("roots"):
            return self._over_roots(argument.top, self.ring.gen["n"] ** (int(kind.split()[1]) + 1))
        outer, sign = _SLOPES[kind]
        return self._symbol(outer, argument) * self.derivative(argument) * self.ring.ratio(sign)
