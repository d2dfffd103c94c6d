"""Check a closed form for w: it solves the differential equation, and begins as w does."""

from collections.abc import Sequence
from math import factorial

from cwilf.checker.algebra import Polynomial, Ring
from cwilf.checker.faults import require
from cwilf.checker.functions import Functions
from cwilf.checker.series import Constants, Series
from cwilf.checker.shapes import OdeData
from cwilf.checker.system import System
from cwilf.formulas.tree import (
    ONE,
    Formula,
    Hypergeometric,
    Negative,
    Product,
    contains,
    terms_of,
)

_HIGHEST_ORDER = 40  # above any ODE that cwilf solves
_COMPARED = 12  # terms, beyond those that the proof needs


def begins_as(
    constants: Constants, node: Formula, counts: Sequence[Polynomial], inverse: bool
) -> None:
    """Require that a formula is a power series, and begins as F does, or with `inverse` as 1/F."""
    ring, series = constants.ring, Series(constants, len(counts))
    terms = (
        c.project_to_context(ring.context) * ring.gen["z"] ** n / factorial(n)
        for n, c in enumerate(counts)
    )
    f, claimed = ring.ratio(constants.at_t(sum(terms, ring.zero))), series.of(node)
    error = series.times(claimed, f) - ring.ratio(1) if inverse else claimed - f
    first = min(ring.by_powers(error.top, "z"), default=None)
    require(first is None, f"its coefficient of z^{first} is wrong")


def check_by_ode(system: System, constants: Constants, ode: OdeData, w: Formula) -> None:
    """Put w into the ODE, which is checked already, and compare enough terms to fix it."""
    ring = constants.ring
    *coefficients, rhs = (
        constants.at_t(ring.read(c, "z t")) for c in (*ode["coefficients"], ode["rhs"])
    )
    order = len(coefficients) - 1
    # At an ordinary point, the first terms fix the solution for this t too.
    require(coefficients[-1].subs({"z": 0}) and order < _HIGHEST_ORDER, "z = 0 is a singular point")
    constants.exceptional = collisions(ring, coefficients)
    begins_as(constants, w, system.counts(2 * order + _COMPARED), inverse=True)
    if contains(w, Hypergeometric):
        _check_hypergeometric(constants, coefficients, rhs, w)
        return
    functions = Functions(constants)
    value, rest = functions.value(w), ring.ratio(-rhs)
    for i, coefficient in enumerate(coefficients):
        value = functions.derivative(value) if i else value
        rest += ring.ratio(coefficient) * value
    require(functions.is_zero(rest), "it does not solve the equation")


def collisions(ring: Ring, coefficients: Sequence[Polynomial]) -> Polynomial:
    """For constant coefficients: 0 at the t where two exponents meet, or one is 0.

    There a sum of exponentials needs a denominator that vanishes, and holds only by continuity.
    """
    monic = coefficients[-1].is_constant() and len(coefficients) > 1
    if not monic or any(ring.degree(c, "z") > 0 for c in coefficients):
        return ring.one
    n = ring.gen["n"]
    characteristic = sum((c * n ** (i + 1) for i, c in enumerate(coefficients)), ring.zero)
    simple = characteristic / characteristic.gcd(characteristic.derivative("n"))
    ring.budget.spend(len(simple) ** 2 * len(coefficients) ** 3)
    return simple.resultant(simple.derivative("n"), "n")


def _check_hypergeometric(
    constants: Constants, coefficients: Sequence[Polynomial], rhs: Polynomial, w: Formula
) -> None:
    """For a polynomial plus terms a z^j pFq(b z^m), whose neighbouring powers must cancel.

    The operator takes z^e to gains[0](e) z^(e - order) + gains[m](e) z^(e - order + m).
    """
    ring, operator = constants.ring, list(coefficients)
    n, z = ring.gen["n"], ring.gen["z"]
    if not rhs and all(c.is_constant() for c in operator) and sum(map(bool, operator)) > 2:
        # If w^(m) = w, the left side of the equation solves that too. Its first m terms are 0,
        # since w begins as the true solution does, and so it is 0.
        operator = [-ring.one, *[ring.zero] * (len(operator) - 1), ring.one]
    order = len(operator) - 1
    parts = (c * z ** (order - i) * ring.falling(n, i) for i, c in enumerate(operator))
    whole = sum(parts, ring.zero)
    gains, rest = ring.by_powers(whole, "z"), rhs * z**order
    require(len(gains) == 2, "the equation ties more than two terms together")
    for term in terms_of(w):
        first, series = split_term(constants, term)
        if series is None:
            powers = ring.by_powers(first, "z").items()
            rest -= sum(c * z**j * whole.subs({"n": j}) for j, c in powers)
            continue
        argument = ring.polynomial(series.argument, ["z", *constants.parameters])
        ((j, _),), ((m, scale),) = (ring.by_powers(p, "z").items() for p in (first, argument))
        top = ring.product(n + constants.rational(a) for a in series.upper)
        bottom = ring.product(n + constants.rational(b) for b in (*series.lower, ONE))
        later = ring.substituted(gains[0], n=j + m * (n + 1)) * scale * top
        earlier = ring.substituted(gains[max(gains)], n=j + m * n) * bottom
        require(m == max(gains) and not later + earlier, "the terms of a series do not cancel")
        rest -= first * gains[0].subs({"n": j})
    require(not rest, "it does not solve the equation")


def split_term(constants: Constants, term: Formula) -> tuple[Polynomial, Hypergeometric | None]:
    """A term as a polynomial, times at most one hypergeometric series."""
    if isinstance(term, Negative):
        factor, series = split_term(constants, term.operand)
        return -factor, series
    product = term if isinstance(term, Product) else Product((term,))
    all_series = [factor for factor in product.factors if isinstance(factor, Hypergeometric)]
    require(len(all_series) < 2, "a term holds two series")
    others = Product(tuple(f for f in product.factors if f not in all_series), product.divisors)
    polynomial = constants.ring.polynomial(others, ["z", *constants.parameters])
    return polynomial, next(iter(all_series), None)
