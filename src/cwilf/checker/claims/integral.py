"""Check the integral form against the system, and the boundary problem against that form."""

from typing import NotRequired, TypedDict

from cwilf.checker.boundary import check_boundary
from cwilf.checker.faults import Steps
from cwilf.checker.integral import check_integral
from cwilf.checker.shapes import IntegralData
from cwilf.checker.subjects import StatedSystem


class Keys(TypedDict):
    integral: NotRequired[IntegralData]


def check(data: Keys, subject: StatedSystem, steps: Steps) -> None:
    with steps.of("integral form"):
        integrals, sides = check_integral(subject.system, data["integral"])
    if "boundary" in data["integral"]:
        with steps.of("boundary problem"):
            check_boundary(integrals, sides, data["integral"]["boundary"])
