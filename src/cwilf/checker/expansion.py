"""The second line of defence: put the system's own numbers into each statement, as series.

The other checks prove a statement for every n. This one shares none of their reasoning, and only
computes: with t kept and at t = 0, and with primes for the catalytic variables.
"""

from collections.abc import Sequence
from itertools import accumulate, count
from math import factorial

from flint import fmpz

from cwilf.checker.algebra import Polynomial, Ratio, exponent_of
from cwilf.checker.faults import Fault, require
from cwilf.checker.functional import Equations
from cwilf.checker.shapes import EquationData, KernelData, OdeData
from cwilf.formulas.reader import read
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
)


class Expansion:
    """Series below z^size. `t` is the variable t, or 0."""

    def __init__(self, equations: Equations, size: int, t: Polynomial) -> None:
        self.ring, self.system, self.size, self.t = equations.ring, equations.system, size, t
        primes = (p for p in count(2) if fmpz(p).is_prime())
        self.point = {
            name: self.ring.one * next(primes) if name[0] == "x" else gen
            for name, gen in self.ring.gen.items()
        } | {"t": t}
        # In these, m_i stands for the product of the variables of the unknown from the i-th on.
        self.unknowns = dict.fromkeys(equations.names, self.ring.zero)
        for layer in self.system.layers(size - 1):
            for (state, *gaps), weight in layer.items():
                for i, gap in enumerate(gaps):
                    entry = self.ring.gen[f"m{equations.first_variable(state, i)}"]
                    weight = weight * entry ** (gap + (i < len(gaps) - 1))
                self.unknowns[equations.names[state]] += weight
        self.unknowns = {name: self._at_t(series) for name, series in self.unknowns.items()}
        self.total = self._series(self.system.totals(size - 1))

    def _at_t(self, polynomial: Polynomial) -> Polynomial:
        return self.ring.substituted(polynomial, t=self.t)

    def _series(self, values: Sequence[Polynomial]) -> Polynomial:
        terms = (self._at_t(value) * self.ring.gen["z"] ** n for n, value in enumerate(values))
        return sum(terms, self.ring.zero)

    def _vanishes(self, series: Polynomial, what: str, lost: int = 0) -> None:
        require(not self.ring.truncated(series, max(self.size - lost, 0)), f"{what} fails")

    def check_equations(self, equations: Sequence[EquationData], total: EquationData) -> None:
        """Require that the unknowns solve the functional equations, and give the total."""
        for equation in equations:
            difference = self.value(read(equation["lhs"])) - self.value(read(equation["rhs"]))
            self._vanishes(difference.top, "a functional equation")
        difference = self.value(read(total["rhs"])) - self.ring.ratio(self.total)
        self._vanishes(difference.top, "the total")

    def check_ode(self, data: OdeData) -> None:
        """Require that w = 1/F solves a differential equation."""
        w = self.system.derivatives_of_w(self.size - 1)
        self._ode(data, self._series([value / factorial(n) for n, value in enumerate(w)]))

    def value(self, node: Formula) -> Ratio:
        """A formula in the unknowns, with their series put in."""
        ring = self.ring
        match node:
            case Number(number):
                return ring.ratio(number)
            case Name(text):
                return ring.ratio(self.point[text])
            case Negative(operand):
                return -self.value(operand)
            case Sum(terms):
                return sum(map(self.value, terms), ring.ratio(0))
            case Power(base, exponent):
                return self.value(base) ** exponent_of(exponent)
            case Product(factors, divisors):
                result = ring.ratio(1)
                for factor in reversed(factors):  # the unknown comes last, and may be 0
                    result = result * self.value(factor) if result.top else result
                for divisor in divisors if result.top else ():
                    result *= self.value(divisor) ** -1
                return result
            case Call(name, arguments):
                entries = list(accumulate(map(self.value, reversed(arguments)), Ratio.__mul__))
                require(all(entry.bottom.is_one() for entry in entries), "an argument is no series")
                values = {f"m{i}": entry.top for i, entry in enumerate(reversed(entries))}
                ring.budget.spend(100 * len(self.unknowns[name]))
                return ring.ratio(ring.substituted(self.unknowns[name], **values))
            case Derivative(body, variable, order):
                result = self.value(body)
                for _ in range(exponent_of(order)):
                    result = result.derivative(variable)
                return result
            case Subs(body, variable, Number(point)):
                result = self.value(body)
                return ring.ratio(*(p.subs({variable: point}) for p in (result.top, result.bottom)))
        raise Fault("a formula holds something that is not allowed there")

    def _applied(self, polynomial: Polynomial, name: str, series: Polynomial) -> Polynomial:
        """The polynomial with a series for one of its variables, by Horner's rule."""
        parts, result = self.ring.by_powers(self._at_t(polynomial), name), self.ring.zero
        for exponent in range(max(parts, default=0), -1, -1):
            result = self.ring.times(result, series) + parts.get(exponent, 0)
            result = self.ring.truncated(result, self.size)
        return result

    def check_kernel(self, equation: EquationData, data: KernelData) -> None:
        """Require each identity of the kernel method, for the unknown of this equation."""
        ring, g, c = self.ring, self.value(read(equation["lhs"])).top, self.total
        texts = data["K"], data["A"], data["B"], data["kernel"]
        k, a, b, kernel = (ring.read(text, "x1 z t") for text in texts)
        at_x = [self._applied(part, "x1", self.point["x1"]) for part in (k, a, b)]
        self._vanishes(at_x[0] * g - at_x[1] - at_x[2] * c, "K g = A + B c")
        root, slope = ring.one, kernel.derivative("x1").subs({"x1": 1, "z": 0})
        for _ in range(self.size):  # each round gains at least one term
            root -= self._applied(kernel, "x1", root) / slope
        at_root = self._applied(a, "x1", root) + self._applied(b, "x1", root) * c
        self._vanishes(at_root, "c = -A/B at the root of the kernel")
        algebraic = ring.read(data["algebraic"], "c z t")
        self._vanishes(self._applied(algebraic, "c", c), "the algebraic equation")
        if "ode" in data:
            self._ode(data["ode"], c)

    def _ode(self, data: OdeData, series: Polynomial) -> None:
        rest = -self._at_t(self.ring.read(data["rhs"], "z t"))
        for text in data["coefficients"]:
            rest += self.ring.times(self._at_t(self.ring.read(text, "z t")), series)
            series = series.derivative("z")
        self._vanishes(rest, "a differential equation", len(data["coefficients"]) - 1)
