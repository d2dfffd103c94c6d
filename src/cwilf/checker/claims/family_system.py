"""Check the interleavings of a family, for all values of its parameters.

Where the members overlap alike (see `overlap_alike`), a longer run only adds letters n to each
interleaving, so the numbers of these are affine in the parameters. Those of the certificate are
affine too. The two agree everywhere if they agree on a small grid, whose members are checked as
single patterns are. With one parameter, the few members before that region are checked as well.
"""

from typing import NotRequired, TypedDict

from cwilf.checker.faults import Steps, require
from cwilf.checker.sets import by_brute_force
from cwilf.checker.shapes import EndingData
from cwilf.checker.subjects.family import StatedFamily
from cwilf.patterns.sets import SYMMETRIES, PatternSet

_BRUTE_FORCE = 6  # the longest member whose occurrences brute force would see


class Keys(TypedDict):
    symmetry: str
    ending: NotRequired[EndingData]  # a monotone family has neither of these two
    words: NotRequired[list[str]]


def check(data: Keys, subject: StatedFamily, steps: Steps) -> None:
    with steps.of(f"interleavings, {subject.sampled}"):
        require(data["symmetry"] in SYMMETRIES, "the symmetry is unknown")
        is_listed = not subject.family.is_monotone
        require(("words" in data) == ("ending" in data) == is_listed, "a key is amiss")
        for point in subject.points:
            overlaps = subject.family.member(*point).overlaps()
            require(len(subject.interleavings(point)) == 1 + len(overlaps), "one is amiss")
            subject.system(point).check_transitions()
    # This proves nothing for large parameters or n, but it would catch a faulty proof.
    with steps.of("brute force for the first members"):
        for point in subject.first_points:
            if len(member := subject.family.member(*point)) <= _BRUTE_FORCE:
                system = subject.system(point)
                rows = by_brute_force(PatternSet([member]), subject.budget)
                for row, count in zip(rows, system.counts(len(rows) - 1), strict=True):
                    polynomial = sum(number * system.t**r for r, number in row.items())
                    require(count == polynomial, "a count differs")
