"""Check that the transfer system builds each permutation, or each cluster, exactly once."""

from typing import TypedDict

from cwilf.checker.faults import Steps, require
from cwilf.checker.shapes import SystemData
from cwilf.checker.subjects.patterns import StatedPatterns


class OverlapData(TypedDict):
    first: str
    second: str
    sizes: list[int]


class Keys(TypedDict):
    overlaps: list[OverlapData]
    system: SystemData


def check(data: Keys, subject: StatedPatterns, steps: Steps) -> None:
    """The overlaps, the seeds and transitions, and then the gaps that it calls constant."""
    with steps.of("overlaps"):
        members = subject.system.patterns.patterns if subject.by_clusters else []
        actual = [(str(p), str(q), list(p.overlaps(q))) for p in members for q in members]
        claimed = [(row["first"], row["second"], row["sizes"]) for row in data["overlaps"]]
        require(sorted(claimed) == sorted(actual), "they are not those of the patterns")
    with steps.of("seeds and transitions"):
        subject.system.check_transitions()
    with steps.of("invariants"):
        subject.system.check_invariants()
