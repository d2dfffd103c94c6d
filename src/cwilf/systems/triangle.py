"""Evaluate a positive system that tracks only its last entry, on lists of Python's integers.

A row lists the weights of one state by the rank of the last entry. An ascent replaces it by its
prefix sums, and a descent by its sums from the other end. For the alternating permutations these
rows are the triangle of Seidel and Entringer. Only the states that hold weight at one length take
any memory, so this suits a long signature: it has thousands of states, but one at each length.
"""

from collections.abc import Callable
from itertools import accumulate
from operator import add

from cwilf.systems.system import System

_INTERLEAVINGS = {"ON", "NO", "xN", "N", "On", "nO", "xn", "n"}


def applies(system: System) -> bool:
    """Whether each seed is one entry, and each transition appends one and forgets the last."""
    seeds = all(seed.length == 1 for seed in system.seeds)
    return seeds and all(t.interleaving in _INTERLEAVINGS for t in system.transitions)


def evaluate(system: System, n: int, after_layer: Callable[[int], None]) -> list[list[int]]:
    """For each grade, the total weight at the lengths 0..n. The weights must be integers.

    >>> from cwilf.patterns.expression import StepExpression
    >>> from cwilf.systems.restricted import Restriction, restricted_system
    >>> system = restricted_system(Restriction({}, StepExpression("(UD)*U?")))
    >>> evaluate(system, 7, lambda length: None)
    [[0, 1, 1, 2, 5, 16, 61, 272]]
    """
    totals = [[0] * (n + 1) for _ in range(system.grades)]
    rows: dict[int, list[int]] = {}
    for seed in system.seeds:
        _add(rows, seed.state, [1], seed.weight.at(()))
    for length in range(1, n + 1):
        current, rows = rows, {}
        for number, row in current.items():
            if (state := system.states[number]).counted:
                totals[state.grade][length] += sum(row)
            for _, target, interleaving, weight in system.outgoing[number] if length < n else ():
                _add(rows, target, _appended(row, interleaving, length), weight.at(()))
        after_layer(length)
    return totals


def _appended(row: list[int], interleaving: str, length: int) -> list[int]:
    if interleaving.startswith("O"):
        by_rank = [0, *accumulate(row)]
    elif interleaving.endswith("O"):
        by_rank = [0, *accumulate(reversed(row))][::-1]
    else:
        by_rank = [sum(row)] * (length + 1)
    return by_rank if "N" in interleaving else [sum(by_rank)]


def _add(rows: dict[int, list[int]], state: int, row: list[int], weight: int) -> None:
    if weight != 1:
        row = [weight * value for value in row]
    rows[state] = list(map(add, rows[state], row)) if state in rows else row
