"""The functional equations of a set of patterns, as a result of their own."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import permutations
from typing import Any

from cwilf.counting import choice
from cwilf.counting.results import named, weight_name
from cwilf.equations.functional import Equation, Functional
from cwilf.equations.simplest import by_simplicity
from cwilf.patterns.pattern import Pattern
from cwilf.patterns.sets import PatternSet
from cwilf.render.document import Block, Display, Document, Heading, Paragraph
from cwilf.render.programs import LANGUAGES
from cwilf.render.report import DOCUMENTS, Report, sympy_equations
from cwilf.systems.cluster import cluster_system
from cwilf.systems.positive import full_positive_system
from cwilf.systems.weight import T, Weight
from cwilf.theorems import wording


@dataclass(frozen=True, repr=False)
class Equations(Report):
    """Proved functional equations, for the image of the patterns under `symmetry`."""

    patterns: PatternSet
    symmetry: str
    _functional: Functional
    formats = (*DOCUMENTS, *LANGUAGES)

    @property
    def method(self) -> str:
        return self._functional.system.method

    @property
    def equations(self) -> tuple[Equation, ...]:
        """Pairs of formulas: the left side and the right."""
        return tuple(self._functional.equations)

    def to_sympy(self) -> list[Any]:
        return sympy_equations(self.equations)

    def _equations(self) -> Sequence[Equation]:
        return [*self.equations, self._functional.total]

    def _first(self) -> int:
        """The least length that the unknowns hold."""
        return max(self.patterns.length - 1, 1) if self._functional.full else 1

    def _title(self) -> str:
        subject = named(self.patterns)
        if len(self._functional.weights) > 1:
            subject = f"all consecutive patterns of length {self.patterns.length}"
        return f"Functional equations for {subject} (proved, {self.method} method)"

    def _document(self) -> Document:
        functional = self._functional
        opening = wording.definitions(str(self.patterns), bool(self.patterns.words))
        if len(functional.weights) > 1:
            opening = "Let $P_n$ be the total weight of the permutations of length $n$."
        blocks: list[Block] = [Paragraph(opening)]
        if self.symmetry != "identity":
            turned = self.patterns.image(self.symmetry)
            blocks.append(
                Paragraph(
                    f"The equations are for the {self.symmetry} {turned}, which has the same "
                    "counts."
                )
            )
        if self.method == "cluster":
            blocks.append(Paragraph(wording.CLUSTER))
            meaning = (
                "The coefficient of $z**n$ in $c(z)$ is the cluster number $C_n(t)$, and "
                "$w = 1 - z - Sum(C_n(t)*z**n/factorial(n), (n, 1, oo))$."
            )
        else:
            weight = "$t$" if len(functional.weights) == 1 else "$t_p$, where $p$ is the pattern,"
            blocks.append(Paragraph(f"A weight has a factor {weight} for each occurrence."))
            meaning = f"For $n >= {self._first()}$, the coefficient of $z**n$ in $p(z)$ is $P_n$."
        blocks += [*wording.states(functional), *wording.displays(self._equations())]
        blocks += [Paragraph(meaning), Heading("The umbral operator")]
        blocks.append(Paragraph(f"It is the sum of these maps, where {wording.OPERATOR}."))
        for transition in functional.system.transitions:
            if route := wording.route(functional, transition):
                blocks.append(Paragraph(route.strip()))
            blocks.append(Display(functional.action(transition)))
        return Document(self._title(), blocks)

    def to_json(self) -> dict[str, Any]:
        *equations, total = ({"lhs": lhs, "rhs": rhs} for lhs, rhs in self._equations())
        return {
            "patterns": self.patterns.names,
            "status": "proved",
            "method": self.method,
            "symmetry": self.symmetry,
            "equations": equations,
            "total": total | {"from_n": self._first() if self.method == "positive" else 0},
        }


def equations(patterns: PatternSet, method: str, full: bool) -> Equations:
    methods = choice.methods(patterns.condensed(), method)
    if not full:
        preferred = ["cluster"] if "cluster" in methods and not patterns.words else methods
        return Equations(patterns, *by_simplicity(patterns, preferred)[0])
    weights = dict.fromkeys(patterns.condensed(), T)
    system = (
        cluster_system(weights, full=True)
        if "cluster" in methods
        else full_positive_system(weights)
    )
    return Equations(patterns, "identity", Functional(system, full=True))


def all_weights(length: int) -> Equations:
    patterns = PatternSet(map(Pattern, permutations(range(length))))
    system = full_positive_system({p: Weight.variable(i) for i, p in enumerate(patterns)})
    return Equations(
        patterns, "identity", Functional(system, True, list(map(weight_name, patterns)))
    )
