"""Brute force: look at every permutation. It shares nothing with the derivations."""

from collections import Counter
from collections.abc import Sequence
from itertools import permutations

from cwilf import limits
from cwilf.errors import LimitError
from cwilf.patterns.orders import relations_of
from cwilf.patterns.query import Query
from cwilf.patterns.sets import Member


def check_length(n: int) -> None:
    """Refuse a length at which there are too many permutations to look at."""
    if n > limits.BRUTE_FORCE_TERMS:
        raise LimitError(f"Brute force is limited to n = {limits.BRUTE_FORCE_TERMS}.")


def joint(members: Sequence[Member], n: int) -> Counter[tuple[int, ...]]:
    """The permutations of length n, by their number of occurrences of each member.

    >>> from cwilf.patterns.steps import StepWord
    >>> sorted(joint([StepWord("U")], 3).items())
    [((0,), 1), ((1,), 4), ((2,), 1)]
    """
    check_length(n)
    # An occurrence at some position is a list of pairs of positions whose entries must rise.
    tests = [
        (number, [(start + a, start + b) for a, b in relations_of(member)])
        for number, member in enumerate(members)
        for start in range(n - member.length + 1)
    ]
    tally: Counter[tuple[int, ...]] = Counter()
    for entries in permutations(range(n)):
        counts = [0] * len(members)
        for number, rises in tests:
            for a, b in rises:
                if entries[a] > entries[b]:
                    break
            else:
                counts[number] += 1
        tally[tuple(counts)] += 1
    return tally


def by_occurrences(query: Query, n: int) -> Counter[int]:
    """The permutations of length n that a query admits, by their number of occurrences."""
    check_length(n)
    admitted = filter(query.admits, permutations(range(n)))
    return Counter(map(query.occurrences, admitted))
