"""Closed forms for the avoiders alone, from a system that is derived again at t = 0.

Most are guessed from terms. The caller must have each checked against the equations of its system,
and that check is the proof.
"""

from collections.abc import Iterator, Sequence
from math import factorial

from flint import fmpq, fmpq_poly

from cwilf.counting import choice
from cwilf.equations import densities, guess, hypergeometric, quadratic, recurrence
from cwilf.equations.functional import Functional
from cwilf.evaluate import exact
from cwilf.formulas.polynomials import expanded, factored
from cwilf.formulas.tree import Name
from cwilf.growth.chains import forces_chains
from cwilf.patterns.sets import SYMMETRIES, PatternSet
from cwilf.systems.system import System
from cwilf.theorems.forms import ByDensities, ByFiniteness, ByRecurrence, ClosedForm

_LONGEST = 5  # of the patterns; the fits are too small for the systems of longer ones
_STATES = 12


def finite(counts: Sequence[int]) -> ClosedForm | None:
    if counts[-1]:
        return None
    f = expanded((((n,), fmpq(a, factorial(n))) for n, a in enumerate(counts)), [Name("z")])
    return ClosedForm.of_f(False, f, ByFiniteness(counts.index(0)))


def _systems(patterns: PatternSet) -> list[tuple[str, System]]:
    weights = choice.avoiding(patterns)
    if PatternSet(weights).length > _LONGEST:
        return []
    found = [(symmetry, choice.derive(weights, "positive", symmetry)) for symmetry in SYMMETRIES]
    small = (pair for pair in found if len(pair[1].states) <= _STATES)
    return sorted(small, key=lambda pair: (pair[1].axes, len(pair[1].states)))


def with_term_formulas(patterns: PatternSet, first: Sequence[int]) -> Iterator[ClosedForm]:
    """Where the growth is 0, a(n) is often a sum of hypergeometric terms."""
    minimal = PatternSet(choice.avoiding(patterns))
    if minimal.length > _LONGEST or not forces_chains(minimal, first):
        return
    for symmetry, system in _systems(patterns):
        if system.axes > 1:
            return
        layers = list(exact.layers(system, hypergeometric.TERMS))
        by_state = [
            [sum(layer.get(state, {}).values()) for layer in layers]
            for state in range(len(system.states))
        ]
        counts = [1, *list(map(sum, zip(*by_state, strict=True)))[1:]]
        functional, solution = Functional(system), None
        if system.axes:
            if (radicand := quadratic.radicand(counts)) is None:
                return
            solution = quadratic.solve(functional, radicand)
            relation = guess.recurrence(counts).found if solution else None
        else:
            relation = recurrence.from_system(system)
        if not relation:
            continue
        lags = range(max(relation.coefficients) + 1)
        factors = [relation.coefficients.get(lag, recurrence.ZERO) for lag in lags]
        stated = tuple(map(factored, factors))
        for formulas, f in hypergeometric.guess(counts, by_state, _rates(factors)):
            proof = ByRecurrence(symmetry, functional, stated, relation.start, solution, formulas)
            yield ClosedForm.of_f(False, f, proof)


def _rates(coefficients: Sequence[recurrence.Polynomial]) -> list[fmpq]:
    """The positive rational c for which c^n solves the recurrence as n grows."""
    degree = max(int(c.total_degree()) for c in coefficients)
    leading = [c.leading_coefficient() if c.total_degree() == degree else 0 for c in coefficients]
    return [root for root, _ in fmpq_poly(leading[::-1]).roots() if root > 0]


def with_densities(patterns: PatternSet) -> Iterator[ClosedForm]:
    for symmetry, system in _systems(patterns):
        if system.states and max(state.tracked for state in system.states) <= densities.MARKS:
            counts = [1, *exact.evaluate(system, densities.TERMS)[0][1:]]
            for found in densities.solutions(system, counts):
                proof = ByDensities(symmetry, Functional(system), found)
                yield ClosedForm.of_f(False, found.f, proof, found.euler)
