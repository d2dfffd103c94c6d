"""With one mark, differentiate the integral equations into ODEs in x with boundary conditions.

Each derivative lowers the degree in x of the factors under the integrals, so after a few no
integral is left. The equation of each lower order, at x = 0 or at x = 1, is one condition.
"""

from collections import defaultdict
from typing import NamedTuple

from flint import fmpq_mpoly

from cwilf.equations.integral import LONG, IntegralForm, Layout, applied
from cwilf.formulas.tree import (
    Equation,
    Formula,
    Name,
    Number,
    Subs,
    add,
    call,
    derivative,
    multiply,
)
from cwilf.systems import interleavings
from cwilf.systems.unfolding import TOTAL

_BELOW, _ABOVE = -1, -2  # the integrals from 0 to x and from x to 1; other parts are derivatives
_FREE = ("", 0)
Side = dict[tuple[str, int], fmpq_mpoly]  # the factor of each part of each unknown
_PARTS = {"ON": [_BELOW], "NO": [_ABOVE], "xN": [_BELOW, _ABOVE], "K": [0]}


class BoundaryProblem(NamedTuple):
    equations: tuple[Equation, ...]
    conditions: tuple[Equation, ...]


def boundary_problem(form: IntegralForm) -> BoundaryProblem | None:
    sides = [(place, terms) for place, terms in form.sides() if place != TOTAL]
    long = any("n" * LONG in t.interleaving.replace("x", "") for _, terms in sides for t in terms)
    marks = {form.unfolding.places[place].poset.tracked for place, _ in sides}
    if form.tracked != 1 or marks != {1} or long:
        return None
    known, equations, conditions = form.polynomials(), [], []
    for place, terms in sides:
        side: Side = defaultdict(lambda: form.gen("0"))
        for term in terms:
            if term.source is None or term.source in known:
                side[_FREE] += form.integrated(term, known)
            else:
                for part in _PARTS[interleavings.normal(term.interleaving.replace("n", ""))]:
                    side[form.names[term.source], part] += form.factor(term)
        name, order = form.names[place], 0
        while ends := {part for (_, part), factor in side.items() if part < 0 and factor}:
            point = int(ends == {_ABOVE})
            conditions.append(Equation(_value(name, order, point), _formula(form, side, point)))
            side, order = _differentiated(form, side), order + 1
        equations.append(Equation(_value(name, order, None), _formula(form, side, None)))
    return BoundaryProblem(tuple(equations), tuple(conditions))


def _differentiated(form: IntegralForm, side: Side) -> Side:
    found: Side = defaultdict(lambda: form.gen("0"))
    for (name, part), factor in side.items():
        found[name, part] += factor.derivative("x")
        if part < 0:
            found[name, 0] += form.at(factor, {"y": "x"}) * (1 if part == _BELOW else -1)
        elif name:
            found[name, part + 1] += factor
    return found


def _value(name: str, order: int, point: int | None) -> Formula:
    if point is not None and not order:
        return call(name, point)
    function = derivative(call(name, Name("x")), "x", order)
    return function if point is None else Subs(function, "x", Number(point))


def _formula(form: IntegralForm, side: Side, point: int | None) -> Formula:
    terms = []
    for (name, part), factor in sorted(side.items(), key=lambda item: item[0]):
        factor = factor if point is None else factor.subs({"x": point})
        if not factor or part == (_ABOVE if point else _BELOW):
            continue
        written = form.factored(factor, ["y"] if part < 0 else ["x"])
        if part < 0:
            terms.append(applied(written, name, Layout(("y",), (("y", "0", "1"),), (), ())))
        else:
            terms.append(multiply(written, _value(name, part, point) if name else 1))
    return add(*terms)
