"""The positive method for a set of patterns: a transition appends one entry to a permutation.

It is the method of the package SERGI of Baxter, Nakamura and Zeilberger (arXiv 1101.3949).
`cwilf.systems.restricted` builds the system. This module adds the ending of each state, by which
proofs and certificates name it.
"""

from itertools import permutations
from math import prod
from typing import TYPE_CHECKING

from cwilf import limits
from cwilf.errors import LimitError
from cwilf.patterns.pattern import Pattern, reduction
from cwilf.patterns.query import window_of
from cwilf.patterns.sets import Member, PatternSet
from cwilf.patterns.steps import StepWord
from cwilf.systems import interleavings
from cwilf.systems.system import Ending, Seed, State, System, Transition, Weights, check_letters
from cwilf.systems.weight import ONE, Weight

if TYPE_CHECKING:
    from cwilf.systems.restricted import Memory


def positive_system(weights: Weights) -> System:
    """The system that remembers only what can begin an occurrence.

    To avoid 123, it tracks the last entry, and knows whether the last two entries rise:

    >>> from cwilf.systems.weight import ZERO
    >>> system = positive_system({Pattern([1, 2, 3]): ZERO})
    >>> [(str(state.endings[0].pattern), state.tracked) for state in system.states]
    [('1', 1), ('12', 1)]
    """
    # A small count by clusters should not wait for these.
    from cwilf.systems.automata import with_last_steps
    from cwilf.systems.matches import least_letters
    from cwilf.systems.restricted import Product

    patterns = {window_of(m): x for m, x in weights.items() if isinstance(m, Pattern)}
    words = {window_of(m): x for m, x in weights.items() if isinstance(m, StepWord)}
    automaton, last_steps = with_last_steps(words) if words else (None, [""])
    product = Product(patterns, automaton)
    check_letters(least_letters(product.empty.matches))
    return product.system(lambda m: (_ending(m, last_steps),), limited=False)


def _ending(memory: "Memory", last_steps: list[str]) -> Ending:
    """The longest match holds all the others, and so all the tracked entries."""
    pattern = Pattern([1])
    for node, _ in memory.matches:
        if node.depth > len(pattern) and isinstance(node.shape, Pattern):
            pattern = reduction(node.shape[: node.depth])
    positions = {i - node.depth for node, _ in memory.matches for i in node.needs}  # from the end
    if memory.last is not None:
        positions.add(-1)
    steps = last_steps[memory.reading[1]] if memory.reading else ""
    return Ending(pattern, steps, tuple(sorted(pattern[i] - 1 for i in positions)))


def full_positive_system(weights: Weights) -> System:
    """The system as the paper writes it, with a state for each order of the last k - 1 entries."""
    k = max(PatternSet(weights).length, 2)
    if k > limits.FULL_POSITIVE_LENGTH:
        raise LimitError(
            "The full positive system is written for patterns of length at most "
            f"{limits.FULL_POSITIVE_LENGTH}."
        )

    def gain(entries: Pattern) -> Weight:
        """The weight of the occurrences that end at the last entry."""
        ends = [reduction(entries[i:]) for i in range(len(entries))]
        members: list[Member] = [*ends, *(StepWord(end.steps) for end in ends[:-1])]
        return prod((weights[member] for member in members if member in weights), start=ONE)

    number = {Pattern(order): i for i, order in enumerate(permutations(range(1, k)))}
    seeds, transitions = [], []
    for last, source in number.items():
        weight = prod((gain(reduction(last[:size])) for size in range(1, k)), start=ONE)
        seeds.append(Seed(source, (0,) * k, weight))
        for gap in range(k):
            entries = reduction([*last, gap + 0.5])
            interleaving = interleavings.appended(entries, k - 1, k - 1)
            target = number[reduction(entries[1:])]
            transitions.append(Transition(source, target, interleaving, gain(entries)))
    states = tuple(State(k - 1, (Ending(p, p.steps, tuple(range(k - 1))),)) for p in number)
    return System("positive", states, tuple(seeds), tuple(transitions))
