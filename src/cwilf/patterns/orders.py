"""Further kinds of member: a partially ordered pattern, and a pattern that is tied to an end."""

import re
from dataclasses import dataclass
from itertools import islice, pairwise

from cwilf import limits
from cwilf.errors import InputError, LimitError, excerpt
from cwilf.patterns.pattern import Pattern, check_length
from cwilf.patterns.sets import Member
from cwilf.patterns.steps import StepWord

Relations = tuple[
    tuple[int, int], ...
]  # pairs of positions from 0: the lower entry, then the higher


@dataclass(frozen=True)
class PartialOrder:
    """It stands for every pattern of its length that has these relations.

    >>> read_order("pop(3: 1<2>3)").patterns()
    [Pattern([1, 3, 2]), Pattern([2, 3, 1])]
    """

    length: int
    relations: Relations

    def __str__(self) -> str:
        pairs = ", ".join(f"{low + 1}<{high + 1}" for low, high in self.relations)
        return f"pop({self.length}: {pairs})" if pairs else f"pop({self.length})"

    def patterns(self, most: int = limits.SET_SIZE) -> list[Pattern]:
        """The patterns that have these relations. More than `most` of them are refused."""
        # An order lists positions by their values. Each partial one can be completed.
        lower = below(self.length, self.relations)
        orders: list[tuple[int, ...]] = [()]
        for _ in range(self.length):
            longer = (
                (*order, position)
                for order in orders
                for position in range(self.length)
                if position not in order and lower[position].issubset(order)
            )
            if len(orders := list(islice(longer, most + 1))) > most:
                raise LimitError(f"{self} stands for more than the limit of {most} patterns.")
        return sorted(Pattern(order).inverse() for order in orders)


Shape = Member | PartialOrder


@dataclass(frozen=True)
class Anchored:
    """It occurs only at the start of a permutation, only at its end, or only as the whole."""

    shape: Shape
    start: bool
    end: bool

    @property
    def length(self) -> int:
        return self.shape.length

    def __str__(self) -> str:
        return f"{'^' if self.start else ''}{self.shape}{'$' if self.end else ''}"


AnyMember = Shape | Anchored


def relations_of(shape: Shape) -> Relations:
    """The comparisons that together make a window an occurrence.

    >>> relations_of(Pattern([1, 3, 2])), relations_of(StepWord("UD"))
    (((0, 2), (2, 1)), ((0, 1), (2, 1)))
    """
    if isinstance(shape, Pattern):
        return tuple(pairwise(sorted(range(len(shape)), key=shape.__getitem__)))
    if isinstance(shape, StepWord):
        return tuple((i, i + 1) if step == "U" else (i + 1, i) for i, step in enumerate(shape))
    return shape.relations


def below(length: int, relations: Relations) -> list[set[int]]:
    """For each position, all whose entries the relations put below its own.

    >>> below(3, ((0, 2), (2, 1)))
    [set(), {0, 2}, {0}]
    """
    lower: list[set[int]] = [set() for _ in range(length)]
    for low, high in relations:
        gained = lower[low] | {low}
        for position, others in enumerate(lower):
            if position == high or high in others:
                others |= gained
    return lower


def read_order(typed: str) -> PartialOrder:
    """Read a text such as pop(4: 1<3, 2<3), and refuse relations that contradict each other."""
    parts = re.fullmatch(r"pop\(([0-9]{1,9})(?::(.*))?\)", re.sub(r"\s", "", typed), re.IGNORECASE)
    chains = re.split("[,;]", parts[2]) if parts and parts[2] else []
    if not parts or not all(re.fullmatch(r"[0-9]{1,9}(?:[<>][0-9]{1,9})+", c) for c in chains):
        raise InputError(f"{excerpt(typed)} is no partial order: write one as pop(4: 1<3, 2<3).")
    check_length(length := int(parts[1]))
    relations = set()
    for chain in chains:
        positions = [int(position) - 1 for position in re.split("[<>]", chain)]
        if not all(0 <= position < length for position in positions):
            raise InputError(f"In {excerpt(typed)}, the positions must be from 1 to {length}.")
        for pair, sign in zip(pairwise(positions), re.findall("[<>]", chain), strict=True):
            relations.add(pair if sign == "<" else pair[::-1])
    order = PartialOrder(length, tuple(sorted(relations)))
    for position, lower in enumerate(below(length, order.relations)):
        if position in lower:
            raise InputError(
                f"{excerpt(typed)} has a cycle: it puts entry {position + 1} below itself."
            )
    return order
