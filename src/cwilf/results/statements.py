"""What a theorem states: an ODE, a closed form, matrices, or else the integral form."""

from collections.abc import Iterator, Sequence

from cwilf.equations.functional import weight_formula
from cwilf.equations.integral import variable_names
from cwilf.formulas.reader import read
from cwilf.formulas.tree import (
    ONE,
    ZERO,
    Equation,
    Formula,
    Hypergeometric,
    Indexed,
    Name,
    Number,
    Product,
    Relation,
    add,
    call,
    contains,
    multiply,
    subtract,
    variables,
    walk,
)
from cwilf.render.document import Block, Display, Paragraph, Table, Text, listed
from cwilf.results import wording
from cwilf.systems.automata import StepAutomaton
from cwilf.theorems.findings import Findings
from cwilf.theorems.forms import ByRecurrence, ClosedForm

LEAD = "Theorem (proved)."
_Z, _N = Name("z"), Name("n")


def states_integral_form(found: Findings) -> bool:
    return not (found.ode or found.form(True) or True in dict(found.matrices))


def statement(found: Findings) -> Iterator[Block]:
    if found.ode:
        yield Paragraph("The function $w$ is the only power series that satisfies", LEAD)
        yield Display(found.ode.equation("w").relation)
        if found.ode.initial:
            yield Paragraph(["with ", wording.initial_values(found.ode, "w"), "."])
    elif states_integral_form(found):
        yield from integral_form(found.integral.equations, found.integral.tracked, LEAD)
        if found.boundary:
            yield Paragraph("Equivalently, the unknowns solve the boundary problem in $x$")
            yield from wording.displays(found.boundary.equations)
            conditions = listed(condition.relation for condition in found.boundary.conditions)
            yield Paragraph(["with ", conditions, "."])
    if (solved := found.solved) and not found.ode:
        yield Paragraph(
            "Also $w = 1 - z - Sum(C_n(t)*z**n/factorial(n), (n, 1, oo))$, where $C_n(t)$ is the "
            "coefficient of $z**n$ in a series $c$ that satisfies",
            "" if states_integral_form(found) else LEAD,
        )
        yield Display(solved.algebraic.equation(Name("c")).relation)
        root = Equation(solved.kernel, ZERO).relation
        yield Paragraph(
            ["It is ", solved.ratio, " at the power series $x1 = 1 + ...$ with ", root, "."]
        )
    lead = "" if found.ode or found.solved or states_integral_form(found) else LEAD
    for keeps_t in (True, False):
        automaton = dict(found.matrices).get(keeps_t)
        yield from closed_form(keeps_t, found.form(keeps_t), automaton, lead if keeps_t else "")


def integral_form(
    equations: Sequence[Equation], marks: int, lead: str, opening: str = "We have"
) -> Iterator[Block]:
    *others, total = equations
    if not others:
        yield from (Paragraph(opening, lead), Display(total.relation))
        return
    variables = tuple(map(Name, variable_names(marks)[0]))
    order = Relation((ZERO, *variables, ONE), ("<",) * (len(variables) + 1))
    names = "unknown is" if len(others) == 1 else "unknowns are"
    yield from (Paragraph(opening, lead), Display(total.relation))
    yield Paragraph(
        [
            f"where the {names} the only power series in $z$, with coefficients polynomial in the "
            "other variables, such that"
        ]
        + ([", for ", order, ","] if marks else [])
    )
    yield from wording.displays(others)


def _divides_by_t(formula: Formula) -> bool:
    products = (node for node in walk(formula) if isinstance(node, Product))
    return any("t" in variables(divisor) for node in products for divisor in node.divisors)


def closed_form(
    keeps_t: bool, form: ClosedForm | None, automaton: StepAutomaton | None, lead: str
) -> Iterator[Block]:
    opening = "In closed form," if keeps_t else "For the avoiders, at $t = 0$,"
    if form and (not automaton or wording.length_when_named(form.w) <= wording.READABLE):
        if _divides_by_t(form.f or form.w):
            opening = "In closed form, and by continuity where a denominator is 0,"
        yield Paragraph(opening, lead)
        yield from wording.with_named_sums(
            [Equation(call("F" if form.f else "w", _Z), form.f or form.w)]
        )
        if contains(form.w, Hypergeometric):
            yield Paragraph(
                "This is in hypergeometric series, with their upper parameters, lower parameters "
                "and argument."
            )
        yield from _term_formulas(form)
    elif automaton:
        kept = "; the JSON holds it" if form else ""
        yield Paragraph(
            f"{'The' if keeps_t else 'For the avoiders, at $t = 0$, the'} closed form in "
            f"exponentials is too large to read{kept}. In matrices it is",
            lead,
        )
        yield Display(read(wording.MATRIX_FORMULA))
        yield from matrices(automaton)


def matrices(automaton: StepAutomaton) -> Iterator[Block]:
    accepted = [str(state + 1) for state, yes in enumerate(automaton.accepts) if yes]
    ones: Text = "in every row" if all(automaton.accepts) else ["in the rows ", listed(accepted)]
    yield Paragraph(
        [
            "Here $M = Integral(exp((A - B)*s), (s, 0, z))$, the row $v$ is $(1, 0, ..., 0)$, "
            "and the column $e$ is 1 ",
            ones if accepted else "nowhere",
            "" if all(automaton.accepts) else " and 0 elsewhere",
            ". Each row of the matrices $A$ and $B$ has at most one entry that is not 0:",
        ]
    )
    rows: list[list[Text]] = []
    for state, pair in enumerate(zip(*map(automaton.matrix, "UD"), strict=True), 1):
        cells = (
            [[weight_formula(w), f" in column {j + 1}"] for j, w in row.items()] or "none"
            for row in pair
        )
        rows.append([str(state), *cells])
    yield Table(("row", "$A$", "$B$"), rows)


def _term_formulas(form: ClosedForm) -> Iterator[Block]:
    if isinstance(form.proof, ByRecurrence):
        yield Paragraph("The number of avoiders is")
        for period, residue, start, value in form.proof.formulas:
            letter = Name("n" if period == 1 else "k")
            term = Equation(call("a", add(multiply(period, letter), residue)), value).relation
            yield Paragraph([term, " for ", Relation((letter, Number(start)), (">=",)), "."])
    elif form.euler:
        factor, shift, start = form.euler
        falling = (subtract(_N, i) for i in range(shift))
        value = multiply(factor, *falling, Indexed("E", (subtract(_N, shift),)))
        yield Paragraph(
            [
                "So ",
                Equation(call("a", _N), value).relation,
                f" for $n >= {start}$, where the Euler numbers $E_n$ are the derivatives of "
                "$sec(z) + tan(z)$ at 0.",
            ]
        )
