"""Rational functions of x1, y, z and t, whose exponents may be affine in a parameter m.

For each variable v, one more symbol stands for v^(m - least), where `least` is the least m. An
identity in the symbols holds for every m from there on, provided that no divisor is 0 for some m.
"""

from collections.abc import Callable, Sequence

from cwilf.checker.algebra import POWER, Polynomial, Ratio, Ring, constant
from cwilf.checker.faults import Budget, Fault, require
from cwilf.formulas.tree import Formula, Name, Power

_SYMBOLS = {"x1": "X", "y": "Y", "z": "Z"}


class Exponents:
    """The ring also holds n, and further symbols for the values of unknowns.

    With no `least`, a formula may not hold m.

    >>> from cwilf.formulas.reader import read
    >>> Exponents([], Budget(0, 2**30), least=4).value(read("z**(m - 2)"), ["z"]).top
    z^2*Z
    """

    def __init__(self, unknowns: Sequence[str], budget: Budget, least: int | None) -> None:
        self.ring = Ring([*unknowns, *_SYMBOLS, *_SYMBOLS.values(), "n", "m", "t"], budget)
        self.unknowns, self.least = unknowns, least
        self.gen = {name: self.ring.ratio(gen) for name, gen in self.ring.gen.items()}

    def value(
        self, node: Formula, names: Sequence[str], other: Callable[[Formula], Ratio] | None = None
    ) -> Ratio:
        """A formula in t, m and the variables named. `other` gives the value of any other part."""
        allowed = [*names, "t", *([] if self.least is None else ["m"])]

        def leaf(part: Formula) -> Ratio:
            match part:
                case Name(name) if name in allowed:
                    return self.gen[name]
                case Power(Name(name), exponent) if name in names and self.least is not None:
                    return self._power(name, self.ring.polynomial(exponent, ["m"]), self.least)
                case _ if other:
                    return other(part)
            raise Fault("a formula holds something that is not allowed there")

        return self.ring.rational(node, leaf)

    def _power(self, name: str, exponent: Polynomial, least: int) -> Ratio:
        slope, first = constant(exponent.derivative("m")), constant(exponent.subs({"m": least}))
        is_small = all(number.q == 1 and abs(number) < POWER for number in (slope, first))
        require(is_small and exponent.total_degree() <= 1, "a power is not affine in m")
        return self.gen[_SYMBOLS[name]] ** int(slope.p) * self.gen[name] ** int(first.p)

    def put(self, ratio: Ratio, **values: Ratio) -> Ratio:
        """With rational functions put for some variables, one after another."""
        ring = self.ring

        def at(polynomial: Polynomial, name: str) -> Ratio:
            parts = ring.by_powers(polynomial, name).items()
            return sum((ring.ratio(c) * values[name] ** e for e, c in parts), ring.ratio(0))

        for name in values:
            ratio = at(ratio.top, name) / at(ratio.bottom, name)
        return ratio

    def derivative_in_y(self, ratio: Ratio) -> Ratio:
        exponent = self.gen["m"] - self.ring.ratio(self.least or 0)
        slope = exponent * self.gen["Y"] / self.gen["y"]
        return ratio.derivative("y") + ratio.derivative("Y") * slope

    def at_y_1(self, ratio: Ratio) -> Ratio:
        return self.put(ratio, y=self.ring.ratio(1), Y=self.ring.ratio(1))

    def holds_only(self, polynomial: Polynomial, *names: str) -> bool:
        """Whether a polynomial has no other variables than these."""
        return all(self.ring.degree(polynomial, v) <= 0 for v in self.ring.gen if v not in names)

    def first_factor(self, polynomial: Polynomial) -> Polynomial:
        """What multiplies the lowest power of z, once common powers of the variables are out."""
        if not polynomial:
            return polynomial
        common = polynomial.term_content().subs(dict.fromkeys([*self.unknowns, "n", "m", "t"], 1))
        return (polynomial / common).subs({"z": 0})

    def is_never_zero(self, ratio: Ratio) -> bool:
        """Whether it holds no unknown, and for each m neither its top nor its bottom is 0."""
        return all(
            self.holds_only(part, *self.ring.gen.keys() - self.unknowns)
            and (first := self.first_factor(part))
            and self.holds_only(first, "x1", "t")
            for part in (ratio.top, ratio.bottom)
        )

    def is_series(self, ratio: Ratio) -> bool:
        """Whether it is a power series in z, for every t and m."""
        return ratio.bottom.subs({"z": 0}).total_degree() == 0
