"""Count permutations by their occurrences: none, exactly r, or any number."""

from collections.abc import Mapping
from fractions import Fraction
from math import factorial
from types import MappingProxyType
from typing import Any

from cwilf.counting.choice import avoiding
from cwilf.counting.plan import Question
from cwilf.counting.results import Clusters, Counts, Distribution, JointDistribution
from cwilf.counting.totals import Polynomial, totals
from cwilf.errors import InputError, excerpt
from cwilf.patterns import brute
from cwilf.patterns.sets import Member, PatternSet
from cwilf.systems.weight import ONE, T, Weight
from cwilf.work.runner import Estimate, Runner


def count(patterns: PatternSet, n: int, exactly: int, method: str, runner: Runner) -> Counts:
    if method == "brute":
        brute.check_length(n)
        runner.admit(
            lambda n: Estimate("brute", 0.1 + 2e-7 * n * len(patterns) * factorial(n), 2**26), n
        )
        found = [brute.joint(patterns.distinct().members, m).items() for m in range(n + 1)]
        terms = (sum(c for key, c in row if sum(key) == exactly) for row in found)
        return Counts(patterns, method, exactly, tuple(terms))
    if exactly:
        question = Question(dict.fromkeys(patterns.condensed(), T), method, expansion=(0, exactly))
    else:
        question = Question(avoiding(patterns), method)
    method, rows = totals(question, n, runner)
    key = (exactly,) if exactly else ()
    return Counts(patterns, method, exactly, tuple(row.get(key, 0) for row in rows))


def distribution(patterns: PatternSet, n: int, method: str, runner: Runner) -> Distribution:
    question = Question(dict.fromkeys(patterns.condensed(), T), method, variables=1)
    return Distribution(patterns, _triangle(totals(question, n, runner).rows))


def clusters(patterns: PatternSet, n: int, runner: Runner) -> Clusters:
    question = Question(dict.fromkeys(patterns.condensed(), T + ONE), variables=1, clusters=True)
    return Clusters(patterns, _triangle(totals(question, n, runner).rows))


def joint(patterns: PatternSet, n: int, method: str, runner: Runner) -> JointDistribution:
    weights = {member: Weight.variable(i) for i, member in enumerate(patterns)}
    rows = totals(Question(weights, method, variables=len(weights)), n, runner).rows
    return JointDistribution(
        patterns, tuple(MappingProxyType(dict(sorted(r.items()))) for r in rows)
    )


def enumerator(values: Mapping[Member, Any], n: int, method: str, runner: Runner) -> list[Any]:
    """P_0, ..., P_n in SymPy, where an occurrence of each member weighs its value."""
    import sympy

    def exact(value: Any) -> Any:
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
    question = Question(weights, method, len(symbols), tuple(Fraction(r.p, r.q) for r in ratios))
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


def _triangle(rows: list[Polynomial]) -> tuple[tuple[int, ...], ...]:
    return tuple(
        tuple(row.get((r,), 0) for r in range(max(row, default=(-1,))[0] + 1)) for row in rows
    )
