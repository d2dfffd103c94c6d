"""Check the links of a proof that two sets are c-Wilf equivalent."""

from collections.abc import Hashable
from typing import Any

from cwilf.checker import posets
from cwilf.checker.algebra import Fault, require
from cwilf.checker.system import System
from cwilf.patterns.pattern import Pattern
from cwilf.patterns.sets import PatternSet


def overlap_profile(pattern: Pattern) -> Hashable:
    """Patterns with one profile have the same cluster posets (Nakamura; Khoroshkin and Shapiro)."""
    ends = ((*sorted(pattern[:i]), *sorted(pattern[-i:])) for i in pattern.overlaps())
    return len(pattern), *ends


def check_link(link: Any, first: PatternSet, second: PatternSet, strong: bool) -> None:
    """The sets are already turned by the symmetries that the link names."""
    if not strong:
        first, second = first.condensed().minimal(), second.condensed().minimal()
    if link["argument"] == "symmetry":
        require(first.condensed() == second.condensed(), "the sets are not the same")
    elif link["argument"] == "systems":
        systems = [
            System(d, p, not strong) for d, p in zip(link["systems"], (first, second), strict=True)
        ]
        for system in systems:
            system.check_rules()
        a, b = (
            (data["method"], *(sorted(map(str, part)) for part in (s.seeds, s.transitions)))
            for data, s in zip(link["systems"], systems, strict=True)
        )
        require(a == b, "the two systems are not the same")
    else:
        (p,), (q,) = first.expanded().patterns, second.expanded().patterns
        if link["argument"] == "overlaps":
            require(overlap_profile(p) == overlap_profile(q), "the overlaps differ")
        elif link["argument"] == "posets":
            require(posets.isomorphic(p, q), "the cluster posets are not shown isomorphic")
        else:
            raise Fault("the argument is unknown")
