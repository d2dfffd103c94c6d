"""Certify the poles for step words, where F is a quotient of two entire functions.

The eigenvalues are zeros of a determinant, as in Ehrenborg and Jung, "Descent pattern avoidance"
(Adv. in Appl. Math. 49, 2012).

Let A and B be the matrices of an ascent and of a descent, and e the accepting states. The weight
g(x) of all that can follow a last value x, as a column over the states, solves g' = z (B - A) g. So
it is fixed by its value c at x = 1/2, and c = e + K c. Here K = A E_+ + B E_-, and E_-, E_+ are z
times the integrals of exp(z (B - A) y) over -1/2 < y < 0 and 0 < y < 1/2. The denominator of F is
det(1 - K), which has one factor for each component of the automaton.

The factor of a component with the period d is a series in z^d. If it does not turn, the factor is
an exponential, with no zero. If it does, its nearest zero in z^d is certified. That is the
reciprocal of the growth of the permutations whose steps the component reads: the operator is
positive, and the folding keeps its positive eigenfunction. So components with the same words share
that zero exactly, and a walk through q of them gives a pole of order at most q. The zeros of all
other components must lie further out.

On |z| = R, each row in the determinants of both functions has a sum of at most 2 e^R. So with d
rows they are at most (2 e^R)^d, and Cauchy's estimate bounds their tails.
"""

from collections.abc import Sequence
from math import gcd, lcm

from flint import fmpq, fmpq_poly, fmpz_mat

from cwilf.counting import series
from cwilf.growth.certify import Method, series_cost
from cwilf.growth.components import Component, are_alike, components, longest_chain
from cwilf.growth.fixed import above, root_below
from cwilf.growth.pole import Interval, Pole, Series, Zero, nearest_zero, pole_at, precision
from cwilf.growth.trials import Cost
from cwilf.systems.automata import StepAutomaton

_E = fmpq(27183, 10000)  # just above e
_INSIDE = fmpq(4095, 4096)  # takes a radius just inside the zero of another component
_SCAN = fmpq(33, 32)  # the ratio of the points at which a change of sign is sought


def _entire(head: fmpq_poly, size: int, rows: int) -> Series:
    """A determinant with so many rows, of which the terms below z^size are known."""

    def tail(r: fmpq) -> fmpq | None:
        ratio = r * rows / size  # on the circle of radius size / rows
        return 2**rows * above(_E * ratio) ** size / (1 - ratio) if ratio < 1 else None

    return Series(head, size, tail)


