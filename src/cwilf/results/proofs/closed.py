"""The proofs of the closed forms that do not come from the ODE of a theorem."""

from collections.abc import Iterator

from cwilf.equations import recurrence
from cwilf.equations.integral import applied, end, layout, variable_names
from cwilf.formulas.polynomials import factored
from cwilf.formulas.tree import (
    ONE,
    ZERO,
    Equation,
    Formula,
    Group,
    Indexed,
    Name,
    Number,
    Product,
    add,
    call,
    divide,
    multiply,
    power,
    rewritten,
    subtract,
)
from cwilf.render.document import Display, Paragraph, Text, listed
from cwilf.results import statements, wording
from cwilf.results.proofs import equations, lemmas
from cwilf.results.proofs.lemmas import Step
from cwilf.results.report import shown
from cwilf.systems.automata import StepAutomaton
from cwilf.systems.posets import seed_interleaving
from cwilf.theorems.findings import Findings
from cwilf.theorems.forms import (
    ByDensities,
    ByFiniteness,
    ByMatrices,
    ByRecurrence,
    BySubset,
    ClosedForm,
)

_N = Name("n")


def steps(found: Findings) -> Iterator[tuple[str, Step]]:
    if found.matrices:
        yield "The matrix formula", lemma()
    for keeps_t, automaton in found.matrices:
        name = "The matrices" if keeps_t else "The matrices at $t = 0$"
        words = found.patterns.condensed() if keeps_t else found.patterns.condensed().minimal()
        opening = (
            "In ascents U and descents D, the set is" if keeps_t else "The avoiders are those of"
        )
        memory = "the longest run of last steps that is a proper beginning of one of these words"
        yield (
            name,
            matrices(f"{opening} {words}. ", memory, automaton, found.form(keeps_t), keeps_t),
        )
    proof = form.proof if (form := found.form(False)) else None
    if isinstance(proof, ByFiniteness):
        text = (
            f"No permutation of length {proof.length} avoids the set, and a longer avoider would "
            "begin with one. The shorter ones are counted directly."
        )
        yield "The avoiders", iter([Paragraph(text)])
    elif isinstance(proof, BySubset):
        rest = shown(proof.found.patterns)
        subset: Text = [
            "Each other pattern contains one of ",
            rest,
            ", so these have the same avoiders. From here on, $t$ marks their occurrences alone.",
        ]
        yield "The avoiders", iter([Paragraph(subset)])
    elif isinstance(proof, ByRecurrence | ByDensities):
        minimal = found.patterns.condensed().minimal()
        own = Findings(minimal, proof.symmetry, proof.functional, found.terms)
        yield "The avoiders", _avoiders(own, isinstance(proof, ByRecurrence))
        if isinstance(proof, ByRecurrence):
            yield "Their recurrence", _recurrence(own, proof)
        else:
            yield "Their densities", _densities(proof)


def lemma() -> Step:
    yield lemmas.MATRICES


def matrices(
    opening: str, memory: str, automaton: StepAutomaton, form: ClosedForm | None, keeps_t: bool
) -> Step:
    yield Paragraph(
        [
            f"{opening}Let the automaton remember {memory}. That and the next step tell which "
            "occurrences end there. ",
            "" if keeps_t else "At $t = 0$, a step that ends one is left out. ",
            "States that lead to no acceptance are left out, and those with the same future are "
            "merged. The start is state 1, and the states are first reached after ",
            listed(steps or "no step" for steps in first_words(automaton)),
            ".",
        ]
    )
    yield from statements.matrices(automaton)
    if not (form and isinstance(form.proof, ByMatrices)):
        return
    entries = form.proof.integral
    check = "$M(0) = 0$ and $Derivative(M(z), (z, 1)) = 1 + M*(A - B)$, which determine it"
    if sum(wording.length_when_named(e) for row in entries for e in row) > 2 * wording.READABLE:
        yield Paragraph(f"The certificate lists the entries of $M$. They satisfy {check}.")
    else:
        yield Paragraph(f"The entries of $M$ that are not 0 follow. They satisfy {check}.")
        yield from wording.with_named_sums(
            [
                Equation(Indexed("M", (Number(i), Number(j))), entry)
                for i, row in enumerate(entries, 1)
                for j, entry in enumerate(row, 1)
                if entry != ZERO
            ]
        )
    yield Paragraph("Cramer's rule turns the matrix formula into the closed form of the theorem.")


def first_words(automaton: StepAutomaton) -> list[str]:
    """For each state, the first word that leads to it."""
    words = {0: ""}
    for state in (queue := [0]):
        for letter, target, _ in automaton.arrows[state]:
            if target not in words:
                words[target] = words[state] + letter
                queue.append(target)
    return [words[state] for state in sorted(words)]


def _avoiders(own: Findings, with_gaps: bool) -> Step:
    yield Paragraph(
        [
            "Now let $t = 0$, and begin again with new unknowns. The avoiders are those of ",
            shown(own.patterns),
            ". A rule whose factor is 0 is left out.",
        ]
    )
    yield from equations.symmetry(own)
    yield from equations.growth(own, with_gaps)
    if with_gaps:
        yield from equations.invariants(own.functional)


