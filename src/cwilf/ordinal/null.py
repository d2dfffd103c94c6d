"""How a count behaves if the series is independent.

Independent values from one distribution, with a random key to order the equal ones, are in a
uniformly random order. So each piece of the series is a random permutation, and the pieces are
independent: their means and variances add, and their generating polynomials multiply.
"""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from math import factorial, gcd, lcm, lgamma, log, prod
from typing import NamedTuple

from flint import fmpz_poly

from cwilf.counting import estimates, queries
from cwilf.counting.moments import covariance, moments
from cwilf.counting.plan import Plan
from cwilf.counting.totals import totals
from cwilf.ordinal.windows import Pieces
from cwilf.patterns.orders import AnyMember, Shape
from cwilf.patterns.pattern import Pattern
from cwilf.patterns.query import Query
from cwilf.systems.weight import ONE, Weight
from cwilf.work import costs
from cwilf.work.runner import Runner

Sum = Mapping[Shape, Fraction]  # a statistic: the count of each shape, times its weight
# Past these, an exact distribution is not even planned: it is slow, and a normal law is close.
_LONGEST_PIECE = 1_000
_GREATEST_POWER = 100  # of t, in the weight of one occurrence
_PRODUCT_BIT = 1e-8  # seconds for one bit of the product of the pieces' polynomials
_DERIVATION = 2e-4  # seconds to plan a job, for each entry of each pair of shapes
_FEW = 24  # patterns, whose covariances are summed sooner than their system is derived


class Distribution(NamedTuple):
    """Of `sum(counts)` orders of the series, `counts[i]` give the statistic `least + i * step`."""

    counts: list[int]
    least: Fraction
    step: Fraction

    def two_sided(self, observed: int | Fraction) -> Fraction:
        """Twice the smaller of the tails that begin at the observed value, and at most 1."""
        i = int((observed - self.least) / self.step)
        tail = min(sum(self.counts[: i + 1]), sum(self.counts[i:]))
        return min(Fraction(2 * tail, sum(self.counts)), Fraction(1))


def mean_and_variance(statistic: Sum, pieces: Pieces, runner: Runner) -> tuple[Fraction, Fraction]:
    """The exact mean and variance of a statistic, in a series of these pieces.

    >>> mean_and_variance({Pattern([2, 1]): Fraction(1)}, {11: 2}, Runner())
    (Fraction(10, 1), Fraction(2, 1))
    """
    query = Query.of(list(statistic))
    if len(statistic) <= _FEW and all(isinstance(shape, Pattern) for shape in statistic):
        mean = sum(
            weight * count * max(n - shape.length + 1, 0) / factorial(shape.length)
            for shape, weight in statistic.items()
            for n, count in pieces.items()
        )
        terms = [
            (statistic[a] * statistic[b], covariance(query, a, b, runner))
            for a in statistic
            for b in statistic
        ]
    else:
        laws = moments(query, 2, list(statistic.values()), False, runner)
        mean = sum(count * laws.mean.at(n) for n, count in pieces.items())
        terms = [(Fraction(1), laws.central[2])]
    variance = sum(w * count * law.at(n) for w, law in terms for n, count in pieces.items())
    return Fraction(mean), Fraction(variance)


def step_of(statistic: Sum) -> Fraction:
    """The greatest number of which every weight is a whole multiple."""
    weights = statistic.values()
    return Fraction(gcd(*(w.numerator for w in weights)), lcm(*(w.denominator for w in weights)))


def distribution(
    statistic: Sum, pieces: Pieces, seconds: float, runner: Runner
) -> Distribution | None:
    """The exact distribution of a statistic, if it takes no longer than so many seconds.

    The time is that of the cost model, so the choice is the same on every machine.

    >>> distribution({Pattern([2, 1]): Fraction(1)}, {4: 1}, 1.0, Runner()).counts
    [1, 11, 11, 1]
    """
    step = step_of(statistic)
    powers = {shape: int(weight / step) for shape, weight in statistic.items() if weight}
    shortest = min(shape.length for shape in powers)
    pieces = {n: count for n, count in pieces.items() if n >= shortest}
    longest, greatest = max(pieces), max(map(abs, powers.values()))
    # Occurrences with a positive weight count in one variable, and the others in a second.
    signs = sorted({1 if power > 0 else -1 for power in powers.values()})
    bits = sum(count * lgamma(n + 1) for n, count in pieces.items()) / log(2)
    degree = len(signs) * greatest * sum(n * count for n, count in pieces.items())
    seconds -= bits * degree * _PRODUCT_BIT
    seconds -= _DERIVATION * len(powers) * sum(shape.length for shape in powers)
    if seconds < 0 or longest > _LONGEST_PIECE or greatest > _GREATEST_POWER:
        return None
    weights: dict[AnyMember, Weight] = {
        shape: prod([Weight.variable(signs.index(power // abs(power)))] * abs(power), start=ONE)
        for shape, power in powers.items()
    }
    question = queries.each(Query.of(list(powers)), weights)
    question = replace(question, variables=len(signs), first=min(pieces))
    plan = Plan(question, longest)
    offers = (
        estimates.by_exact_evaluator(plan, longest),
        estimates.by_tuned_evaluator(plan, longest, started=True),
    )
    if min(offer.total_seconds(1) for offer in offers) - costs.START > seconds:
        return None
    rows = totals(question, longest, runner).rows
    product, least = fmpz_poly([1]), 0
    for n, count in pieces.items():
        terms = [(sum(map(int.__mul__, signs, key)), int(c)) for key, c in rows[n].items()]
        low, high = min(terms)[0], max(terms)[0]
        coefficients = [0] * (high - low + 1)
        for value, orders in terms:
            coefficients[value - low] += orders
        product, least = product * fmpz_poly(coefficients) ** count, least + low * count
    return Distribution(list(map(int, product.coeffs())), least * step, step)
