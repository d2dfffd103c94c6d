"""An avoider is a walk through the positive system, and a choice of values along it."""

from functools import cache

from cwilf.counting import choice
from cwilf.patterns.query import Query
from cwilf.systems.restricted import Restriction, restricted_system
from cwilf.systems.system import System
from cwilf.systems.weight import ZERO


def system_of(query: Query, least_first: bool) -> System:
    """The system of the avoiders. All its weights are 1, and each transition appends one entry."""
    if query.plain:
        return choice.derive(choice.avoiding(query.plain), "positive")
    windows = dict.fromkeys(query.windows, ZERO)
    return restricted_system(Restriction(windows, query.steps, query.cyclic, least_first))


def has_avoider(query: Query, system: System, n: int) -> bool:
    """Whether one has length n. Any walk will do, as a new entry fits between any two others."""
    if not n:
        return query.admits(())
    states = frozenset(seed.state for seed in system.seeds)
    following = cache(lambda some: frozenset(t.target for s in some for t in system.outgoing[s]))
    for _ in range(n - 1):
        states = following(states)
    return any(system.states[state].counted for state in states)
