"""The ODE of a family whose clusters need no catalytic variable, with its parameters as symbols.

The cluster numbers then obey a recurrence with one term for each overlap, and each term is a
derivative of their exponential generating function. For 1..k,m..k+1 this gives the equation of
Elizalde and Noy (Consecutive patterns in permutations, Advances in Applied Mathematics 30, 2003).
"""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from flint import fmpq_mpoly, fmpq_mpoly_ctx

from cwilf.equations.families import U, W, Z, affine_formula, divided_power
from cwilf.formulas.polynomials import factored
from cwilf.formulas.reader import read
from cwilf.formulas.tree import (
    Equation,
    Formula,
    Indexed,
    Name,
    add,
    call,
    derivative,
    multiply,
)
from cwilf.patterns.affine import Affine
from cwilf.systems import interleavings
from cwilf.systems.families import FamilySystem
from cwilf.systems.region import Region

_POLYNOMIALS = fmpq_mpoly_ctx.get(("m", "k"))
_ONE = _POLYNOMIALS.constant(1)
_G = call("G", Z)


class SpanSizes(NamedTuple):
    """The entries between two old values that bound the new entries, or beyond the outermost."""

    old: Affine | None  # None if it holds the gap that varies
    new: Affine


class Lag(NamedTuple):
    """An overlap adds (t - 1) ways binomial(n - outside, free) C_(n - new) to C_n."""

    spans: tuple[SpanSizes, ...]

    @property
    def new(self) -> Affine:
        """The entries that the overlap adds."""
        return sum((span.new for span in self.spans), Affine())

    @property
    def free(self) -> Affine:
        """The new entries of the span that varies."""
        return next(new for old, new in self.spans if old is None)

    @property
    def outside(self) -> Affine:
        """The entries of the longer cluster that are not in that span."""
        return sum((old + new + 1 for old, new in self.spans if old is not None), Affine())

    @property
    def ways(self) -> fmpq_mpoly:
        """The number of ways to put the new entries among the old ones in the other spans."""
        ways, (m, k) = _ONE, _POLYNOMIALS.gens()
        for old, new in ((old, new) for old, new in self.spans if old is not None):
            both = old + new
            for j in range(min(count.constant for count in (old, new) if not count.varies)):
                ways = ways * (both.m * m + both.k * k + both.constant - j) / (j + 1)
        return ways


class Derivation(NamedTuple):
    """The steps on the way to the ODE."""

    lags: Sequence[Lag]
    recurrence: Equation  # for the cluster numbers C_n, beyond the length of the pattern
    sums: Sequence[tuple[Formula, Formula]]  # each of its terms, and what summing makes of it
    of_clusters: Equation  # the ODE for their generating function G = 1 - z - w


class FamilyOde(NamedTuple):
    """One differential equation for w, which holds for all members in a region."""

    equation: Equation
    order: Affine
    region: Region  # where it holds
    starts_as_line: bool  # the order is at most the pattern's length, so w starts as 1 - z does
    derivation: Derivation | None = None  # a monotone family has a lemma instead


def monotone_ode(length: Affine, region: Region) -> FamilyOde:
    """For a monotone pattern of this length, which must be at least 3."""
    rhs = read(f"(t - 1)*Sum(Derivative(w(z), (z, j)), (j, 0, {length - 2}))")
    lhs = derivative(W, "z", affine_formula(length - 1))
    return FamilyOde(Equation(lhs, rhs), length - 1, region, True)


