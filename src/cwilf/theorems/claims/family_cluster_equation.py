"""The equation of a family's cluster series: the step for one pattern, with m as a symbol."""

from collections.abc import Iterator
from dataclasses import dataclass

from cwilf.equations import cluster_equation
from cwilf.render.document import Block, Paragraph
from cwilf.systems.region import Region
from cwilf.theorems.claim import Claim, Findings, Request
from cwilf.theorems.claims.cluster_equation import EquationOfClusters
from cwilf.theorems.claims.family_functional import FamilyFunctionalEquation
from cwilf.theorems.subjects.family import FamilySubject, conditions


def derive(findings: Findings[FamilySubject], request: Request) -> Iterator[Claim]:
    region, premise = findings.subject.region, findings.first(FamilyFunctionalEquation)
    if premise and (
        result := cluster_equation.derive(premise.functional.equation, region.corner.m)
    ):
        yield FamilyEquationOfClusters(result, premise, region)


@dataclass(frozen=True, eq=False)
class FamilyEquationOfClusters(EquationOfClusters):
    region: Region

    def statement(self) -> Iterator[Block]:
        opening, *rest = super().statement()
        assert isinstance(opening, Paragraph)
        yield from (Paragraph(["Let ", conditions(self.region), ". ", opening.text]), *rest)
