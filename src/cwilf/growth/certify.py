"""Certify the nearest poles of F, with more and more terms.

Each method writes F as a quotient of two series whose tails it can bound, and leaves the rest to
`cwilf.growth.pole`. The poles give the whole law: the growth, the amplitudes and the error.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from decimal import Decimal
from math import lgamma, log
from typing import NamedTuple

from flint import fmpq, fmpq_poly

from cwilf.counting import series
from cwilf.counting.totals import LazySequence
from cwilf.growth import clusters
from cwilf.growth.facts import Bounds, Growth
from cwilf.growth.pole import Pole, Series, nearest_pole, precision
from cwilf.growth.trials import Admission, Cost, Trial, projected
from cwilf.patterns.sets import PatternSet

_LEAP = 4  # each trial takes at most so many times the terms of the last
_TERMS_PER_DIGIT = 12  # a method that gains its places more slowly than this is given up
_HOPELESS = 1e-3  # a tail above this cannot enclose a zero; a thousandth of it is needed
_PRODUCT_SECONDS = 4e-9  # one bit of one series, in a product of two
_SERIES_HELD = 10  # the memory of one trial, in series


class Method(ABC):
    """One way to certify the nearest poles of F from its first terms."""

    name: str
    extra_terms = 0  # that it may need beyond the usual, before it certifies anything
    takes_zeros = False  # whether the last term may be 0, as it is for some n in a periodic class

    @abstractmethod
    def pole(self, counts: Sequence[int], digits: int) -> Pole | None:
        """The poles, if these terms prove them. The digits only set the working precision."""

    @abstractmethod
    def cost(self, n: int, digits: int) -> Cost:
        """About what `pole` takes with the terms up to n."""

    def may_succeed(self, counts: Sequence[int], n: int) -> bool:
        """False if these first terms show that those up to n will certify nothing."""
        return True


class BySplitting(Method):
    """F = 1/w, with the splitting bound on the clusters. No pattern may contain another."""

    name = "clusters"

    def __init__(self, patterns: PatternSet, doubled: LazySequence | None) -> None:
        """`doubled` are the P_n(2), in which every cluster weighs 1; None if w tells them."""
        self.patterns, self.doubled = patterns, doubled

    def reciprocal(self, counts: Sequence[int], bits: int) -> Series:
        """The series of w, with a bound on its tail."""
        doubled = self.doubled.upto(len(counts) - 1) if self.doubled else None
        return clusters.reciprocal(self.patterns, counts, doubled, bits)

    def pole(self, counts: Sequence[int], digits: int) -> Pole | None:
        n = len(counts) - 1
        start = fmpq(n * counts[n - 1], counts[n])
        w = self.reciprocal(counts, precision(digits, n, start))
        return nearest_pole(Series(fmpq_poly([1]), 1, lambda r: fmpq(0)), w, start, digits)

    def cost(self, n: int, digits: int) -> Cost:
        if not self.doubled:
            return series_cost(n, digits, products=8)
        return counting_cost(self.doubled, n).then(series_cost(n, digits, products=12))

    def may_succeed(self, counts: Sequence[int], n: int) -> bool:
        """The series of all clusters must converge at the pole, and fast enough."""
        size, k = len(counts), self.patterns.length
        terms = self.doubled.upto(size - 1) if self.doubled else counts
        w = series.inverse(series.exponential(terms), size)
        span = 2 * (size // 6)  # even, since the ratios of the terms often alternate
        pole = (_log(counts[-1 - span]) - _log(counts[-1]) + _log_falling(size - 1, span)) / span
        # The logarithms of the last terms of that series at the pole, and of some earlier ones.
        last, earlier = (
            max((_log(abs(w[m])) + m * pole for m in range(end - k, end) if w[m]), default=None)
            for end in (size, size - span)
        )
        if last is None or earlier is None:
            return True
        return last + (last - earlier) * (n - size) / span < log(_HOPELESS)


def _log(x: int | fmpq) -> float:
    return log(int(x.numerator) or 1) - log(int(x.denominator))


def _log_falling(n: int, factors: int) -> float:
    return lgamma(n + 1) - lgamma(n + 1 - factors)


def counting_cost(counts: LazySequence, n: int) -> Cost:
    """What it takes to count up to n, which is nothing if those terms are there already."""
    if n < len(counts.terms) or counts.runner.one_of_many:  # a classification has its own estimate
        return Cost(0, 0)
    return Cost.of(counts.estimate(n), counts.runner)


def series_cost(n: int, digits: int, products: int, held: int = 0) -> Cost:
    """Of so many products of series with n terms, while so many further series are held."""
    bits = n * int(lgamma(n + 1) / log(2) + 4 * digits)
    return Cost(products * bits * _PRODUCT_SECONDS, (_SERIES_HELD + held) * bits // 8)


class Certified(NamedTuple):
    """A certified law, and the decimal places of its constants."""

    places: int
    law: Growth


def certify(
    method: Method,
    counts: LazySequence,
    n: int,
    digits: int,
    seconds: float,
    patient: bool,
    admission: Admission,
) -> Certified | None:
    """Take more and more terms from n on, until they certify the digits or the search is given up.

    No count may take more than about `seconds`. But if `patient`, a method that has certified some
    digits gets all the terms that it needs for the rest.
    """

    def cost(n: int) -> Cost:
        return counting_cost(counts, n).then(method.cost(n, digits))

    best, trials = None, list[Trial]()
    spare = max(n // 3 - 4, 3)  # terms, about as many as the longest pattern has entries
    last_hope = 3 * n + 64 + method.extra_terms
    admission.before(method.name, cost(n))
    while True:
        terms = counts.upto(n)
        pole = method.pole(terms, digits) if terms[n] or method.takes_zeros else None
        goal = None
        if pole and pole.places > 0:
            best = Certified(min(pole.places, digits), _law(pole, digits, n, method.name))
            if pole.places >= digits:
                return best
            trials.append(Trial(n, pole.places))
            goal = projected(trials, digits)
        elif not best and not method.may_succeed(terms, last_hope):
            return None
        farthest = last_hope + (_TERMS_PER_DIGIT * digits if best else 0)
        goal = goal and min(goal + spare, farthest)
        wanted = min(goal or 2 * n, (_LEAP if trials[1:] else 2) * n, farthest)
        if not (best and patient):
            wanted, goal = counts.affordable(wanted, seconds), None
            wanted = wanted if cost(wanted).memory <= admission.room else n
        if wanted <= n:
            return best
        rest = None
        if goal:
            rest = cost(wanted).then(cost(goal)) if goal > wanted else cost(wanted)
        admission.before(method.name, cost(wanted), rest)
        n = wanted


def _law(pole: Pole, digits: int, n: int, method: str) -> Growth:
    # The radius is rounded down, to as few places as keep it beyond the pole.
    radius_places, places = 3, min(pole.places, digits)
    while (scaled := (pole.radius * 10**radius_places).floor()) * pole.growth.low <= (
        10**radius_places
    ):
        radius_places += 3
    return Growth(
        "certified",
        n,
        method,
        pole.growth.rounded(places),
        Decimal(f"{scaled}e-{radius_places}"),
        Bounds.around(pole.growth, places),
        pole.power,
        tuple(amplitude.rounded(places) for amplitude in pole.amplitudes),
        places >= digits,
    )
