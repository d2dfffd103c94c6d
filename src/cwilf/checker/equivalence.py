"""Check the links of a proof that two sets are c-Wilf equivalent."""

from itertools import pairwise

from cwilf.checker import posets
from cwilf.checker.faults import Budget, Fault, Steps, require
from cwilf.checker.segments import check_witness
from cwilf.checker.sets import by_brute_force, read_set
from cwilf.checker.shapes import EquivalenceData, LinkData
from cwilf.checker.system import System
from cwilf.patterns.pattern import Pattern
from cwilf.patterns.sets import PatternSet


def check_equivalence(
    data: EquivalenceData, steps: Steps, budget: Budget
) -> tuple[PatternSet, ...]:
    """Follow the chain of links from one set to the other, and return the two sets."""
    strong = data["strong"]
    with steps.of("patterns"):
        first, second = map(read_set, data["patterns"])
        require(
            data["status"] == "proved",
            "this comparison proves no equivalence, and only one that does is a certificate",
        )
        differs = data.get("differs_at") is not None
        differs |= strong and data.get("distribution_differs_at") is not None
        require(not differs, "it also says that they differ")
        require(0 < len(data["links"]) < 1000, "the chain is empty or too long")
        require(read_set(data["links"][-1]["to"]) == second, "the chain ends elsewhere")
    chain = pairwise([data["patterns"][0], *(link["to"] for link in data["links"])])
    for number, (link, ends) in enumerate(zip(data["links"], chain, strict=True), 1):
        with steps.of(f"link {number}"):
            a, b = (read_set(*pair) for pair in zip(ends, link["symmetries"], strict=True))
            check_link(link, a, b, strong, budget)
    with steps.of("brute force"):
        rows = zip(by_brute_force(first, budget), by_brute_force(second, budget), strict=False)
        for n, (x, y) in enumerate(rows):
            require(x == y if strong else x[0] == y[0], f"they differ at n = {n}")
    return first, second


def overlap_profile(pattern: Pattern) -> tuple[tuple[int, ...], ...]:
    """Patterns with one profile have the same cluster posets (Nakamura; Khoroshkin and Shapiro)."""
    ends = ((*sorted(pattern[:i]), *sorted(pattern[-i:])) for i in pattern.overlaps())
    return (len(pattern),), *ends


def check_link(
    link: LinkData, first: PatternSet, second: PatternSet, strong: bool, budget: Budget
) -> None:
    """Fail unless the link proves the two equivalent. Its symmetries are already applied."""
    for key, argument in (("systems", "systems"), ("tables", "runs"), ("cut", "runs")):
        require((key in link) == (link["argument"] == argument), "its witness is of another kind")
    if not strong:
        first, second = first.condensed().minimal(), second.condensed().minimal()
    if link["argument"] == "symmetry":
        require(first.condensed() == second.condensed(), "the sets are not the same")
    elif link["argument"] == "systems":
        systems = [
            System(d, p, budget, not strong)
            for d, p in zip(link["systems"], (first, second), strict=True)
        ]
        for system in systems:
            system.check_transitions()
        a, b = (
            (data["method"], *(sorted(map(str, part)) for part in (s.seeds, s.transitions)))
            for data, s in zip(link["systems"], systems, strict=True)
        )
        require(a == b, "the two systems are not the same")
    else:
        (p,), (q,) = first.expanded().patterns, second.expanded().patterns
        if link["argument"] == "overlaps":
            require(overlap_profile(p) == overlap_profile(q), "the overlaps differ")
        elif link["argument"] == "runs":
            check_witness(p, q, link["cut"], link["tables"], budget)
        elif link["argument"] == "posets":  # format 1 has it, with no witness
            require(posets.isomorphic(p, q), "the cluster posets are not shown isomorphic")
        else:
            raise Fault("the argument is unknown")
