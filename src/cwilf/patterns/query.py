"""What a user asks about: some members, and which permutations and windows are meant."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product

from cwilf import limits
from cwilf.errors import InputError, LimitError
from cwilf.patterns.expression import StepExpression
from cwilf.patterns.orders import Anchored, AnyMember, PartialOrder, Relations, Shape
from cwilf.patterns.parse import PatternsLike, parse, read_members
from cwilf.patterns.pattern import reduction, steps_of
from cwilf.patterns.sets import Members, PatternSet, image
from cwilf.patterns.steps import StepWord


@dataclass(frozen=True)
class Window:
    """An occurrence is a window that has one of the `wanted` shapes, and none of the `unless`."""

    length: int
    wanted: tuple[Shape, ...]
    unless: tuple[Shape, ...] = ()
    start: bool = False
    end: bool = False  # with these two, it counts only as the first window, or as the last

    def __str__(self) -> str:
        wanted, unless = (sorted(map(str, shapes)) for shapes in (self.wanted, self.unless))
        return f"{'^' if self.start else ''}{wanted} unless {unless}{'$' if self.end else ''}"

    @cached_property
    def in_steps(self) -> bool:
        """Whether the steps of a window decide."""
        anything = bool(self.unless) and self.wanted == (PartialOrder(self.length, ()),)
        shapes = self.unless if anything else (*self.wanted, *self.unless)
        return all(isinstance(shape, StepWord) for shape in shapes)

    @cached_property
    def _tests(self) -> list[tuple[set[Shape], list[Relations]]]:
        return [
            (set(shapes), [shape.relations for shape in shapes if isinstance(shape, PartialOrder)])
            for shapes in (self.wanted, self.unless)
        ]

    def holds(self, values: Sequence[int]) -> bool:
        """Whether these `length` values are an occurrence, wherever they stand."""
        spellings = reduction(values), steps_of(values)
        wanted, unless = (
            not named.isdisjoint(spellings)
            or any(all(values[low] < values[high] for low, high in order) for order in orders)
            for named, orders in self._tests
        )
        return wanted and not unless

    def image(self, symmetry: str) -> "Window":
        """The window that occurs in the reverse, the complement or both, where this one did."""

        def turned(shape: Shape) -> Shape:
            if not isinstance(shape, PartialOrder):
                return image(shape, symmetry)
            last, pairs = self.length - 1, list(shape.relations)
            if "reverse" in symmetry:
                pairs = [(last - low, last - high) for low, high in pairs]
            if "complement" in symmetry:
                pairs = [(high, low) for low, high in pairs]
            return PartialOrder(self.length, tuple(sorted(pairs)))

        ends = (self.end, self.start) if "reverse" in symmetry else (self.start, self.end)
        return Window(
            self.length, tuple(map(turned, self.wanted)), tuple(map(turned, self.unless)), *ends
        )

    def members(self, most: int = limits.SET_SIZE) -> PatternSet:
        """The patterns or step words that occur as this does, apart from its anchors."""

        def listed(shapes: Iterable[Shape]) -> PatternSet:
            parts = (s.patterns(most) if isinstance(s, PartialOrder) else [s] for s in shapes)
            return PatternSet(member for part in parts for member in part)

        if not self.unless:
            return listed(self.wanted).condensed()
        if (unless := listed(self.unless).condensed()).patterns:
            allowed = set(unless.expanded())
            return PatternSet(p for p in listed(self.wanted) if p not in allowed).condensed()
        if 2 ** (self.length - 1) > most:
            raise LimitError(f"The other step words are more than the limit of {most}.")
        words = (StepWord("".join(word)) for word in product("UD", repeat=self.length - 1))
        return PatternSet(word for word in words if word not in unless.members)


def window_of(member: AnyMember) -> Window:
    """The window that occurs just where this one member does."""
    if isinstance(member, Anchored):
        return Window(member.length, (member.shape,), (), member.start, member.end)
    return Window(member.length, (member,))


@dataclass(frozen=True)
class Query:
    """The occurrences of the `members`, in those permutations that the other fields admit.

    >>> query = Query.of("321", avoiding="123")
    >>> query.admits([4, 3, 2, 1]), query.occurrences([4, 3, 2, 1]), query.admits([1, 2, 3])
    (True, 2, False)
    """

    members: Members[AnyMember]
    steps: StepExpression | None = None
    only: bool = False
    cyclic: bool = False
    up_to_rotation: bool = False
    avoided: "Query | None" = None  # only its avoiders are admitted

    @staticmethod
    def of(
        patterns: PatternsLike | None,
        steps: str | None = None,
        only: bool = False,
        cyclic: bool = False,
        up_to_rotation: bool = False,
        avoiding: PatternsLike | None = None,
    ) -> "Query":
        """Read a user's patterns and options, and refuse those that do not go together."""
        source = () if patterns is None else patterns
        members = parse(source) if steps is None or only else read_members(source)
        expression = None if steps is None else StepExpression(steps)
        avoided = None if avoiding is None else Query.of(avoiding, cyclic=cyclic)
        query = Query(members, expression, bool(only), bool(cyclic), bool(up_to_rotation), avoided)
        if up_to_rotation and not cyclic:
            raise InputError("--up-to-rotation is about cycles, so it needs --cyclic.")
        if cyclic and (expression or query.anchored):
            cause = "--steps" if expression else f"the anchor of {query.anchored[0]}"
            raise InputError(
                f"A cycle has no start and no end, so --cyclic does not go with {cause}."
            )
        return query

    def __str__(self) -> str:
        return (
            f"{self.members}, where the steps match {self.steps}"
            if self.steps
            else str(self.members)
        )

    @property
    def anchored(self) -> list[Anchored]:
        """The members that are tied to the start or to the end."""
        return [member for member in self.members if isinstance(member, Anchored)]

    @property
    def length(self) -> int:
        """The length of the longest member."""
        return max((member.length for member in self.members), default=1)

    @property
    def plain(self) -> PatternSet | None:
        """The members, if they are patterns and step words, and nothing else is asked."""
        restricted = self.steps or self.only or self.cyclic or self.avoided
        return self.members if isinstance(self.members, PatternSet) and not restricted else None

    @cached_property
    def windows(self) -> list[Window]:
        """A window is one occurrence, however many members of its length and anchors it matches."""
        groups: dict[tuple[int, bool, bool], list[Shape]] = defaultdict(list)
        for window in map(window_of, self.members):
            groups[window.length, window.start, window.end] += window.wanted
        windows = []
        for (length, *ends), shapes in groups.items():
            plain = [shape for shape in shapes if not isinstance(shape, PartialOrder)]
            if not self.cyclic:  # where a step word may go round twice, and its patterns may not
                shapes = [
                    *PatternSet(plain).condensed(),
                    *(s for s in shapes if isinstance(s, PartialOrder)),
                ]
            words = tuple(s for s in shapes if isinstance(s, StepWord) and self.cyclic)
            if self.only:
                windows.append(Window(length, (PartialOrder(length, ()),), tuple(shapes), *ends))
                continue
            if words:
                windows.append(Window(length, words))
            if others := tuple(shape for shape in shapes if shape not in words):
                windows.append(Window(length, others, words, *ends))
        return windows

    def as_set(self, command: str) -> PatternSet:
        """For a command that takes a set of patterns: the set with the same occurrences."""
        if self.anchored:
            raise InputError(
                f"{command} does not take an anchored pattern such as {self.anchored[0]}."
            )
        if self.plain is not None:
            return self.plain
        members = [member for window in self.windows for member in window.members()]
        if not members:
            raise InputError(f"--only allows every window here, so {command} has no pattern left.")
        return PatternSet(members)

    def in_steps(self, command: str) -> "Query":
        """The same question in step words alone, for a command that needs that."""
        members: list[AnyMember] = []
        for window in self.windows:
            if (words := window.members()).patterns:
                what = "--steps" if self.steps else f"an anchor, as in {self.anchored[0]},"
                raise InputError(
                    f"{command} takes {what} only with step words, and {words.patterns[0]} is none."
                )
            anchored = window.start or window.end
            members += (Anchored(w, window.start, window.end) if anchored else w for w in words)
        return Query(Members(members), self.steps)

    def admits(self, values: Sequence[int]) -> bool:
        """Whether the permutation is asked about. Up to rotation, it begins at its least entry."""
        if self.avoided and self.avoided.occurrences(values):
            return False
        if self.up_to_rotation:
            return not values or values[0] == min(values)
        return not self.steps or self.steps.matches(steps_of(values))

    def occurrences(self, values: Sequence[int]) -> int:
        """The number of occurrences in a permutation, by looking at each window."""
        n, total = len(values), 0
        for window in self.windows:
            k, entries, starts = window.length, values, range(n - window.length + 1)
            if self.cyclic and n >= (2 if window.in_steps else k):
                entries, starts = [*values] * (2 + k // n), range(n)
            for i in starts:
                if not (window.start and i > 0 or window.end and i < n - k):
                    total += window.holds(entries[i : i + k])
        return total


def plain_set(patterns: PatternsLike, command: str, only: bool = False) -> PatternSet:
    """Read the patterns of a `command` that takes no restriction."""
    return Query.of(patterns, only=only).as_set(command)
