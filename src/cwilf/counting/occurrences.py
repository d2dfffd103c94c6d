"""Count permutations by their occurrences: none, exactly r, or any number."""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from math import factorial
from typing import TYPE_CHECKING, NamedTuple

from cwilf.counting import queries
from cwilf.counting.question import Question
from cwilf.counting.totals import Polynomial, totals
from cwilf.errors import InputError, excerpt
from cwilf.patterns import brute
from cwilf.patterns.orders import AnyMember
from cwilf.patterns.query import Query
from cwilf.patterns.sets import PatternSet
from cwilf.systems.weight import ONE, ZERO, T, Weight
from cwilf.work import costs
from cwilf.work.jobs import Estimate
from cwilf.work.runner import Runner

if TYPE_CHECKING:
    from cwilf.formulas.symbolic import Expression

Triangle = tuple[tuple[int, ...], ...]  # by length, then by power, with no zeros at the end
_RESTRICTED_TEST = 20  # plain tests of a window, in the time of one that a restriction needs


class Counted(NamedTuple):
    method: str
    terms: tuple[int, ...]


def _query(subject: PatternSet | Query) -> Query:
    return subject if isinstance(subject, Query) else Query(subject)


def count(
    subject: PatternSet | Query, n: int, exactly: int, method: str, runner: Runner
) -> Counted:
    """The permutations of each length up to n that have exactly so many occurrences.

    >>> count(Query.of("132"), 5, 1, "auto", Runner()).terms
    (0, 0, 0, 1, 8, 54)
    """
    return count_between(_query(subject), n, exactly, exactly, method, runner)


def count_between(
    query: Query, n: int, least: int, most: int | None, method: str, runner: Runner
) -> Counted:
    """The permutations of each length up to n with from `least` to `most` occurrences."""
    if method == "brute":
        return Counted(method, _by_brute_force(query, n, least, most, runner))
    if most is None:  # all permutations, less those with fewer occurrences
        method, fewer = count_between(query, n, 0, max(least - 1, 0), method, runner)
        pairs = zip(queries.all_permutations(query, n, runner), fewer, strict=True)
        return Counted(method, tuple(every - few if least else every for every, few in pairs))
    question = queries.in_all(query, T if most else ZERO)
    question = replace(question, method=method, expansion=(0, most) if most else None)
    method, rows = queries.answer(query, question, n, runner)
    keys = [(r,) for r in range(least, most + 1)] if most else [()]
    return Counted(method, tuple(sum(int(row.get(key, 0)) for key in keys) for row in rows))


def _by_brute_force(
    query: Query, n: int, least: int, most: int | None, runner: Runner
) -> tuple[int, ...]:
    def estimate(n: int) -> Estimate:
        tests = len(query.plain) if query.plain else _RESTRICTED_TEST * (len(query.windows) + 1)
        windows = n * tests * factorial(n)
        return Estimate("brute", costs.START + costs.BRUTE_WINDOW * windows, costs.PROCESS_BYTES)

    def counted(m: int) -> int:
        if query.plain:
            rows = [(sum(k), c) for k, c in brute.joint(query.plain.distinct().members, m).items()]
        else:
            rows = list(brute.by_occurrences(query, m).items())
        return sum(c for r, c in rows if least <= r and (most is None or r <= most))

    brute.check_length(n)
    runner.admit(estimate, n).without_units()
    return tuple(map(counted, range(n + 1)))


def distribution(
    subject: PatternSet | Query, n: int, method: str, runner: Runner, first: int = 0
) -> Triangle:
    """The permutations of each length from `first` to n, by their number of occurrences.

    >>> distribution(Query.of("12"), 4, "auto", Runner(), first=3)
    ((1, 4, 1), (1, 11, 11, 1))
    """
    query = _query(subject)
    question = replace(queries.in_all(query, T), method=method, variables=1, first=first)
    return _triangle(queries.answer(query, question, n, runner).rows[first:])


def clusters(patterns: PatternSet, n: int, runner: Runner) -> Triangle:
    """The clusters of each length up to n, by their number of marked occurrences.

    >>> clusters(Query.of("123").as_set("clusters"), 5, Runner())[5]
    (0, 0, 1, 1)
    """
    # An occurrence of weight t + 1 brings the factor t where it is marked.
    question = Question(dict.fromkeys(patterns.condensed(), T + ONE), variables=1, clusters=True)
    return _triangle(totals(question, n, runner).rows)


def joint(
    query: Query, n: int, method: str, runner: Runner, first: int = 0
) -> list[dict[tuple[int, ...], int]]:
    """The permutations of each length from `first` to n, by the occurrences of each member.

    >>> joint(Query.of("12 21"), 3, "auto", Runner(), first=3)
    [{(0, 2): 1, (1, 1): 4, (2, 0): 1}]
    """
    weights = {member: Weight.variable(i) for i, member in enumerate(query.members)}
    question = replace(queries.each(query, weights), method=method, variables=len(weights))
    rows = queries.answer(query, replace(question, first=first if weights else 0), n, runner).rows
    return [{key: int(row[key]) for key in sorted(row)} for row in rows[first:]]


def enumerator(
    values: Mapping[AnyMember, object], n: int, method: str, runner: Runner
) -> "list[Expression]":
    """P_0, ..., P_n in SymPy, where an occurrence of each member weighs its value."""
    import sympy

    def exact(value: object) -> "Expression":
        if isinstance(value, str) and value.isidentifier():
            return sympy.Symbol(value)
        if isinstance(value, int | Fraction):
            return sympy.Rational(value.numerator, value.denominator)
        if isinstance(value, sympy.Expr) and not value.has(sympy.Float):
            return value
        raise InputError(
            f"{excerpt(value)} is no exact weight: give an integer, a Fraction, a name or a "
            "SymPy expression."
        )

    given = {member: exact(value) for member, value in values.items()}
    symbols = list(dict.fromkeys(v for v in given.values() if not v.is_Rational))
    ratios = list(dict.fromkeys(v for v in given.values() if v.is_Rational and not v.is_Integer))
    weights = {
        m: Weight.constant(int(v)) if v.is_Integer else Weight.variable((symbols + ratios).index(v))
        for m, v in given.items()
    }
    question = replace(
        queries.each(Query.of(list(weights)), weights),
        method=method,
        variables=len(symbols),
        rationals=tuple(Fraction(r.p, r.q) for r in ratios),
    )
    return [
        sympy.Add(
            *(
                sympy.Mul(
                    sympy.Rational(int(c.numerator), int(c.denominator)), *map(pow, symbols, key)
                )
                for key, c in row.items()
            )
        )
        for row in totals(question, n, runner).rows
    ]


def _triangle(rows: list[Polynomial]) -> Triangle:
    return tuple(
        tuple(int(row.get((r,), 0)) for r in range(max(row, default=(-1,))[0] + 1)) for row in rows
    )
