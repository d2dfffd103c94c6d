"""Check the equivalence of two families: both have one integral form, which determines w."""

from typing import cast

from cwilf.checker.equivalence import check_equivalence
from cwilf.checker.faults import Budget, Steps, require
from cwilf.checker.shapes import EquivalenceData, Unread
from cwilf.checker.subjects.family import RegionKeys, StatedFamily, read_names, read_region
from cwilf.checker.theorem import check_inner_theorem


class FamilyEquivalenceData(RegionKeys):
    format: int
    kind: str
    status: str
    strong: bool
    patterns: list[list[str]]
    theorems: list[Unread]
    members: list[EquivalenceData]  # with one parameter, one for each m before a theorem holds


def check_family_equivalence(data: FamilyEquivalenceData, steps: Steps, budget: Budget) -> str:
    """Return the claim, in words. `data` is the whole certificate."""
    with steps.of("families"):
        families = first, second = tuple(map(read_names, data["patterns"]))
        region, theorems = read_region(data, budget), data["theorems"]
        require(data["status"] == "proved" and data["strong"], "it proves no equivalence")
        require([t["patterns"] for t in theorems] == data["patterns"], "the theorems are others")
        for family in families:
            region.require_members(family)
        parted = cast(Unread, data).get("m")
        before = len(region.names) == 1 and isinstance(parted, int) and parted < region.corner.m
        require(parted is None or before, "it also says that they differ")
    subjects = []
    for family, theorem in zip(families, theorems, strict=True):
        with steps.of(f"the theorem on {family}, with the bound on its overlaps"):
            subjects.append(check_inner_theorem(theorem, "the theorem", budget))
    with steps.of("one integral form"):
        require(theorems[0]["integral"] == theorems[1]["integral"], "the forms differ")
        regions = [subject.region for subject in subjects if isinstance(subject, StatedFamily)]
        require(len(regions) == 2, "a theorem is not on a family")
        smaller = range(0)
        if len(region.names) == 1:
            smaller = range(region.corner.m, max(own.corner.m for own in regions))
        else:
            implied = all(region.always(slack) for own in regions for slack in own.slacks)
            require(implied, "the conditions go beyond those of a theorem")
        require(len(data["members"]) == len(smaller), "a smaller member has no proof")
    for m, proof in zip(smaller, data["members"], strict=True):
        with steps.of(f"the members at m = {m}"):
            pair = [[str(family.member(m))] for family in families]
            require(proof["patterns"] == pair and proof["strong"], "it is about other patterns")
        check_equivalence(proof, Steps(), budget)
    return f"{first} and {second} are strongly c-Wilf equivalent, {region}"
