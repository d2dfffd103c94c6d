"""A transfer system: the weights of permutations, by the gaps between a few tracked entries.

A permutation grows at its right end. What can happen next depends on its **state**, and on the
ranks of a few **tracked entries**. Those ranks are given by the **gaps**: how many other entries
lie below, between and above the tracked ones. **Seeds** are the shortest permutations, and
**transitions** append entries. Both methods of Baxter, Nakamura and Zeilberger (Automatic
generation of theorems and proofs on enumerating consecutive-Wilf classes, arXiv 1101.3949) give
such a system, and `cwilf.evaluate.exact` defines what it counts.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

from cwilf import limits
from cwilf.errors import LimitError
from cwilf.patterns.pattern import Pattern
from cwilf.patterns.sets import Member
from cwilf.systems import interleavings
from cwilf.systems.graphs import Numbering, grouped, reached
from cwilf.systems.weight import Weight

Method = Literal["cluster", "positive"]
Weights = Mapping[Member, Weight]  # what one occurrence of each member weighs
Gaps = tuple[int | None, ...]  # the size of each gap where it is constant, and None elsewhere


class Ending(NamedTuple):
    """How the permutations of a state end, and which of their last entries are tracked."""

    pattern: Pattern  # the reduction of the last entries
    steps: str  # the last steps, as far as they begin a step word
    ranks: tuple[int, ...]  # of the tracked entries within `pattern`, from 0


class State(NamedTuple):
    """The permutations that can go on in the same ways."""

    tracked: int  # the number of tracked entries
    endings: tuple[Ending, ...]  # for proofs; a system that is only evaluated may have none
    grade: int = 0  # which of several totals it adds to; see `graded`
    counted: bool = True  # whether its weight is a part of that total


class Seed(NamedTuple):
    """The weight of a permutation that no transition makes."""

    state: int
    gaps: tuple[int, ...]
    weight: Weight

    @property
    def length(self) -> int:
        """The entries in the gaps and the tracked ones together."""
        return sum(self.gaps) + len(self.gaps) - 1


class Transition(NamedTuple):
    """One way to append entries, which multiplies the weight of a permutation by `weight`."""

    source: int
    target: int
    interleaving: str  # see `cwilf.systems.interleavings`
    weight: Weight


@dataclass(frozen=True)
class System:
    """By the positive method its totals are P_n; by the cluster method, the cluster numbers."""

    method: Method
    states: tuple[State, ...]
    seeds: tuple[Seed, ...]
    transitions: tuple[Transition, ...]

    @cached_property
    def grades(self) -> int:
        """The number of totals at each length; it is 1 unless the system comes from `graded`."""
        return 1 + max((state.grade for state in self.states), default=0)

    @cached_property
    def outgoing(self) -> list[list[Transition]]:
        """For each state, the transitions that leave it."""
        by_source = grouped((t.source, t) for t in self.transitions)
        return [by_source[state] for state in range(len(self.states))]

    @cached_property
    def invariants(self) -> list[Gaps]:
        """The constant gaps of each state: the most that seeds and transitions preserve."""
        known: dict[int, Gaps] = {}
        arrivals: list[tuple[int, Gaps]] = [(seed.state, seed.gaps) for seed in self.seeds]
        while arrivals:
            state, gaps = arrivals.pop()
            gaps = join(known.get(state, gaps), gaps)
            if known.get(state) != gaps:
                known[state] = gaps
                for t in self.outgoing[state]:
                    arrivals.append((t.target, gaps_after(t.interleaving, gaps)))
        return [known[state] for state in range(len(self.states))]

    @cached_property
    def axes(self) -> int:
        """The number d of catalytic variables. The terms to n cost O(n^(d+1)) operations."""
        return max(map(axes, self.invariants), default=0)


def check_letters(letters: int) -> None:
    """Refuse to derive a system whose interleavings would have so many letters in all."""
    if letters > limits.SYSTEM_LETTERS:
        raise LimitError(
            f"The transfer system of these patterns would have about {letters} letters, which is "
            f"past the limit of {limits.SYSTEM_LETTERS}."
        )


def axes(gaps: Gaps) -> int:
    """The axes of an array with these gaps. One of those that vary follows from the length."""
    return max(gaps.count(None) - 1, 0)


def join(first: Gaps, second: Gaps) -> Gaps:
    """The gaps that are constant, and the same, in both."""
    return tuple(a if a == b else None for a, b in zip(first, second, strict=True))


def span_size(span: interleavings.Span, gaps: Sequence[int | None]) -> int | None:
    """The number of old entries in a span, if it is constant."""
    sizes = [size for i in span.gaps if (size := gaps[i]) is not None]
    return sum(sizes) + len(sizes) - 1 if len(sizes) == len(span.gaps) else None


def gaps_after(interleaving: str, gaps: Gaps) -> Gaps:
    """The constant gaps after a transition. Here the new tracked entry is again the least:

    >>> gaps_after("NOn", (0, None))
    (0, None)
    """
    sizes = list(interleavings.offsets(interleaving))
    varying: set[int] = set()
    for span in interleavings.spans(interleaving):
        size = span_size(span, gaps)
        if size is None or (size and len(span.untracked) > 1):
            varying.update(range(span.first, span.first + len(span.untracked)))
        else:
            sizes[span.first] += size
    return tuple(None if i in varying else size for i, size in enumerate(sizes))


def trimmed(
    method: Method, states: Sequence[State], seeds: Sequence[Seed], ways: Iterable[Transition]
) -> System:
    """The system of those states that lie on a path from a seed to a counted state."""
    transitions = list(ways)
    later = grouped((t.source, t.target) for t in transitions)
    earlier = grouped((t.target, t.source) for t in transitions)
    useful = reached(later, (seed.state for seed in seeds))
    useful &= reached(earlier, (i for i, state in enumerate(states) if state.counted))
    new = {old: number for number, old in enumerate(sorted(useful))}
    return System(
        method,
        tuple(states[old] for old in new),
        tuple(Seed(new[state], gaps, weight) for state, gaps, weight in seeds if state in new),
        tuple(
            Transition(new[source], new[target], interleaving, weight)
            for source, target, interleaving, weight in transitions
            if source in new and target in new
        ),
    )


def reweighted(system: System, change: Callable[[Weight], Weight]) -> System:
    """The same system with `change` applied to each weight."""
    seeds = tuple(seed._replace(weight=change(seed.weight)) for seed in system.seeds)
    transitions = tuple(t._replace(weight=change(t.weight)) for t in system.transitions)
    return System(system.method, system.states, seeds, transitions)


def graded(system: System, centre: int, order: int) -> System:
    """The system whose total of grade r <= `order` is the coefficient of (t - centre)^r.

    Each state gets a copy for each r, its **grade**. With the centre 0, the grade is the number of
    occurrences so far, so the total of grade 1 counts the permutations with exactly one.
    """
    copies = Numbering[tuple[int, int]]()  # a state, and a grade

    def spread(state: int, grade: int, weight: Weight) -> Iterator[tuple[int, Weight]]:
        for r, coefficient in enumerate(weight.taylor(centre), grade):
            if coefficient and r <= order:
                yield copies.number((state, r)), Weight.constant(coefficient)

    seeds = [Seed(i, s.gaps, w) for s in system.seeds for i, w in spread(s.state, 0, s.weight)]
    transitions = [
        Transition(source, target, t.interleaving, weight)
        for source, (state, grade) in enumerate(copies)
        for t in system.outgoing[state]
        for target, weight in spread(t.target, grade, t.weight)
    ]
    states = tuple(system.states[state]._replace(grade=grade) for state, grade in copies)
    return System(system.method, states, tuple(seeds), tuple(transitions))
