"""Guess a solution of the integral equations in sines and cosines, at t = 0.

Let the entries lie between 0 and z. A state with the gaps m0, m1, ... then has the density
x1^m0/m0! (x2 - x1)^m1/m1! ... in its marks. It is sought as a numerator over the denominator of F,
linear in z, in the cosine and sine of z, and in those of each mark.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise, product
from math import factorial, prod
from typing import NamedTuple

from flint import fmpq, fmpq_mpoly_ctx

from cwilf.equations.exponentials import FUNCTIONS, Exponentials
from cwilf.equations.fitting import relations
from cwilf.equations.recurrence import N, Polynomial
from cwilf.equations.steps import Euler, quotient
from cwilf.evaluate import exact
from cwilf.formulas.polynomials import factored
from cwilf.formulas.tree import Formula
from cwilf.systems.system import System

MARKS = 2
TERMS = 24
_DEGREE = 13  # of the series of a density
_VALUES = fmpq_mpoly_ctx.get(("x1", "x2", "z"))
_SYMBOLS = fmpq_mpoly_ctx.get(("c1", "s1", "c2", "s2", "z", "c", "s"))


class Densities(NamedTuple):
    f: Formula
    euler: Euler | None
    denominator: Formula
    numerators: tuple[Formula, ...]


def _cut(series: Polynomial, degree: int) -> Polynomial:
    return _VALUES.from_dict({m: c for m, c in series.terms() if sum(m) <= degree})


def _basis(marks: int, degree: int) -> list[tuple[Polynomial, Polynomial]]:
    """Each function as a symbol and as a series."""
    symbol = dict(zip(_SYMBOLS.names(), _SYMBOLS.gens(), strict=True))
    one, z = (_SYMBOLS.constant(1), _VALUES.constant(1)), _VALUES.gens()[-1]
    factors = [[one, (symbol["z"], z)]]
    for suffix, x in [("", z), *((str(i + 1), _VALUES.gen(i)) for i in range(marks))]:
        terms = [x**j * fmpq((-1) ** (j // 2), factorial(j)) for j in range(degree + 1)]
        waves = (sum(terms[first::2], 0 * z) for first in (0, 1))
        factors.append(
            [one, *zip((symbol["c" + suffix], symbol["s" + suffix]), waves, strict=True)]
        )
    found = [one]
    for choices in factors:
        found = [(a * b, _cut(x * y, degree)) for (a, x), (b, y) in product(found, choices)]
    return found


def _combined(numbers: Sequence[fmpq], functions: Sequence[Polynomial]) -> Polynomial:
    return sum((a * f for a, f in zip(numbers, functions, strict=True)), 0 * functions[0])


def solutions(system: System, counts: Sequence[int]) -> Iterator[Densities]:
    z = _VALUES.gens()[-1]
    f = sum((z**n * fmpq(counts[n], factorial(n)) for n in range(TERMS + 1)), 0 * z)
    symbols, series = zip(*_basis(0, TERMS), strict=True)
    columns = [*(_cut(f * s, TERMS) for s in series), *(-s for s in series)]
    for relation in relations([column.to_dict() for column in columns]):
        below, above = relation[: len(series)], relation[len(series) :]
        bottom, top = _combined(below, symbols), _combined(above, symbols)
        numerators = list(_numerators(system, _combined(below, series)))
        if bottom and len(numerators) == len(system.states):
            waves = Exponentials()
            cosine, sine = (function.value for function in waves.functions(N**2 + 1, 2))
            values = (*[sine] * 4, FUNCTIONS.gens()[-2], cosine, sine)  # F has no mark
            formula, euler = quotient(
                top.compose(*values, ctx=FUNCTIONS), bottom.compose(*values, ctx=FUNCTIONS), waves
            )
            yield Densities(formula, euler, factored(bottom), tuple(numerators))


def _numerators(system: System, bottom: Polynomial) -> Iterator[Formula]:
    *marks, z = _VALUES.gens()
    layers = list(exact.layers(system, _DEGREE + MARKS))
    for number, state in enumerate(system.states):
        lengths = [b - a for a, b in pairwise([0 * z, *marks[: state.tracked], z])]
        density = 0 * z
        for gaps, count in (cell for layer in layers for cell in layer.get(number, {}).items()):
            density += count * prod(x**m / factorial(m) for x, m in zip(lengths, gaps, strict=True))
        symbols, series = zip(*_basis(state.tracked, _DEGREE), strict=True)
        columns = [*series, -_cut(density * bottom, _DEGREE)]
        found = relations([column.to_dict() for column in columns])
        if len(found) != 1 or not found[0][-1]:
            return
        yield factored(_combined(found[0][:-1], symbols) / found[0][-1])
