"""Choose the cheapest system for a restricted question."""

from cwilf import limits
from cwilf.counting.choice import Choice, Recipe, batch_seconds, cheapest
from cwilf.errors import InputError, LimitError
from cwilf.evaluate.layout import network
from cwilf.patterns.pattern import Pattern
from cwilf.patterns.sets import SYMMETRIES, Member
from cwilf.systems.restricted import Restriction, restricted_system
from cwilf.systems.separators import with_fewest_tracked
from cwilf.systems.system import Weights
from cwilf.systems.weight import ONE, Weight

_WORTH_A_TRIAL = 0.05  # seconds of counting, below which no other system is derived
_FEW_PATTERNS = 120


def cheapest_restricted(
    restriction: Restriction, method: str, n: int, runs: int = 1, alone: bool = True
) -> Choice:
    """Windows that only stand for a few patterns may also be taken as those."""
    tried = []
    if weights := _as_patterns(restriction, method == "cluster"):
        tried.append(cheapest(weights, method, n, runs, alone))
    elif method == "cluster":
        raise InputError("The cluster method does not take --steps, --cyclic, ^ or $.")
    # Only a cycle has an entry that is known to be the least, so only there a complement differs.
    symmetries = SYMMETRIES if restriction.cyclic else SYMMETRIES[::2]
    for symmetry in symmetries[: 0 if method == "cluster" else 1 if restriction.steps else None]:
        if tried and min(batch_seconds(choice, n) for choice in tried) * runs < _WORTH_A_TRIAL:
            break
        try:
            system = restricted_system(restriction.image(symmetry))
        except LimitError:
            if not tried:
                raise
            break
        tried.append(Choice(Recipe("positive", symmetry), system, system, network(system)))
    best = min(tried, key=lambda choice: batch_seconds(choice, n))
    slow = best.plain is best.system and batch_seconds(best, n) * runs > 10 * _WORTH_A_TRIAL
    if slow and (fewer := with_fewest_tracked(best.plain)):
        tried.append(Choice(best.recipe, best.plain, fewer, network(fewer)))
    return min(tried, key=lambda choice: batch_seconds(choice, n))


def _as_patterns(restriction: Restriction, needed: bool) -> Weights | None:
    windows = restriction.windows
    if restriction.steps or restriction.cyclic or any(w.start or w.end for w in windows):
        return None
    weights: dict[Member, Weight] = {}
    try:
        for window, weight in windows.items():
            for member in window.members(limits.CLUSTER_SET_SIZE if needed else _FEW_PATTERNS):
                weights[member] = weights.get(member, ONE) * weight
    except LimitError:
        if needed:
            raise
        return None
    return weights or {Pattern([1]): ONE}
