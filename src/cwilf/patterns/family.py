"""An infinite family of patterns, such as 1,m,2..m-1 or 1..k,m..k+1, and how one is read."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from cwilf import limits
from cwilf.errors import InputError, LimitError, excerpt
from cwilf.patterns.affine import Affine, Point
from cwilf.patterns.pattern import Pattern, check_length

_TERM = r"(?:(?:[1-9]\*?)?[km]|[0-9]{1,3})"
_VALUE = rf"-?{_TERM}(?:[-+]{_TERM}){{0,3}}"
_EXAMPLE = "such as 1,m,2..m-1 or 1..k,m..k+1"
Order = Callable[[Affine], tuple[int, int, int]]  # sorts values as they lie for large parameters


class Run(NamedTuple):
    """Consecutive values that rise (step 1) or fall (step -1). A fixed entry is a run of one."""

    first: Affine
    last: Affine
    step: int = 1

    def __str__(self) -> str:
        return f"{self.first}..{self.last}" if self.length.varies else str(self.first)

    @property
    def length(self) -> Affine:
        """The number of entries."""
        return (self.last - self.first) * self.step + 1


@dataclass(frozen=True)
class Family:
    """Runs, one after the other. They form a pattern wherever none has a negative length.

    >>> print(read_family("1,m,2..m-1").member(6), read_family("1..k,m..k+1").member(6, k=2))
    162345 126543
    """

    runs: tuple[Run, ...]

    def __str__(self) -> str:
        return ",".join(map(str, self.runs))

    @property
    def names(self) -> list[str]:
        """As certificates list it: the one spelling, in a list like that of a set."""
        return [str(self)]

    @property
    def parameters(self) -> tuple[str, ...]:
        """Its letters: m, or k and m."""
        return ("k", "m") if any(run.first.k or run.last.k for run in self.runs) else ("m",)

    @property
    def length(self) -> Affine:
        """The number of entries."""
        return sum((run.length for run in self.runs), Affine())

    @property
    def is_monotone(self) -> bool:
        """Whether all members increase, or all decrease."""
        steps = {after.first - before.last for before, after in pairwise(self.runs)}
        steps |= {Affine(constant=run.step) for run in self.runs if run.length.varies}
        return len(steps) == 1

    def least(self, shortest_run: int = 0) -> int:
        """The least m that gives a pattern whose growing runs have this length, if there is no k.

        >>> read_family("1,2,3,4,5..m").least()
        4
        """
        spare = (run.length - shortest_run for run in self.runs if run.length.varies)
        return max(-(number.constant // number.m) for number in (*spare, self.length - 1))

    def member(self, m: int, k: int = 0) -> Pattern:
        """The pattern for these parameters."""
        point = Point(m, k)
        check_length(self.length.at(point))
        ends = ((run.first.at(point), run.last.at(point), run.step) for run in self.runs)
        return Pattern(v for first, last, step in ends for v in range(first, last + step, step))

    def image(self, symmetry: str) -> "Family":
        """The family of the reverses, of the complements, or of both.

        >>> print(read_family("1..k,m..k+1").image("complement"))
        m..m-k+1,1..m-k
        """
        runs, top = self.runs, self.length + 1
        if "complement" in symmetry:
            runs = tuple(Run(top - first, top - last, -step) for first, last, step in runs)
        if "reverse" in symmetry:
            runs = tuple(Run(last, first, -step) for first, last, step in reversed(runs))
        return Family(runs)


def is_family(text: object) -> bool:
    """Whether the letter m stands in the text as a value, as it does in no other spelling."""
    typed = isinstance(text, str) and re.search(r"(?<![A-Za-z_])m(?![A-Za-z_(])", text)
    return bool(typed) or isinstance(text, Family)


def read_family(typed: str) -> Family:
    """Each run keeps the direction that it has for large parameters.

    >>> print(read_family("(1..3, m...4)"), read_family("1,2,...,k,m,m-1,...,k+1"))
    1,2,3,m..4 1..k,m..k+1
    """
    text = typed.replace("\u2212", "-").replace("\u2026", "..").strip(" \t\n()[]")
    text = re.sub(r"\s*([-+*,]|\.\.\.?)\s*", r"\1", text)
    items: list[tuple[Affine, Affine]] = []
    for item in re.split(r"(?<!\.),(?!\.)", text):
        first, last = _ends(re.sub(r",\.\.\.?,", "..", item))
        # In 1,2,...,k the first entries only show how the run goes, so it is 1..k.
        while "," in item and items and items[-1] == (first + (-1 if first < last else 1),) * 2:
            first = items.pop()[0]
        items.append((first, last))
    if not any((last - first).varies for first, last in items):
        raise InputError(
            f"{excerpt(typed)} has no run that grows with m: give one, between a number and m, "
            f"{_EXAMPLE}."
        )
    # Usually m is the greater parameter, but 1..m,k..m+1 is a family too.
    orders: list[Order] = [lambda v: (v.m, v.k, v.constant), lambda v: (v.k, v.m, v.constant)]
    faults = []
    for order in orders:
        runs = [run for first, last in items for run in _runs(first, last, order)]
        if (fixed := sum(not run.length.varies for run in runs)) > limits.FAMILY_ENTRIES:
            raise LimitError(
                f"A family with {fixed} fixed entries is past the limit of {limits.FAMILY_ENTRIES}."
            )
        if len(runs) - fixed > limits.FAMILY_ENTRIES:
            raise LimitError(f"A family may have at most {limits.FAMILY_ENTRIES} runs that grow.")
        if not (fault := _fault(runs, order)):
            return Family(tuple(runs))
        faults.append(fault)
    raise InputError(
        f"{excerpt(typed)} is no permutation for large m, since {faults[0]}: give each value from "
        f"1 on once, {_EXAMPLE}."
    )


def _ends(item: str) -> tuple[Affine, Affine]:
    if not (ends := re.fullmatch(rf"({_VALUE})(?:\.\.\.?({_VALUE}))?", item)):
        raise InputError(
            f"{excerpt(item)} is no entry or run of a family: give one family alone, with commas "
            f"and the letters m and k, {_EXAMPLE}."
        )
    return _value(ends[1]), _value(ends[2] or ends[1])


def _value(text: str) -> Affine:
    terms = re.findall(r"(-?)(?=\w)([0-9]*)\*?([km]?)", text)
    multiples = ({name or "constant": int(sign + (digits or "1"))} for sign, digits, name in terms)
    return sum((Affine(**multiple) for multiple in multiples), Affine())


def _runs(first: Affine, last: Affine, order: Order) -> list[Run]:
    """A run that does not grow is written out as its entries."""
    run = Run(first, last, 1 if order(first) <= order(last) else -1)
    if run.length.varies:
        return [run]
    return [Run(first + i * run.step, first + i * run.step) for i in range(run.length.constant)]


def _fault(runs: list[Run], order: Order) -> str:
    """Why the runs do not hold each value from 1 on just once; empty if they do."""
    expected = Affine(constant=1)
    intervals = (sorted(run[:2], key=order) for run in runs)
    for low, high in sorted(intervals, key=lambda ends: order(ends[0])):
        if order(low) > order(expected):
            return f"{expected} is missing"
        if low != expected:
            return f"{low} repeats" if order(low) > order(Affine()) else f"{low} is an entry"
        expected = high + 1
    return ""


def refuse_family(typed: str) -> None:
    """Refuse a family where one pattern is needed, and name a member that would do."""
    family, example = read_family(typed), ""
    if family.parameters == ("m",):
        m = family.least(shortest_run=3)
        example = f", such as {family.member(m)} for m = {m}"
    raise InputError(
        f"{family} is a family, which theorem and compare take alone; here give one member"
        f"{example}."
    )
