"""With one tracked entry, differentiate the integral equations into a boundary problem in x.

Each derivative lowers the degree in x of the factors under the integrals, so after a few no
integral is left. The equation of each lower order, at x = 0 or at x = 1, is one condition.
"""

from collections import defaultdict
from typing import NamedTuple

from flint import fmpq_mpoly

from cwilf.equations.integral import IntegralForm, Layout, Limits, applied
from cwilf.formulas.tree import (
    Equation,
    Formula,
    Name,
    add,
    call,
    derivative,
    derivative_at,
    multiply,
)
from cwilf.systems.unfolding import TOTAL

_BELOW, _ABOVE = -1, -2  # the integrals from 0 to x and from x to 1; other parts are derivatives
_FREE = ("", 0)  # the part with no unknown
Side = dict[tuple[str, int], fmpq_mpoly]  # the factor of each part of each unknown
_PARTS = {"ON": [_BELOW], "NO": [_ABOVE], "xN": [_BELOW, _ABOVE], "K": [0]}  # by region


class BoundaryProblem(NamedTuple):
    equations: tuple[Equation, ...]
    conditions: tuple[Equation, ...]


def boundary_problem(form: IntegralForm) -> BoundaryProblem | None:
    """ODEs and conditions that say what the integral equations say, if each unknown has one x.

    >>> from cwilf.formulas.writer import written
    >>> from cwilf.patterns.pattern import Pattern
    >>> from cwilf.systems.cluster import cluster_system
    >>> from cwilf.systems.weight import T
    >>> (ode,), (condition,) = boundary_problem(IntegralForm(cluster_system({Pattern((1, 2)): T})))
    >>> written(ode.relation), written(condition.relation)
    ('Derivative(h(x), (x, 1)) = (t - 1)*z**2 + (t - 1)*z*h(x)', 'h(0) = 0')
    """
    sides = {number: terms for number, terms in form.sides().items() if number != TOTAL}
    long = any(term.is_long for terms in sides.values() for term in terms)
    if form.tracked != 1 or {form.arities[number] for number in sides} != {1} or long:
        return None
    known, equations, conditions = form.polynomials(), [], []
    for number, terms in sides.items():
        side: Side = defaultdict(lambda: form.value("0"))
        for term in terms:
            if term.source is None or term.source in known:
                side[_FREE] += form.integrated(term, known)
            else:
                for part in _PARTS[term.region]:
                    side[form.names[term.source], part] += form.factor(term)
        name, order = form.names[number], 0
        while ends := {part for (_, part), factor in side.items() if part < 0 and factor}:
            point = int(ends == {_ABOVE})
            conditions.append(Equation(_value(name, order, point), _formula(form, side, point)))
            side, order = _differentiated(form, side), order + 1
        equations.append(Equation(_value(name, order, None), _formula(form, side, None)))
    return BoundaryProblem(tuple(equations), tuple(conditions))


def _differentiated(form: IntegralForm, side: Side) -> Side:
    slope: Side = defaultdict(lambda: form.value("0"))
    for (name, part), factor in side.items():
        slope[name, part] += factor.derivative("x")
        if part < 0:
            slope[name, 0] += form.at(factor, {"y": "x"}) * (1 if part == _BELOW else -1)
        elif name:
            slope[name, part + 1] += factor
    return slope


def _value(name: str, order: int, point: int | None) -> Formula:
    if point is None:
        return derivative(call(name, Name("x")), "x", order)
    return derivative_at(name, "x", order, point)


def _formula(form: IntegralForm, side: Side, point: int | None) -> Formula:
    terms = []
    for (name, part), factor in sorted(side.items(), key=lambda item: item[0]):
        factor = factor if point is None else factor.subs({"x": point})
        if not factor or part == (_ABOVE if point else _BELOW):
            continue
        written = form.factored(factor, ["y"] if part < 0 else ["x"])
        if part < 0:
            terms.append(applied(written, name, Layout(("y",), (Limits("y", "0", "1"),), (), ())))
        else:
            terms.append(multiply(written, _value(name, part, point) if name else 1))
    return add(*terms)
