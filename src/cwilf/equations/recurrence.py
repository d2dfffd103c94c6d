"""Linear recurrences for the cluster numbers, and the differential equation that one gives.

All polynomials here are FLINT's, in n, x1, c, z and t over the rationals.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import reduce
from itertools import count
from math import factorial, prod
from typing import NamedTuple

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from cwilf.evaluate import exact
from cwilf.systems import interleavings
from cwilf.systems.system import System, Transition, span_size

Polynomial = fmpq_mpoly
RING = fmpq_mpoly_ctx.get(("n", "x1", "c", "z", "t"))
N, X, C, Z, T = RING.gens()
ZERO, ONE = RING.constant(0), RING.constant(1)
_WINDOW = 24  # the most unknowns that are eliminated
_TERMS = 3_000  # the largest polynomial that an elimination may reach


class Recurrence(NamedTuple):
    """The sum of coefficients[j] C_(n-j) is 0 for n >= start."""

    coefficients: dict[int, Polynomial]
    start: int

    @property
    def start_for_w(self) -> int:
        """w(0) and w'(0) are no cluster numbers, so it may fail while it reaches them."""
        return max(self.start, max(self.coefficients) + 2)


class Differential(NamedTuple):
    """The sum of coefficients[i] times the i-th derivative is rhs."""

    coefficients: list[Polynomial]
    rhs: Polynomial
    initial: list[Polynomial]


def shifted(polynomial: Polynomial, by: int) -> Polynomial:
    return polynomial.compose(N + by, X, C, Z, T)


def falling(value: Polynomial | int, factors: int) -> Polynomial:
    return prod((ONE * value - i for i in range(factors)), start=ONE)


def by_powers(polynomial: Polynomial, name: str) -> dict[int, Polynomial]:
    """The coefficient of each power of one variable."""
    place = RING.variable_to_index(name)
    parts: dict[int, dict[tuple[int, ...], fmpq]] = defaultdict(dict)
    for powers, coefficient in polynomial.terms():
        parts[int(powers[place])][(*powers[:place], 0, *powers[place + 1 :])] = coefficient
    return {exponent: RING.from_dict(terms) for exponent, terms in parts.items()}


def placements(system: System, transition: Transition) -> Polynomial:
    """With no axis: the weight of the ways to make a cluster of length n by this transition."""
    gaps, spans = system.invariants[transition.source], interleavings.spans(transition.interleaving)
    sizes = [span_size(span, gaps) for span in spans]
    rest = (
        N
        - interleavings.new_entries(transition.interleaving)
        - (len(spans) - 1)
        - sum(size or 0 for size in sizes)
    )
    ways: Polynomial = ONE * transition.weight.at([T])
    for span, size in zip(spans, sizes, strict=True):
        new = sum(span.untracked) + len(span.untracked) - 1
        ways *= falling((rest if size is None else size) + new, new) / factorial(new)
    return ways


def rules(system: System) -> list[dict[tuple[int, int], Polynomial]]:
    """For each state, the factor of each (source, lag) in its recurrence."""
    found: list[dict[tuple[int, int], Polynomial]] = [
        defaultdict(lambda: ZERO) for _ in system.states
    ]
    for t in system.transitions:
        found[t.target][t.source, interleavings.new_entries(t.interleaving)] += placements(
            system, t
        )
    return found


def from_system(system: System) -> Recurrence | None:
    """The recurrence of the cluster numbers of a system with no axis.

    With one state, that is its own recurrence. With several, the last few values of all states
    form a window, and each of C_n, C_(n+1), ... is a combination of the window that ends at n.
    There are only so many values in the window, so some of these combinations are dependent, and
    the dependence is the recurrence. None means that the elimination grew too large.
    """
    found, start = rules(system), max(seed.length for seed in system.seeds) + 1
    if len(found) == 1:
        return Recurrence({0: ONE} | {lag: -f for (_, lag), f in found[0].items()}, start)
    depth = [
        max([1, *(interleavings.new_entries(t.interleaving) for t in row)])
        for row in system.outgoing
    ]
    window = [(state, -lag) for state, lags in enumerate(depth) for lag in range(lags)]
    if len(window) > _WINDOW:
        return None
    # Each state at length n + j, in terms of the window that ends at n.
    known = {key: [ONE * (key == other) for other in window] for key in window}
    rows = []
    for j in count():
        for state, rule in enumerate(found) if j else ():
            parts = [[shifted(f, j) * e for e in known[s, j - lag]] for (s, lag), f in rule.items()]
            known[state, j] = [
                sum(column, ZERO) for column in zip([ZERO] * len(window), *parts, strict=True)
            ]
        rows.append(
            [
                sum(column, ZERO)
                for column in zip(*(known[s, j] for s in range(len(found))), strict=True)
            ]
        )
        try:
            if relation := dependence(rows):
                terms = {j - i: shifted(f, -j) for i, f in enumerate(relation) if f}
                return Recurrence(terms, start + j - 1)
        except OverflowError:
            break
    return None


