"""Turn what a user asks about into a question for the evaluators."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import accumulate

from cwilf.counting.choice import avoiding
from cwilf.counting.question import Question
from cwilf.counting.totals import Totals, totals
from cwilf.errors import InputError
from cwilf.patterns.orders import AnyMember
from cwilf.patterns.query import Query, Window, window_of
from cwilf.patterns.sets import Member, PatternSet
from cwilf.systems.weight import ZERO, Weight
from cwilf.work.runner import Runner


def _restricted(query: Query, windows: Mapping[Window, Weight]) -> Question:
    from cwilf.systems.restricted import Restriction

    forbidden = dict.fromkeys(query.avoided.windows if query.avoided else (), ZERO)
    weights = {**windows, **forbidden}
    return Question({}, restriction=Restriction(weights, query.steps, query.cyclic, query.cyclic))


def _plain_sets(query: Query) -> tuple[PatternSet, PatternSet] | None:
    """The counted and the avoided members, if the query needs nothing but these two sets."""
    counted = replace(query, avoided=None).plain
    avoided = query.avoided.plain if query.avoided else PatternSet(())
    return None if counted is None or avoided is None else (counted, avoided)


def _forbidding(avoided: PatternSet) -> dict[Member, Weight]:
    return dict.fromkeys(avoided.condensed().minimal(), ZERO)


def in_all(query: Query, weight: Weight) -> Question:
    """The question in which each occurrence has this weight."""
    if (sets := _plain_sets(query)) is None:
        return _restricted(query, dict.fromkeys(query.windows, weight))
    counted, avoided = sets
    if weight == ZERO:
        return Question(avoiding(PatternSet([*counted, *avoided]).condensed()))
    return Question(dict.fromkeys(counted.condensed(), weight) | _forbidding(avoided))


def each(query: Query, weights: Mapping[AnyMember, Weight]) -> Question:
    """The question in which each member has its own weight. A window that matches two gets both."""
    if query.only:
        raise InputError(
            "With --only an occurrence is none of the patterns, so they have no counts of their "
            "own."
        )
    if (sets := _plain_sets(query)) is None:
        return _restricted(query, {window_of(member): w for member, w in weights.items()})
    counted, avoided = sets
    return Question(
        {member: weights[member] for member in counted if member in weights} | _forbidding(avoided)
    )


def answer(query: Query, question: Question, n: int, runner: Runner) -> Totals:
    """The totals up to n of a question that was made from this query."""
    method, rows = totals(question, n, runner)
    # The system counts each cycle once, and a cycle of m entries is m permutations.
    if query.cyclic and not query.up_to_rotation:
        rows = [{key: c * max(m, 1) for key, c in row.items()} for m, row in enumerate(rows)]
    return Totals(method, rows)


def all_permutations(query: Query, n: int, runner: Runner) -> list[int]:
    """The number of permutations that the query admits, at each length."""
    if query.steps or query.avoided:
        unweighted = replace(query, members=PatternSet(()), only=False)
        rows = answer(unweighted, in_all(unweighted, ZERO), n, runner).rows
        return [int(row.get((), 0)) for row in rows]
    factors = (m - 1 if query.up_to_rotation and m > 1 else m for m in range(1, n + 1))
    return list(accumulate(factors, int.__mul__, initial=1))
