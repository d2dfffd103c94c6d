"""Check that the matrices of an automaton weigh each word of steps as its occurrences do."""

from typing import NotRequired, TypedDict

from cwilf.checker.faults import Steps
from cwilf.checker.shapes import MatricesData
from cwilf.checker.subjects import StatedSystem


class Keys(TypedDict):
    matrices: NotRequired[list[MatricesData]]


def check(data: Keys, subject: StatedSystem, steps: Steps) -> None:
    for table in data["matrices"]:
        with steps.of("matrices for avoidance" if table["t"] == "0" else "matrices"):
            subject.check_matrices(table)
