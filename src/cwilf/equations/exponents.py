"""Rational functions whose exponents may depend on a parameter m, such as 1/(1 - z^(m - 2)).

For each variable v, a further symbol stands for v^(m - least), where `least` is the least m. An
identity in the symbols then holds for every m from there on.

>>> from cwilf.formulas.reader import read
>>> from cwilf.formulas.writer import written
>>> calculus = WithExponents(least=4)
>>> power = calculus.ratio(read("z**(m - 2)"))
>>> power.top
z^2*z_m
>>> written(calculus.formula(calculus.derivative(power, "z")))
'(m - 2)*z**(m - 3)'
"""

from cwilf.equations.partials import Calculus
from cwilf.equations.ratios import Ratio, evaluated
from cwilf.equations.ring import Polynomial, by_monomials
from cwilf.formulas.polynomials import as_formula, factored, rational
from cwilf.formulas.tree import (
    ZERO,
    Formula,
    Name,
    Power,
    Sum,
    add,
    divide,
    multiply,
    power,
    variables,
)

_VARIABLES = ("x1", "y", "z")
_SYMBOLS = {name: f"{name}_m" for name in _VARIABLES}
Powers = tuple[int, ...]  # of those variables, and then of their symbols


class WithExponents(Calculus):
    """The rational functions of x1, y, z, t and m, and of the m-th powers of the first three.

    For formulas with no m, `least` plays no part, and only their way of being written is new.
    """

    def __init__(self, least: int = 0) -> None:
        super().__init__((*_VARIABLES, *_SYMBOLS.values(), "m", "t"))
        self.least, self.zero = least, self.one - self.one
        self.variable = dict(zip(self.ring.names(), map(Ratio.of, self.ring.gens()), strict=True))

    def ratio(self, node: Formula) -> Ratio:
        return evaluated(node, self.ring, self._power)

    def _power(self, node: Formula) -> Ratio:
        """A monomial to a power that is affine in m."""
        assert isinstance(node, Power), node
        base, exponent = self.ratio(node.base), self.ratio(node.exponent).top
        slope, first = (p.subs({"m": self.least}) for p in (exponent.derivative("m"), exponent))
        return self.symbol(base) ** _integer(slope) * base ** _integer(first)

    def symbol(self, monomial: Ratio) -> Ratio:
        """A monomial to the power m - least."""
        return monomial.substituted({v: self.variable[symbol] for v, symbol in _SYMBOLS.items()})

    def substituted(self, ratio: Ratio, name: str, monomial: Ratio) -> Ratio:
        """With a monomial put for one variable, in its m-th power too."""
        return ratio.substituted({name: monomial, _SYMBOLS[name]: self.symbol(monomial)})

    def at_one(self, ratio: Ratio, name: str) -> Ratio:
        return self.substituted(ratio, name, self.one)

    def derivative(self, ratio: Ratio, name: str) -> Ratio:
        exponent, symbol = Ratio.of(self.variable["m"].top - self.least), _SYMBOLS[name]
        slope = exponent * self.variable[symbol] / self.variable[name]
        return ratio.derivative(name) + ratio.derivative(symbol) * slope

    def first_term(self, ratio: Ratio) -> Ratio | None:
        """The first term of a series in z, if it has the same factor in t for every m."""
        firsts = []
        for polynomial in (ratio.top, ratio.bottom):
            if not polynomial:
                return None
            monomial = polynomial.term_content().subs({"m": 1})
            factor = (polynomial / monomial).subs({"z": 0})
            if any(factor.degrees()[:-1]):
                return None
            firsts.append(monomial * factor)
        return Ratio.of(*firsts)

    def formula(self, ratio: Ratio) -> Formula:
        """Factored, and with each factor in rising powers, as a series is written."""
        return divide(self._factored(ratio.top), self._factored(ratio.bottom))

    def _factored(self, polynomial: Polynomial) -> Formula:
        if not polynomial:
            return ZERO
        monomial = polynomial.term_content()
        constant, irreducible = (polynomial / monomial).factor()
        factors = [self._rising(monomial)]
        for factor, exponent in sorted(irreducible, key=lambda pair: len(pair[0])):
            sign = 1 if self._by_powers(factor)[0][1].leading_coefficient() > 0 else -1
            constant *= sign**exponent
            factors.append(power(self._rising(sign * factor), int(exponent)))
        factors.sort(key=lambda f: (bool(variables(f) & {*_VARIABLES}), isinstance(f, Sum)))
        return multiply(rational(constant), *factors)

    def _by_powers(self, polynomial: Polynomial) -> list[tuple[Powers, Polynomial]]:
        """The factor in m and t of each monomial in the rest, from the lowest when m is large."""
        parts = by_monomials(polynomial, 2 * len(_VARIABLES))
        return sorted(parts.items(), key=lambda part: part[0][::-1])

    def _rising(self, polynomial: Polynomial) -> Formula:
        m, terms = self.variable["m"].top, []
        for powers, factor in self._by_powers(polynomial):
            exponents = zip(_VARIABLES, powers, powers[len(_VARIABLES) :], strict=False)
            monomial = (
                power(Name(v), as_formula(e + k * (m - self.least))) for v, e, k in exponents
            )
            terms.append(multiply(factored(factor), *monomial))
        return add(*terms)


def _integer(constant: Polynomial) -> int:
    return int(sum(constant.coeffs()))
