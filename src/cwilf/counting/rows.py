"""The answer to a question, as one polynomial for each length, and the exact way to it."""

from collections.abc import Sequence
from math import comb
from typing import TYPE_CHECKING

from cwilf.counting.plan import Plan
from cwilf.counting.question import Question
from cwilf.evaluate import exact
from cwilf.systems import triangle
from cwilf.systems.weight import Element
from cwilf.work.jobs import Progress

if TYPE_CHECKING:
    from flint import fmpq

# From the powers of the variables, or of an expansion, to a coefficient that is not 0.
Polynomial = dict[tuple[int, ...], "int | fmpq"]
_SHORT = 120  # up to this length, plain integers are done before FLINT would be imported


def by_lists(plan: Plan) -> bool:
    """Whether the exact way is the much faster one of `cwilf.systems.triangle`."""
    return not (plan.question.variables or plan.question.rationals) and triangle.applies(
        plan.system
    )


def exact_rows(plan: Plan, n: int, report: Progress) -> list[Polynomial]:
    """The answer up to length n, by the exact evaluator."""
    question, power = plan.question, plan.system.axes + plan.question.variables + 1

    def reached(length: int) -> None:
        report((length / (n + 1)) ** power)

    if by_lists(plan):
        return rows_of(question, triangle.evaluate(plan.system, n, reached), plan.inverts)
    by_length = []
    for length, totals in enumerate(exact.totals(plan.system, n, point_of(question))):
        by_length.append(totals)
        reached(length)
    return rows_of(question, list(zip(*by_length, strict=True)), plan.inverts)


def point_of(question: Question) -> list[Element]:
    """What each t_i is for the exact evaluator: a variable of FLINT's, or a rational number."""
    if not (question.variables or question.rationals):
        return []
    from flint import fmpq

    return [*_ring(question).gens(), *(fmpq(*r.as_integer_ratio()) for r in question.rationals)]


def _ring(question: Question) -> Element:
    from flint import fmpq_mpoly_ctx, fmpz_mpoly_ctx

    return (fmpq_mpoly_ctx if question.rationals else fmpz_mpoly_ctx).get(("t", question.variables))


def rows_of(
    question: Question, by_grade: Sequence[Sequence[Element]], invert: bool
) -> list[Polynomial]:
    """The rows from a system's totals of each grade, which with `invert` are cluster numbers."""
    size, polynomial = len(by_grade[0]), question.variables or question.rationals
    if invert and question.grades == 1 and (polynomial or size <= _SHORT):
        by_grade = [_from_clusters(by_grade[0])]
    elif invert:
        from cwilf.counting import series

        by_grade = series.by_inversion(
            [*by_grade, *[[0] * size] * (question.grades - len(by_grade))]
        )
    by_grade = [[question.empty, *by_grade[0][1:]], *by_grade[1:]]
    if polynomial:
        zero = _ring(question).constant(0)
        terms = ((zero + value).terms() for value in by_grade[0])
        return [
            {tuple(map(int, powers)): c if question.rationals else int(c) for powers, c in row}
            for row in terms
        ]
    keys = [(grade,) if question.expansion else () for grade in range(len(by_grade))]
    return [
        {key: value for key, value in zip(keys, values, strict=True) if value}
        for values in zip(*by_grade, strict=True)
    ]


def _from_clusters(clusters: Sequence[Element]) -> list[Element]:
    """P_n from C_n, in any ring: a permutation begins with a single entry or with a cluster."""
    counts: list[Element] = [1]
    for n in range(1, len(clusters)):
        joined = (comb(n, r) * clusters[r] * counts[n - r] for r in range(1, n + 1) if clusters[r])
        counts.append(sum(joined, n * counts[n - 1]))
    return counts
