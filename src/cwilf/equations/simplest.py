"""Choose the method and the symmetry that give the simplest functional equations."""

from collections.abc import Iterator, Sequence

from cwilf.counting import choice
from cwilf.equations.functional import Functional
from cwilf.patterns.sets import SYMMETRIES, PatternSet, weight_name
from cwilf.systems import interleavings
from cwilf.systems.cluster import cluster_system
from cwilf.systems.positive import full_positive_system
from cwilf.systems.weight import T, Weight
from cwilf.work import costs
from cwilf.work.runner import Runner

_MANY = 200  # transitions, past which no symmetry gives equations that a person would read


def provable_methods(patterns: PatternSet) -> list[str]:
    """The proof by clusters is written for sets in which no pattern contains another."""
    found = choice.methods(patterns.condensed(), "auto")
    if "cluster" in found and len((whole := patterns.expanded()).minimal()) < len(whole):
        return ["positive"]
    return found


def chosen(patterns: PatternSet, method: str, full: bool) -> tuple[str, Functional]:
    """The symmetry and the equations that `equation` gives: the simplest, or those in `full`."""
    methods = choice.methods(patterns.condensed(), method)
    if not full:
        preferred = ["cluster"] if "cluster" in methods and not patterns.step_words else methods
        return by_simplicity(patterns, preferred)[0]
    weights = dict.fromkeys(patterns.condensed(), T)
    if "cluster" in methods:
        return "identity", Functional(cluster_system(weights, full=True), full=True)
    return "identity", Functional(full_positive_system(weights), full=True)


def in_all_weights(patterns: PatternSet) -> Functional:
    """The full positive equations, with a variable for each of the patterns."""
    system = full_positive_system({p: Weight.variable(i) for i, p in enumerate(patterns)})
    return Functional(system, True, list(map(weight_name, patterns)))


def admit(letters: int, runner: Runner) -> None:
    """Estimate, or refuse, the writing of equations of this size."""
    runner.admit_step(
        "a derivation", letters * costs.EQUATION_LETTER, letters * costs.EQUATION_LETTER_BYTES
    )


def by_simplicity(patterns: PatternSet, methods: Sequence[str]) -> list[tuple[str, Functional]]:
    """The reduced equations for each symmetry and method, the simplest first."""
    return sorted(_candidates(patterns, methods), key=lambda pair: complexity(pair[1]))


def _candidates(patterns: PatternSet, methods: Sequence[str]) -> Iterator[tuple[str, Functional]]:
    images = {patterns.image(symmetry): symmetry for symmetry in reversed(SYMMETRIES)}
    for method in methods:
        for symmetry in sorted(images.values(), key=SYMMETRIES.index):
            system = choice.derive(dict.fromkeys(patterns.condensed(), T), method, symmetry)
            yield symmetry, Functional(system)
            if len(system.transitions) > _MANY:
                break


def complexity(functional: Functional) -> tuple[int, bool, int, int]:
    system = functional.system
    derivatives = sum(
        sum(span.untracked)
        for t in system.transitions
        for span in interleavings.spans(t.interleaving)
        if any(system.invariants[t.source][i] is None for i in span.gaps)
    )
    no_recurrence = system.method == "positive" or system.axes > 0
    return system.axes, no_recurrence, functional.size, derivatives
