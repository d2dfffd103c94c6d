"""Check that the functional equations say what the transitions of the system do."""

from typing import TypedDict

from cwilf.checker.faults import Steps
from cwilf.checker.shapes import EquationData
from cwilf.checker.subjects.patterns import StatedPatterns


class Keys(TypedDict):
    equations: list[EquationData]
    total: EquationData


def check(data: Keys, subject: StatedPatterns, steps: Steps) -> None:
    with steps.of("functional equations"):
        subject.equations.check(data["equations"], data["total"])
    with steps.of(f"functional equations, as series to z^{subject.last_power}"):
        for expansion in subject.expansions:
            expansion.check_equations(data["equations"], data["total"])
