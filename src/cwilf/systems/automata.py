"""Weighted automata that read the steps of a permutation: U for an ascent and D for a descent.

A state remembers the longest of the last steps that begin a step word, as in the string matching of
Aho and Corasick (Efficient string matching, 1975), and the states that a regular expression can be
in. States with the same future are then merged.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import NamedTuple, TypeVar

from cwilf import limits
from cwilf.errors import LimitError
from cwilf.patterns.expression import States, StepExpression
from cwilf.patterns.query import Window, window_of
from cwilf.patterns.steps import StepWord
from cwilf.systems.graphs import Numbering, grouped, reached
from cwilf.systems.partition import alike
from cwilf.systems.weight import ONE, ZERO, Weight

Memory = TypeVar("Memory", bound=Hashable)
# States of an expression that are followed in all. It ends a hopeless search in about two seconds.
_MOST_FOLLOWED = 2_500_000


class Arrow(NamedTuple):
    """What an automaton does on reading a letter."""

    letter: str
    target: int
    weight: Weight


class StepAutomaton(NamedTuple):
    """State 0 is the start. A word weighs the product of its arrows, if it is accepted."""

    arrows: tuple[tuple[Arrow, ...], ...]  # for each state; a letter of weight 0 has none
    accepts: tuple[bool, ...]

    def matrix(self, letter: str) -> list[dict[int, Weight]]:
        """The transfer matrix of one letter: for each state, its target with the weight."""
        return [{target: w for own, target, w in row if own == letter} for row in self.arrows]


class _Reading(NamedTuple):
    """All that must be remembered of the steps that have been read."""

    steps: str  # the most of the last steps that begin a step word
    read: int  # the number of all steps, as far as that matters
    states: States  # of the expression
    may_end: bool


def explore(
    start: Memory,
    follow: Callable[[Memory, str], tuple[Memory, Weight]],
    accepts: Callable[[Memory], bool],
) -> StepAutomaton:
    """The smallest automaton that behaves as these memories do.

    `follow` gives the memory after a letter, and the weight of that letter.
    """
    return _minimal(_unmerged(Numbering([start]), follow, accepts, limited=True))


def of_step_words(weights: Mapping[StepWord, Weight]) -> StepAutomaton:
    """The smallest automaton that gives each occurrence of a step word its weight.

    To avoid UU, it need only know whether the last step rose:

    >>> automaton = of_step_words({StepWord("UU"): ZERO})
    >>> [[(arrow.letter, arrow.target) for arrow in row] for row in automaton.arrows]
    [[('U', 1), ('D', 0)], [('D', 0)]]
    """
    return of_windows({window_of(word): weight for word, weight in weights.items()})


def of_windows(
    weights: Mapping[Window, Weight], expression: StepExpression | None = None, cyclic: bool = False
) -> StepAutomaton:
    """The smallest automaton that weighs these windows, and accepts what the expression matches.

    The steps must decide each window, and one that is tied to the end must weigh 0.
    """
    reader = _Reader(weights, expression, cyclic)
    return explore(reader.start, reader.follow, reader.accepts)


def with_last_steps(weights: Mapping[Window, Weight]) -> tuple[StepAutomaton, list[str]]:
    """An automaton with no merged states, and for each state the last steps that it stands for."""
    reader = _Reader(weights, None, False)
    readings = Numbering([reader.start])
    automaton = _unmerged(readings, reader.follow, reader.accepts, limited=False)
    return automaton, [reading.steps for reading in readings]


class _Reader:
    """Follows the steps one at a time, and weighs each window as its last step is read."""

    def __init__(
        self, weights: Mapping[Window, Weight], expression: StepExpression | None, cyclic: bool
    ) -> None:
        self.weights, self.expression, self.cyclic = weights, expression, cyclic
        self.naming: dict[str, set[Window]] = defaultdict(set)  # by each of their step words
        for window in weights:
            for word in window.unless or window.wanted:
                self.naming[str(word)].add(window)
        self.negated = {window for window in weights if window.unless}  # they match other words
        self.sizes = set(map(len, self.naming))
        self.beginnings = {word[:size] for word in self.naming for size in range(len(word))} | {""}
        # In a cycle, each window has all its steps.
        counted = (w.length for w in weights if w.start or (w.unless and not cyclic))
        self.longest, self.followed = max(counted, default=0), 0
        self.start = _Reading("", 0, expression.start if expression else States(), True)

    def follow(self, reading: _Reading, letter: str) -> tuple[_Reading, Weight]:
        steps, read, weight, may_end = reading.steps + letter, reading.read + 1, ONE, True
        named = {window for size in self.sizes for window in self.naming.get(steps[-size:], ())}
        for window in named ^ self.negated:
            size = window.length - 1
            if read == size if window.start else self.cyclic or not window.unless or read >= size:
                may_end &= not window.end
                weight *= ONE if window.end else self.weights[window]
        states = reading.states
        if self.expression:
            states = self.expression.follow(states, letter)
            self.followed += len(reading.states) + len(states)
            if self.followed > _MOST_FOLLOWED:
                raise LimitError(
                    "The expression can match the same steps in so many ways that its automaton "
                    "is past the limit of work; write it with fewer optional or repeated parts."
                )
            weight = weight if states else ZERO
        kept = next(steps[i:] for i in range(len(steps) + 1) if steps[i:] in self.beginnings)
        return _Reading(kept, min(read, self.longest), states, may_end), weight

    def accepts(self, reading: _Reading) -> bool:
        return reading.may_end and (not self.expression or self.expression.accepts(reading.states))


def _unmerged(
    memories: Numbering[Memory],
    follow: Callable[[Memory, str], tuple[Memory, Weight]],
    accepts: Callable[[Memory], bool],
    limited: bool,
) -> StepAutomaton:
    arrows = []
    for memory in memories:
        ways = ((letter, *follow(memory, letter)) for letter in "UD")
        arrows.append(tuple(Arrow(c, memories.number(later), w) for c, later, w in ways if w))
        if limited and len(memories) > limits.AUTOMATON_STATES:
            raise LimitError(
                f"The automaton is past the limit of {limits.AUTOMATON_STATES} states."
            )
    return StepAutomaton(tuple(arrows), tuple(map(accepts, memories)))


def _minimal(automaton: StepAutomaton) -> StepAutomaton:
    """Drop the states that lead to no acceptance, and merge those with the same future."""
    sources = grouped((a.target, state) for state, row in enumerate(automaton.arrows) for a in row)
    alive = reached(sources, (state for state, accepts in enumerate(automaton.accepts) if accepts))
    number = {old: new for new, old in enumerate(sorted(alive | {0}))}
    rows = [[(c, number[t], w) for c, t, w in automaton.arrows[s] if t in alive] for s in number]
    accepts = [automaton.accepts[state] for state in number]

    def arrows(state: int, blocks: Sequence[int]) -> tuple[Arrow, ...]:
        return tuple(Arrow(letter, blocks[target], w) for letter, target, w in rows[state])

    blocks = alike(accepts, [[target for _, target, _ in row] for row in rows], arrows)
    chosen = {block: state for state, block in enumerate(blocks)}.values()
    return StepAutomaton(
        tuple(arrows(state, blocks) for state in chosen), tuple(accepts[state] for state in chosen)
    )
