"""Check a whole classification: its classes cover all sets, hold together, and differ."""

from collections.abc import Hashable, Sequence
from itertools import pairwise
from math import comb, factorial

from cwilf.checker.equivalence import check_link, overlap_profile
from cwilf.checker.faults import Budget, Steps, require
from cwilf.checker.sets import read_set
from cwilf.checker.shapes import ClassData, ClassificationData, EndingData, SystemData
from cwilf.checker.system import System
from cwilf.patterns.pattern import reduction
from cwilf.patterns.sets import SYMMETRIES, PatternSet

# The keys of a class that say how fast it grows and where it stands, which is no part of the claim.
UNCHECKED = (
    "growth",
    "growth_bounds",
    "growth_status",
    "amplitude",
    "certified",
    "ranked_by",
    "differs_at",
)


def check_classification(data: ClassificationData, steps: Steps, budget: Budget) -> None:
    """Fail unless the two bounds on the number of classes are proved."""
    classes = data["classes"]
    with steps.of("the classes cover all sets"):
        members = [[read_set(names) for names in c["members"]] for c in classes]
        everything = [member for row in members for member in row]
        length, size = data["length"], data["size"]
        shapes = {(len(m), len(m.patterns), len(p)) for m in everything for p in m}
        require(shapes == {(size, size, length)}, "a member is of another kind")
        # The first test keeps the binomial coefficient small enough to compute.
        whole = length <= 12 and len(everything) == comb(factorial(length), size)
        require(whole and len(set(everything)) == len(everything), "a set is missing or repeated")
    with steps.of("the links join each part"):
        for rank, (c, row) in enumerate(zip(classes, members, strict=True), 1):
            _check_class(c, row, rank, budget)
    with steps.of("the terms of the classes differ, counted again"):
        latest = _check_terms(classes, data["n"], budget)
    with steps.of("bounds"):
        bounds = len(classes), sum(len(c["parts"]) for c in classes), latest
        claimed = data["lower_bound"], data["upper_bound"], data["separated_by"]
        require(claimed == bounds, "they are not those of the classes")


def _orbit(member: PatternSet) -> Hashable:
    """Sets with the same value here are strongly equivalent, by symmetry or by their overlaps."""
    images = [member.image(symmetry) for symmetry in SYMMETRIES]
    if len(member) > 1:
        return frozenset(images)
    return min(overlap_profile(image.patterns[0]) for image in images)


def _check_class(data: ClassData, members: list[PatternSet], rank: int, budget: Budget) -> None:
    require(members and data["parts"], f"class {rank} is empty")
    orbit = {member: _orbit(member) for member in members}
    part = {value: value for value in orbit.values()}  # a representative of each orbit's part
    for join in data["joins"]:
        link = join["link"]
        ends = list(zip((join["start"], link["to"]), link["symmetries"], strict=True))
        check_link(link, read_set(*ends[0]), read_set(*ends[1]), join["strong"], budget)
        old, new = (part[orbit[read_set(names)]] for names, _ in ends)
        part = {key: new if value == old else value for key, value in part.items()}
    named = {part[orbit[read_set(names)]] for names in data["parts"]}
    require(len(named) == len(data["parts"]), f"class {rank} names one part twice")
    require(named == set(part.values()), f"class {rank} has a member in none of its parts")
    require(data["proved"] == (len(data["parts"]) == 1), f"class {rank} has the wrong status")
    strong = data["proved"] and all(join["strong"] for join in data["joins"])
    require(strong or data["strong"] != "proved", f"class {rank} is not shown strongly equivalent")


def _check_terms(classes: Sequence[ClassData], n: int, budget: Budget) -> int:
    """Count each part as far as it takes to tell its class from all others. Return the farthest.

    In the order of their terms, the class that agrees longest with a given one stands beside it.
    """
    require(all(len(c["terms"]) == n + 1 for c in classes), "a class has the wrong number of terms")
    ordered, needed = sorted(classes, key=lambda c: c["terms"]), [0] * len(classes)
    for i, (first, second) in enumerate(pairwise(ordered)):
        pairs = enumerate(zip(first["terms"], second["terms"], strict=True))
        parting = [m for m, (a, b) in pairs if a != b]
        require(parting, "two classes have the same terms")
        needed[i], needed[i + 1] = max(needed[i], parting[0]), parting[0]
    for c, last in zip(ordered, needed, strict=True):
        for part in map(read_set, c["parts"]):
            system = System(_cluster_system(part), part, budget, avoidance=True)
            system.check_transitions()
            counts = list(map(str, system.counts(last)))
            require(counts == c["terms"][: last + 1], f"a term of {part} is wrong")
    return max(needed)


def _cluster_system(patterns: PatternSet) -> SystemData:
    """The plainest system of the avoiders: it tracks all that a later occurrence can share."""
    members = patterns.patterns
    tracked = {
        p: max((size for q in members for size in p.overlaps(q)), default=0) for p in members
    }
    ending = {p: reduction(p[len(p) - tracked[p] :]) for p in members}
    states = list(dict.fromkeys(ending.values()))
    data: SystemData = {"method": "cluster", "states": [], "seeds": [], "transitions": []}
    for source, last in enumerate(states):
        endings: list[EndingData] = [{"entries": list(last), "steps": "", "marked": sorted(last)}]
        data["states"].append({"name": "g", "gaps": [None] * (len(last) + 1), "endings": endings})
        for q in members:
            for size in range(1, len(last) + 1):
                if reduction(last[-size:]) == reduction(q[:size]):
                    interleaving = _interleaving(last, size, q, tracked[q])
                    target = states.index(ending[q])
                    data["transitions"].append(
                        {"source": source, "target": target, "word": interleaving, "weight": "-1"}
                    )
    for p in members:
        ranks = [0, *sorted(p[len(p) - tracked[p] :]), len(p) + 1]
        gaps = [b - a - 1 for a, b in pairwise(ranks)]
        data["seeds"].append({"state": states.index(ending[p]), "gaps": gaps, "weight": "-1"})
    return data


def _interleaving(last: Sequence[int], size: int, pattern: Sequence[int], tracked: int) -> str:
    shared, passed, interleaving = iter(sorted(last[-size:])), 0, ""
    for position in sorted(range(len(pattern)), key=pattern.__getitem__):
        kept = position >= len(pattern) - tracked
        if position < size:
            rank = next(shared)
            interleaving, passed = interleaving + "x" * (rank - passed - 1) + "OK"[kept], rank
        else:
            interleaving += "nN"[kept]
    return interleaving + "x" * (len(last) - passed)
