"""The integral form of a family: one equation for all members, with the parameters as symbols."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from cwilf.equations.families import FamilyIntegral, integral_form, monotone_integral_form
from cwilf.formulas.tree import Equation, terms_of
from cwilf.render import figures
from cwilf.render.document import Beside, Block, Paragraph, Text
from cwilf.systems import interleavings
from cwilf.systems.families import FamilySystem
from cwilf.systems.posets import only_tracked, with_chain
from cwilf.theorems.certificates import equation_json
from cwilf.theorems.claim import Claim, Findings, Request, Scope
from cwilf.theorems.claims.family_system import GrowthOfClusters, increasing, labels, overlap_name
from cwilf.theorems.claims.integral import integral_statement
from cwilf.theorems.proofs import lemmas
from cwilf.theorems.proofs.steps import Step
from cwilf.theorems.subjects.family import FamilySubject, for_all


def form_of(subject: FamilySubject) -> FamilyIntegral:
    """The integral form alone, by which two families are compared."""
    system = subject.system
    return integral_form(system) if system else monotone_integral_form(subject.family.length)


def derive(findings: Findings[FamilySubject], request: Request) -> Iterator[Claim]:
    yield FamilyIntegralForm(form_of(findings.subject), findings.the(GrowthOfClusters))


@dataclass(frozen=True, eq=False)
class FamilyIntegralForm(Claim):
    form: FamilyIntegral
    growth: GrowthOfClusters
    name = "the integral form"
    scope = Scope.DISTRIBUTION

    @property
    def tracked(self) -> int:
        """The number of arguments of h."""
        return system.state.tracked if (system := self.growth.subject.system) else 1

    def statement(self) -> Iterator[Block]:
        opening: Text = ["For ", for_all(self.growth.subject.region), ","]
        return integral_statement(self.form, self.tracked, opening)

    def equations(self) -> Sequence[Equation]:
        return self.form

    def to_json(self) -> Mapping[str, object]:
        equation, total = map(equation_json, self.form)
        return {"integral": {"equations": [equation], "total": total}}

    def proof(self) -> Iterator[Step]:
        subject = self.growth.subject
        yield Step("Volumes", [lemmas.VOLUMES])
        terms = self._terms(subject.system) if subject.system else self._monotone_terms()
        closing = Paragraph(
            "Adding these up gives the integral form. Each term raises the power of $z$, so it has "
            "just one solution."
        )
        yield Step("The integral form", [*terms, closing])

    def _terms(self, system: FamilySystem) -> Iterator[Block]:
        yield Paragraph(
            "So from here on, the letters in the chains stand for real numbers between 0 and 1. "
            "Let $h$ be the sum, over all sequences of overlaps, of the weight times $z**n$ times "
            "the volume of the values that are not tracked, as a function of those that are. Then "
            "$G$ is the integral of $h$ over all its arguments. In a chain, the old values are "
            "integrated between their neighbours, and $j$ other new entries in a given order "
            "between two values $u$ and $v$ give the factor $(v - u)**j/factorial(j)$."
        )
        point = system.overlaps.region.inner
        title = ", ".join(f"{name} = {getattr(point, name)}" for name in system.family.parameters)
        terms = terms_of(self.form.equation.rhs)
        for growing, term in zip(system.interleavings, terms, strict=True):
            drawn = growing.at(point)
            names = labels(drawn, system.state.tracked)
            old_first = sorted(range(len(drawn)), key=lambda i: drawn[i] in "Nn")
            below = with_chain(only_tracked(len(interleavings.old_letters(drawn))), drawn)[0]
            drawing = figures.hasse_diagram(below, [names[i] for i in old_first], 0, title)
            yield Beside(drawing, f"{overlap_name(system, growing)} adds to $h$", term)

    def _monotone_terms(self) -> Iterator[Block]:
        yield Paragraph(
            [
                increasing(self.growth.subject.family),
                ". It can share any $L - j$ entries with the next occurrence, for "
                "$1 <= j <= L - 1$, and the entries of a cluster all increase. Let $h(x)$ be the "
                "sum, over all sequences of overlaps, of the weight times $z**n$ times the volume "
                "of the other values, where $x$ is the last value. Then $G$ is the integral of "
                "$h$. One occurrence has $L - 1$ increasing values below $x$, of volume $x**(L - "
                "1)/factorial(L - 1)$. A further occurrence adds $j$ entries above the old last "
                "value $y$, of which $j - 1$ increase between $y$ and $x$, with the volume $(x - "
                "y)**(j - 1)/factorial(j - 1)$. Each occurrence gains the factor $t - 1$.",
            ]
        )
