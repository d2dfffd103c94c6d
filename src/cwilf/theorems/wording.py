"""Pieces of text and formulas that statements, proofs and the equation command share."""

from collections.abc import Sequence
from typing import Any

from cwilf.equations.functional import Equation, Functional
from cwilf.equations.recurrence import by_powers
from cwilf.equations.umbral import Unknown
from cwilf.render.document import Block, Display, Paragraph, Table, listed
from cwilf.render.formula import read
from cwilf.render.polynomial import factored, power, product, total
from cwilf.systems.system import Ending
from cwilf.theorems.findings import Ode


def factor(formula: str) -> str:
    """A formula, in brackets if it could not stand in a product."""
    node = read(formula)
    return f"({formula})" if node.kind == "sum" and len(node.parts) > 1 else formula


def derivative(name: str, order: int) -> str:
    return f"Derivative({name}(z), (z, {order}))" if order else f"{name}(z)"


def ode_equation(ode: Ode, name: str) -> Equation:
    """With the highest derivative alone on the left."""
    *lower, top = (product(factor(c), derivative(name, i)) for i, c in enumerate(ode.coefficients))
    return top, total([*(product("-1", term) for term in reversed(lower)), ode.rhs])


def initial_values(ode: Ode, name: str) -> str:
    values = [
        f"${derivative(name, i).replace('(z)', '(0)')} = {value}$"
        for i, value in enumerate(ode.initial)
    ]
    if len(values) > 5 and set(ode.initial[2:]) == {"0"}:
        values[2:] = [f"the derivatives of orders 2 to {len(values) - 1} equal to 0 at $z = 0$"]
    return listed(values)


def initial_equations(ode: Ode, name: str) -> list[Equation]:
    return [
        (f"Subs({derivative(name, i)}, z, 0)" if i else f"{name}(0)", value)
        for i, value in enumerate(ode.initial)
    ]


def in_powers(polynomial: Any, variable: str, written: str = "") -> str:
    """A polynomial by falling powers of one variable, with its coefficients factored."""
    parts = sorted(by_powers(polynomial, variable).items(), reverse=True)
    return total(factored(c, power(written or variable, e)) for e, c in parts)


def relation(coefficients: dict[int, Any], letter: str) -> str:
    def term(lag: int) -> str:
        return f"{letter}[n - {lag}]" if lag else f"{letter}[n]"

    rest = (factored(-c, term(lag)) for lag, c in sorted(coefficients.items()) if lag)
    return f"{factored(coefficients[0], term(0))} = {total(rest)}"


def displays(equations: Sequence[Equation]) -> list[Block]:
    return [Display(f"{lhs} = {rhs}") for lhs, rhs in equations]


def _ending(ending: Ending) -> str:
    if not ending.pattern:
        return "no entry"
    steps = f" after the steps {ending.steps}" if ending.steps else ""
    marked = listed([rank + 1 for rank in ending.marked]) or "none"
    return f"{ending.pattern}{steps} (marked: {marked})"


def _variables(unknown: Unknown) -> str:
    ranks = zip(unknown.variables[:-1], unknown.varying, strict=False)
    return ", ".join(f"${name}$ for $a{gap + 1}$" for name, gap in ranks) or "none"


def states(functional: Functional) -> list[Block]:
    """What each unknown counts."""
    cluster = functional.system.method == "cluster"
    rows = [
        (f"${unknown.name}$", _variables(unknown), "; ".join(map(_ending, _shown(functional, i))))
        for i, unknown in enumerate(functional.unknowns)
    ]
    if functional.full:
        rule = "the last occurrence" if cluster else "the order of its last entries"
    else:
        rule = (
            "the order of its longest last run of entries that is a proper beginning of a pattern"
        )
        if cluster:
            rule += " and a proper end of its last occurrence"
        else:
            rule += " (the last entry at least)"
        if any(e.steps for state in functional.system.states for e in state.endings):
            rule += ", with its longest last run of steps that is a proper beginning of a step word"
    thing = "cluster" if cluster else "permutation"
    return [
        Paragraph(
            f"The ending of a {thing} is {rule}. The table assigns each ending to an unknown, and "
            "marks some of its entries. Write $a1 < a2 < ...$ for the values of the marked "
            f"entries. Each unknown is the sum, over its {thing}s, of the weight times $z$ to the "
            "length, times each catalytic variable to the value that it stands for."
        ),
        Table(("unknown", "catalytic variables", "endings"), rows),
    ]


def _shown(functional: Functional, state: int) -> Sequence[Ending]:
    endings = functional.system.states[state].endings
    return [e._replace(steps="") for e in endings] if functional.full else endings


OPERATOR = (
    "$m0$, $m1$, ... count the unmarked entries in the gaps below, between and above the marks, and "
    "$h[s](...)$ is the sum of all monomials of degree $s$ in its arguments"
)

CLUSTER = (
    "A cluster is a permutation together with a chosen set of occurrences that cover all its "
    "entries, each after the first sharing an entry with the one before. It weighs $(t - 1)**r$ "
    "if $r$ occurrences are chosen."
)
