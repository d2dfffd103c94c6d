"""Pieces of text and formulas that statements, proofs and the equation command share."""

from collections.abc import Sequence
from typing import Any

from cwilf.equations.functional import Equation, Functional
from cwilf.equations.recurrence import by_powers
from cwilf.equations.umbral import Unknown
from cwilf.render.document import Block, Display, Paragraph, Table, listed
from cwilf.render.formula import read
from cwilf.render.polynomial import factored, power, product, total
from cwilf.systems.system import Ending, Transition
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


def _ending(ending: Ending, letters: bool) -> str:
    if not ending.pattern:
        return "no entry"
    tracked = listed([rank + 1 for rank in ending.marked])
    values = "none" if not tracked else f"the value{'s' * (len(ending.marked) > 1)} {tracked}"
    steps = f" with the letters {ending.steps}" if ending.steps and letters else ""
    return f"{ending.pattern}{steps} (tracked: {values})"


def _variables(unknown: Unknown) -> str:
    ranks = zip(unknown.variables[:-1], unknown.varying, strict=False)
    return ", ".join(f"${name}**a{gap + 1}$" for name, gap in ranks) or "none"


def route(functional: Functional, transition: Transition) -> str:
    source, target = (functional.unknowns[i].name for i in transition[:2])
    return f"From ${source}$ to ${target}$. " if len(functional.unknowns) > 1 else ""


def _ending_rule(functional: Functional) -> str:
    cluster = functional.system.method == "cluster"
    endings = [ending for state in functional.system.states for ending in state.endings]
    if functional.full:
        return "its last chosen occurrence" if cluster else "its last entries, as many as shown"
    prefix = "that is order-isomorphic to a proper prefix of a pattern"
    if cluster:
        return f"the longest proper suffix of its last chosen occurrence {prefix}"
    if not any(ending.steps for ending in endings):
        return f"its longest suffix {prefix}, or else its last entry"
    letters = "the longest suffix of its up-down word that is a proper prefix of a word in the set"
    if all(len(ending.pattern) == 1 for ending in endings):
        return f"its last entry, together with {letters}"
    return f"its longest suffix {prefix} given by entries, or else its last entry; and {letters}"


def states(functional: Functional) -> list[Block]:
    """What each unknown counts."""
    rows = [
        (
            f"${u.name}$",
            _variables(u),
            "; ".join(_ending(e, not functional.full) for e in s.endings),
        )
        for u, s in zip(functional.unknowns, functional.system.states, strict=True)
    ]
    thing = "cluster" if functional.system.method == "cluster" else "permutation"
    return [
        Paragraph(
            f"The ending of a {thing} is {_ending_rule(functional)}. The table assigns each "
            "ending, reduced, to an unknown, and says which of its entries we track. Let "
            f"$a1 < a2 < ...$ be their values in the {thing}, and $n$ its length. An unknown is "
            f"the sum over its {thing}s of the weight, times $z**n$, times the catalytic factors."
        ),
        Table(("unknown", "catalytic factors", "endings"), rows),
    ]


def definitions(subject: str, steps: bool = False) -> str:
    return f"{STEPS} " * steps + (
        f"Let $P_n(t)$ be the sum of $t**r$ over the permutations of length $n$, where $r$ is the "
        f"number of consecutive occurrences of {subject}; so $P_n(0)$ counts the avoiders. Let "
        "$F = Sum(P_n(t)*z**n/factorial(n), (n, 0, oo))$ and $w = 1/F$, as series in $z$."
    )


STEPS = (
    "U is an ascent and D a descent; a word in them stands for all patterns with that up-down word."
)

OPERATOR = (
    "$m0$, $m1$, ... count the other entries in the gaps below, between and above the tracked "
    "ones, and $h[s](...)$ is the sum of all monomials of degree $s$ in its arguments"
)

CLUSTER = (
    "A cluster is a permutation together with a chosen set of occurrences that cover all its "
    "entries, each after the first sharing an entry with an earlier one. It weighs $(t - 1)**r$ "
    "if $r$ occurrences are chosen, and $C_n(t)$ is the weight of all clusters of length $n$."
)
