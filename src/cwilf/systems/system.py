"""A transfer system: weights of permutations, indexed by the gaps between a few marks."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

from cwilf.patterns.pattern import Pattern
from cwilf.patterns.sets import Member
from cwilf.systems import interleavings
from cwilf.systems.weight import Weight

Method = Literal["cluster", "positive"]
Weights = Mapping[Member, Weight]  # what one occurrence of each member weighs
Gaps = tuple[int | None, ...]  # the size of each gap where it is constant, and None elsewhere


class Ending(NamedTuple):
    """How the permutations of a state end, and which of their last entries are marked."""

    pattern: Pattern  # the reduction of the last entries
    steps: str  # the last steps, as far as they begin a step word
    ranks: tuple[int, ...]  # ranks within `pattern`, from 0


class State(NamedTuple):
    tracked: int
    endings: tuple[Ending, ...]
    grade: int = 0  # evaluators report one total for each grade
    counted: bool = True  # whether its weight is a part of that total


class Seed(NamedTuple):
    """The weight of a permutation that no transition makes."""

    state: int
    gaps: tuple[int, ...]
    weight: Weight

    @property
    def length(self) -> int:
        return sum(self.gaps) + len(self.gaps) - 1


class Transition(NamedTuple):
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
        return 1 + max((state.grade for state in self.states), default=0)

    @cached_property
    def outgoing(self) -> list[list[Transition]]:
        found: list[list[Transition]] = [[] for _ in self.states]
        for transition in self.transitions:
            found[transition.source].append(transition)
        return found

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
                arrivals += [
                    (t.target, gaps_after(t.interleaving, gaps)) for t in self.outgoing[state]
                ]
        return [known[state] for state in range(len(self.states))]

    @property
    def axes(self) -> int:
        """With d axes, the terms to n cost O(n^(d+1)) operations."""
        return max(map(axes, self.invariants), default=0)


def axes(gaps: Gaps) -> int:
    """One of the gaps that vary is fixed by the length, so it is no axis."""
    return max(gaps.count(None) - 1, 0)


def join(first: Gaps, second: Gaps) -> Gaps:
    return tuple(a if a == b else None for a, b in zip(first, second, strict=True))


def span_size(span: interleavings.Span, gaps: Sequence[int | None]) -> int | None:
    """The number of old entries in a span, if it is constant."""
    sizes = [size for i in span.gaps if (size := gaps[i]) is not None]
    return sum(sizes) + len(sizes) - 1 if len(sizes) == len(span.gaps) else None


def gaps_after(word: str, gaps: Gaps) -> Gaps:
    sizes = list(interleavings.offsets(word))
    varying: set[int] = set()
    for span in interleavings.spans(word):
        size = span_size(span, gaps)
        if size is None or (size and len(span.untracked) > 1):
            varying.update(range(span.first, span.first + len(span.untracked)))
        else:
            sizes[span.first] += size
    return tuple(None if i in varying else size for i, size in enumerate(sizes))


def reweighted(system: System, change: Callable[[Weight], Weight]) -> System:
    seeds = tuple(seed._replace(weight=change(seed.weight)) for seed in system.seeds)
    transitions = tuple(t._replace(weight=change(t.weight)) for t in system.transitions)
    return System(system.method, system.states, seeds, transitions)


def graded(system: System, centre: int, order: int) -> System:
    """The system whose total of grade r <= `order` is the coefficient of (t - centre)^r."""
    number: dict[tuple[int, int], int] = {}
    found: list[tuple[int, int]] = []

    def spread(state: int, grade: int, weight: Weight) -> list[tuple[int, Weight]]:
        parts = []
        for r, coefficient in enumerate(weight.taylor(centre), grade):
            if coefficient and r <= order:
                if (state, r) not in number:
                    number[state, r] = len(found)
                    found.append((state, r))
                parts.append((number[state, r], Weight.constant(coefficient)))
        return parts

    seeds = [Seed(i, s.gaps, w) for s in system.seeds for i, w in spread(s.state, 0, s.weight)]
    transitions = [
        Transition(source, target, t.interleaving, weight)
        for source, (state, grade) in enumerate(found)  # `found` grows as it is read
        for t in system.outgoing[state]
        for target, weight in spread(t.target, grade, t.weight)
    ]
    states = tuple(system.states[state]._replace(grade=grade) for state, grade in found)
    return System(system.method, states, tuple(seeds), tuple(transitions))
