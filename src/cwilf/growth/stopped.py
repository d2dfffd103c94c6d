"""Systems that stop at the first occurrence, and tell which patterns it is of.

Each member of a query has its own variable as its weight. A transition that completes an occurrence
then leads to a *stop*: a state that tracks nothing and that nothing leaves. Its grade tells which
members occur there.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from cwilf.patterns.pattern import Pattern, reduction
from cwilf.patterns.query import Query, window_of
from cwilf.patterns.sets import PatternSet
from cwilf.systems import interleavings
from cwilf.systems.cluster import overlap_interleaving
from cwilf.systems.graphs import Numbering
from cwilf.systems.reduction import reduce_system
from cwilf.systems.restricted import Restriction, restricted_system
from cwilf.systems.separators import with_fewest_tracked
from cwilf.systems.system import Seed, State, System, Transition, check_letters, graded
from cwilf.systems.weight import MINUS_ONE, ONE, Weight

Outcome = tuple[int, ...]  # the numbers of some members that occur at one draw
_STOP = State(0, ())


class Stopped(NamedTuple):
    """A system whose total of grade r > 0 is that of the stops with `outcomes[r]`."""

    plain: System  # before any entry is left pending
    system: System
    outcomes: Sequence[Outcome]  # the first is empty


def stopped_positive(query: Query) -> Stopped:
    """Grade 0 counts the avoiders, and the others what avoids the patterns up to its last entry.

    >>> from cwilf.evaluate.exact import evaluate
    >>> _, system, outcomes = stopped_positive(Query.of("21 132"))
    >>> sorted(zip(outcomes, evaluate(system, 3)))
    [((), [0, 1, 1, 1]), ((0,), [0, 0, 1, 1]), ((0, 1), [0, 0, 0, 1])]
    """
    windows = query.windows if query.only else list(map(window_of, query.members))
    weights = {window: Weight.variable(i) for i, window in enumerate(windows)}
    system, outcomes = restricted_system(Restriction(weights)), Numbering[Outcome]()
    stop = len(system.states)
    outcomes.number(())

    def grade(weight: Weight) -> Weight:
        ((outcome, _),) = weight.terms
        return _power(outcomes.number(outcome))

    seeds = [s if s.weight == ONE else Seed(stop, (1,), grade(s.weight)) for s in system.seeds]
    transitions = [
        t
        if t.weight == ONE
        else Transition(t.source, stop, _tracking_nothing(t.interleaving), grade(t.weight))
        for t in system.transitions
    ]
    states = (*system.states, _STOP)
    reduced = reduce_system(System("positive", states, tuple(seeds), tuple(transitions)))
    system = graded(reduced, 0, len(outcomes) - 1)
    return Stopped(system, system, list(outcomes))


def stopped_clusters(unnested: PatternSet, members: Sequence[PatternSet]) -> Stopped:
    """Clusters of `unnested`, with their signs, that go on into an occurrence of one member.

    The cluster may be empty. The member's pattern must hold no occurrence before its last entry.
    Grade 0 is not used.
    """
    links = unnested.expanded().patterns
    last_ones: dict[Pattern, Outcome] = defaultdict(tuple)
    for number, member in enumerate(members):
        for pattern in member.expanded().patterns:
            if not any(link.occurrences(pattern[:-1]) for link in unnested):
                last_ones[pattern] += (number,)
    outcomes = list(dict.fromkeys([(), *last_ones.values()]))
    beginnings = {reduction(p[:size]) for p in (*links, *last_ones) for size in range(1, len(p))}
    # A state is the longest end of the last occurrence that a later one can share.
    endings, stop = Numbering[Pattern](), reduction(())
    endings.number(stop)
    additions = [(p, stop, _power(outcomes.index(last_ones[p]))) for p in last_ones]
    for link in links:
        ends = (reduction(link[i:]) for i in range(1, len(link)))
        if ending := next((end for end in ends if end in beginnings), None):
            additions.append((link, ending, MINUS_ONE))
    seeds, following = [], defaultdict(list)
    for pattern, ending, weight in additions:
        tracked = {value - 1 for value in pattern[len(pattern) - len(ending) :]}
        gaps = interleavings.keep_gaps([0] * (len(pattern) + 1), tracked)
        seeds.append(Seed(endings.number(ending), gaps, weight))
        for size in range(1, len(pattern)):
            following[reduction(pattern[:size])].append((pattern, ending, weight))
    overlaps = [
        (source, last, size, addition)
        for source, last in enumerate(endings)
        for size in range(1, len(last) + 1)
        for addition in following[reduction(last[-size:])]
    ]
    check_letters(len(overlaps) * unnested.length)
    transitions = [
        Transition(
            source,
            endings.number(ending),
            overlap_interleaving(last, size, pattern, len(ending)),
            weight,
        )
        for source, last, size, (pattern, ending, weight) in overlaps
    ]
    states = tuple(State(len(ending), (), counted=ending == stop) for ending in endings)
    plain = reduce_system(System("cluster", states, tuple(seeds), tuple(transitions)))
    system, order = with_fewest_tracked(plain) or plain, len(outcomes) - 1
    return Stopped(graded(plain, 0, order), graded(system, 0, order), outcomes)


def _power(exponent: int) -> Weight:
    """t^exponent, which `graded` turns into a grade."""
    return Weight((((0,) * exponent, 1),))


def _tracking_nothing(interleaving: str) -> str:
    return interleavings.keep_target_entries(interleaving, ())
