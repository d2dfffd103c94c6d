"""Build a SymPy expression from a formula, with no `eval`."""

from typing import Any

import sympy
from flint import fmpz

from cwilf.errors import InputError
from cwilf.render.formula import Node, read

Eq = sympy.Eq
_FUNCTIONS = ("exp", "sin", "cos", "sqrt", "hyper", "Integral", "Derivative", "Subs")


def expression(formula: str | Node) -> Any:
    node = read(formula) if isinstance(formula, str) else formula
    parts = [expression(part) for part in node.parts]
    if node.kind == "number":
        return sympy.Integer(int(fmpz(node.text)))
    if node.kind == "name":
        return sympy.Symbol(node.text)
    if node.kind == "call":
        known = node.text in _FUNCTIONS
        return (getattr(sympy, node.text) if known else sympy.Function(node.text))(*parts)
    if node.kind == "tuple":
        return tuple(parts)
    if node.kind == "power":
        return parts[0] ** parts[1]
    pairs = zip(node.signs, parts, strict=True)
    if node.kind == "sum":
        return sympy.Add(*(-part if sign == "-" else part for sign, part in pairs))
    if node.kind != "product":
        raise InputError(f"A formula holds a {node.kind}, which is no expression.")
    return sympy.Mul(*(1 / part if sign == "/" else part for sign, part in pairs))
