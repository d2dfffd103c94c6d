"""Choose the method and the symmetry that give the simplest functional equations."""

from collections.abc import Iterator, Sequence

from cwilf.counting.choice import derive
from cwilf.equations.functional import Functional
from cwilf.patterns.sets import SYMMETRIES, PatternSet
from cwilf.systems import words
from cwilf.systems.weight import T

_MANY = 200  # transitions, past which no symmetry gives equations that a person would read


def by_simplicity(patterns: PatternSet, methods: Sequence[str]) -> list[tuple[str, Functional]]:
    """The reduced equations for each symmetry and method, the simplest first."""
    return sorted(_candidates(patterns, methods), key=lambda pair: complexity(pair[1]))


def _candidates(patterns: PatternSet, methods: Sequence[str]) -> Iterator[tuple[str, Functional]]:
    images = {patterns.image(symmetry): symmetry for symmetry in reversed(SYMMETRIES)}
    for method in methods:
        for symmetry in sorted(images.values(), key=SYMMETRIES.index):
            system = derive(dict.fromkeys(patterns.condensed(), T), method, symmetry)
            yield symmetry, Functional(system)
            if len(system.transitions) > _MANY:
                break


def complexity(functional: Functional) -> tuple[int, bool, int, int]:
    system = functional.system
    derivatives = sum(
        sum(span.fills)
        for t in system.transitions
        for span in words.spans(t.word)
        if any(system.invariants[t.source][i] is None for i in span.gaps)
    )
    no_recurrence = system.method == "positive" or system.axes > 0
    return system.axes, no_recurrence, functional.size, derivatives
