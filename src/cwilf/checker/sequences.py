"""Check formulas for a(n) against a recurrence, and F against those formulas.

A formula is a sum of hypergeometric terms in k, where n = period * k + residue. Each term is
brought to the form R(k) c^k times powers of factorials of multiples of k, with R rational. A sum is
0 if its R add up to 0 for each c and each product of factorials.
"""

from collections.abc import Sequence
from math import factorial

from flint import fmpq

from cwilf.checker.algebra import Polynomial, Ratio, Ring, constant, exponent_of
from cwilf.checker.closed import split_term
from cwilf.checker.faults import Fault, require
from cwilf.checker.series import Constants
from cwilf.checker.shapes import TermFormulaData
from cwilf.formulas.reader import read
from cwilf.formulas.tree import (
    ONE,
    Call,
    Formula,
    Hypergeometric,
    Name,
    Negative,
    Number,
    Power,
    Product,
    Sum,
    call,
    rewritten,
    terms_of,
    walk,
)

Kind = tuple[fmpq, int, int]  # c, and the powers of k! and of (2k)!
Terms = dict[Kind, Ratio]  # the ring's n stands for k
_RATIONAL: Kind = (fmpq(1), 0, 0)
# These bounds are far above what cwilf writes, and keep a forged certificate from running on.
_LARGEST = 60  # of a shift, and of the n from which a formula must hold
_LONGEST_PERIOD, _HIGHEST_POWER = 4, 12


def _add(total: Terms, kind: Kind, value: Ratio) -> None:
    if (value := total.pop(kind) + value if kind in total else value).top:
        total[kind] = value


class _Reader:
    """Reads a formula at k + shift, and requires that it has a value for each k from `start` on."""

    def __init__(self, ring: Ring, data: TermFormulaData, shift: int) -> None:
        self.ring, self.first = ring, data["start"] - shift
        self.variable, self.k = "n" if data["period"] == 1 else "k", ring.gen["n"] + shift

    def _linear(self, node: Formula) -> tuple[int, int]:
        value = self.terms(node).get(_RATIONAL, self.ring.ratio(0))
        slope, offset = constant(value.top.derivative("n")), constant(value.top.subs({"n": 0}))
        whole = (
            slope.q == offset.q == 1 and abs(slope) <= _LONGEST_PERIOD and abs(offset) < _LARGEST
        )
        plain = self.terms(node).keys() <= {_RATIONAL} and value.bottom.is_one()
        require(whole and plain and value.top.total_degree() <= 1, "an index is not linear")
        return int(slope.p), int(offset.p)

    def _times(self, first: Terms, second: Terms) -> Terms:
        product: Terms = {}
        for (c, e, f), x in first.items():
            for (d, g, h), y in second.items():
                _add(product, (c * d, e + g, f + h), x * y)
        return product

    def _inverse(self, node: Formula) -> Terms:
        (((c, e, f), value),) = self.terms(node).items()
        # Each formula is also read with no shift, where `first` is its own start.
        require(self.ring.last_root(value.top) < max(self.first, 0), "it divides by 0")
        return {(1 / c, -e, -f): value**-1}

    def terms(self, node: Formula) -> Terms:
        ring, total = self.ring, Terms()
        match node:
            case Number(value):
                _add(total, _RATIONAL, ring.ratio(value))
            case Name(self.variable):
                total = {_RATIONAL: ring.ratio(self.k)}
            case Negative(operand):
                total = {kind: -value for kind, value in self.terms(operand).items()}
            case Sum(terms):
                for kind, ratio in (item for term in terms for item in self.terms(term).items()):
                    _add(total, kind, ratio)
            case Product(factors, divisors):
                total = {_RATIONAL: ring.ratio(1)}
                for part in (*map(self.terms, factors), *map(self._inverse, divisors)):
                    total = self._times(total, part)
            case Power(base, Number() as exponent):
                total = self.terms(Product((base,) * exponent_of(exponent, _HIGHEST_POWER)))
            case Power(base, exponent):
                (slope, offset), c = self._linear(exponent), constant(ring.polynomial(base, ()))
                total = {(c**slope, 0, 0): ring.ratio(ring.one * c**offset)}
            case Call("binomial", (top, bottom)):
                below = (call("factorial", bottom), call("factorial", Sum((top, Negative(bottom)))))
                total = self.terms(Product((call("factorial", top),), below))
            case Call("factorial", (argument,)):
                slope, offset = self._linear(argument)
                has_value = slope in (1, 2) and slope * self.first + offset >= 0
                require(has_value, "a factorial has no value")
                steps = range(1, offset + 1) if offset >= 0 else range(offset + 1, 1)
                rising = ring.ratio(ring.product(slope * ring.gen["n"] + i for i in steps))
                kind = fmpq(1), int(slope == 1), int(slope == 2)
                total = {kind: rising if offset >= 0 else rising**-1}
            case _:
                raise Fault("a formula holds something that is not allowed there")
        return total


