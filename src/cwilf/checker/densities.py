"""Check a solution of the integral equations in sines and cosines.

Let the entries lie between 0 and z. Then the equations hold no further z, and the density of each
state is a numerator over one denominator. These are polynomials in z and in c and s, the cosine and
sine of z, and c1, s1, c2, s2, ..., those of the tracked entries. The equations have one
solution in series.
"""

from collections.abc import Sequence
from math import factorial

from cwilf.checker.algebra import Polynomial, Ratio, Ring
from cwilf.checker.faults import Fault, require
from cwilf.checker.integral import Integrals
from cwilf.checker.series import without_quotients
from cwilf.checker.system import System
from cwilf.checker.unfolding import TOTAL, Term, unfolded
from cwilf.formulas.tree import Formula, Name, call

_MOST_TRACKED = 3  # one more than cwilf tries


class _Trigonometric:
    """Polynomials in the variables of the integrals, and in their cosines and sines."""

    def __init__(self, system: System) -> None:
        self.integrals = Integrals(system, _MOST_TRACKED)  # in x1, x2, x3 and y1, y2, y3
        self.variables = [*self.integrals.free, *self.integrals.bound, "z"]
        self.suffix = dict(zip(self.variables, ["1", "2", "3", "y1", "y2", "y3", ""], strict=True))
        symbols = [kind + suffix for suffix in self.suffix.values() for kind in "sc"]
        self.ring = Ring([*symbols, *self.variables], system.ring.budget)

    def reduced(self, polynomial: Polynomial) -> Polynomial:
        for suffix in self.suffix.values():
            square = 1 - self.ring.gen[f"c{suffix}"] ** 2
            polynomial = self.ring.remainder(polynomial, f"s{suffix}", square)
        return polynomial

    def names(self, variable: str) -> tuple[str, str, str]:
        return variable, f"c{self.suffix[variable]}", f"s{self.suffix[variable]}"

    def triple(self, value: str) -> list[Polynomial]:
        """A variable or an end of the interval, with its cosine and sine."""
        if value == "0":
            return [self.ring.zero, self.ring.one, self.ring.zero]
        return [self.ring.gen[name] for name in self.names("z" if value == "1" else value)]

    def at(self, polynomial: Polynomial, values: dict[str, str]) -> Polynomial:
        moved = {
            name: new
            for old, value in values.items()
            for name, new in zip(self.names(old), self.triple(value), strict=True)
        }
        return self.reduced(self.ring.substituted(polynomial, **moved))

    def primitive(self, polynomial: Polynomial, variable: str) -> Polynomial:
        """For p + q cos + r sin, where p, q and r are polynomials in the variable; by parts."""
        _, c, s = self.names(variable)
        q, r = polynomial.derivative(c), polynomial.derivative(s)
        linear = all(self.ring.degree(part, name) <= 0 for part in (q, r) for name in (c, s))
        require(linear, "a density is not linear in a sine and cosine")
        primitive = polynomial.subs({c: 0, s: 0}).integral(variable)
        while q or r:
            primitive += q * self.ring.gen[s] - r * self.ring.gen[c]
            q, r = r.derivative(variable), -q.derivative(variable)
        return primitive

    def applied(self, term: Term, source: Polynomial) -> Polynomial:
        """The value of a term, given the density of its source."""
        arguments, limits, untracked = self.integrals.meaning(term.interleaving)
        body = self.at(source, dict(zip(self.integrals.free, arguments, strict=False)))
        body *= term.weight.project_to_context(self.ring.context)
        for low, high, j in untracked:
            gap = self.triple(high)[0] - self.triple(low)[0]
            body = self.ring.times(body, self.ring.power(gap, j)) / factorial(j)
        for variable, low, high in reversed(limits):
            primitive = self.primitive(body, variable)
            body = self.at(primitive, {variable: high}) - self.at(primitive, {variable: low})
        return body


def check_densities(
    system: System, numerators: Sequence[str], denominator: str, f: Formula
) -> None:
    """The densities must solve the equations of the system, and add up to F."""
    (arities, terms), forms = unfolded(system, None), _Trigonometric(system)
    ring = forms.ring
    one_each = len(numerators) == len(arities)
    require(max(arities) <= _MOST_TRACKED and one_each, "there is not one density for each state")
    bottom = forms.reduced(ring.read(denominator, "z c s"))
    require(bottom, "the denominator is 0")
    names = [" ".join(["z c s", *(f"c{i} s{i}" for i in range(1, m + 1))]) for m in arities]
    densities = [forms.reduced(ring.read(*pair)) for pair in zip(numerators, names, strict=True)]
    sides = dict.fromkeys(range(len(arities)), ring.zero) | {TOTAL: bottom}
    for term in terms:
        source = bottom if term.source is None else densities[term.source]
        sides[term.target] += forms.applied(term, source)
    require(all(sides[i] == density for i, density in enumerate(densities)), "it is no solution")

    def leaf(node: Formula) -> Ratio:
        names = {Name("z"): "z", call("cos", Name("z")): "c", call("sin", Name("z")): "s"}
        if node not in names:
            raise Fault("F holds another function")
        return ring.ratio(ring.gen[names[node]])

    error = ring.rational(without_quotients(f), leaf) - ring.ratio(sides[TOTAL], bottom)
    require(not forms.reduced(error.top), "F is not the total of the densities")
