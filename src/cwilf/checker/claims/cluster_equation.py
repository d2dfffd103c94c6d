"""Check the equation in the cluster series c alone, and the series that iterating it gives."""

from typing import NotRequired, TypedDict

from cwilf.checker.cluster_equation import EquationInC, SeriesData, check_cluster_equation
from cwilf.checker.faults import Budget, Steps, require
from cwilf.checker.shapes import EquationData
from cwilf.checker.subjects.patterns import StatedPatterns


class Keys(TypedDict):
    cluster_equation: NotRequired[EquationData]
    cluster_series: NotRequired[SeriesData]


def check(data: Keys, subject: StatedPatterns, steps: Steps) -> None:
    system, first = subject.system, subject.data["equations"][0]
    with steps.of("cluster equation"):
        require(system.cluster and len(system.states) == 1, "it needs one state of clusters")
        equation = check_keys(data, first, system.ring.budget)
    with steps.of(f"cluster equation, as series to z^{subject.last_power}"):
        with_t = subject.expansions[0]
        equation.check_terms(with_t.total, with_t.size)


def check_keys(
    data: Keys, functional: EquationData, budget: Budget, least_m: int | None = None
) -> EquationInC:
    """Check both keys, given the equation of g(x1, z), for which c(z) is g(1, z)."""
    require("cluster_equation" in data, "the series comes without its equation")
    equation = check_cluster_equation(functional, data["cluster_equation"], budget, least_m)
    if "cluster_series" in data:
        equation.check_series(data["cluster_series"])
    return equation
