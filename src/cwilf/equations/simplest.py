"""Choose the method and the symmetry that give the simplest functional equations.

A set, its reverse and their complements have the same counts, but not the same equations. For 1423
the reverse 3241 needs one catalytic variable, and the pattern itself two:

>>> from cwilf.patterns.parse import parse
>>> [(o.symmetry, o.functional.system.axes) for o in by_simplicity(parse("1423"), ["cluster"])]
[('reverse', 1), ('reverse-complement', 1), ('identity', 2), ('complement', 2)]
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from cwilf.counting import choice
from cwilf.equations.functional import Functional
from cwilf.patterns.sets import SYMMETRIES, PatternSet, weight_name
from cwilf.systems.cluster import cluster_system
from cwilf.systems.interleavings import spans
from cwilf.systems.positive import full_positive_system
from cwilf.systems.system import span_size
from cwilf.systems.weight import T, Weight
from cwilf.work import costs
from cwilf.work.runner import Runner

_MANY_TRANSITIONS = 200  # past it, no other symmetry gives equations that a person would read


class Option(NamedTuple):
    """The equations of one symmetric image of a set."""

    symmetry: str
    functional: Functional


class Complexity(NamedTuple):
    """What makes equations hard to use, the worst first."""

    catalytic_variables: int
    gives_no_ode: bool  # as only a cluster system with no catalytic variable does at once
    terms: int
    derivatives: int


def provable_methods(patterns: PatternSet) -> list[str]:
    """The methods that a theorem may use: clusters only if no pattern contains another."""
    methods = choice.methods(patterns.condensed(), "auto")
    if "cluster" in methods and len((whole := patterns.expanded()).minimal()) < len(whole):
        return ["positive"]
    return methods


def chosen(patterns: PatternSet, method: str, full: bool) -> Option:
    """The equations that `equation` gives: the simplest, or those in `full`."""
    methods = choice.methods(patterns.condensed(), method)
    weights = dict.fromkeys(patterns.condensed(), T)
    if not full:
        preferred = ["cluster"] if "cluster" in methods and not patterns.step_words else methods
        symmetry, functional = by_simplicity(patterns, preferred)[0]
    elif "cluster" in methods:
        symmetry, functional = "identity", Functional(cluster_system(weights, full=True), full=True)
    else:
        symmetry, functional = "identity", Functional(full_positive_system(weights), full=True)
    return Option(symmetry, functional.within_limit())


def in_all_weights(patterns: PatternSet) -> Functional:
    """The full positive equations, with a variable for each of the patterns."""
    system = full_positive_system({p: Weight.variable(i) for i, p in enumerate(patterns)})
    return Functional(system, True, list(map(weight_name, patterns)))


def admit(letters: int, runner: Runner) -> None:
    """Estimate, or refuse, the writing of equations with so many `Functional.letters`."""
    runner.admit_step(
        "a derivation", letters * costs.EQUATION_LETTER, letters * costs.EQUATION_LETTER_BYTES
    )


def by_simplicity(patterns: PatternSet, methods: Sequence[str]) -> list[Option]:
    """The reduced equations for each symmetry and method, the simplest first."""
    return sorted(_options(patterns, methods), key=lambda option: complexity(option.functional))


def _options(patterns: PatternSet, methods: Sequence[str]) -> Iterator[Option]:
    images = {patterns.image(symmetry): symmetry for symmetry in reversed(SYMMETRIES)}
    for method in methods:
        for symmetry in sorted(images.values(), key=SYMMETRIES.index):
            system = choice.derive(dict.fromkeys(patterns.condensed(), T), method, symmetry)
            yield Option(symmetry, Functional(system))
            if len(system.transitions) > _MANY_TRANSITIONS:
                break


def complexity(functional: Functional) -> Complexity:
    """The key by which equations are sorted."""
    system = functional.system
    derivatives = sum(
        sum(span.untracked)
        for t in system.transitions
        for span in spans(t.interleaving)
        if span_size(span, system.invariants[t.source]) is None
    )
    gives_no_ode = system.method == "positive" or system.axes > 0
    return Complexity(system.axes, gives_no_ode, functional.size, derivatives)
