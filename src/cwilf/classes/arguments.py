"""Find a proof that two sets are c-Wilf equivalent, which is that they have the same counts.

Four arguments are tried, from the cheapest: a symmetry; the overlap criterion of Nakamura
(Computational approaches to consecutive pattern avoidance in permutations, 2011) and of Khoroshkin
and Shapiro (Using homological duality in consecutive pattern avoidance, 2011); the comparability
graphs of `cwilf.classes.segments`; and equal reduced systems.
"""

from collections.abc import Hashable, Sequence
from functools import cached_property
from itertools import product
from typing import NamedTuple

from cwilf.classes.segments import RuleTable, witness
from cwilf.counting.choice import derive
from cwilf.equations.simplest import provable_methods
from cwilf.patterns.pattern import Pattern
from cwilf.patterns.sets import SYMMETRIES, PatternSet
from cwilf.systems.partition import refined
from cwilf.systems.system import System
from cwilf.systems.weight import ZERO, T

_THRESHOLDS = 4  # the least overlaps, each of which is tried as the threshold
_LONGEST_POSITIVE = 6  # past it, equal positive systems are too rare to pay for their derivation


class Link(NamedTuple):
    """The images of two sets under two symmetries are equivalent by an argument."""

    to: PatternSet
    symmetries: tuple[str, str]
    argument: str  # as certificates name it: symmetry, overlaps, runs (for segments) or systems
    systems: tuple[System, ...] = ()
    tables: tuple[RuleTable, ...] = ()
    threshold: int = 1  # clusters are split at their overlaps up to this size


class Join(NamedTuple):
    """A link from `start`, for the whole distribution if `strong`."""

    start: PatternSet
    strong: bool
    link: Link


class Linked(NamedTuple):
    """Some sets, grouped by the proofs between them."""

    components: list[list[int]]  # each holds the numbers of its sets
    joins: list[Join]


def overlap_profile(pattern: Pattern, overlaps: Sequence[int] = ()) -> tuple[tuple[int, ...], ...]:
    """What the overlap criterion compares: the length, and the end values of each overlap.

    >>> overlap_profile(Pattern([1, 3, 4, 2])), overlap_profile(Pattern([1, 4, 3, 2]))
    (((4,), (1, 2)), ((4,), (1, 2)))
    """
    sizes = overlaps or pattern.overlaps()  # a caller may know them from a symmetric pattern
    ends = ((*sorted(pattern[:i]), *sorted(pattern[-i:])) for i in sizes)
    return (len(pattern),), *ends


def core_of(patterns: PatternSet, strong: bool) -> PatternSet:
    """The set that an argument is about. Unless `strong`, it has no member that holds another."""
    return patterns.condensed() if strong else patterns.condensed().minimal()


class Candidate:
    """A set, and what the arguments need of it. Unless `strong`, only its avoiders matter."""

    def __init__(self, patterns: PatternSet, strong: bool) -> None:
        self.patterns, self.strong = patterns, strong
        core = core_of(patterns, strong)
        self.images = {symmetry: core.image(symmetry) for symmetry in SYMMETRIES}

    @cached_property
    def single(self) -> dict[str, Pattern]:
        """The images, if the set is one pattern."""
        return {
            s: image.expanded().patterns[0] for s, image in self.images.items() if image.size == 1
        }

    @cached_property
    def systems(self) -> dict[Hashable, tuple[str, System]]:
        """The reduced system of each image with its symmetry, under a key that equal ones share."""
        core = self.images["identity"]
        weights = dict.fromkeys(core, T if self.strong else ZERO)
        methods = provable_methods(core)[: 1 + (core.length <= _LONGEST_POSITIVE)]
        systems: dict[Hashable, tuple[str, System]] = {}
        for method, symmetry in product(methods, SYMMETRIES):
            system = _canonical(derive(weights, method, symmetry))
            systems[method, system.seeds, system.transitions] = symmetry, system
        return systems


def link(first: Candidate, second: Candidate) -> Link | None:
    """A proof that the two are equivalent. None proves nothing.

    >>> first, second = (PatternSet([Pattern(p)]) for p in [(1, 3, 4, 2), (1, 4, 3, 2)])
    >>> link(Candidate(first, True), Candidate(second, True)).argument
    'overlaps'
    """
    to = second.patterns
    for symmetry, image in second.images.items():
        if image == first.images["identity"]:
            return Link(to, ("identity", symmetry), "symmetry")
    if first.single and second.single:
        p = first.single["identity"]
        for symmetry, q in second.single.items():
            if overlap_profile(p) == overlap_profile(q):
                return Link(to, ("identity", symmetry), "overlaps")
        for threshold, (symmetry, q) in product(p.overlaps()[:_THRESHOLDS], second.single.items()):
            if (tables := witness(p, q, threshold)) is not None:
                return Link(to, ("identity", symmetry), "runs", tables=tables, threshold=threshold)
    for key, (ours, system) in first.systems.items():
        if key in second.systems:
            theirs, other = second.systems[key]
            return Link(to, (ours, theirs), "systems", (system, other))
    return None


def linked(sets: Sequence[PatternSet], strong: bool) -> Linked:
    """Link each set to one member of each earlier component, where a proof turns up."""
    candidates = [Candidate(patterns, strong) for patterns in sets]
    components: list[list[int]] = []
    joins = []
    for i, candidate in enumerate(candidates):
        merged = [i]
        for component in list(components):
            if proof := next(
                filter(None, (link(candidate, candidates[j]) for j in component)), None
            ):
                joins.append(Join(sets[i], strong, proof))
                components.remove(component)
                merged += component
        components.append(sorted(merged))
    return Linked(sorted(components), joins)


def _canonical(system: System) -> System:
    """Number the states by how they behave, so that equal systems look equal."""
    outgoing = system.outgoing

    def exits(state: int, blocks: Sequence[int]) -> Hashable:
        return tuple(sorted((blocks[t.target], t.interleaving, t.weight) for t in outgoing[state]))

    labels = [
        (state.tracked, *sorted(seed[1:] for seed in system.seeds if seed.state == i))
        for i, state in enumerate(system.states)
    ]
    blocks = refined(labels, [[t.target for t in row] for row in outgoing], exits)
    new = {old: i for i, old in enumerate(sorted(range(len(blocks)), key=blocks.__getitem__))}
    moved = (t._replace(source=new[t.source], target=new[t.target]) for t in system.transitions)
    return System(
        system.method,
        tuple(system.states[old] for old in new),
        tuple(sorted(seed._replace(state=new[seed.state]) for seed in system.seeds)),
        tuple(sorted(moved)),
    )
