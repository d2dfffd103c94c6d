"""Bound the overlaps of all members of a family at once, by their ascents and descents.

If two occurrences share s entries, the step word of the pattern begins and ends with the same
s - 1 letters. Such a word is called a border. The step word of 1,m,2..m-1 is U D U^(m-3), whose
only border is U, so no member has an overlap of more than two entries.
"""

from itertools import groupby
from typing import NamedTuple

from cwilf.errors import InputError
from cwilf.patterns.affine import Affine
from cwilf.patterns.family import Family
from cwilf.systems.region import Region, domain


class StepBlock(NamedTuple):
    """As many equal steps as stand together in the step word."""

    letter: str
    length: Affine

    def __str__(self) -> str:
        exponent = str(self.length) if str(self.length).isalnum() else f"({self.length})"
        return self.letter if exponent == "1" else f"{self.letter}^{exponent}"


class Border(NamedTuple):
    """The case that a border meets so many blocks at each end of the step word."""

    blocks: int
    longest: int | None  # None if the lengths of the blocks rule it out


class Overlaps(NamedTuple):
    """Why the members of a family overlap alike, throughout a region."""

    region: Region
    step_word: tuple[StepBlock, ...]
    borders: tuple[Border, ...]  # the cases in which the letters agree
    bound: int  # no overlap has more entries


def overlaps(family: Family) -> Overlaps:
    """Bound the overlaps of a family that is not monotone, or refuse it.

    In the region that is returned, the first and the last `bound` entries of a member are disjoint,
    and each of them is the same entry of the same run in all members.

    >>> from cwilf.patterns.family import read_family
    >>> bounded = overlaps(read_family("1,m,2..m-1"))
    >>> print(*bounded.step_word, bounded.bound, bounded.region.conditions)
    U D U^(m-3) 2 ['m >= 4']
    """
    region = domain(family, shortest_run=1)
    word = _step_word(family, region)
    for block in word:
        region = region.where(block.length - 1) or region
    borders = [
        Border(count, _longest(family, word, count, region))
        for count in range(1, len(word))
        if word[0].letter == word[-count].letter
    ]
    bound = 1 + max((border.longest or 0 for border in borders), default=0)
    # The fixed entries at each end count first, and the nearest run supplies the others.
    growing = [i for i, run in enumerate(family.runs) if run.length.varies]
    spare = [run.length for run in family.runs]
    spare[growing[0]] -= max(bound - growing[0], 0)
    spare[growing[-1]] -= max(bound - (len(spare) - 1 - growing[-1]), 0)
    for length in spare:
        region = region.where(length) or region
    return Overlaps(region, word, tuple(borders), bound)


def _step_word(family: Family, region: Region) -> tuple[StepBlock, ...]:
    steps = []
    for i, run in enumerate(family.runs):
        if i:
            rises = (run.first - family.runs[i - 1].last).at(region.inner) > 0
            steps.append(StepBlock("DU"[rises], Affine(constant=1)))
        if run.length.varies:
            steps.append(StepBlock("DU"[run.step > 0], run.length - 1))
    groups = groupby(steps, key=lambda block: block.letter)
    return tuple(
        StepBlock(letter, sum((b.length for b in same), Affine())) for letter, same in groups
    )


def _longest(family: Family, word: tuple[StepBlock, ...], count: int, region: Region) -> int | None:
    """Lay the first `count` blocks on the last `count`. Each pair shares at most its shorter one.

    A border holds all of each block that it meets, but for the last of those at the beginning and
    the first of those at the end.
    """
    pairs = [(a.length, b.length) for a, b in zip(word[:count], word[-count:], strict=True)]
    excesses = [a - b for a, b in pairs[:-1]] + [b - a for a, b in pairs[1:]]
    if any(region.always(excess - 1) for excess in excesses):
        return None
    if any(a.varies and b.varies for a, b in pairs):
        raise InputError(
            f"The overlaps of {family} cannot be bounded: its step word {' '.join(map(str, word))} "
            "can begin and end with the same steps, in a number that grows with its runs."
        )
    return sum(min(n.constant for n in pair if not n.varies) for pair in pairs)
