"""An infinite family of patterns as the subject of a theorem."""

from collections.abc import Mapping
from dataclasses import dataclass

from cwilf.equations.families import functional_equation
from cwilf.equations.family_ode import family_ode
from cwilf.formulas.reader import read
from cwilf.formulas.tree import Formula
from cwilf.patterns.family import Family
from cwilf.patterns.pattern import Pattern
from cwilf.patterns.sets import SYMMETRIES
from cwilf.render.document import Text, listed
from cwilf.systems.families import FamilySystem, family_system
from cwilf.systems.region import Region, domain
from cwilf.theorems.claim import Subject


@dataclass(frozen=True)
class FamilySubject(Subject):
    """The system is for the image of the family under a symmetry, which has the same counts."""

    family: Family
    symmetry: str
    region: Region  # where all claims hold
    system: FamilySystem | None  # a monotone family has none, as its overlaps grow in number
    name = "family"

    @property
    def left_out(self) -> dict[int, Pattern]:
        """With one parameter, the members before the theorem holds, by their m."""
        if self.family.parameters != ("m",):
            return {}
        return {m: self.family.member(m) for m in range(self.family.least(), self.region.corner.m)}

    def to_json(self) -> Mapping[str, object]:
        data = {"patterns": self.family.names, **region_json(self.region)}
        if "parameter" in data:
            data["left_out"] = list(map(str, self.left_out.values()))
        return data


def options(family: Family) -> list[FamilySubject]:
    """The subject for each symmetry, the best first: with an ODE, and from the shortest member.

    >>> from cwilf.patterns.family import read_family
    >>> best = options(read_family("1..k,m..k+1"))[0]
    >>> best.symmetry, best.region.conditions
    ('reverse', ['k >= 1', 'm >= k + 2'])
    """
    if family.is_monotone:
        # The differential equation needs three entries.
        region = domain(family).where(family.length - 3)
        assert region
        rises = any(run.length.varies and run.step > 0 for run in family.runs)
        return [FamilySubject(family, "identity" if rises else "complement", region, None)]
    ranked = []
    for symmetry in SYMMETRIES:
        system = family_system(family, symmetry)
        region = ode.region if (ode := family_ode(system)) else system.region
        shortest = family.length.at(region.corner)
        rank = (not ode, shortest, not functional_equation(system), system.state.tracked)
        ranked.append(
            (rank, FamilySubject(family, symmetry, region, system._replace(region=region)))
        )
    return [subject for _, subject in sorted(ranked, key=lambda pair: pair[0])]


def region_json(region: Region) -> dict[str, object]:
    """The keys of a certificate that say for which parameters it holds."""
    if len(region.slacks) == 1:
        return {"parameter": {"name": "m", "from": region.corner.m}}
    return {"parameters": ["k", "m"], "conditions": region.conditions}


def in_full(family: Family) -> Formula:
    """The family as a paper writes it, with dots in each run.

    >>> from cwilf.formulas.writer import written
    >>> from cwilf.patterns.family import read_family
    >>> written(in_full(read_family("1..k,m..k+1")))
    '(1, 2, ..., k, m, m - 1, ..., k + 1)'
    """
    runs = (
        f"{run.first}, {run.first + run.step}, ..., {run.last}" if run.length.varies else str(run)
        for run in family.runs
    )
    return read(f"({', '.join(runs)})")


def conditions(region: Region) -> Text:
    """The inequalities of a region, for a sentence."""
    return listed(map(read, region.conditions))


def for_all(region: Region) -> Text:
    """Completes the word "for": every m >= 4, or all k and m with their conditions."""
    return ["every " if len(region.slacks) == 1 else "all $k$ and $m$ with ", conditions(region)]
