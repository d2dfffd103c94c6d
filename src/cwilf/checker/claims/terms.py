"""Check the first terms by counting with the system, and the system by brute force.

Brute force proves nothing for large n, but it would catch a fault in the checks that do.
"""

from typing import TypedDict

from cwilf.checker.faults import Steps, require
from cwilf.checker.subjects import StatedSystem

_MOST_TERMS = 200  # a theorem lists at most 31, and counting here is slow


class Keys(TypedDict):
    terms: list[str]


def check(data: Keys, subject: StatedSystem, steps: Steps) -> None:
    with steps.of("terms"):
        require(len(data["terms"]) < _MOST_TERMS, "there are too many")
        rows = subject.by_brute_force()
        counts = subject.system.counts(max(len(rows), len(data["terms"])) - 1)
        for n, term in enumerate(data["terms"]):
            require(term == str(counts[n].subs({"t": 0})), f"a({n}) is wrong")
    with steps.of(f"brute force to n = {len(rows) - 1}"):
        for n, row in enumerate(rows):
            polynomial = sum(number * subject.system.t**r for r, number in row.items())
            require(counts[n] == polynomial, f"P_{n} differs")
