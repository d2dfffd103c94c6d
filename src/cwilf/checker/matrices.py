"""Check the matrices of a set of step words, and a closed form that comes from them.

With A and B the matrices of an ascent and a descent, v the first state, e the accepting ones and M
the integral of exp((A - B) s) from 0 to z, the lemma is F = v e + v (1 - M B)^-1 M e.
"""

from collections.abc import Sequence
from functools import cache

from cwilf.checker.algebra import Polynomial, Ratio, Ring
from cwilf.checker.closed import collisions
from cwilf.checker.faults import require
from cwilf.checker.functions import Functions
from cwilf.checker.series import Constants, Series
from cwilf.checker.shapes import MatricesData
from cwilf.formulas.reader import read
from cwilf.formulas.tree import Formula
from cwilf.patterns.expression import States, StepExpression
from cwilf.patterns.sets import PatternSet

Matrix = list[list[Polynomial]]
_MOST_STATES = 12  # for a closed form, whose determinants take 2^states steps


def _matrices(ring: Ring, data: MatricesData) -> tuple[Matrix, Matrix]:
    size, names = len(data["accepts"]), {"t": "t", "0": ""}[data["t"]]
    square = all({len(m), *map(len, m)} == {size} for m in (data["up"], data["down"]))
    require(square and size and set(data["accepts"]) <= {0, 1}, "the matrices are not square")
    up = [[ring.read(text, names) for text in row] for row in data["up"]]
    return up, [[ring.read(text, names) for text in row] for row in data["down"]]


def check_matrices(ring: Ring, patterns: PatternSet, data: MatricesData) -> None:
    """Require that the matrices weigh each step word as these patterns do."""
    members = patterns.condensed() if data["t"] == "t" else patterns.condensed().minimal()
    require(not members.patterns, "the patterns are no step words")
    check_reading(ring, members.step_words, [], StepExpression(".*"), data)


def check_reading(
    ring: Ring,
    words: Sequence[str],
    at_start: Sequence[str],
    expression: StepExpression,
    data: MatricesData,
) -> None:
    """Read all step words together with the matrices, and require the right weight for each.

    The last steps fix the next weight, and so do all steps, as long as they begin an anchored word.
    Where the matrices read no further, the expression may never accept again.
    """
    t = ring.gen["t"] if data["t"] == "t" else ring.zero
    beginnings, openings = ({w[:i] for w in ws for i in range(len(w))} for ws in (words, at_start))
    matrices = _matrices(ring, data)
    readings: list[tuple[str, str, States, int | None]] = [("", "", expression.start, 0)]
    seen = set(readings)
    for last, whole, states, state in readings:  # it grows as it is read
        ring.budget.spend(1000 * (len(words) + len(at_start) + len(states) + len(data["accepts"])))
        accepted = state is not None and data["accepts"][state]
        require(accepted == expression.accepts(states), "other words are accepted")
        for letter, matrix in zip("UD", matrices, strict=True):
            steps, row = last + letter, [] if state is None else matrix[state]
            weight = t ** (sum(map(steps.endswith, words)) + (whole + letter in at_start))
            require([entry for entry in row if entry] in ([], [weight]), "a weight is wrong")
            reading = (
                next((steps[i:] for i in range(len(steps)) if steps[i:] in beginnings), ""),
                whole + letter if whole + letter in openings else "?",
                expression.follow(states, letter),
                row.index(weight) if any(row) else None,
            )
            if weight and reading not in seen:
                seen.add(reading)
                readings.append(reading)


def _determinant(ring: Ring, matrix: Sequence[Sequence[Ratio]]) -> Ratio:
    @cache
    def minor(rows: frozenset[int]) -> Ratio:
        total = ring.ratio(not rows)
        for i, row in enumerate(sorted(rows)):
            if (entry := matrix[row][len(matrix) - len(rows)]).top:
                total += entry * minor(rows - {row}) * ring.ratio((-1) ** i)
        return total

    return minor(frozenset(range(len(matrix))))


def exceptional(ring: Ring, data: MatricesData) -> Polynomial:
    """A polynomial in t that is 0 where two eigenvalues of A - B meet, or one is 0."""
    (up, down), size = _matrices(ring, data), len(data["accepts"])
    require(size <= _MOST_STATES, "there are too many states")
    entries = [
        [ring.ratio(ring.gen["n"] * (i == j) - up[i][j] + down[i][j]) for j in range(size)]
        for i in range(size)
    ]
    parts = ring.by_powers(_determinant(ring, entries).top, "n")
    return collisions(ring, [parts.get(i, ring.zero) for i in range(size + 1)])


def check_solution(
    constants: Constants, data: MatricesData, integral: list[list[str]], f: Formula
) -> None:
    """`integral` must be M, so M(0) = 0 and M' = 1 + M (A - B). Cramer's rule then gives F."""
    ring, functions = constants.ring, Functions(constants)
    (up, down), states = _matrices(ring, data), range(len(data["accepts"]))
    nodes = [list(map(read, row)) for row in integral]
    require([len(row) for row in nodes] == [len(states)] * len(states), "M has the wrong size")
    at_zero = (Series(constants, 1).of(node).top for row in nodes for node in row)
    require(not any(at_zero), "M(0) is not 0")
    m = [list(map(functions.value, row)) for row in nodes]

    def times(i: int, column: Sequence[Polynomial | int]) -> Ratio:
        return sum((m[i][k] * ring.ratio(column[k]) for k in states if column[k]), ring.ratio(0))

    for i in states:
        for j in states:
            slope = ring.ratio(i == j) + times(i, [up[k][j] - down[k][j] for k in states])
            error = functions.derivative(m[i][j]) - slope
            require(functions.is_zero(error), "M is not the integral")
    # Any other column of 1 - M B is that of the unit matrix.
    kept = [j for j in states if j == 0 or any(row[j] for row in down)]
    plain = [[ring.ratio(i == j) - times(i, [row[j] for row in down]) for j in kept] for i in kept]
    solved = [[times(i, data["accepts"]), *row[1:]] for i, row in zip(kept, plain, strict=True)]
    rest = (functions.value(f) - ring.ratio(data["accepts"][0])) * _determinant(ring, plain)
    require(functions.is_zero(rest - _determinant(ring, solved)), "it is not the matrix formula")
