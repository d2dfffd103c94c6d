"""Check the algebraic equation that the kernel method gives for the cluster series."""

from typing import NotRequired, TypedDict

from cwilf.checker.differential import check_kernel
from cwilf.checker.faults import Steps
from cwilf.checker.shapes import KernelData
from cwilf.checker.subjects.patterns import StatedPatterns


class Keys(TypedDict):
    kernel: NotRequired[KernelData]


def check(data: Keys, subject: StatedPatterns, steps: Steps) -> None:
    with steps.of("kernel method"):
        equation = subject.data["equations"][0]
        check_kernel(subject.equations, equation, data["kernel"])
    with steps.of(f"kernel method, as series to z^{subject.last_power}"):
        for expansion in subject.expansions:
            expansion.check_kernel(equation, data["kernel"])
