"""Exact moments of the number of occurrences in a uniformly random permutation.

The count is a sum of indicators of windows of length k. Windows with no entry in common are
independent, so a joint cumulant of r of them is 0 unless they hang together, over a span of
s <= r(k - 1) + 1 entries. Its value depends only on how the windows lie to each other, and each
such arrangement fits at max(n - s + 1, 0) positions. So the r-th cumulant is linear in n from
n = r(k - 1) on: two exact values fix it, and the values below tell from which n it holds. With
anchors or in a cycle, the same holds once no arrangement can reach both ends, which is two lengths
later.
"""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache
from itertools import combinations_with_replacement, pairwise
from math import comb, factorial, lcm, prod
from typing import NamedTuple

from flint import fmpq, fmpq_poly

from cwilf.counting import queries
from cwilf.counting.question import Question
from cwilf.patterns.orders import AnyMember
from cwilf.patterns.pattern import Pattern, reduction
from cwilf.patterns.query import Query
from cwilf.systems.weight import MINUS_ONE, ONE, ZERO, T, Weight
from cwilf.work.runner import DryRun, Runner

# What one covariance of two patterns takes, printing included, for each entry of a pattern.
_PAIR_SECONDS, _PAIR_BYTES = 1e-5, 500
_REMEMBERED = 2**15  # parts of patterns, and laws: the pairs of a large set meet the same ones


class Law(NamedTuple):
    """A function of n: some exceptional first values, and then a polynomial."""

    before: tuple[Fraction, ...]  # the values at n = 0, 1, ..., until the polynomial holds
    coefficients: tuple[Fraction, ...]  # of the polynomial, from the constant

    def at(self, n: int) -> Fraction:
        if n < len(self.before):
            return self.before[n]
        return sum((c * n**i for i, c in enumerate(self.coefficients)), Fraction(0))


class Laws(NamedTuple):
    mean: Law
    central: dict[int, Law]  # the central moments by order, from 2
    covariances: dict[tuple[AnyMember, AnyMember], Law]


def moments(
    query: Query, order: int, weights: Sequence[Fraction] | None, pairs: bool, runner: Runner
) -> Laws:
    """The moments of the occurrences in all, or of their sum with these weights.

    With `pairs`, also the covariances of the members. The descents have the variance (n + 1)/12:

    >>> moments(Query.of("21"), 2, None, False, Runner()).central[2].coefficients
    (Fraction(1, 12), Fraction(1, 12))
    """
    scale = lcm(*(weight.denominator for weight in weights or ()))
    if weights is None:
        question = queries.in_all(query, T)
    else:
        powers = (_power(int(weight * scale), order) for weight in weights)
        question = queries.each(query, dict(zip(query.members, powers, strict=True)))
    couples = list(combinations_with_replacement(query.members, 2)) if pairs else []
    if pairs and (query.cyclic or not all(isinstance(m, Pattern) for m in query.members)):
        runner.admit_unknown("a transfer system for each pair of patterns")
    size = len(couples) * query.length
    replace(runner, dry_run=False).admit_step("covariances", memory=size * _PAIR_BYTES)
    try:
        rows = _cumulants(query, question, order, runner)
    except DryRun as plan:
        seconds = (rest := plan.estimate).seconds + size * _PAIR_SECONDS
        plan.estimate = rest._replace(seconds=seconds, memory=rest.memory + size * _PAIR_BYTES)
        raise
    rows = [[kappa / scale**r for r, kappa in enumerate(row)] for row in rows]
    formulas = _central([_line([row[r] for row in rows]) for r in range(order + 1)])
    values = [[moment[0] for moment in _central([fmpq_poly([k]) for k in row])] for row in rows]
    central = {r: _law([row[r] for row in values], formulas[r]) for r in range(2, order + 1)}
    quiet = runner.quiet()
    covariances = {(a, b): covariance(query, a, b, quiet) for a, b in couples}
    return Laws(_law([row[1] for row in rows]), central, covariances)


def _power(exponent: int, order: int) -> Weight:
    """t^exponent, expanded in t - 1 up to that order. The exponent may be negative."""
    total, term, binomial = ZERO, ONE, 1
    for j in range(order + 1):
        total += Weight.constant(binomial) * term
        term, binomial = term * (T + MINUS_ONE), binomial * (exponent - j) // (j + 1)
    return total


