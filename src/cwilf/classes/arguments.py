"""Find a proof that two sets are equivalent for every n."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import product
from typing import NamedTuple

from cwilf.classes.runs import RuleTable, witness
from cwilf.counting.choice import derive
from cwilf.equations.simplest import provable_methods
from cwilf.patterns.pattern import Pattern
from cwilf.patterns.sets import SYMMETRIES, PatternSet
from cwilf.systems.system import System
from cwilf.systems.weight import ZERO, T

_CUTS = 4  # the least overlaps, each of which is tried as the cut
_POSITIVE = 6  # past this length, equal positive systems are too rare to pay for their derivation


class Link(NamedTuple):
    """The images of two sets under two symmetries are equivalent by an argument."""

    to: PatternSet
    symmetries: tuple[str, str]
    argument: str  # symmetry, overlaps, runs or systems
    systems: tuple[System, ...] = ()
    tables: tuple[RuleTable, ...] = ()
    cut: int = 1  # clusters are cut at their overlaps up to this size


class Join(NamedTuple):
    """A link from `start`, for the whole distribution if `strong`."""

    start: PatternSet
    strong: bool
    link: Link


def overlap_profile(pattern: Pattern) -> tuple[tuple[int, ...], ...]:
    """The overlap criterion compares this: the first and the last values of each overlap."""
    ends = ((*sorted(pattern[:i]), *sorted(pattern[-i:])) for i in pattern.overlaps())
    return (len(pattern),), *ends


class Subject:
    """A set, and what the arguments need of it. Unless `strong`, only its avoiders matter."""

    def __init__(self, patterns: PatternSet, strong: bool) -> None:
        self.patterns, self.strong = patterns, strong
        core = patterns.condensed() if strong else patterns.condensed().minimal()
        self.images = {symmetry: core.image(symmetry) for symmetry in SYMMETRIES}

    @cached_property
    def single(self) -> dict[str, Pattern]:
        """The images, if the set is one pattern."""
        return {
            s: image.expanded().patterns[0] for s, image in self.images.items() if image.size == 1
        }

    @cached_property
    def systems(self) -> dict[Hashable, tuple[str, System]]:
        core = self.images["identity"]
        found: dict[Hashable, tuple[str, System]] = {}
        weights = dict.fromkeys(core, T if self.strong else ZERO)
        methods = provable_methods(core)
        for method, symmetry in product(methods[: 1 + (core.length <= _POSITIVE)], SYMMETRIES):
            system = _canonical(derive(weights, method, symmetry))
            found[method, system.seeds, system.transitions] = symmetry, system
        return found


def link(first: Subject, second: Subject) -> Link | None:
    to = second.patterns
    for symmetry, image in second.images.items():
        if image == first.images["identity"]:
            return Link(to, ("identity", symmetry), "symmetry")
    if first.single and second.single:
        for symmetry, q in second.single.items():
            if overlap_profile(first.single["identity"]) == overlap_profile(q):
                return Link(to, ("identity", symmetry), "overlaps")
        p = first.single["identity"]
        for cut, (symmetry, q) in product(p.overlaps()[:_CUTS], second.single.items()):
            if (tables := witness(p, q, cut)) is not None:
                return Link(to, ("identity", symmetry), "runs", tables=tables, cut=cut)
    for key, (a, system) in first.systems.items():
        if key in second.systems:
            b, other = second.systems[key]
            return Link(to, (a, b), "systems", (system, other))
    return None


def components(sets: Sequence[PatternSet], strong: bool) -> tuple[list[list[int]], list[Join]]:
    """The numbers of the sets, grouped by the links that are found, and those links."""
    subjects = [Subject(patterns, strong) for patterns in sets] if len(sets) > 1 else []
    groups: list[list[int]] = []
    joins = []
    for i in range(len(sets)):
        merged = [i]
        for group in list(groups):
            links = (link(subjects[i], subjects[j]) for j in group)
            if found := next(filter(None, links), None):
                joins.append(Join(sets[i], strong, found))
                groups.remove(group)
                merged += group
        groups.append(sorted(merged))
    return sorted(groups), joins


def _canonical(system: System) -> System:
    """Number the states by how they behave, so that equal systems look equal.

    A state's colour starts as its marks and seeds, and then takes in the colours of the states that
    it leads to, until no colour splits.
    """
    colours = [
        repr((state.tracked, sorted(seed[1:] for seed in system.seeds if seed.state == i)))
        for i, state in enumerate(system.states)
    ]
    count = 0
    while len(order := sorted(set(colours))) > count:
        count, rank = len(order), {colour: i for i, colour in enumerate(order)}
        numbers = [rank[colour] for colour in colours]
        colours = [
            repr(
                (
                    numbers[i],
                    sorted((numbers[t.target], t.interleaving, t.weight) for t in outgoing),
                )
            )
            for i, outgoing in enumerate(system.outgoing)
        ]
    old = sorted(range(len(colours)), key=colours.__getitem__)
    new = {state: i for i, state in enumerate(old)}
    moved = (t._replace(source=new[t.source], target=new[t.target]) for t in system.transitions)
    return replace(
        system,
        states=tuple(system.states[state] for state in old),
        seeds=tuple(sorted(seed._replace(state=new[seed.state]) for seed in system.seeds)),
        transitions=tuple(sorted(moved)),
    )