def _recurrence(own: Findings, proof: ByRecurrence) -> Step:
    if solution := proof.solution:
        yield from equations.operator(own)
        root = "" if solution.radicand == ONE else "With $c$ the series that begins with 1 and has "
        square: Text = (
            [Equation(power(Name("c"), 2), solution.radicand).relation, ", "] if root else ""
        )
        yield Paragraph(
            [
                root,
                square,
                "these" if root else "These",
                " are power series in $z$ whose coefficients have a value at $x1 = 1$, and "
                "substituting shows that they solve the equations. So they are the solution.",
            ]
        )
        quotients = map(divide, solution.numerators, solution.denominators)
        sides = (equation.lhs for equation in own.functional.equations)
        yield from wording.displays(list(map(Equation, sides, quotients)))
        yield from _series_equation(proof)
        source = "Comparing the coefficients of $z**n$,"
    else:
        system = own.functional.system
        yield Paragraph(
            "Write $f[k, n]$ for the number of avoiders of length $n$ in the $k$-th row of the "
            f"table. For $n > {max(seed.length for seed in system.seeds)}$,"
        )
        for state, rule in enumerate(recurrence.rules(system)):
            terms = (
                multiply(factored(factor), _count(*earlier)) for earlier, factor in rule.items()
            )
            yield Display(Equation(_count(state, 0), add(*terms)).relation)
        source = "Writing each $a(n)$ as their sum, and applying these rules,"
    yield Paragraph(f"{source} we get for $n >= {proof.start}$")
    terms = (multiply(c, call("a", subtract(_N, lag))) for lag, c in enumerate(proof.coefficients))
    yield Display(Equation(add(*terms), ZERO).relation)
    yield Paragraph(
        "The formula for $a(n)$ satisfies this too: divided by each of its hypergeometric terms, "
        "that is an identity of rational functions. It agrees with the counts up to where the "
        "recurrence holds and its leading factor is no longer 0, so it holds from there on as "
        "well. Multiplying by $z**n/factorial(n)$ and summing gives $F$."
    )


def _series_equation(proof: ByRecurrence) -> Step:
    """The recurrence as an identity for the ordinary series, which the solution can be put into."""
    assert proof.solution
    p, z = call("p", Name("z")), Name("z")
    yield Paragraph("At $x1 = 1$ they add up to")
    yield Display(Equation(p, proof.solution.total).relation)
    yield Paragraph(
        "Let $theta$ be $z$ times the derivative in $z$, which multiplies the coefficient of "
        "$z**n$ by $n$. Differentiating shows that the following is a polynomial in $z$ of degree "
        f"below {proof.start}."
    )

    def operator(coefficient: Formula) -> Formula:
        return rewritten(coefficient, lambda part: Name("theta") if part == _N else None)

    terms = (
        Product((operator(c), Group((multiply(power(z, lag), add(1, p)),))))
        for lag, c in enumerate(proof.coefficients)
        if c != ZERO
    )
    yield Display(add(*terms))


def _count(state: int, lag: int) -> Formula:
    return Indexed("f", (Number(state + 1), subtract(_N, lag)))


def _densities(proof: ByDensities) -> Step:
    system, found = proof.functional.system, proof.densities
    marks = max(state.tracked for state in system.states)
    free = variable_names(marks)[0]
    yield Paragraph(
        "Give the entries values between 0 and $z$, so that $a(n)*z**n/factorial(n)$ is the "
        "volume of the avoiders. Let $d_k$ be the sum over $n$ of the volumes of the other "
        "values, as a function of the tracked values in the $k$-th row of the table. The start "
        "gives 1, and each rule integrates its source over the values that it drops. So the power "
        "series $d_k$ are determined by"
    )
    starts = [(None, s.state, seed_interleaving(s.gaps), s.weight) for s in system.seeds]
    sides: list[list[Formula]] = [[] for _ in system.states]
    for source, target, word, weight in [*starts, *system.transitions]:
        shape = layout(word, marks)
        limits = tuple(
            (name, low, "z" if high == "1" else high) for name, low, high in shape.limits
        )
        gaps = (subtract(Name("z") if b == "1" else end(b), end(a)) for a, b, _ in shape.untracked)
        factor = multiply(weight.at([]), *gaps)
        name = "" if source is None else f"d{source + 1}"
        sides[target].append(applied(factor, name, shape._replace(limits=limits)))
    unknowns = [
        call(f"d{k}", *map(Name, free[: state.tracked] or "z"))
        for k, state in enumerate(system.states, 1)
    ]
    yield from wording.displays(
        [Equation(d, add(*side)) for d, side in zip(unknowns, sides, strict=True)]
    )
    yield Paragraph("Substituting shows that the solution is")
    waves: dict[Formula, Formula] = {
        Name(f"{name[0]}{suffix}"): call(name, Name(value))
        for name in ("cos", "sin")
        for suffix, value in [("", "z"), *enumerate(free, 1)]
    }
    for unknown, top in zip(unknowns, found.numerators, strict=True):
        density = ONE if top == found.denominator else divide(top, found.denominator)
        yield Display(Equation(unknown, rewritten(density, waves.get)).relation)
    yield Paragraph("Integrating each over its tracked values, and adding 1, gives $F$.")
