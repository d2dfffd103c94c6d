"""The functional equation of a family, where nothing but its powers change with m."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from cwilf.equations.families import FamilyFunctional, functional_equation
from cwilf.equations.integral import variable_names
from cwilf.formulas.tree import Equation
from cwilf.render.document import Block, Display, Paragraph
from cwilf.systems.families import FamilySystem
from cwilf.theorems import wording
from cwilf.theorems.certificates import equation_json
from cwilf.theorems.claim import Claim, Findings, Request, Scope
from cwilf.theorems.claims.family_system import GrowthOfClusters, constant_gaps, overlap_name
from cwilf.theorems.proofs import lemmas
from cwilf.theorems.proofs.steps import Lemma, Step
from cwilf.theorems.subjects.family import FamilySubject, for_all


def derive(findings: Findings[FamilySubject], request: Request) -> Iterator[Claim]:
    if (system := findings.subject.system) and (functional := functional_equation(system)):
        yield FamilyFunctionalEquation(functional, system, findings.the(GrowthOfClusters))


@dataclass(frozen=True, eq=False)
class FamilyFunctionalEquation(Claim):
    """The integral form says the same with no divided differences, so this never leads."""

    functional: FamilyFunctional
    system: FamilySystem
    growth: GrowthOfClusters
    name = "the functional equation"
    scope = Scope.REMARK

    @property
    def premises(self) -> Sequence[Claim]:
        return [self.growth]

    def statement(self) -> Iterator[Block]:
        yield Paragraph(
            [
                ["For ", for_all(self.system.region), f", we have {wording.W_FROM_CLUSTERS}, "],
                ["where $C_n(t)$ is the coefficient of $z**n$ in ", self.functional.total.relation],
                ", for the only power series in $z$ such that",
            ]
        )
        yield from wording.functional_equations([self.functional.equation])

    def equations(self) -> Sequence[Equation]:
        return [self.functional.equation, self.functional.total]

    def to_json(self) -> Mapping[str, object]:
        equation, total = map(equation_json, self.equations())
        return {"equations": [equation], "total": total}

    def proof(self) -> Iterator[Step]:
        yield Step("The functional equation", [*self._operator()])

    def _operator(self) -> Iterator[Block | Lemma]:
        system = self.system
        gaps = system.at(system.overlaps.region.inner).invariants[0]
        low, high = (i for i, gap in enumerate(gaps) if gap is None)
        recorded = variable_names(system.state.tracked)[0][low]
        yield Paragraph(
            [
                constant_gaps(system),
                f"So two gaps vary; let $m{low}$ other entries lie in the lower, and $m{high}$ in "
                "the upper. Let $g(x1, z)$ be the sum over the clusters of the weight, times $z$ "
                f"for each entry, times $x1$ for each entry up to the value ${recorded}$. Each "
                "entry of a chain gives its factor. The $d$ old entries between two old values of "
                "a chain, or its ends, are shared out freely among the places that the new entries "
                "there make. That gives $h[d](...)$, the sum of all monomials of degree $d$ in the "
                "factors of those places, which are $x1*z$ or $z$. The new entries whose number "
                "depends on $m$ go where there is no old entry. So a monomial of $g$ is mapped "
                "as follows.",
            ]
        )
        for interleaving, action in zip(
            system.interleavings[1:], self.functional.actions, strict=True
        ):
            yield from (Paragraph(f"{overlap_name(system, interleaving)}:"), Display(action))
        yield lemmas.DIVIDED_DIFFERENCES
        yield Paragraph(
            "Adding the single occurrence and summing over all monomials gives the equation below. "
            "The coefficient of $z**n$ on its right side involves only lower coefficients of $g$, "
            "so it has one solution."
        )
        yield from wording.functional_equations([self.functional.equation])
        yield Paragraph(
            ["Here ", self.functional.total.relation, ", which is $Sum(C_n(t)*z**n, (n, 1, oo))$."]
        )
