"""Check the differential equation of w = 1/F, and that its initial values fix the solution."""

from typing import NotRequired, TypedDict

from cwilf.checker.differential import check_ode
from cwilf.checker.faults import Steps
from cwilf.checker.shapes import InitialValueProblemData
from cwilf.checker.subjects.patterns import StatedPatterns


class Keys(TypedDict):
    ode: NotRequired[InitialValueProblemData]


def check(data: Keys, subject: StatedPatterns, steps: Steps) -> None:
    with steps.of("differential equation"):
        check_ode(subject.system, data["ode"], subject.data.get("kernel"))
    with steps.of(f"differential equation, as series to z^{subject.last_power}"):
        for expansion in subject.expansions:
            expansion.check_ode(data["ode"])
