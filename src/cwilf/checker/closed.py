"""Check a closed form by substituting it in its differential equation."""

from collections.abc import Iterator
from math import prod
from typing import Any

import sympy

from cwilf.checker.algebra import require
from cwilf.render.formula import Node, names, read
from cwilf.render.symbolic import expression

_z, _t, _s, _e = sympy.symbols("z t s e")
_NAMES = {"z", "t", "s", "exp", "sin", "cos", "sqrt", "hyper", "Integral"}
_TERMS = 64
_FUNCTIONS = 3


def check_closed_form(ode: Any, form: Any) -> None:
    require(form["t"] in ("t", "0"), "t must be kept or set to 0")

    def given(text: str) -> Any:
        node = read(text)
        require(len(text) < 10**4 and names(node) <= _NAMES, "it is too long or has a stray name")
        # Only an equation with no derivative can have a rational solution here.
        rational = not _shape(node)[1] and len(ode["coefficients"]) == 1
        require(rational or not _divides_by_variable(node), "it divides by a function of z")
        return expression(node).subs(_t, expression(form["t"]))

    w, rhs = given(form["w"]), given(ode["rhs"])
    coefficients, initial = (list(map(given, ode[key])) for key in ("coefficients", "initial"))
    order = len(coefficients) - 1
    # At an ordinary point, the initial values fix the solution for this t too.
    require(coefficients[-1].subs(_z, 0) != 0 and order < 40, "z = 0 is a singular point")
    require(w.free_symbols <= {_z, _t}, "it has a stray variable")
    for integral in w.atoms(sympy.Integral):
        require(integral.limits == ((_s, 0, _z),), "an integral must run over s from 0 to z")
    if w.has(sympy.hyper):
        w = _check_series(coefficients, rhs, w, len(initial))
    else:
        left = sum(c * each for c, each in zip(coefficients, _derivatives(w), strict=False))
        require(_is_zero(left - rhs), "it does not solve the equation")
    for value, each in zip(initial, _derivatives(w), strict=False):
        require(_is_zero(each.subs(_z, 0).doit() - value), "it has a wrong initial value")


def _derivatives(function: Any) -> Iterator[Any]:
    while True:
        yield function
        function = sympy.expand(function.diff(_z))
        require(len(sympy.Add.make_args(function)) < 10 * _TERMS, "its derivatives are too large")


def _is_zero(value: Any) -> bool:
    return bool(sympy.expand(sympy.numer(sympy.together(sympy.expand(value)))) == 0)


def _within(node: Node) -> list[Node]:
    return [node, *(inner for part in node.parts for inner in _within(part))]


def _divides_by_variable(node: Node) -> bool:
    pairs = (
        pair for inner in _within(node) for pair in zip(inner.signs, inner.parts, strict=False)
    )
    return any(sign == "/" and names(part) & {"z", "s"} for sign, part in pairs)


def _shape(node: Node) -> tuple[int, int]:
    """Bounds on the terms of a formula multiplied out, and on the functions of z in one term.

    Functions take only arguments that keep them entire, and few are multiplied, since SymPy's
    work cannot be counted.
    """
    shapes = [_shape(part) for part in node.parts]
    terms, functions = ([shape[i] for shape in shapes] for i in (0, 1))
    varying = bool(names(node) & {"z", "s"})
    if node.kind == "power":
        small = node.parts[1].kind == "number" and len(node.parts[1].text) < 4
        tower = any(inner.kind == "power" for inner in _within(node.parts[0]))
        require(small and not tower, "a power is too large")
        exponent = int(node.parts[1].text)
        found = terms[0] ** exponent, functions[0] * exponent
    elif node.kind == "product":
        found = prod(terms), sum(functions)
    elif node.kind == "call":
        nested = any(functions) and node.text != "Integral"
        require(not (nested or (varying and node.text == "sqrt")), "a function is not entire")
        found = 1, varying + sum(functions)
    else:
        found = max(sum(terms), 1), max(functions, default=0)
    require(found[0] <= _TERMS and found[1] <= _FUNCTIONS, "it is too large")
    return found


def _check_series(coefficients: list[Any], rhs: Any, w: Any, values: int) -> Any:
    """For a sum of terms a z^j pFq(b z^m). Return a polynomial with the same first terms."""
    order, operator, right = len(coefficients) - 1, coefficients, rhs
    if not rhs and not any(c.has(_z) for c in coefficients) and sum(map(bool, coefficients)) > 2:
        # If w^(m) = w, the left side of the equation solves that too, so m terms decide it.
        operator = [-1, *[0] * order, 1]

    def gain(shift: int, exponent: Any) -> Any:
        """The coefficient of z^(exponent + shift) in the image of z^exponent."""
        factors = (sympy.expand(c).coeff(_z, shift + i) for i, c in enumerate(operator))
        return sum(f * sympy.prod(exponent - j for j in range(i)) for i, f in enumerate(factors))

    def image(operator: list[Any], function: Any) -> Any:
        return sympy.expand(sum(c * function.diff(_z, i) for i, c in enumerate(operator)))

    shifts = {e - i for i, c in enumerate(operator) if c for (e,) in sympy.Poly(c, _z).monoms()}
    low, period, head = min(shifts), max(shifts) - min(shifts), sympy.S.Zero
    for term in sympy.Add.make_args(w):
        first, series = term.as_independent(sympy.hyper, as_Add=False)
        require(first.is_polynomial(_z), "a term is no power series")
        if series == 1:
            head, right = head + first, right - image(operator, first)
            continue
        require(isinstance(series, sympy.hyper) and len(shifts) == 2, "a term is no such series")
        ((j,),), scale = sympy.Poly(first, _z).monoms(), sympy.cancel(series.argument / _z**period)
        rational = all(x.is_Rational for x in series.ap) and all(
            x.is_Rational and x > 0 for x in series.bq
        )
        require(rational and not scale.has(_z), "a series has the wrong parameters")
        ratio = (
            scale
            * sympy.prod(a + _e for a in series.ap)
            / sympy.prod(b + _e for b in (*series.bq, 1))
        )
        balance = gain(low, j + period * (_e + 1)) * ratio + gain(low + period, j + period * _e)
        require(_is_zero(balance), "the terms of a series do not cancel")
        right -= first * gain(low, j) * _z**low
        for i in range((values + 2 * order) // period + 1):
            head, first = head + first, first * ratio.subs(_e, i) * _z**period
    rest = image(coefficients, head) - rhs
    solved = all(_is_zero(rest.coeff(_z, i)) for i in range(order + 1))
    require(solved and _is_zero(right), "it does not solve the equation")
    return head
