"""Closed forms for step words.

Let A and B be the weighted matrices of an ascent and of a descent, v the start and e the accepting
states. The density f of the last entry, as a row over the states, solves f' = z f (A - B). With M
the integral of exp((A - B) s) from 0 to z, this gives F = v e + v (1 - M B)^-1 M e. The same
matrices give the spectrum in Ehrenborg and Jung, Descent pattern avoidance, Advances in Applied
Mathematics 49 (2012).
"""

from functools import cache
from math import comb
from typing import NamedTuple

from cwilf.equations.exponentials import (
    FUNCTIONS,
    Exponentials,
    Matrix,
    combined,
    embedded,
    integral_of_exponential,
    product,
)
from cwilf.equations.ring import ZERO, Polynomial, T, content
from cwilf.formulas.polynomials import factored, rational
from cwilf.formulas.tree import Formula, Name, add, call, divide, multiply, power
from cwilf.systems.automata import StepAutomaton

_MOST_STATES = 12  # a determinant by minors takes 2^states steps
_MOST_MONOMIALS = 260  # in the functions, which a determinant may have; more would take seconds
_LARGEST_SHIFT = 4  # the power of exp(z/2) by which a quotient is extended, to shorten it
_Z = Name("z")


class Euler(NamedTuple):
    """F is a polynomial of degree below `start`, plus factor * z^shift * (sec z + tan z)."""

    factor: Formula
    shift: int
    start: int


class Quotient(NamedTuple):
    f: Formula
    euler: Euler | None  # if it has that form


class Solved(NamedTuple):
    """A closed form for F, with the matrix M from which the checker confirms it."""

    f: Formula
    integral: tuple[tuple[Formula, ...], ...]  # M
    euler: Euler | None


def solve(automaton: StepAutomaton) -> Solved | None:
    """F for the permutations whose steps an automaton accepts, or None if it would be too large.

    >>> from cwilf.formulas.writer import written
    >>> from cwilf.patterns.steps import StepWord
    >>> from cwilf.systems import automata, weight
    >>> avoided = dict.fromkeys(map(StepWord, ["UU", "DD"]), weight.ZERO)
    >>> written(solve(automata.of_step_words(avoided)).f)
    '2*(sec(z) + tan(z)) - (z + 1)'
    """
    if (size := len(automaton.arrows)) > _MOST_STATES:
        return None
    up, down = (
        [[ZERO + row[j].at([T]) if j in row else ZERO for j in range(size)] for row in matrix]
        for matrix in map(automaton.matrix, "UD")
    )
    # In any other column, both determinants have that of the unit matrix.
    columns = [j for j in range(size) if j == 0 or any(row[j] for row in down)]
    symbols = Exponentials()
    try:
        m, scale = integral_of_exponential(combined(up, down, -1), symbols)
    except OverflowError:
        return None
    if comb(len(symbols.meanings) + len(columns), len(columns)) > _MOST_MONOMIALS:
        return None
    descents = product(m, [list(map(embedded, row)) for row in down])
    plain = [[scale * (i == j) - descents[i][j] for j in columns] for i in columns]
    accepted = [
        sum((e for e, a in zip(m[i], automaton.accepts, strict=True) if a), scale * 0)
        for i in columns
    ]
    # Adding M e v to the matrix multiplies its determinant by 1 + v (1 - M B)^-1 M e.
    bordered = [[row[0] + more, *row[1:]] for row, more in zip(plain, accepted, strict=True)]
    bottom, top = (_determinant(matrix, symbols) for matrix in (plain, bordered))
    f, euler = quotient(top if automaton.accepts[0] else top - bottom, bottom, symbols)

    def lowest(entry: Polynomial) -> Formula:
        common = entry.gcd(scale)
        return divide(symbols.formula(entry / common), factored(scale / common))

    return Solved(f, tuple(tuple(map(lowest, row)) for row in m), euler)


def _determinant(matrix: Matrix, symbols: Exponentials) -> Polynomial:
    @cache
    def minor(columns: tuple[int, ...]) -> Polynomial:
        row = matrix[-len(columns)]
        if len(columns) == 1:
            return row[columns[0]]
        minors = (minor(columns[:i] + columns[i + 1 :]) for i in range(len(columns)))
        terms = ((-1) ** i * row[columns[i]] * value for i, value in enumerate(minors))
        return symbols.reduced(sum(terms, FUNCTIONS.constant(0)))

    return symbols.reduced(minor(tuple(range(len(matrix)))))


def quotient(top: Polynomial, bottom: Polynomial, symbols: Exponentials) -> Quotient:
    """F = top/bottom in lowest terms, with a polynomial taken out where that makes it shorter."""
    common = top.gcd(bottom)
    top, bottom = top / common, bottom / common
    for rate in symbols.rates if len(bottom) > 1 else ():
        # The same exponential above and below may make both shorter to write.
        shifts = (FUNCTIONS.gen(rate) ** e for e in range(_LARGEST_SHIFT + 1))
        pairs = [(symbols.reduced(top * s), symbols.reduced(bottom * s)) for s in shifts]
        top, bottom = min(pairs, key=lambda pair: sum(sum(map(any, p.monoms())) for p in pair))
    scale = content([top, bottom] if len(bottom) > 1 else [bottom])
    scale *= 1 if bottom.leading_coefficient() > 0 else -1
    top, bottom = top / scale, bottom / scale
    whole = FUNCTIONS.from_dict({m: c for m, c in (top // bottom).terms() if not any(m[:-2])})
    if len(top - whole * bottom) >= len(top):
        whole *= 0
    top -= whole * bottom
    if euler := _euler(top, bottom, whole, symbols):
        rest = multiply(euler.factor, power(_Z, euler.shift), add(call("sec", _Z), call("tan", _Z)))
    else:
        rest = divide(symbols.formula(top), symbols.formula(bottom))
    return Quotient(add(rest, symbols.formula(whole)), euler)


def _euler(
    top: Polynomial, bottom: Polynomial, whole: Polynomial, symbols: Exponentials
) -> Euler | None:
    functions = call("sin", _Z), call("cos", _Z)
    if not set(functions) <= set(symbols.meanings) or not top or whole.degrees()[-1] > 0:
        return None
    sine, cosine = map(symbols.symbol, functions)
    left, right = symbols.reduced(top * cosine), symbols.reduced(bottom * (1 + sine))
    factor = left // right
    if left != factor * right or len(factor) != 1 or factor.total_degree() != factor.degrees()[-2]:
        return None
    shift = int(factor.total_degree())
    start = max(int(whole.degrees()[-2]) + 1, shift)
    return Euler(rational(factor.leading_coefficient()), shift, start)
