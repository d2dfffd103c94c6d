"""The matrix formula, for patterns that show in the word of ascents and descents alone."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from cwilf.checker import shapes
from cwilf.equations.functional import weight_formula
from cwilf.formulas.reader import read
from cwilf.formulas.writer import written
from cwilf.render.document import Block, Display, Paragraph, Table, Text, listed
from cwilf.systems.automata import StepAutomaton
from cwilf.theorems.claim import Claim, Findings, Request, Scope
from cwilf.theorems.claims.ode import DifferentialEquation
from cwilf.theorems.proofs import lemmas
from cwilf.theorems.proofs.steps import Step
from cwilf.theorems.subjects import CountedSubject
from cwilf.theorems.subjects.patterns import PatternSubject


def derive(findings: Findings[CountedSubject], request: Request) -> Iterator[Claim]:
    """The matrices with t kept and at t = 0, for each that an automaton of the subject gives."""
    subject, values = findings.subject, [True, False]
    # A monotone pattern is a step word too, but its ODE says more than a sum over roots.
    if isinstance(subject, PatternSubject) and findings.first(DifferentialEquation):
        if subject.is_one_pattern:
            return
        values = values if subject.patterns.step_words else [False]
    for keeps_t in values:
        if automaton := subject.automaton(keeps_t):
            yield Matrices(keeps_t, automaton, subject.memory(keeps_t))


@dataclass(frozen=True, eq=False)
class Matrices(Claim):
    keeps_t: bool  # or else they are for t = 0
    automaton: StepAutomaton
    memory: str  # what the states are, in words
    name = "the matrix formula"

    @property
    def scope(self) -> Scope:
        return Scope.DISTRIBUTION if self.keeps_t else Scope.AVOIDERS

    def statement(self) -> Iterator[Block]:
        if not any(self.automaton.accepts):
            reason = "has such steps" if self.keeps_t else "that is counted avoids the patterns"
            yield Paragraph(f"No permutation {reason}, so $a(n) = 0$ for every $n$.")
            return
        yield Paragraph("In matrices," if self.keeps_t else "For the avoiders, at $t = 0$,")
        yield Display(read("F = v*e + v*(1 - M*B)**(-1)*M*e"))
        yield from self._table()

    def _table(self) -> Iterator[Block]:
        accepts = self.automaton.accepts
        accepted = [str(state) for state, yes in enumerate(accepts, 1) if yes]
        rows = "the row" if len(accepted) == 1 else "the rows"
        column: Text = [f"1 in {rows} ", listed(accepted), " and 0 elsewhere"]
        yield Paragraph(
            [
                "Here $M = Integral(exp((A - B)*s), (s, 0, z))$, the row $v$ is $(1, 0, ..., 0)$, "
                "and the column $e$ is ",
                "1 in every row" if all(accepts) else column,
                ". Each row of the matrices $A$ and $B$ has at most one entry that is not 0:",
            ]
        )
        cells: list[list[Text]] = []
        for state, pair in enumerate(zip(*map(self.automaton.matrix, "UD"), strict=True), 1):
            entries = (
                [[weight_formula(w), f" in column {j + 1}"] for j, w in row.items()] or "none"
                for row in pair
            )
            cells.append([str(state), *entries])
        yield Table(("row", "$A$", "$B$"), cells)

    def proof(self) -> Iterator[Step]:
        text: Text = [
            f"{self.memory} That and the next step tell which occurrences end there. ",
            "" if self.keeps_t else "At $t = 0$, a step that ends one is left out. ",
        ]
        if not any(self.automaton.accepts):
            closing = "No accepting state can be reached from the start."
            yield Step("No permutation", [Paragraph([text, closing])])
            return
        states: Text = [
            "States that lead to no acceptance are left out, and those with the same future are "
            "merged. The start is state 1, and the states are first reached after ",
            listed(steps or "no step" for steps in _first_words(self.automaton)),
            ".",
        ]
        yield Step("The matrix formula", [lemmas.MATRICES])
        name = "The matrices" if self.keeps_t else "The matrices at $t = 0$"
        yield Step(name, [Paragraph([text, states]), *self._table()])

    def to_json(self) -> Mapping[str, list[shapes.MatricesData]]:
        states = range(len(self.automaton.arrows))
        up, down = (
            [[written(weight_formula(row[j])) if j in row else "0" for j in states] for row in rows]
            for rows in map(self.automaton.matrix, "UD")
        )
        t, accepts = "t" if self.keeps_t else "0", list(map(int, self.automaton.accepts))
        return {"matrices": [{"t": t, "up": up, "down": down, "accepts": accepts}]}


def _first_words(automaton: StepAutomaton) -> list[str]:
    """For each state, the first step word that leads to it."""
    words = {0: ""}
    for state in (queue := [0]):
        for letter, target, _ in automaton.arrows[state]:
            if target not in words:
                words[target] = words[state] + letter
                queue.append(target)
    return [words[state] for state in sorted(words)]
