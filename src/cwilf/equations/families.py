"""The integral form and the ODE of a family, with m as a symbol.

Each number here counts letters of a word, so it is affine in m, and two members tell which.
"""

from collections.abc import Sequence
from functools import partial
from math import factorial
from typing import NamedTuple

from flint import fmpq, fmpq_poly

from cwilf.equations.integral import applied, end, layout, variable_names
from cwilf.formulas.polynomials import expanded, rational
from cwilf.formulas.reader import read
from cwilf.formulas.tree import (
    ONE,
    Equation,
    Formula,
    Indexed,
    Name,
    add,
    call,
    derivative,
    divide,
    multiply,
    negate,
    power,
    rewritten,
    subtract,
    terms_of,
)
from cwilf.systems import interleavings
from cwilf.systems.families import FamilySystem
from cwilf.systems.system import System, Transition, span_size

Affine = fmpq_poly  # in m
_Z, _U, _W = Name("z"), subtract(Name("t"), 1), call("w", Name("z"))

# An increasing pattern can share any m - j entries with the next. Its last entry is the greatest,
# and the j new entries rise from it.
MONOTONE_INTEGRAL = (
    Equation(
        read("h(x)"),
        read(
            "(t - 1)*z**m*x**(m - 1)/factorial(m - 1) + (t - 1)*Sum(z**j*Integral((x - y)**(j - "
            "1)*h(y), (y, 0, x))/factorial(j - 1), (j, 1, m - 1))"
        ),
    ),
    Equation(_W, read("1 - z - Integral(h(y), (y, 0, 1))")),
)
MONOTONE_ODE = Equation(
    read("Derivative(w(z), (z, m - 1))"),
    read("(t - 1)*Sum(Derivative(w(z), (z, j)), (j, 0, m - 2))"),
)


def affine(m: int, value: int, following: int) -> Affine:
    """From its values at m and at m + 1."""
    return fmpq_poly([value - m * (following - value), following - value])


def in_m(polynomial: fmpq_poly) -> Formula:
    top = expanded(
        [((i,), c) for i, c in enumerate(polynomial.numer().coeffs())][::-1], [Name("m")]
    )
    return multiply(top, rational(fmpq(1, polynomial.denom())))


def _divided_power(base: Formula, exponent: Affine) -> Formula:
    if exponent.degree() > 0:
        return divide(power(base, in_m(exponent)), call("factorial", in_m(exponent)))
    return divide(power(base, int(exponent[0])), factorial(int(exponent[0])))


def terms(system: FamilySystem) -> list[Formula]:
    """One for each word."""
    m, marks, found = system.start + 1, system.state.tracked, []
    for word, longer in zip(
        system.interleavings_at(m), system.interleavings_at(m + 1), strict=True
    ):
        shape = layout(word, marks)
        factors = [
            _U,
            power(
                _Z,
                in_m(affine(m, interleavings.new_entries(word), interleavings.new_entries(longer))),
            ),
        ]
        for (low, high, j), (*_, more) in zip(
            shape.untracked, layout(longer, marks).untracked, strict=True
        ):
            factors.append(_divided_power(subtract(end(high), end(low)), affine(m, j, more)))
        found.append(applied(multiply(*factors), "h" if shape.arguments else "", shape))
    return found


def integral_form(system: FamilySystem) -> tuple[Equation, Equation]:
    marks = system.state.tracked
    unknown = call("h", *map(Name, variable_names(marks)[0]))
    everything = applied(ONE, "h", layout("x" * marks, marks))
    return Equation(unknown, add(*terms(system))), Equation(
        _W, add(1, negate(_Z), negate(everything))
    )


class Lag(NamedTuple):
    """An overlap adds (t - 1) ways binomial(n - outside, free) C_(n - step) to C_n."""

    ways: fmpq_poly  # to place new entries among the old ones in the constant gaps
    step: Affine
    free: Affine  # the new entries that go among the old ones in the varying gap
    outside: Affine  # the entries of the longer cluster that are not among those


def _counts(system: System, transition: Transition) -> list[int]:
    """The old entries of each span that vary count as -1. Its new entries follow."""
    found = []
    for span in interleavings.spans(transition.interleaving):
        size = span_size(span, system.invariants[0])
        found += [-1 if size is None else size, sum(span.untracked) + len(span.untracked) - 1]
    return found


