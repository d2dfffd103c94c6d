"""The strongly connected components of a step automaton, which hold the poles of F.

A state whose future is the complement of another's is its mirror image: what follows a last value x
in one is what follows 1 - x in the other. So the two are folded into one. That removes poles that F
does not have, such as the one at -pi/2 of the alternating permutations.
"""

from collections.abc import Container, Sequence
from typing import NamedTuple

from cwilf.errors import LimitError
from cwilf.growth.recurrent import period
from cwilf.systems.automata import Arrow, StepAutomaton, explore
from cwilf.systems.graphs import cycles, reached
from cwilf.systems.weight import ONE, ZERO, Weight


class Component(NamedTuple):
    """A strongly connected component of the folded automaton."""

    orbits: list[tuple[int, ...]]  # each state with its mirror image, if it has one
    period: int  # of the lengths of its cycles
    turns: bool  # it has a cycle with both an ascent and a descent
    states: frozenset[int]  # one component of the automaton before the folding
    later: set[tuple[int, ...]]  # the orbits that it leads to


def _words(
    automaton: StepAutomaton, start: frozenset[int], within: Container[int], letters: str
) -> StepAutomaton:
    """The smallest automaton of the words from some states. With the letters DU, mirrored."""

    def follow(states: frozenset[int], letter: str) -> tuple[frozenset[int], Weight]:
        wanted = letters["UD".index(letter)]
        arrows = (arrow for state in states for arrow in automaton.arrows[state])
        later = frozenset(t for own, t, _ in arrows if own == wanted and t in within)
        return later, ONE if later else ZERO

    return explore(start, follow, lambda states: any(automaton.accepts[s] for s in states))


def components(automaton: StepAutomaton) -> tuple[list[Component], int]:
    """The folded components that hold a cycle, and the number of folded states."""
    arrows, states = automaton.arrows, range(len(automaton.arrows))
    futures = {_words(automaton, frozenset([s]), states, "UD"): s for s in states}
    mirrors = (futures.get(_words(automaton, frozenset([s]), states, "DU"), s) for s in states)
    orbit = [tuple(sorted({s, mirror})) for s, mirror in zip(states, mirrors, strict=True)]
    successors = {o: [orbit[t] for _, t, _ in arrows[o[0]]] for o in orbit}
    unfolded, folded = cycles({s: [t for _, t, _ in arrows[s]] for s in states}), []
    for orbits in cycles(successors):
        inside = ((a, b) for a in orbits for b in successors[a] if b in orbits)
        own = frozenset(next(c for c in unfolded if orbit[min(c)] in orbits))
        turns = len({letter for s in own for letter, t, _ in arrows[s] if t in own}) > 1
        later = reached(successors, orbits) - orbits
        folded.append(Component(sorted(orbits), period(inside), turns, own, later))
    return folded, len(successors)


def are_alike(automaton: StepAutomaton, first: Component, second: Component) -> bool:
    """Whether they read the same words, up to a symmetry. Then they grow at the same rate."""
    states = range(len(automaton.arrows))
    forward = automaton._replace(accepts=(True,) * len(states))
    turned = [(t, Arrow(own, s, w)) for s in states for own, t, w in automaton.arrows[s]]
    backward = forward._replace(
        arrows=tuple(tuple(arrow for t, arrow in turned if t == s) for s in states)
    )
    try:
        return _words(forward, first.states, first.states, "UD") in (
            _words(way, second.states, second.states, letters)
            for way in (forward, backward)
            for letters in ("UD", "DU")
        )
    except LimitError:
        return False


def longest_chain(some: Sequence[Component]) -> int:
    """The most of these that one walk passes through."""
    lengths: list[tuple[Component, int]] = []
    for component in sorted(some, key=lambda c: len(c.later) + len(c.orbits)):
        after = (length for other, length in lengths if other.orbits[0] in component.later)
        lengths.append((component, 1 + max(after, default=0)))
    return max(length for _, length in lengths)