def _cumulants(query: Query, question: Question, order: int, runner: Runner) -> list[list[fmpq]]:
    """The cumulants by length and order, up to the second length at which all are linear."""
    n = order * (query.length - 1) + (1 if query.plain else 3)
    question = replace(question, expansion=(1, order))
    exponential = fmpq_poly([0, *(fmpq(1, factorial(j)) for j in range(1, order + 1))])
    by_length = []
    for length, row in enumerate(queries.answer(query, question, n, runner).rows):
        # The moment generating function is P_n(e^s) / n!.
        series = fmpq_poly([row.get((r,), 0) for r in range(order + 1)])(exponential)
        raw = [series[r] * factorial(r) / factorial(length) for r in range(order + 1)]
        kappa = [fmpq(0)]
        for r in range(1, order + 1):
            lower = sum(comb(r - 1, j - 1) * kappa[j] * raw[r - j] for j in range(1, r))
            kappa.append(raw[r] - lower)
        by_length.append(kappa)
    return by_length


def _central(kappa: Sequence[fmpq_poly]) -> list[fmpq_poly]:
    """The central moments from the cumulants: those of a variable whose first cumulant is 0."""
    central = [fmpq_poly([1]), fmpq_poly()]
    for r in range(2, len(kappa)):
        terms = (comb(r - 1, j - 1) * kappa[j] * central[r - j] for j in range(2, r + 1))
        central.append(sum(terms, fmpq_poly()))
    return central


def covariance(query: Query, a: AnyMember, b: AnyMember, runner: Runner) -> Law:
    """The covariance of the occurrences of two members of the query.

    For two patterns it is a sum over the shifts at which their windows meet. Otherwise it comes
    from Var(X + Y) = Var X + Var Y + 2 Cov(X, Y).

    >>> query = Query.of("123 321")
    >>> covariance(query, *query.members, Runner()).at(3)
    Fraction(-1, 36)
    """
    if isinstance(a, Pattern) and isinstance(b, Pattern) and not query.cyclic:
        shifts = range(1 - len(b), len(a))
        orders = (_orders(a, b, s) if s >= 0 else _orders(b, a, -s) for s in shifts)
        return _from_shifts(len(a), len(b), tuple(orders))
    questions = (queries.each(query, dict.fromkeys(members, T)) for members in ([a], [b], [a, b]))
    variances = ([row[2] for row in _cumulants(query, q, 2, runner)] for q in questions)
    if a == b:
        return _law(next(variances))
    return _law([(both - x - y) / 2 for x, y, both in zip(*variances, strict=True)])


@lru_cache(_REMEMBERED)
def part_of(pattern: Pattern, start: int, stop: int) -> tuple[Pattern, tuple[int, ...]]:
    """The reduction of pattern[start:stop], and how many other entries lie in each of its gaps.

    >>> part_of(Pattern([1, 4, 2, 3]), 0, 2)
    (Pattern([1, 2]), (0, 2, 0))
    """
    ranks = [0, *sorted(pattern[start:stop]), len(pattern) + 1]
    return reduction(pattern[start:stop]), tuple(high - low - 1 for low, high in pairwise(ranks))


def _orders(first: Pattern, second: Pattern, shift: int) -> int:
    """The orders of their span in which both occur, the second `shift` positions later.

    They must agree on the shared entries. In each gap of those, their own entries mix freely.
    """
    shared = min(len(first) - shift, len(second))
    ours, our_gaps = part_of(first, shift, shift + shared)
    theirs, their_gaps = part_of(second, 0, shared)
    if ours != theirs:
        return 0
    return prod(comb(g + h, g) for g, h in zip(our_gaps, their_gaps, strict=True))


@lru_cache(_REMEMBERED)
def _from_shifts(first: int, second: int, orders: tuple[int, ...]) -> Law:
    """The covariance of patterns of these two lengths, from their `_orders` at each shift."""
    values = [fmpq()] * (first + second)
    for shift, count in enumerate(orders, 1 - second):
        span = max(first, shift + second) - min(shift, 0)
        excess = fmpq(count, factorial(span)) - fmpq(1, factorial(first) * factorial(second))
        for n in range(span, len(values)):
            values[n] += (n - span + 1) * excess
    return _law(values)


def _line(values: Sequence[fmpq]) -> fmpq_poly:
    """The line through the last two values."""
    slope = values[-1] - values[-2]
    return fmpq_poly([values[-1] - slope * (len(values) - 1), slope])


def _law(values: Sequence[fmpq], polynomial: fmpq_poly | None = None) -> Law:
    """The law with these first values, which ends in the polynomial, or else in a line."""
    ending = _line(values) if polynomial is None else polynomial
    start = 1 + max((n for n, value in enumerate(values) if ending(n) != value), default=-1)
    parts = values[:start], ending.coeffs()
    return Law(*(tuple(Fraction(int(c.p), int(c.q)) for c in part) for part in parts))