def family_ode(system: FamilySystem) -> FamilyOde | None:
    """Multiply the recurrence by z^(n - order)/(n - order)!, sum, and put in G = 1 - z - w.

    A term of the result may be there for some parameters and not for others. The region is then
    narrowed to where its form is settled; if there is no such region, the answer is None.

    >>> from cwilf.formulas.writer import written
    >>> from cwilf.patterns.family import read_family
    >>> from cwilf.systems.families import family_system
    >>> print(written(family_ode(family_system(read_family("2..m,1"))).equation.relation))
    Derivative(w(z), (z, 2)) = (t - 1)*z**(m - 2)*Derivative(w(z), (z, 1))/factorial(m - 2)
    """
    if not (lags := _lags(system)):
        return None
    length = system.family.length
    needs = [Affine(constant=2), *(lag.outside if lag.free else lag.new for lag in lags)]
    for order in (*sorted(needs, reverse=True), length):
        if all(system.region.where(order - need) for need in needs):
            break
    else:
        return None
    # Each lag gives a derivative of order `outer` of z^free/free! times one of order `inner` of G.
    outers = [order - lag.outside if lag.free else Affine() for lag in lags]
    inners = [order - lag.new + lag.free - outer for lag, outer in zip(lags, outers, strict=True)]
    # The factor of each z^a/a!: from the single occurrence, and from the 1 - z in G.
    powers = {length - order: -_ONE}
    for lag, outer, inner in zip(lags, outers, inners, strict=True):
        left_over = {0: [(Affine(), -1), (Affine(constant=1), 1)], 1: [(lag.free - outer, 1)]}
        for a, sign in [] if inner.varies else left_over.get(inner.constant, []):
            powers[a] = powers.get(a, 0 * _ONE) + sign * lag.ways
    powers = {a: factor for a, factor in powers.items() if factor}
    region: Region | None = system.region
    signed = (*(order - need for need in needs), *(n - 2 for n in inners), length - order, *powers)
    for number in signed:
        region = region and (region.where(number) or region.where(number * -1 - 1))
    if not region:
        return None

    def ode(unknown: Formula, inhomogeneous: dict[Affine, fmpq_mpoly]) -> Equation:
        terms = list(map(partial(_lag_term, unknown), lags, outers, inners))
        present = (a for a in inhomogeneous if region.always(a))
        terms += (multiply(factored(inhomogeneous[a]), divided_power(Z, a)) for a in present)
        return Equation(derivative(unknown, "z", affine_formula(order)), multiply(U, add(*terms)))

    terms = list(map(_recurrence_term, lags))
    recurrence = Equation(Indexed("C", (Name("n"),)), multiply(U, add(*terms)))
    sums = list(zip(terms, map(partial(_lag_term, _G), lags, outers, inners), strict=True))
    derivation = Derivation(lags, recurrence, sums, ode(_G, {length - order: _ONE}))
    return FamilyOde(ode(W, powers), order, region, region.always(length - order), derivation)


def _lag_term(unknown: Formula, lag: Lag, outer: Affine, inner: Affine) -> Formula:
    body = multiply(divided_power(Z, lag.free), derivative(unknown, "z", affine_formula(inner)))
    return multiply(factored(lag.ways), derivative(body, "z", affine_formula(outer)))


def _lags(system: FamilySystem) -> list[Lag] | None:
    """None if more than one gap varies, or if a number of ways is no polynomial."""
    gaps = system.gaps
    if gaps.count(None) != 1:
        return None

    def old_entries(span: interleavings.Span) -> Affine | None:
        sizes = [size for i in span.gaps if (size := gaps[i]) is not None]
        return sum(sizes, Affine()) + len(sizes) - 1 if len(sizes) == len(span.gaps) else None

    lags = []
    for growing in system.interleavings[1:]:
        old = map(old_entries, interleavings.spans(growing.letters))
        spans = tuple(map(SpanSizes, old, growing.new_by_span()))
        if any(span.old and span.old.varies and span.new.varies for span in spans):
            return None
        lags.append(Lag(spans))
    return lags


def n_less(number: Affine) -> Formula:
    """The formula n - number, without brackets."""
    return add(Name("n"), affine_formula(number * -1))


def _recurrence_term(lag: Lag) -> Formula:
    mixed = call("binomial", n_less(lag.outside), affine_formula(lag.free)) if lag.free else 1
    return multiply(factored(lag.ways), mixed, Indexed("C", (n_less(lag.new),)))
