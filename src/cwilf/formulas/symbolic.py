"""Between the tree and SymPy's expressions, with no `eval`."""

from typing import Any, TypeAlias

import sympy

from cwilf.errors import InputError
from cwilf.formulas import tree
from cwilf.formulas.reader import read
from cwilf.formulas.tree import Equation, Formula

Expression: TypeAlias = Any  # SymPy ships no annotations


def to_sympy(node: Formula) -> Expression:
    """The expression that a formula stands for. A function that SymPy lacks stays unknown.

    >>> to_sympy(read("exp(z/2) + g(z)")).diff("z")
    exp(z/2)/2 + Derivative(g(z), z)
    """
    parts = list(map(to_sympy, tree.children(node)))
    match node:
        case tree.Number(value):
            return sympy.Integer(value)
        case tree.Name(text):
            return sympy.oo if text == "oo" else sympy.Symbol(text)
        case tree.Negative():
            return -parts[0]
        case tree.Sum():
            return sympy.Add(*parts)
        case tree.Product(factors):
            return sympy.Mul(*parts[: len(factors)], *(1 / part for part in parts[len(factors) :]))
        case tree.Power():
            return parts[0] ** parts[1]
        case tree.Call(function):
            known = function in tree.KNOWN_FUNCTIONS
            return (getattr(sympy, function) if known else sympy.Function(function))(*parts)
        case tree.Derivative(_, variable):
            return sympy.Derivative(parts[0], (sympy.Symbol(variable), parts[1]))
        case tree.Subs(_, variable):
            return sympy.Subs(parts[0], sympy.Symbol(variable), parts[1])
        case tree.Integral(_, variable):
            return sympy.Integral(parts[0], (sympy.Symbol(variable), *parts[1:]))
        case tree.Summation(_, variable):
            return sympy.Sum(parts[0], (sympy.Symbol(variable), *parts[1:]))
        case tree.RootSum(_, variable):
            root = sympy.Symbol(variable)
            return sympy.RootSum(parts[0], sympy.Lambda(root, parts[1]), root)
        case tree.Hypergeometric(upper):
            return sympy.hyper(parts[: len(upper)], parts[len(upper) : -1], parts[-1])
    raise InputError(f"A formula holds a {type(node).__name__}, which is no expression.")


def equation_to_sympy(equation: Equation) -> Expression:
    """An `Eq` that SymPy does not try to decide."""
    return sympy.Eq(to_sympy(equation.lhs), to_sympy(equation.rhs), evaluate=False)


def from_sympy(expression: Expression) -> Formula:
    """The formula of an expression, with the terms in the order of SymPy's printer."""
    return read(str(expression))