class ByDeterminant(Method):
    """For the permutations whose steps an automaton accepts."""

    name = "determinant"
    takes_zeros = True

    def __init__(self, automaton: StepAutomaton) -> None:
        self.automaton = automaton
        self.components, self.size = components(automaton)
        self.extra_terms = 10 * self.size

    def cost(self, n: int, digits: int) -> Cost:
        rows = [len(component.orbits) for component in self.components]
        products = sum(d**3 // 3 + 2 * d * d for d in rows) + 12
        return series_cost(n, digits, products, held=2 * max(rows) ** 2)

    def _factor(self, component: Component, size: int) -> fmpq_poly:
        """The terms of det(1 - K) below z^size, for one component."""
        orbits = component.orbits
        states = [state for orbit in orbits for state in orbit]
        up, down = (
            fmpz_mat([[int(t in rows[s]) for t in states] for s in states])
            for rows in map(self.automaton.matrix, "UD")
        )
        firsts = fmpz_mat([[int(s == orbit[0]) for s in states] for orbit in orbits])
        power = fmpz_mat([[int(s in orbit) for orbit in orbits] for s in states])
        terms, scale = [[[fmpq(a == b)] for b in orbits] for a in orbits], fmpq(1)
        for n in range(1, size):
            scale /= 2 * n
            part = (firsts * (up + down if n % 2 else up - down) * power).tolist()
            for row, values in zip(terms, part, strict=True):
                for entry, value in zip(row, values, strict=True):
                    entry.append(-scale * value)
            power = (down - up) * power
        return series.determinant([list(map(fmpq_poly, row)) for row in terms], size)

    def pole(self, counts: Sequence[int], digits: int) -> Pole | None:
        size, digits = len(counts), digits + 3 * self.size  # the terms of a determinant cancel
        factors = [(c, self._factor(c, size)) for c in self.components]
        zeros = []
        for component, factor in factors:
            if component.turns:
                if not (zero := _nearest(component, factor, size, digits)):
                    return None
                zeros.append((component, zero))
        first, nearest = min(zeros, key=lambda pair: pair[1].place.high)
        tied = [c for c, zero in zeros if zero.place.low <= nearest.place.high]
        if not all(are_alike(self.automaton, first, other) for other in tied if other != first):
            return None
        radius = min(zero.radius if c in tied else zero.place.low * _INSIDE for c, zero in zeros)
        if radius <= nearest.place.high:
            return None
        # With all its rotations, the denominator is a series in z^period.
        period, rows, bottom = lcm(*(c.period for c in tied)), self.size + 1, fmpq_poly([1])
        for component, factor in factors:
            turns = period // gcd(period, component.period)
            rows += (turns - 1) * len(component.orbits)
            bottom = bottom.mul_low(_rotations(factor, period, turns, size), size)
        top = bottom.mul_low(series.exponential(counts), size).coeffs()
        parts = ([a * (n % period == r) for n, a in enumerate(top)] for r in range(period))
        return pole_at(
            Zero(nearest.place, radius),
            [_entire(fmpq_poly(part), size, rows) for part in parts],
            _entire(bottom, size, rows),
            digits,
            len(tied),
            longest_chain(tied),
        )


def _nearest(component: Component, factor: fmpq_poly, size: int, digits: int) -> Zero | None:
    """The least positive zero. All others within the radius are its rotations."""
    d, whole = component.period, _entire(factor, size, len(component.orbits))
    head, length = fmpq_poly(factor.coeffs()[::d]), -(-size // d)
    in_powers = Series(head, length, lambda r: whole.tail(above(root_below(r, d, 30))))
    inverse, zero = series.inverse(head, length), None
    if length >= 3 and inverse[length - 1] * inverse[length - 2] > 0:
        zero = nearest_zero(in_powers, above(inverse[length - 2] / inverse[length - 1]), digits)
    # Where another zero is almost as near, the ratio of the terms has not settled yet.
    if not zero and (start := _past_first_zero(in_powers)):
        zero = nearest_zero(in_powers, start, digits, close=True)
    if not zero:
        return None
    bits = precision(digits, 1, zero.place.high)
    low, high, radius = (
        root_below(x, d, bits) for x in (zero.place.low, zero.place.high, zero.radius)
    )
    return Zero(Interval(low, high + fmpq(1, 2**bits)), zero.radius if d == 1 else radius)


def _past_first_zero(entire: Series) -> fmpq | None:
    """Roughly where the series first turns negative, if its head is still close to it there."""
    point = fmpq(1)  # no class grows faster than n!
    while (tail := entire.tail(point)) is not None and tail < 1:
        if entire.head(point) < 0:
            return point
        point = above(point * _SCAN)
    return None


def _rotations(factor: fmpq_poly, period: int, count: int, size: int) -> fmpq_poly:
    """The product of factor(v^j z) for j < count, where v is a primitive root of 1 of that period.

    These are all its different rotations. In the sum of their logarithms, just the powers of
    z^period are left.
    """
    if count == 1:
        return factor
    slope = factor.derivative().mul_low(series.inverse(factor, size), size)
    product = [fmpq(1)]
    for k in range(1, -(-size // period)):
        terms = (slope[period * j - 1] * product[k - j] for j in range(1, k + 1))
        product.append(sum(terms, fmpq(0)) * count / (period * k))
    return fmpq_poly([0 if n % period else product[n // period] for n in range(size)])
