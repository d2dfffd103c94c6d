"""Answer a question modulo many primes, in units that can be stored, and join the residues."""

import json
from dataclasses import replace
from functools import partial
from math import prod
from typing import NamedTuple

from cwilf.counting import estimates, sizes
from cwilf.counting.plan import Plan
from cwilf.counting.question import Question
from cwilf.evaluate import cost
from cwilf.patterns.sets import PatternSet
from cwilf.systems.weight import ZERO, Weight
from cwilf.work import storage
from cwilf.work.jobs import Job
from cwilf.work.runner import Runner

_STORED_PRIMES = 8  # in a unit of a checkpoint, whatever the width of a batch
_RESIDUES_AT_ONCE = 100_000  # keeps each call of FLINT short
_WORTH_CUTTING = 1.0  # seconds of counting, from which a closer bound on the primes pays
_CUT = 6  # the clusters for that bound go to n over this


class Target(NamedTuple):
    """Which numbers the residues are of."""

    clusters: bool  # or else P_n
    degrees: list[int]


def _identity(question: Question, n: int, target: Target) -> dict[str, object]:
    """It names the numbers and not the way to them, so it outlives any change of method."""
    identity: dict[str, object] = {
        "weights": sorted((str(m), weight.terms) for m, weight in question.weights.items()),
        "totals": "clusters" if target.clusters else "permutations",
        "n": n,
        "degrees": target.degrees,
        "expansion": question.expansion,
    }
    if question.restriction:
        windows, steps, *cycle = question.restriction
        weights = sorted((str(window), weight.terms) for window, weight in windows.items())
        identity |= {"windows": weights, "steps": steps and str(steps), "cycle": cycle}
    return identity | ({"from": question.first} if question.first else {})


def stored_target(question: Question, n: int, runner: Runner) -> Target | None:
    """What the checkpoint holds for this question; another release may have chosen otherwise."""
    kinds = [question.clusters]
    if not (question.clusters or question.variables or question.method == "positive"):
        kinds.append(True)
    for job, _ in storage.headers(runner.checkpoint) if runner.checkpoint else ():
        degrees = job.get("degrees") if isinstance(job, dict) else None
        if isinstance(degrees, list) and len(degrees) == question.variables:
            for target in (Target(clusters, degrees) for clusters in kinds):
                if job == json.loads(json.dumps(_identity(question, n, target))):
                    return target
    return None


def usual_target(plan: Plan, n: int) -> Target:
    return Target(plan.system.method == "cluster" and not plan.inverts_residues(n), plan.degrees(n))


def values(plan: Plan, n: int, target: Target, lanes: int, runner: Runner) -> list[int]:
    """The coefficients, indexed [length from the first, power of t_0, power of t_1, ..., grade].

    Bound their bits, take enough primes, run each batch of those, and join the residues.
    """
    from cwilf.evaluate import primes, tuned
    from cwilf.evaluate.compiler import compiler
    from cwilf.evaluate.schedule import schedule

    question, estimate = plan.question, estimates.by_tuned_evaluator(plan, n, lanes)
    bits = plan.cluster_bits(n) if target.clusters else question.bits(n)
    if target.clusters and estimate.units * estimate.unit_seconds > _WORTH_CUTTING:
        bits = min(bits, _bits_by_cutting(plan, n, runner) or bits)
    if cost.primes_needed(bits) <= estimates.WIDEST // 2:
        lanes = min(lanes, estimates.WIDEST // 2)  # half the memory to clear and to move
    size = _STORED_PRIMES if runner.checkpoint else lanes
    moduli = primes.primes(-(-cost.primes_needed(bits) // size) * size)
    points = prod(degree + 1 for degree in target.degrees)
    runs = points * len(moduli) // estimates.WIDEST + 1
    inverts = plan.system.method == "cluster" and not target.clusters
    task = tuned.Task(
        schedule(plan.network, n, runs, target.degrees, 0 if inverts else question.first),
        target.degrees,
        question.grades,
        inverts,
        lanes,
        question.first,
    )
    units = [moduli[i : i + size] for i in range(0, len(moduli), size)]
    compute = partial(tuned.residues, task)
    while runner.scheduler is None and (notes := compiler().notes):
        runner.note(notes.pop())
    results = runner.run(
        Job("Counting", _identity(question, n, target), units, compute, estimate.unit_memory)
    )
    width = points * question.grades
    count = (n + 1 - question.first) * width
    rows = [
        memoryview(result).cast("Q")[i * count : (i + 1) * count]
        for result in results
        for i in range(size)
    ]
    found: list[int] = []
    step = max(_RESIDUES_AT_ONCE // len(moduli), 1)
    with runner.bar("Joining the residues") as report:
        for start in range(0, count, step):
            stop = min(start + step, count)
            length = question.first + (stop - 1) // width
            used = cost.primes_needed(bits if target.clusters else question.bits(length))
            found += primes.reconstruct(
                [row[start:stop].tolist() for row in rows[:used]], moduli[:used]
            )
            report((stop / count) ** 2)
    return found


def _bits_by_cutting(plan: Plan, n: int, runner: Runner) -> int | None:
    """For avoiders, whose clusters weigh 1 or -1: count the short ones, and cut the others."""
    question, patterns = plan.question, PatternSet(plan.question.weights)
    one_length = len({member.length for member in patterns}) == 1
    if not one_length or set(question.weights.values()) != {ZERO}:
        return None
    counting = replace(question, weights=dict.fromkeys(patterns, Weight.constant(2)), clusters=True)
    first, quiet = n // _CUT, replace(runner.quiet(), jobs=1, listener=None)
    clusters = values(Plan(counting, first, plan.recipe), first, Target(True, []), 4, quiet)
    return sizes.bits_by_cutting(patterns, clusters, n)
