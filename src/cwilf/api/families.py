"""What `theorem` and `compare` do when they are given families."""

from itertools import product

from cwilf.classes.families import compare_members, first_points
from cwilf.errors import InputError
from cwilf.patterns.affine import Point
from cwilf.patterns.family import Family
from cwilf.results.families import FamilyTheorem
from cwilf.results.family_comparison import CommonForm, FamilyComparison
from cwilf.theorems.claim import Request
from cwilf.theorems.claims.family_integral import form_of
from cwilf.theorems.pipeline import derive
from cwilf.theorems.subjects.family import options
from cwilf.work.runner import Runner


def family_theorem(family: Family, proof: bool, full: bool, request: Request) -> FamilyTheorem:
    """One theorem for all members of the family."""
    if request.guess:
        raise InputError("--guess searches the terms of one pattern, so it takes no family.")
    subject = options(family)[0]
    request.runner.admit_unknown("a derivation")
    request.runner.without_units()
    return FamilyTheorem(derive(subject, request), proof, full)


def compare_families(
    families: tuple[Family, Family], n: int | None, proof: bool, runner: Runner
) -> FamilyComparison:
    """Prove the families equivalent by a common integral form, or else compare their members."""
    first, second = families
    if first.parameters != second.parameters:
        raise InputError(f"Only one of {first} and {second} has the parameter k: give k a value.")
    choices = product(*map(options, families))
    runner.admit_unknown("a derivation, and the first members")
    for a, b in choices:
        region = a.region.within(b.region) or b.region.within(a.region)
        if region and form_of(a) == form_of(b):
            common = CommonForm((derive(a, Request(runner)), derive(b, Request(runner))), region)
            smaller = range(0)
            if first.parameters == ("m",):
                smaller = range(max(first.least(), second.least()), region.corner.m)
            members = dict(compare_members(families, map(Point, smaller), n, runner))
            return FamilyComparison(families, common, members, proof)
    members = {}
    for point, compared in compare_members(families, first_points(families), n, runner):
        members[point] = compared
        if compared.differs_at is not None:
            break
    return FamilyComparison(families, None, members, proof)
