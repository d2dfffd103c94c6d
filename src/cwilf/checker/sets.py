"""The sets that a certificate names, and their counts by brute force."""

from collections import Counter
from itertools import permutations

from cwilf.checker.faults import Budget, require
from cwilf.patterns.pattern import reduction, steps_of
from cwilf.patterns.query import plain_set
from cwilf.patterns.sets import SYMMETRIES, PatternSet


def read_set(names: list[str], symmetry: str = "identity") -> PatternSet:
    """The image of the set with these names."""
    require(symmetry in SYMMETRIES, "the symmetry is unknown")
    patterns = plain_set(names, "a certificate")
    # Any other spelling could mean one set to the checker and another to the reader.
    require(patterns.names == names, "the patterns are not spelt as cwilf spells them")
    return patterns.image(symmetry)


def by_brute_force(patterns: PatternSet, budget: Budget) -> list[Counter[int]]:
    """For the first lengths, the permutations by their number of occurrences.

    The occurrences of a permutation are those of its beginning, and those at its last entry.
    """
    members = patterns.condensed()
    known, lengths = set(members.patterns), {len(p) for p in members.patterns}
    occurrences: dict[tuple[int, ...], int] = {(): 0}
    rows = [Counter([0])]
    for n in range(1, 9 if patterns.length in (7, 8) else 8):
        budget.spend(len(occurrences) * n * (1000 + len(members.step_words)))
        occurrences = {
            entries: occurrences[reduction(entries[:-1])]
            + sum(reduction(entries[-k:]) in known for k in lengths if k <= n)
            + sum(map(steps_of(entries).endswith, members.step_words))
            for entries in permutations(range(1, n + 1))
        }
        rows.append(Counter(occurrences.values()))
    return rows
