"""A step word: all the patterns that go up and down in a given way."""

from collections.abc import Iterable
from itertools import accumulate
from typing import Self

from cwilf.errors import InputError, excerpt
from cwilf.patterns.pattern import Pattern, check_length, checked_series, steps_of


class StepWord(str):
    """A word in U and D. It stands for every pattern with these steps.

    >>> StepWord("UD").patterns()
    [Pattern([1, 3, 2]), Pattern([2, 3, 1])]
    """

    __slots__ = ()

    def __new__(cls, letters: str) -> Self:
        if not letters or set(letters) - {"U", "D"}:
            raise InputError(f"{excerpt(letters)} is no step word: its letters must be U and D.")
        check_length(len(letters) + 1)
        return super().__new__(cls, letters)

    @property
    def length(self) -> int:
        """The number of entries, one more than the number of steps."""
        return len(self) + 1

    @property
    def size(self) -> int:
        """The number of patterns with these steps, by de Bruijn's triangle of prefix sums.

        >>> StepWord("UDUD").size
        16
        """
        by_last = [1]  # the patterns so far, by the rank of their last entry
        for step in self:
            if step == "U":
                by_last = [0, *accumulate(by_last)]
            else:
                by_last = [0, *accumulate(by_last[::-1])][::-1]
        return sum(by_last)

    def reverse(self) -> "StepWord":
        """The steps of the reversed patterns: UUD gives UDD."""
        return StepWord(self.complement()[::-1])

    def complement(self) -> "StepWord":
        """The steps of the patterns upside down: UUD gives DDU."""
        return StepWord(self.translate(str.maketrans("UD", "DU")))

    def patterns(self) -> list[Pattern]:
        """All patterns with these steps, in lexicographic order."""
        prefixes: list[tuple[int, ...]] = [(1,)]
        for length, step in enumerate(self, 2):
            prefixes = [
                (*(value + (value >= last) for value in prefix), last)
                for prefix in prefixes
                for last in range(1, length + 1)
                if (last > prefix[-1]) == (step == "U")
            ]
        return sorted(map(Pattern, prefixes))

    def occurrences(self, permutation: Iterable[float]) -> int:
        """The number of windows with these steps. A tie counts as a descent."""
        steps = steps_of(checked_series(permutation, 2))
        return sum(steps.startswith(self, i) for i in range(len(steps)))