def _value(terms: Terms, k: int) -> fmpq:
    total = fmpq(0)
    for (c, e, f), ratio in terms.items():
        top, bottom = (constant(p.subs({"n": k})) for p in (ratio.top, ratio.bottom))
        total += top / bottom * c**k * fmpq(factorial(k)) ** e * fmpq(factorial(2 * k)) ** f
    return total


class Formulas:
    """One formula for each residue. All hold from n = `start` on."""

    def __init__(self, ring: Ring, data: Sequence[TermFormulaData]) -> None:
        self.ring, self.data, self.period = ring, data, len(data)
        classes = [(formula["period"], formula["residue"]) for formula in data]
        complete = classes == [(len(data), j) for j in range(len(data))]
        require(0 < len(data) <= _LONGEST_PERIOD and complete, "a residue is missing")
        self.start = max(self.period * formula["start"] + formula["residue"] for formula in data)
        require(self.start < _LARGEST, "it starts too late")

    def terms(self, offset: int) -> Terms:
        """The terms of a(period * k + offset)."""
        shift, residue = divmod(offset, self.period)
        formula = self.data[residue]
        return _Reader(self.ring, formula, shift).terms(read(formula["value"]))

    def at(self, n: int) -> fmpq | None:
        """The value for a(n), or None if its formula starts later."""
        k, residue = divmod(n, self.period)
        return _value(self.terms(residue), k) if k >= self.data[residue]["start"] else None

    def check_recurrence(self, coefficients: Sequence[Polynomial]) -> None:
        """Require that the sum of coefficients[j] a(n - j) is 0, as an identity in n."""
        ring, top = self.ring, len(coefficients)
        for offset in range(top, top + self.period):
            total: Terms = {}
            for lag, coefficient in enumerate(coefficients):
                factor = ring.substituted(coefficient, n=self.period * ring.gen["n"] + offset)
                for kind, value in self.terms(offset - lag).items():
                    _add(total, kind, value * ring.ratio(factor))
            require(not total, "the formula does not satisfy the recurrence")

    def check_series(self, constants: Constants, f: Formula) -> int:
        """F has these coefficients from some n on, which is returned.

        Its terms are a polynomial, z^j exp(c z), and z^j times a hypergeometric series in z^period.
        """
        ring, last = self.ring, self.start
        left = [self.terms(residue) for residue in range(self.period)]
        for term in terms_of(f):
            rates = [part for part in walk(term) if isinstance(part, Call)]
            # An exponential is the hypergeometric series with no parameter.
            renamed = rewritten(
                term,
                lambda p: Hypergeometric((), (), *p.arguments) if isinstance(p, Call) else None,
            )
            require(all(rate.function == "exp" for rate in rates), "F has a term of another kind")
            factor, series = split_term(constants, renamed)
            last = max(last, ring.degree(factor, "z") + 1)
            for j, coefficient in ring.by_powers(factor, "z").items() if series else ():
                assert series
                ((m, scale),) = ring.by_powers(ring.polynomial(series.argument, "z"), "z").items()
                if rates:
                    require(m == self.period == 1, "an exponential has the wrong argument")
                    falling = ring.falling(ring.gen["n"], j)
                    value = ring.ratio(coefficient * falling / scale**j)
                    _add(left[0], (constant(scale), 0, 0), -value)
                else:
                    require(m == self.period, "a series has the wrong argument")
                    self._take(constants, left[j % m], j, constant(coefficient), series, scale)
        require(not any(left), "F does not have these coefficients")
        return last

    def _take(
        self,
        constants: Constants,
        terms: Terms,
        j: int,
        first: fmpq,
        series: Hypergeometric,
        scale: Polynomial,
    ) -> None:
        """Remove the term that begins at z^j as the series does, and has the same ratios."""
        ring, n, (k, residue) = self.ring, self.ring.gen["n"], divmod(j, self.period)
        require(k >= self.data[residue]["start"], "a series begins before its formula")
        top = scale * ring.product(n - k + constants.rational(a) for a in series.upper)
        top *= ring.product(self.period * n + residue + i + 1 for i in range(self.period))
        bottom = ring.product(n - k + constants.rational(b) for b in (*series.lower, ONE))
        ratio = ring.ratio(top, bottom)
        for (c, e, f), value in terms.items():
            later = ring.ratio(*(ring.substituted(p, n=n + 1) for p in (value.top, value.bottom)))
            later *= ring.ratio(ring.one * c) * ring.ratio(n + 1) ** e
            later *= ring.ratio((2 * n + 1) * (2 * n + 2)) ** f
            if later == value * ratio and _value({(c, e, f): value}, k) == first * factorial(j):
                del terms[c, e, f]
                return
        raise Fault("a series is no term of the formula")
