"""Formulas for a(n) as sums of hypergeometric terms, proved by a recurrence for the avoiders.

Such formulas grow no faster than an exponential, so they are sought only where the growth is 0.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from cwilf.equations import guessing, hypergeometric, quadratic, recurrences
from cwilf.equations.holonomic import Recurrence
from cwilf.evaluate import exact
from cwilf.formulas import tree
from cwilf.formulas.tree import ONE, ZERO, Equation, Formula, Name, add, call, multiply, power
from cwilf.formulas.writer import written
from cwilf.growth.recurrent import has_growth_zero
from cwilf.patterns.sets import PatternSet
from cwilf.render.document import Block, Display, Paragraph, Text, listed
from cwilf.theorems import wording
from cwilf.theorems.certificates import equation_json
from cwilf.theorems.claim import Claim
from cwilf.theorems.claims.closed_forms import avoiders
from cwilf.theorems.claims.closed_forms.form import ClosedForm
from cwilf.theorems.claims.functional import FunctionalEquations
from cwilf.theorems.claims.system import TransferSystem
from cwilf.theorems.proofs.steps import Step
from cwilf.theorems.subjects.patterns import PatternSubject
from cwilf.work.runner import Runner

_N, _Z = Name("n"), Name("z")


def by_recurrence(patterns: PatternSet, runner: Runner) -> ClosedForm | None:
    """A confirmed formula for a(n), with its series F."""
    subjects = avoiders.small_systems(patterns)
    if not (subjects and has_growth_zero(subjects[0].system)):
        return None
    guesses = (form for subject in subjects for form in _guesses(subject))
    return avoiders.first_confirmed(guesses, patterns, runner)


def _guesses(subject: PatternSubject) -> Iterator[ClosedForm]:
    if (system := subject.system).axes > 1:
        return
    layers = list(exact.layers(system, hypergeometric.TERMS))
    by_state = [
        [sum(layer.get(state, {}).values()) for layer in layers]
        for state in range(len(system.states))
    ]
    counts = [1, *list(map(sum, zip(*by_state, strict=True)))[1:]]
    if system.axes:
        radicand = quadratic.radicand(counts)
        solution = None if radicand is None else quadratic.solve(subject.functional, radicand)
        recurrence = guessing.recurrence(counts).result if solution else None
    else:
        solution, recurrence = None, recurrences.from_system(system)
    if recurrence:
        for formulas, f in hypergeometric.guess(counts, by_state, recurrence.rates()):
            yield ByRecurrence(False, "F", f, subject, recurrence, solution, formulas)


@dataclass(frozen=True, eq=False)
class ByRecurrence(ClosedForm):
    subject: PatternSubject  # with the system at t = 0
    recurrence: Recurrence
    solution: quadratic.Solution | None  # of its equations, if they have a catalytic variable
    formulas: Sequence[hypergeometric.TermFormula]  # one for each residue of n

    def statement(self) -> Iterator[Block]:
        yield from super().statement()
        cases: list[Text] = []
        for period, residue, start, value in self.formulas:
            letter = Name("n" if period == 1 else "k")
            term = Equation(call("a", add(multiply(period, letter), residue)), value).relation
            cases.append([term, f" for ${letter.text} >= {start}$"])
        yield Paragraph(["The number of avoiders is ", listed(cases), "."])

    def is_shown_with(self, leading: Claim) -> bool:
        return True

    def proof(self) -> Iterator[Step]:
        yield from avoiders.new_beginning(self.subject)
        if self.solution:
            yield from FunctionalEquations(TransferSystem(self.subject)).proof()
            parts = [*self._from_solution(self.solution)]
            source = "Comparing the coefficients of $z**n$,"
        else:
            system = self.subject.system
            text = (
                "Write $f[k, n]$ for the number of avoiders of length $n$ in the $k$-th state. The "
                f"transitions give, for $n > {max(seed.length for seed in system.seeds)}$,"
            )
            parts = [Paragraph(text), *wording.displays(recurrences.state_equations(system, "f"))]
            source = "Writing each $a(n)$ as their sum, and applying these recurrences,"
        terms = self.recurrence.terms(lambda lag: call("a", tree.subtract(_N, lag)))
        parts += [
            Paragraph(f"{source} we get for $n >= {self.recurrence.start}$"),
            Display(Equation(add(*terms), ZERO).relation),
            Paragraph(
                "The formula for $a(n)$ satisfies this too: divided by each of its hypergeometric "
                "terms, that is an identity of rational functions. It agrees with the counts up to "
                "where the recurrence holds and its leading factor is no longer 0, so it holds "
                "from there on as well. Multiplying by $z**n/factorial(n)$ and summing gives $F$."
            ),
        ]
        yield Step("Their recurrence", parts)

    def _from_solution(self, solution: quadratic.Solution) -> Iterator[Block]:
        """The unknowns, and the recurrence as an identity that their sum can be put into."""
        square = Equation(power(Name("c"), 2), solution.radicand).relation
        root: Text = ["With $c$ the series that begins with 1 and has ", square, ", these"]
        yield Paragraph(
            [
                "These" if solution.radicand == ONE else root,
                " are power series in $z$ whose coefficients have a value at $x1 = 1$, and "
                "substituting shows that they solve the equations. So they are the solution.",
            ]
        )
        unknowns = (equation.lhs for equation in self.subject.functional.equations)
        quotients = map(tree.divide, solution.numerators, solution.denominators)
        yield from wording.displays(list(map(Equation, unknowns, quotients)))
        yield Paragraph("At $x1 = 1$ they add up to")
        yield Display(Equation(p := call("p", _Z), solution.total).relation)
        yield Paragraph(
            "Let $theta$ be $z$ times the derivative in $z$, which multiplies the coefficient of "
            "$z**n$ by $n$. Differentiating shows that the following is a polynomial in $z$ of "
            f"degree below {self.recurrence.start}."
        )
        theta: dict[Formula, Formula] = {_N: Name("theta")}
        terms = (
            tree.Product(
                (tree.rewritten(c, theta.get), tree.Group((multiply(power(_Z, lag), add(1, p)),)))
            )
            for lag, c in enumerate(self.recurrence.coefficients)
            if c != ZERO
        )
        yield Display(add(*terms))

    def witness(self) -> Mapping[str, object]:
        proof = avoiders.proof_json("recurrence", self.subject)
        proof["recurrence"] = list(map(written, self.recurrence.coefficients))
        proof["start"] = self.recurrence.start
        if solution := self.solution:
            proof["solution"] = {
                "equations": list(map(equation_json, self.subject.functional.equations)),
                "total": equation_json(self.subject.functional.total),
                "radicand": written(solution.radicand),
                "numerators": list(map(written, solution.numerators)),
                "denominators": list(map(written, solution.denominators)),
            }
        formulas = [
            {"period": period, "residue": residue, "start": start, "value": written(value)}
            for period, residue, start, value in self.formulas
        ]
        return {"a": formulas, "proof": proof}
