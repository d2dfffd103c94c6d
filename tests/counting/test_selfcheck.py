"""Faults are planted in the schedule of a job that is otherwise run as a user runs it."""

from dataclasses import replace

import pytest

import cwilf
from cwilf.counting import modular, series
from cwilf.counting.choice import avoiding
from cwilf.counting.plan import Plan
from cwilf.counting.question import Question
from cwilf.counting.selfcheck import FirstTerms
from cwilf.evaluate.nests import Nest, Shape, Tandem

WRONG_IN_1_1 = "1,9,3,8,4,2,10,5,7,6"


def cleared_first(nest):
    """The fault of version 1.1.0."""
    return [Nest(Shape(nest.shape.downward, False, True, ()), nest.own, ()), nest]


def loop_reversed(nest):
    first, *others = nest.shape.downward
    return [nest._replace(shape=nest.shape._replace(downward=(not first, *others)))]


def last_move_lost(nest):
    steps = [replace(step, moves=step.moves[:-1]) for step in nest.shape.steps]
    numbers = [each._replace(move_cells=each.move_cells[:-1]) for each in nest.numbers]
    return [Nest(nest.shape._replace(steps=tuple(steps)), nest.own, tuple(numbers))]


def source_too_short(nest):
    shorter = [n._replace(array=n.array._replace(base=n.array.base + 1)) for n in nest.numbers]
    return [nest._replace(numbers=tuple(shorter))]


def plant(monkeypatch, fault):
    """In the nests with the most axes that take prefix sums, in the programs after the seeds."""
    whole = modular.schedule

    def faulty_nests(nest, axes):
        if isinstance(nest, Tandem):
            (*before, first), (*_, second) = fault(nest.first), fault(nest.second)
            return [*before, Tandem(first, second, nest.slices)]
        moves = any(step.moves for step in nest.shape.steps)
        return fault(nest) if moves and len(nest.shape.downward) == axes else [nest]

    def faulty(*arguments):
        schedule = whole(*arguments)
        seeds, *later = schedule.programs
        for program in later:
            nests = [new for nest in program.nests for new in faulty_nests(nest, schedule.axes)]
            program.nests[:] = nests
        return schedule

    monkeypatch.setattr(modular, "schedule", faulty)


FAULTS = [cleared_first, loop_reversed, last_move_lost, source_too_short]


@pytest.mark.parametrize(
    ("arguments", "fault"),
    [
        *[(f"count {WRONG_IN_1_1} -n 90", fault) for fault in FAULTS],
        *[("count 2413 -n 500", fault) for fault in FAULTS],
        *[("distribution 25314 -n 120 --from 120", fault) for fault in FAULTS[1:]],
    ],
)
def test_a_fault_in_the_loops_is_an_error_and_no_output(command, monkeypatch, fault, arguments):
    plant(monkeypatch, fault)
    code, output, message = command(*arguments.split())
    assert code != 0 and output == "" and "differ from those of the exact evaluator" in message


def test_no_unit_that_fails_the_check_is_stored(monkeypatch, tmp_path):
    plant(monkeypatch, cleared_first)
    with pytest.raises(cwilf.CheckError):
        cwilf.count("2413", n=400, checkpoint=tmp_path)
    assert list(tmp_path.iterdir()) == []


def test_a_fault_after_the_residues_are_joined_is_caught_too(monkeypatch):
    whole = series.by_inversion

    def faulty(clusters):
        counts = whole(clusters)
        counts[0][9] += 1
        return counts

    monkeypatch.setattr(series, "by_inversion", faulty)
    with pytest.raises(cwilf.CheckError):
        cwilf.count("2413", n=300)


def test_the_check_stops_within_a_length_that_would_take_too_long():
    pattern = [*range(1, 60, 6), *(value for value in range(60, 0, -1) if value % 6 > 1)]
    plan = Plan(Question(avoiding(cwilf.parse([*pattern, *range(6, 61, 6)]))), 500)
    assert 60 <= FirstTerms(plan, 500, 0.05).reach < 500
