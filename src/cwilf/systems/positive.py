"""The positive method: a transition appends one entry to a permutation."""

from collections.abc import Callable
from itertools import permutations
from math import prod

from cwilf import limits
from cwilf.errors import LimitError
from cwilf.patterns.pattern import Pattern, reduction
from cwilf.patterns.sets import PatternSet
from cwilf.patterns.steps import StepWord
from cwilf.systems import interleavings
from cwilf.systems.system import Ending, Seed, State, System, Transition, Weights
from cwilf.systems.weight import ONE, Weight

Memory = tuple[Pattern, str]  # the last entries and the last steps


def positive_system(weights: Weights) -> System:
    """The system that remembers only what can begin an occurrence.

    Step words are matched on the steps alone, so by themselves they need one mark: the last entry.
    """
    members = PatternSet(weights)
    prefixes = {reduction(p[:size]) for p in members.patterns for size in range(1, len(p))}
    starts = {word[:size] for word in members.step_words for size in range(len(word))}

    def remember(entries: Pattern, steps: str) -> Memory:
        suffixes = (reduction(entries[i:]) for i in range(len(entries) - 1))
        return (
            next((s for s in suffixes if s in prefixes), Pattern([1])),
            next((steps[i:] for i in range(len(steps)) if steps[i:] in starts), ""),
        )

    return _explore(weights, [Pattern([1])], remember)


def full_positive_system(weights: Weights) -> System:
    """The system with a state for each of the (k-1)! orders of the last k-1 entries."""
    k = max(PatternSet(weights).length, 2)
    if k > limits.FULL_POSITIVE_LENGTH:
        raise LimitError(
            "The full positive system is written for patterns of length at most "
            f"{limits.FULL_POSITIVE_LENGTH}."
        )

    def remember(entries: Pattern, steps: str) -> Memory:
        last = reduction(entries[1 - k :])
        return last, last.steps

    return _explore(weights, list(map(Pattern, permutations(range(1, k)))), remember)


def _explore(
    weights: Weights, beginnings: list[Pattern], remember: Callable[[Pattern, str], Memory]
) -> System:
    lengths = {len(member) for member in weights if isinstance(member, Pattern)}
    step_words = [member for member in weights if isinstance(member, StepWord)]
    number: dict[Memory, int] = {}
    found: list[Memory] = []

    def gain(entries: Pattern, steps: str) -> Weight:
        ends = [weights.get(reduction(entries[-k:]), ONE) for k in lengths if k <= len(entries)]
        return prod(ends + [weights[w] for w in step_words if steps.endswith(w)], start=ONE)

    def state_of(memory: Memory) -> int:
        if memory not in number:
            number[memory] = len(found)
            found.append(memory)
        return number[memory]

    seeds = []
    for first in beginnings:
        parts = (reduction(first[: i + 1]) for i in range(len(first)))
        if weight := prod((gain(part, part.steps) for part in parts), start=ONE):
            seeds.append(Seed(state_of((first, first.steps)), (0,) * (len(first) + 1), weight))
    transitions = []
    for source, (last, steps) in enumerate(found):  # `found` grows as it is read
        for rank in range(len(last) + 1):
            entries = reduction([2 * value for value in last] + [2 * rank + 1])
            longer = steps + ("U" if rank >= last[-1] else "D")
            if weight := gain(entries, longer):
                memory = remember(entries, longer)
                word = interleavings.appended(entries, len(last), len(memory[0]))
                transitions.append(Transition(source, state_of(memory), word, weight))
    states = tuple(State(len(p), (Ending(p, s, tuple(range(len(p)))),)) for p, s in found)
    return System("positive", states, tuple(seeds), tuple(transitions))
