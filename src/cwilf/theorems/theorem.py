"""A theorem: its statement, and its certificate."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from cwilf.checker.certificate import FORMAT
from cwilf.counting.results import named
from cwilf.equations.functional import Equation, Functional
from cwilf.patterns.sets import PatternSet
from cwilf.render.document import Block, Display, Document, Heading, Paragraph
from cwilf.render.polynomial import factored
from cwilf.render.programs import LANGUAGES
from cwilf.render.report import DOCUMENTS, Report, decimal, sympy_equations
from cwilf.theorems import conjectures, wording
from cwilf.theorems.findings import Findings, Ode
from cwilf.theorems.proof import proof


@dataclass(frozen=True, repr=False)
class Theorem(Report):
    """The strongest statement found. `to_json()` is its certificate."""

    _found: Findings
    _with_proof: bool
    formats = (*DOCUMENTS, *LANGUAGES)

    @property
    def patterns(self) -> PatternSet:
        return self._found.patterns

    @property
    def terms(self) -> tuple[int, ...]:
        """The first numbers of avoiders."""
        return self._found.terms

    @property
    def status(self) -> str:
        """ "proved", or "conjectured" if the kind rests on a guess."""
        return "conjectured" if self._found.guesses and self.kind != "functional" else "proved"

    @property
    def kind(self) -> str:
        found, guesses = self._found, self._found.guesses
        if self.ode:
            return "closed_form" if found.closed_forms else "ode"
        return (
            "algebraic" if found.solved or (guesses and guesses.algebraic.found) else "functional"
        )

    @property
    def ode(self) -> Ode | None:
        """The equation of w = 1/F. A conjectured one is for t = 0 alone."""
        return self._found.guesses.ode if self._found.guesses else self._found.ode

    def to_sympy(self) -> list[Any]:
        """The proved equations of the statement."""
        return sympy_equations(self._equations())

    def _equations(self) -> Sequence[Equation]:
        found = self._found
        if found.ode:
            forms = [("w(z)" if t == "t" else "w0(z)", w) for t, w in found.closed_forms]
            return [
                *forms,
                wording.ode_equation(found.ode, "w"),
                *wording.initial_equations(found.ode, "w"),
            ]
        equations = [*found.functional.equations, found.functional.total]
        if found.solved:
            equations.append((wording.in_powers(found.solved.algebraic, "c", "c(z)"), "0"))
        return equations

    def _title(self) -> str:
        return f"Theorem on {named(self.patterns)}"

    def _document(self) -> Document:
        found = self._found
        blocks: list[Block] = [
            Paragraph(wording.definitions(str(self.patterns), bool(self.patterns.words)))
        ]
        blocks += statement(found)
        blocks.append(
            Paragraph(f"{', '.join(map(decimal, found.terms))}, ...", "Avoiders, from $n = 0$.")
        )
        if self._with_proof:
            blocks += [Heading("Proof"), *proof(found)]
        if found.guesses:
            blocks += [Heading("Search for more"), *conjectures.blocks(found.guesses)]
        return Document(self._title(), blocks)

    def to_json(self) -> dict[str, Any]:
        found, functional = self._found, self._found.functional
        members = found.turned.patterns if functional.system.method == "cluster" else []
        data: dict[str, Any] = {
            "format": FORMAT,
            "kind": self.kind,
            "status": self.status,
            "patterns": self.patterns.names,
            "terms": list(map(decimal, found.terms)),
            "closed_forms": [{"t": t, "w": w} for t, w in found.closed_forms],
        }
        if self.ode:
            data["ode"] = self.ode.to_json()
        if solved := found.solved:
            keys = ("K", "A", "B", "kernel", "algebraic")
            data["kernel"] = dict(zip(keys, map(factored, solved), strict=True))
            if found.ordinary:
                data["kernel"]["ode"] = {
                    "coefficients": list(found.ordinary[0]),
                    "rhs": found.ordinary.rhs,
                }
        if found.guesses:
            data["guesses"] = conjectures.to_json(found.guesses)
        return data | {
            "equations": [{"lhs": lhs, "rhs": rhs} for lhs, rhs in functional.equations],
            "total": dict(zip(("lhs", "rhs"), functional.total, strict=True)),
            "symmetry": found.symmetry,
            "overlaps": [
                {"first": str(p), "second": str(q), "sizes": list(p.overlaps(q))}
                for p in members
                for q in members
            ],
            "system": system_json(functional),
        }


def system_json(functional: Functional) -> dict[str, Any]:
    system, weight = functional.system, functional.weight
    return {
        "method": system.method,
        "states": [
            {
                "name": unknown.name,
                "gaps": list(unknown.gaps),
                "endings": [
                    {
                        "entries": list(e.pattern),
                        "steps": e.steps,
                        "marked": [r + 1 for r in e.marked],
                    }
                    for e in state.endings
                ],
            }
            for state, unknown in zip(system.states, functional.unknowns, strict=True)
        ],
        "seeds": [
            {"state": s.state, "gaps": list(s.gaps), "weight": weight(s.weight)}
            for s in system.seeds
        ],
        "transitions": [t._asdict() | {"weight": weight(t.weight)} for t in system.transitions],
    }


def statement(found: Findings) -> Iterator[Block]:
    lead, functional = "Theorem (proved).", found.functional
    if found.ode:
        yield Paragraph("The function $w$ is the only power series that satisfies", lead)
        yield from wording.displays([wording.ode_equation(found.ode, "w")])
        if found.ode.initial:
            yield Paragraph(f"with {wording.initial_values(found.ode, 'w')}.")
        for t, w in found.closed_forms:
            singular = "sqrt" in w or "/(" in w
            generic = "In closed form" + ", and by continuity where a denominator is 0" * singular
            yield Paragraph(f"{generic}," if t == "t" else "For the avoiders, at $t = 0$,")
            yield Display(f"w(z) = {w}")
        return
    if functional.system.method == "cluster":
        claim = "$w = 1 - z - Sum(C_n(t)*z**n/factorial(n), (n, 1, oo))$, where $C_n(t)$ is"
    else:
        claim = "For $n >= 1$, $P_n(t)$ is"
    name, value = functional.total
    if found.solved:
        yield Paragraph(f"{claim} the coefficient of $z**n$ in a series $c$ that satisfies", lead)
        yield Display(f"{wording.in_powers(found.solved.algebraic, 'c')} = 0")
        ratio = f"-({factored(found.solved.free)})/({factored(found.solved.boundary)})"
        yield Paragraph(
            f"It is ${ratio}$ at the power series $x1 = 1 + ...$ with "
            f"${factored(found.solved.kernel)} = 0$."
        )
        return
    yield Paragraph(
        f"{claim} the coefficient of $z**n$ in ${name} = {value}$, for the only solution in power "
        "series in $z$, whose coefficients are polynomials in the other variables, of",
        lead,
    )
    yield from wording.displays(functional.equations)