def lags(system: FamilySystem) -> list[Lag] | None:
    """None if there is an axis, or if the number of ways is no polynomial in m."""
    m = system.start + 1
    first, second, found = system.at(m), system.at(m + 1), []
    if first.axes or second.axes or None not in first.invariants[0]:
        return None
    for one, other in zip(first.transitions, second.transitions, strict=True):
        numbers = list(map(partial(affine, m), _counts(first, one), _counts(second, other)))
        spans = list(zip(numbers[::2], numbers[1::2], strict=True))
        ways, free, outside = fmpq_poly([1]), fmpq_poly(), fmpq_poly([len(spans) - 1])
        for old, new in spans:
            if old == fmpq_poly([-1]):
                free = new
                continue
            if (few := min(old, new, key=fmpq_poly.degree)).degree() > 0:
                return None
            outside += old + new
            for i in range(int(few[0])):
                ways = ways * (old + new - i) / (i + 1)
        found.append(
            Lag(
                ways,
                affine(
                    m,
                    interleavings.new_entries(one.interleaving),
                    interleavings.new_entries(other.interleaving),
                ),
                free,
                outside,
            )
        )
    return found


def recurrence(found: Sequence[Lag]) -> Equation:
    n = Name("n")

    def back(by: Affine) -> Formula:
        return add(n, *terms_of(in_m(-by)))

    parts = (
        multiply(
            in_m(lag.ways),
            call("binomial", back(lag.outside), in_m(lag.free)) if lag.free else 1,
            Indexed("C", (back(lag.step),)),
        )
        for lag in found
    )
    return Equation(Indexed("C", (n,)), multiply(_U, add(*parts)))


class FamilyOde(NamedTuple):
    equation: Equation
    start: int  # the least m for which it holds
    order: Formula
    is_short: bool  # its order is at most the length of the pattern
    of_clusters: Equation | None = None  # the same for G = 1 - z - w


def _for_clusters(equation: Equation) -> Equation:
    def renamed(node: Formula) -> Formula | None:
        return call("G", _Z) if node == _W else None

    return Equation(rewritten(equation.lhs, renamed), rewritten(equation.rhs, renamed))


def ode(system: FamilySystem, found: Sequence[Lag]) -> FamilyOde:
    """Multiply the recurrence by z^(n - b)/(n - b)!, sum, and put in G = 1 - z - w.

    A lag gives the derivative of order b - outside of z^free/free! times a derivative of G.
    """
    m, start = system.start, system.start
    length = affine(m, *(len(system.interleavings_at(m + more)[0]) for more in (0, 1)))

    def is_at_least(value: Affine, bound: int) -> bool:
        """For large m. The start is raised to where that is settled."""
        nonlocal start
        answer = value[1] > 0 or (value[1] == 0 and value[0] >= bound)
        while (value(start) >= bound) != answer:
            start += 1
        return answer

    needs = [fmpq_poly([2]), *(lag.outside if lag.free else lag.step for lag in found)]
    b = max(needs, key=lambda need: (need[1], need[0]))
    parts: list[Formula] = []
    sources = [(length - b, fmpq_poly([-1]))]  # the factors of z^a/a!
    for need in needs:
        is_at_least(b - need, 0)
    for ways, step, free, outside in found:
        outer = b - outside if free else fmpq_poly()
        inner = b - step + free - outer
        body = multiply(_divided_power(_Z, free), derivative(_W, "z", in_m(inner)))
        parts.append(multiply(in_m(ways), derivative(body, "z", in_m(outer))))
        if not is_at_least(inner, 2):
            sources += [(free - outer, ways)] if inner else [(free, -ways), (free + 1, ways)]
    seed = [_divided_power(_Z, length - b)] if is_at_least(length - b, 0) else []
    of_clusters = _for_clusters(
        Equation(derivative(_W, "z", in_m(b)), multiply(_U, add(*seed, *parts)))
    )
    for a in {str(a): a for a, _ in sources}.values():
        factor = sum((c for other, c in sources if other == a), fmpq_poly())
        if factor and is_at_least(a, 0):
            parts.append(multiply(in_m(factor), _divided_power(_Z, a)))
    equation = Equation(derivative(_W, "z", in_m(b)), multiply(_U, add(*parts)))
    short = (length - b)[1] >= 0 and (length - b)(start) >= 0
    return FamilyOde(equation, start, in_m(b), short, of_clusters)
