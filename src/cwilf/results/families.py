"""A theorem on a family, and the comparison of two families."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

from cwilf import limits
from cwilf.checker import shapes
from cwilf.classes.comparison import Compared
from cwilf.formulas.tree import Equation
from cwilf.formulas.writer import decimal
from cwilf.limits import whole_number
from cwilf.patterns.family import Family
from cwilf.patterns.pattern import Pattern
from cwilf.patterns.sets import PatternSet
from cwilf.render.document import Block, Display, Document, Heading, Paragraph, Text, listed
from cwilf.results import statements, wording
from cwilf.results.certificates import equation_json, holds
from cwilf.results.comparison import Comparison
from cwilf.results.proofs.families import proof
from cwilf.results.report import DOCUMENTS, LANGUAGES, Json, Report, shown
from cwilf.results.theorem import Theorem
from cwilf.theorems.families import FamilyFindings
from cwilf.theorems.findings import find
from cwilf.work.runner import Runner

if TYPE_CHECKING:
    from cwilf.formulas.symbolic import Expression


@dataclass(frozen=True, repr=False)
class FamilyTheorem(Report):
    """One statement for every m from `start` on. `to_json()` is its certificate."""

    _found: FamilyFindings
    _with_proof: bool = False
    formats = (*DOCUMENTS, *LANGUAGES)
    status = "proved"

    @property
    def patterns(self) -> Family:
        return self._found.family

    @property
    def kind(self) -> str:
        return "ode" if self._found.ode else "functional"

    @property
    def start(self) -> int:
        return self._found.start

    @property
    def left_out(self) -> tuple[Pattern, ...]:
        """The smaller members."""
        return tuple(self._found.left_out.values())

    def at(self, m: int) -> Theorem:
        """The theorem of one member, from the words of the family with this m put in."""
        found, runner = self._found, Runner.of()
        m = whole_number("m", m, self.start, limits.PATTERN_LENGTH + abs(found.family.least))
        member, options = (
            PatternSet([found.family.member(m)]),
            [(found.symmetry, found.functional(m))],
        )
        confirm = partial(holds, memory=runner.memory)
        return Theorem(find(member, False, runner, confirm, options), self._with_proof)

    def to_sympy(self) -> "list[Expression]":
        from cwilf.formulas.symbolic import equation_to_sympy

        return list(map(equation_to_sympy, self._equations()))

    def _equations(self) -> Sequence[Equation]:
        return [*self._found.integral, *([self._found.ode.equation] if self._found.ode else [])]

    def _title(self) -> Text:
        return [
            "Theorem on the consecutive patterns ",
            shown(self.patterns),
            f", for $m >= {self.start}$",
        ]

    def _statement(self) -> Iterator[Block]:
        found = self._found
        marks = found.system.state.tracked if found.system else 1
        lead = statements.LEAD
        yield from statements.integral_form(
            found.integral, marks, lead, f"For every $m >= {self.start}$,"
        )
        if ode := found.ode:
            yield Paragraph("Moreover, with an order in brackets for a derivative,")
            yield Display(ode.equation.relation)
            if ode.is_short:
                yield Paragraph(
                    [
                        "With $w(0) = 1$, $Derivative(w(0), (z, 1)) = -1$, and any further "
                        "derivatives of orders below ",
                        ode.order,
                        " equal to 0 at $z = 0$, this determines $w$.",
                    ]
                )
        if smaller := found.left_out:
            members = listed([shown(member), f" ($m = {m}$)"] for m, member in smaller.items())
            yield Paragraph(
                [members, ". Ask for the theorem of such a member by itself."], "Left out."
            )

    def _document(self) -> Document:
        blocks = [Paragraph(wording.definitions(shown(self.patterns))), *self._statement()]
        if self._with_proof:
            blocks += [Heading("Proof"), *proof(self._found)]
        return Document(self._title(), blocks)

    def to_json(self) -> Json:
        found, (equation, total) = self._found, map(equation_json, self._found.integral)
        data: shapes.FamilyData = {
            "format": 2,
            "kind": self.kind,
            "status": self.status,
            "patterns": self.patterns.names,
            "parameter": {"name": "m", "from": self.start},
            "left_out": list(map(str, self.left_out)),
            "symmetry": found.symmetry,
            "integral": {"equations": [equation], "total": total},
        }
        if found.ode:
            data["statement"] = equation_json(found.ode.equation)
        if found.system:
            entries, _, marked = found.system.state.endings[0]
            data["ending"] = {
                "entries": list(entries),
                "steps": "",
                "marked": [r + 1 for r in marked],
            }
            data["words"] = list(found.system.words)
        return dict(data)


@dataclass(frozen=True, repr=False)
class FamilyComparison(Report):
    """`status` is proved, different or unproved. If proved, `to_json()` is a certificate."""

    patterns: tuple[Family, Family]
    _theorems: tuple[FamilyFindings, ...]  # with one integral form, if there are such
    _members: tuple[tuple[int, Compared], ...]  # each m that was compared by itself
    _in_full: bool = False

    @property
    def status(self) -> str:
        if self._theorems:
            return "proved"
        return "unproved" if self.differs_at is None else "different"

    @property
    def strong(self) -> bool:
        return bool(self._theorems)

    @property
    def start(self) -> int | None:
        """The least m from which they are proved equivalent."""
        least = max(family.least for family in self.patterns)
        unproved = (m + 1 for m, found in self._members if not found.strong)
        return max(unproved, default=least) if self._theorems else None

    @property
    def m(self) -> int | None:
        """The least m at which they were seen to differ."""
        return next((m for m, found in self._members if found.differs_at is not None), None)

    @property
    def differs_at(self) -> int | None:
        """The least n that parts them at that m."""
        return None if self.m is None else dict(self._members)[self.m].differs_at

    def _comparison(self, m: int) -> Comparison:
        first, second = (PatternSet([family.member(m)]) for family in self.patterns)
        return Comparison((first, second), dict(self._members)[m], self._in_full)

    def _blocks(self) -> Iterator[Block]:
        if self._theorems:
            general = max(found.start for found in self._theorems)
            images = listed(
                [shown(f.family), "" if f.symmetry == "identity" else f" (by its {f.symmetry})"]
                for f in self._theorems
            )
            yield Paragraph(
                "They agree in the whole distribution of occurrences, for every $n$ and every $m "
                f">= {self.start}$.",
                "Equivalent (proved).",
            )
            yield Paragraph([f"From $m = {general}$ on, ", images, " have the same integral form:"])
            yield from wording.displays(self._theorems[0].integral)
            yield Paragraph(
                [
                    wording.definitions("a member of either family"),
                    " The arguments of $h$ rise between 0 and 1. The form has one solution in "
                    "power series, so both families have the same $w$, and hence the same "
                    "$P_n(t)$.",
                ]
            )
        elif self.status == "unproved":
            yield Paragraph("No proof for all $m$ was found, and no member parts them.", "Open.")
        else:
            text = f"The least $m$ found to part them is {self.m}, at $n = {self.differs_at}$."
            yield Paragraph(text, "Not equivalent (proved).")
        for m, found in self._members:
            verdict = "are proved equivalent" if found.link else f"agree up to $n = {found.n}$"
            if found.differs_at is not None:
                a, b = map(decimal, found.values)
                verdict = f"first differ at $n = {found.differs_at}$, with {a} and {b} avoiders"
            pair = listed(map(shown, self._comparison(m).patterns))
            yield Paragraph([f"For $m = {m}$, ", pair, f" {verdict}."])
        for theorem in self._theorems if self._in_full else ():
            yield Heading(["Proof of the form for ", shown(theorem.family)])
            yield from proof(theorem._replace(ode=None))
        for m, found in self._members if self._in_full else ():
            if found.link:
                yield from (Heading(f"The members at $m = {m}$"), *self._comparison(m)._blocks())

    def _document(self) -> Document:
        title = ["The families of consecutive patterns ", listed(map(shown, self.patterns))]
        return Document(title, list(self._blocks()))

    def to_json(self) -> Json:
        start = self.start
        proved = [m for m, _ in self._members if start is not None and m >= start]
        keys = shapes.keys_of(shapes.EquivalenceData)
        return {
            "format": 2,
            "kind": "equivalence",
            "status": self.status,
            "patterns": [family.names for family in self.patterns],
            "strong": self.strong,
            "parameter": {"name": "m", "from": start},
            "m": self.m,
            "differs_at": self.differs_at,
            "theorems": [FamilyTheorem(found).to_json() for found in self._theorems],
            "members": [
                {key: value for key, value in self._comparison(m).to_json().items() if key in keys}
                for m in proved
            ],
        }
