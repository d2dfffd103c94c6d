"""Guess a solution of the integral equations in sines and cosines, at t = 0.

Let the entries lie between 0 and z. A state with the gaps m0, m1, ... then has the density
x1^m0/m0! (x2 - x1)^m1/m1! ... in its tracked entries. It is sought as a numerator over the
denominator of F, linear in z, in the cosine and sine of z, and in those of each tracked entry.
For the alternating permutations, such densities are cos(x1)/cos(z) and sin(x1)/cos(z).
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise, product
from math import factorial, prod
from typing import NamedTuple

from flint import fmpq, fmpq_mpoly_ctx

from cwilf.equations.exponentials import FUNCTIONS, Exponentials
from cwilf.equations.fitting import combination, relations
from cwilf.equations.ring import N, Polynomial
from cwilf.equations.steps import Euler, quotient
from cwilf.evaluate import exact
from cwilf.formulas.polynomials import factored
from cwilf.formulas.tree import Formula
from cwilf.systems.system import System

MOST_TRACKED = 2  # each tracked entry triples the number of functions in a fit
TERMS = 24  # of F: twice the 12 coefficients that its fit has
_DEGREE = 13  # of the series of a density; it gives several equations for each coefficient
_VALUES = fmpq_mpoly_ctx.get(("x1", "x2", "z"))
_SYMBOLS = fmpq_mpoly_ctx.get(("c1", "s1", "c2", "s2", "z", "c", "s"))


class Densities(NamedTuple):
    """A guess for F, with the densities that the checker can put into the equations."""

    f: Formula
    euler: Euler | None
    denominator: Formula  # in z, and c and s for its cosine and sine
    numerators: tuple[Formula, ...]  # for each state; c1 and s1 are the cosine and sine of x1


def _truncated(series: Polynomial, degree: int) -> Polynomial:
    return _VALUES.from_dict({m: c for m, c in series.terms() if sum(m) <= degree})


def _basis(tracked: int, degree: int) -> list[tuple[Polynomial, Polynomial]]:
    """The functions of a fit, each as a product of symbols and as a series."""
    symbol = dict(zip(_SYMBOLS.names(), _SYMBOLS.gens(), strict=True))
    one, z = (_SYMBOLS.constant(1), _VALUES.constant(1)), _VALUES.gens()[-1]
    factors = [[one, (symbol["z"], z)]]
    for suffix, x in [("", z), *((str(i + 1), _VALUES.gen(i)) for i in range(tracked))]:
        terms = [x**j * fmpq((-1) ** (j // 2), factorial(j)) for j in range(degree + 1)]
        cosine, sine = (sum(terms[first::2], 0 * z) for first in (0, 1))
        factors.append([one, (symbol["c" + suffix], cosine), (symbol["s" + suffix], sine)])
    basis = [one]
    for choices in factors:
        basis = [(a * b, _truncated(x * y, degree)) for (a, x), (b, y) in product(basis, choices)]
    return basis


def solutions(system: System, counts: Sequence[int]) -> Iterator[Densities]:
    """Each quotient that fits the first `TERMS` counts, and for which all densities fit too."""
    z = _VALUES.gens()[-1]
    f = sum((z**n * fmpq(counts[n], factorial(n)) for n in range(TERMS + 1)), 0 * z)
    symbols, series = zip(*_basis(0, TERMS), strict=True)
    columns = [*(_truncated(f * s, TERMS) for s in series), *(-s for s in series)]
    for relation in relations([column.to_dict() for column in columns]):
        below, above = relation[: len(series)], relation[len(series) :]
        bottom, top = combination(below, symbols), combination(above, symbols)
        numerators = list(_numerators(system, combination(below, series)))
        if bottom and len(numerators) == len(system.states):
            exponentials = Exponentials()
            cosine, sine = (function.value for function in exponentials.functions(N**2 + 1, 2))
            values = (*[sine] * 4, FUNCTIONS.gens()[-2], cosine, sine)  # F has no tracked entry
            over, under = (part.compose(*values, ctx=FUNCTIONS) for part in (top, bottom))
            formula, euler = quotient(over, under, exponentials)
            yield Densities(formula, euler, factored(bottom), tuple(numerators))


def _numerators(system: System, bottom: Polynomial) -> Iterator[Formula]:
    *entries, z = _VALUES.gens()
    layers = list(exact.layers(system, _DEGREE + MOST_TRACKED))
    for number, state in enumerate(system.states):
        lengths = [b - a for a, b in pairwise([0 * z, *entries[: state.tracked], z])]
        density = 0 * z
        for gaps, count in (cell for layer in layers for cell in layer.get(number, {}).items()):
            density += count * prod(x**m / factorial(m) for x, m in zip(lengths, gaps, strict=True))
        symbols, series = zip(*_basis(state.tracked, _DEGREE), strict=True)
        columns = [*series, -_truncated(density * bottom, _DEGREE)]
        fits = relations([column.to_dict() for column in columns])
        if len(fits) != 1 or not fits[0][-1]:
            return
        yield factored(combination(fits[0][:-1], symbols) / fits[0][-1])