def dependence(rows: Sequence[Sequence[Polynomial]]) -> list[Polynomial] | None:
    """Polynomial factors, with no common divisor, that make the rows sum to 0."""
    pivots: list[tuple[int, list[Polynomial]]] = []
    width = len(rows[0])
    for i, given in enumerate(rows):
        row = [*given, *(ONE * (i == j) for j in range(len(rows)))]
        for column, pivot in pivots:
            if row[column]:
                row = [a * pivot[column] - b * row[column] for a, b in zip(row, pivot, strict=True)]
                row = primitive(row)
                if max(map(len, row)) > _TERMS:
                    raise OverflowError
        if not any(row[:width]):
            return row[width:]
        pivots.append((min((j for j in range(width) if row[j]), key=lambda j: len(row[j])), row))
    return None


def primitive(polynomials: Sequence[Polynomial]) -> list[Polynomial]:
    """Divided by their common factor, and scaled to coprime integer coefficients."""
    common = reduce(lambda a, b: a.gcd(b), sorted(polynomials, key=len))
    parts = [polynomial / common for polynomial in polynomials]
    content = reduce(lambda a, b: a.gcd(b), (c for part in parts for c in part.coeffs()))
    return [part / abs(content) for part in parts]


def derivatives_at_zero(system: System, n: int) -> list[Polynomial]:
    """w(0), w'(0), ... for w = 1 - z - G."""
    values = [ZERO - number for number in exact.evaluate(system, max(n, 1), [T])[0]]
    return [ONE, values[1] - 1, *values[2:]]


def differential(
    recurrence: Recurrence, values_to: Callable[[int], list[Polynomial]]
) -> tuple[Differential, int]:
    """The equation of w, and b: it is the recurrence times z^(n-b)/(n-b)!, summed over n >= b.

    In the sum, (n - b)(n - b - 1)... with i factors times w_(n-j) gives z^i w^(b-j+i).
    """
    for b in count():
        parts = [
            (b - lag + i, factor * Z**i)
            for lag, polynomial in recurrence.coefficients.items()
            for i, factor in enumerate(_falling_basis(shifted(polynomial, b)))
            if factor
        ]
        if min(order for order, _ in parts) >= 0:
            break
    coefficients = [ZERO] * (max(order for order, _ in parts) + 1)
    for order, part in parts:
        coefficients[order] += part
    stop = recurrence.start_for_w
    # Where the leading coefficient is 0, the recurrence leaves a value free.
    roots = [
        -f(0, 0, 0, 0, 0) / f.leading_coefficient()
        for f, _ in recurrence.coefficients[0].factor()[1]
        if f.degrees() == (1, 0, 0, 0, 0)
    ]
    needed = max(b, len(coefficients) - 1, *(int(root) + 1 for root in roots if root.q == 1))
    values, rhs = values_to(max(stop, needed)), ZERO
    for n in range(b, stop):
        terms = (
            f.subs({"n": n}) * values[n - j] for j, f in recurrence.coefficients.items() if j <= n
        )
        rhs += sum(terms, ZERO) * Z ** (n - b) / factorial(n - b)
    return Differential(coefficients, rhs, values[:needed]), b


def _falling_basis(polynomial: Polynomial) -> list[Polynomial]:
    """Newton's forward differences at n = 0."""
    found: list[Polynomial] = []
    while polynomial:
        found.append(polynomial.subs({"n": 0}) / factorial(len(found)))
        polynomial = shifted(polynomial, 1) - polynomial
    return found


def from_ordinary(coefficients: Sequence[Polynomial], rhs: Polynomial) -> Recurrence:
    """The recurrence of a differential equation for the ordinary generating function."""
    by_lag: dict[int, Polynomial] = defaultdict(lambda: ZERO)
    for order, coefficient in enumerate(coefficients):
        for exponent, factor in by_powers(coefficient, "z").items():
            by_lag[exponent - order] += factor * falling(N - exponent + order, order)
    least = min(by_lag)
    terms = {lag - least: shifted(factor, least) for lag, factor in sorted(by_lag.items())}
    return Recurrence(terms, max(int(rhs.degrees()[3]), 0) + 1 - least)
