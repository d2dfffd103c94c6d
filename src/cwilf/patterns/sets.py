"""A set of patterns and step words."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Generic, TypeVar

from cwilf import limits
from cwilf.errors import LimitError
from cwilf.patterns.pattern import Pattern, reduction
from cwilf.patterns.steps import StepWord

Member = Pattern | StepWord
SYMMETRIES = ("identity", "complement", "reverse", "reverse-complement")


def image(member: Member, symmetry: str) -> Member:
    """The image of a pattern or step word under one of `SYMMETRIES`.

    >>> print(image(Pattern([1, 3, 4, 2]), "reverse-complement"))
    3124
    """
    if "reverse" in symmetry:
        member = member.reverse()
    return member.complement() if "complement" in symmetry else member


def weight_name(member: object) -> str:
    """t123 or tUD. No program takes a comma or a sign in a name, so letters stand for them."""
    signs = {",": "x", ":": "x", "^": "start", "$": "end", "<": "lt", "(": "", ")": "", " ": ""}
    return "t" + str(member).translate(str.maketrans(signs))


Kind = TypeVar("Kind", covariant=True)


@dataclass(frozen=True, init=False, eq=False)
class Members(Generic[Kind]):
    """A set that remembers the order in which its members were given."""

    members: tuple[Kind, ...]

    def __init__(self, members: Iterable[Kind]) -> None:
        object.__setattr__(self, "members", tuple(dict.fromkeys(members)))
        check_size(len(self.members))

    def __iter__(self) -> Iterator[Kind]:
        return iter(self.members)

    def __len__(self) -> int:
        return len(self.members)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Members) and set(self.members) == set(other.members)

    def __hash__(self) -> int:
        return hash(frozenset(self.members))

    def __str__(self) -> str:
        if len(self) == 1:
            return self.names[0]
        return "{" + ("; " if "," in "".join(self.names) else ", ").join(self.names) + "}"

    @property
    def names(self) -> list[str]:
        """Each member as it is printed."""
        return [str(member) for member in self]


class PatternSet(Members[Member]):
    """Patterns and step words, where a step word stands for all the patterns with its steps.

    >>> peaks = PatternSet([Pattern([1, 3, 2]), Pattern([2, 3, 1]), Pattern([1, 2, 4, 3])])
    >>> print(peaks.condensed(), peaks.minimal())
    {1243, UD} {132, 231}
    """

    @property
    def patterns(self) -> list[Pattern]:
        return [member for member in self if isinstance(member, Pattern)]

    @property
    def step_words(self) -> list[StepWord]:
        return [member for member in self if isinstance(member, StepWord)]

    @property
    def length(self) -> int:
        """The length of the longest member."""
        return max((member.length for member in self), default=1)

    @property
    def size(self) -> int:
        """The number of patterns, with each step word counted as all that it stands for."""
        distinct = self.distinct()
        return len(distinct.patterns) + sum(word.size for word in distinct.step_words)

    def image(self, symmetry: str) -> "PatternSet":
        """The image of each member under one of `SYMMETRIES`."""
        return PatternSet(image(member, symmetry) for member in self)

    def distinct(self) -> "PatternSet":
        """The same set without the patterns that one of its step words already stands for."""
        words = set(self.step_words)
        if not words:
            return self
        return PatternSet(m for m in self if isinstance(m, StepWord) or m.steps not in words)

    def expanded(self) -> "PatternSet":
        """The same set with no step words."""
        check_size(self.size)
        return PatternSet(
            [*self.patterns, *(p for word in self.step_words for p in word.patterns())]
        )

    def condensed(self) -> "PatternSet":
        """The same set with a step word wherever it holds all the patterns of that word."""
        tally = Counter(p.steps for p in self.patterns if len(p) > 1)
        # A size is slow to find, and a word with a turn has at least as many patterns as steps.
        likely = (StepWord(w) for w, n in tally.items() if n >= len(w) or len(set(w)) == 1)
        whole = [word for word in likely if word.size == tally[word]]
        return PatternSet([*self, *whole]).distinct()

    def minimal(self) -> "PatternSet":
        """A set with the same avoiders: members that contain another are left out."""
        patterns, words = set(self.patterns), self.step_words
        lengths = {len(p) for p in patterns}

        def redundant(member: Member) -> bool:
            if isinstance(member, StepWord):
                return 1 in lengths or any(w in member for w in words if w != member)
            return any(word in member.steps for word in words) or any(
                reduction(member[i : i + k]) in patterns
                for k in lengths
                if k < len(member)
                for i in range(len(member) - k + 1)
            )

        return PatternSet(member for member in self if not redundant(member))


def check_size(size: int) -> None:
    """Refuse a set of so many members, if that is past the limit."""
    if size > limits.SET_SIZE:
        raise LimitError(f"A set of {size} patterns is past the limit of {limits.SET_SIZE}.")
