"""Check the equation of a family's cluster series against its functional equation, for every m."""

from cwilf.checker.claims.cluster_equation import Keys as Keys
from cwilf.checker.claims.cluster_equation import check_keys
from cwilf.checker.faults import Steps
from cwilf.checker.subjects.family import StatedFamily


def check(data: Keys, subject: StatedFamily, steps: Steps) -> None:
    with steps.of("cluster equation, with m as a symbol"):
        (functional,) = subject.data["equations"]
        check_keys(data, functional, subject.budget, subject.region.corner.m)
