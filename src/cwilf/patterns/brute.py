"""Brute force: look at every permutation. It shares nothing with the derivations."""

from collections import Counter
from collections.abc import Sequence
from itertools import permutations

from cwilf import limits
from cwilf.errors import LimitError
from cwilf.patterns.pattern import reduction
from cwilf.patterns.sets import Member


def check_length(n: int) -> None:
    if n > limits.BRUTE_FORCE_TERMS:
        raise LimitError(f"Brute force is limited to n = {limits.BRUTE_FORCE_TERMS}.")


def joint(members: Sequence[Member], n: int) -> Counter[tuple[int, ...]]:
    """The permutations of length n, by their number of occurrences of each member."""
    check_length(n)
    k = max(member.length for member in members)
    # The members that end at an entry depend only on the k entries up to it.
    ending: dict[tuple[int, ...], list[int]] = {}
    found: Counter[tuple[int, ...]] = Counter()
    for entries in permutations(range(n)):
        counts = [0] * len(members)
        for end in range(1, n + 1):
            window = entries[max(end - k, 0) : end]
            if (hits := ending.get(window)) is None:
                last = reduction(window)
                hits = [i for i, m in enumerate(members) if m.occurrences(last[-m.length :])]
                if len(ending) < 10**6:
                    ending[window] = hits
            for i in hits:
                counts[i] += 1
        found[tuple(counts)] += 1
    return found
