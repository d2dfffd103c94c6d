"""Answer a question modulo many primes, in units that can be stored, and join the residues."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import groupby, product
from math import prod

from cwilf.counting import estimates, selfcheck, sizes, stored
from cwilf.counting.plan import Plan
from cwilf.counting.rows import Polynomial, rows_of
from cwilf.counting.selfcheck import Expected, FirstTerms
from cwilf.counting.stored import Target
from cwilf.evaluate import cost, primes, renewal, tuned
from cwilf.evaluate.compiler import compiler
from cwilf.evaluate.forced import decide
from cwilf.evaluate.joining import Joiner
from cwilf.evaluate.schedule import schedule
from cwilf.patterns.sets import PatternSet
from cwilf.systems.weight import ZERO, Weight
from cwilf.work import costs
from cwilf.work.jobs import Estimate, Job, Progress
from cwilf.work.runner import Runner
from cwilf.work.storage import Checkpoint

_RESIDUES_AT_ONCE = 100_000  # keeps each call of FLINT short
_JOINERS = 16  # at most about so many sets of primes are prepared for joining
_JOINING_THREADS = 2  # about half of that work is FLINT's, which only one thread can do at a time
_WORTH_THREADS = 200  # primes; with fewer, nearly all of it is Python's
_WORTH_SPLITTING = 1.0  # seconds of counting, from which a closer bound on the primes pays
_SPLITTING_PART = 6  # the clusters for that bound go to n over this
_WORTH_STORING = 1.0  # seconds, below which the check of earlier units is repeated and not stored
_Residues = dict[int, memoryview]  # by prime


def tuned_rows(
    plan: Plan, n: int, runner: Runner, lanes: int, target: Target | None = None
) -> list[Polynomial]:
    """The answer up to length n, by the tuned evaluator with at most so many primes at once.

    Bound the bits of the numbers, take enough primes, count modulo each, and join the residues.
    A `target` is what a checkpoint holds already.
    """
    question = plan.question
    if target is None:
        clusters = question.clusters or (plan.inverts and not plan.inverts_residues(n))
        target = Target(clusters, plan.degrees(n))
    estimate = estimates.by_tuned_evaluator(plan, n, lanes, started=True)
    seconds = estimate.total_seconds(runner.jobs) - costs.START * runner.one_of_many
    first_terms = FirstTerms(plan, n, selfcheck.SHARE * seconds)
    bits = _bits(plan, n, target, estimate, runner)
    residues = _Count(plan, n, target, first_terms, estimate, runner).residues(bits, lanes)
    values = _joined(plan, n, target, bits, residues, runner)
    del residues
    width = len(values) // (n + 1 - question.first)
    if question.variables:
        if not question.first:
            values[0] = question.empty
        powers = list(product(*(range(degree + 1) for degree in target.degrees)))
        rows: list[Polynomial] = [{} for _ in range(question.first)]
        for start in range(0, len(values), width):
            pairs = zip(powers, values[start : start + width], strict=True)
            rows.append({key: value for key, value in pairs if value})
    else:
        by_grade = [values[grade::width] for grade in range(width)]
        rows = rows_of(question, by_grade, plan.inverts and target.clusters)
    first_terms.check(rows)
    return rows


def _bits(plan: Plan, n: int, target: Target, estimate: Estimate, runner: Runner) -> int:
    """A proved bound on the bits of the numbers that the primes are to find."""
    if not target.clusters:
        return plan.question.bits(n)
    question, bits = plan.question, plan.cluster_bits(n)
    patterns = PatternSet(question.weights)
    applies = len(set(question.lengths)) == 1 and set(question.weights.values()) == {ZERO}
    worth = estimate.units * estimate.unit_seconds > _WORTH_SPLITTING
    if not (applies and decide(plan.forced.splitting_bound, worth)):
        return bits
    # Each cluster of avoiders weighs 1 or -1, so it is enough to bound how many there are.
    counting = replace(question, weights=dict.fromkeys(patterns, Weight.constant(2)), clusters=True)
    short = min(max(n // _SPLITTING_PART, 3 * patterns.length), n)
    quiet = replace(runner.quiet(), jobs=1, listener=None, one_of_many=True)
    rows = tuned_rows(Plan(counting, short, plan.recipe), short, quiet, estimates.WIDEST // 2)
    clusters = [int(row.get((), 0)) for row in rows]
    return min(bits, sizes.bits_by_splitting(patterns, clusters, n) or bits)


class _Count:
    """The residues of one target, from the checkpoint or computed."""

    def __init__(
        self,
        plan: Plan,
        n: int,
        target: Target,
        first_terms: FirstTerms,
        estimate: Estimate,
        runner: Runner,
    ) -> None:
        self.plan, self.n, self.target, self.first_terms = plan, n, target, first_terms
        self.estimate, self.runner = estimate, runner
        self.identity = stored.identity(plan.question, n, target)
        self.shape = [degree + 1 for degree in target.degrees] or [plan.question.grades]

    def residues(self, bits: int, lanes: int) -> _Residues:
        """For enough primes to give numbers of so many bits."""
        needed, runner = cost.primes_needed(bits), self.runner
        if needed <= estimates.WIDEST // 2:
            lanes = min(lanes, estimates.WIDEST // 2)  # half the memory to fill and to move
        compute = self._computation(needed, lanes)
        with suppress(IndexError):  # another thread may have taken the note
            runner.note(compiler().notes.pop())
        residues = self._of_earlier_versions(needed, compute)
        if len(residues) < needed:
            size = stored.UNIT_PRIMES if runner.checkpoint else lanes
            moduli = primes.primes(-(-(needed - len(residues)) // size) * size)
            residues |= self._run("Counting", self.identity, moduli, size, compute, runner)
        return residues

    def _computation(self, needed: int, lanes: int) -> "partial[bytes]":
        """The function of a unit. It also gives a length to check, if none is wanted so early."""
        plan, n, first_terms, clusters = self.plan, self.n, self.first_terms, self.target.clusters
        lengths, forced = [range(plan.question.first, n + 1)], plan.forced
        checked = range(plan.question.first, first_terms.reach + 1)
        if not checked and (rows := first_terms.rows(clusters)):
            # An error at an earlier length shows at the last, and each takes an interpolation.
            last = max((length for length, row in enumerate(rows) if row), default=0)
            lengths.insert(0, checked := range(last, last + 1))
        expected = first_terms.expected(clusters, checked, self.shape)
        network, equations = plan.route(n, clusters)
        # Compiled code is kept on disk, so one more evaluation is counted for the jobs to come.
        repeats = plan.likely_points(n) * -(-needed // estimates.WIDEST) + 1
        task = tuned.Task(
            schedule(network, n, repeats, self.target.degrees, forced),
            self.target.degrees,
            plan.question.grades,
            lanes,
            lengths,
            equations,
            decide(forced.blocks, renewal.blocks_for(n)),
            plan.extrapolation(n, self.target.degrees),
            forced.has_minimum,
        )
        return partial(_checked_residues, task, expected, expected.stop * (len(lengths) - 1))

    def _run(
        self,
        label: str,
        identity: object,
        moduli: list[int],
        size: int,
        compute: "partial[bytes]",
        runner: Runner,
    ) -> _Residues:
        units = [moduli[i : i + size] for i in range(0, len(moduli), size)]
        results = runner.run(Job(label, identity, units, compute, self.estimate.unit_memory))
        residues: _Residues = {}
        for unit, result in zip(units, results, strict=True):
            residues |= _by_prime(unit, result)
        return residues

    def _of_earlier_versions(self, needed: int, compute: "partial[bytes]") -> _Residues:
        """The right ones among the units that versions up to 1.1.0 have stored.

        They had no self-check, and 1.1.0 could write wrong residues, alike for all the primes of a
        unit. So one prime of each unit is computed again, to the full length.
        """
        runner, residues = self.runner, _Residues()
        units = stored.earlier_units(self.identity, runner)[: -(-needed // stored.UNIT_PRIMES)]
        if not (units and runner.checkpoint):
            return residues
        long = self.estimate.unit_seconds > _WORTH_STORING
        again = self._run(
            "Checking the units of an earlier version",
            self.identity | {"purpose": "check"},
            [unit[0] for unit, _ in units],
            stored.UNIT_PRIMES,
            compute,
            runner if long else runner.quiet(),
        )
        # Versions differ in what they store for length 0, which is not used.
        start, wrong = 0 if self.plan.question.first else prod(self.shape), 0
        for unit, result in units:
            if (by_prime := _by_prime(unit, result))[unit[0]][start:] == again[unit[0]][start:]:
                residues |= by_prime
            else:
                Checkpoint(runner.checkpoint, self.identity, runner.note).set_aside(unit)
                wrong += 1
        if wrong:
            runner.note(
                f"Counting: {wrong} of the {len(units)} stored units hold wrong residues, which "
                "cwilf 1.1.0 could write, so they are computed again; do not use a result that "
                "1.1.0 gave for this job."
            )
        if residues:
            runner.note(
                f"Counting: {len(units) - wrong} units of an earlier version are right, and come "
                "from the checkpoint."
            )
        return residues


def _checked_residues(
    task: tuned.Task, expected: Expected, dropped: int, unit: Sequence[int], report: Progress
) -> bytes:
    """The result of a unit. The first so many residues of each prime served only the check."""
    rows = tuned.residues(task, unit, report)
    for prime, row in zip(unit, rows, strict=True):
        expected.check(prime, row)
    return b"".join(row[8 * dropped :] for row in rows)


def _by_prime(unit: Sequence[int], result: bytes) -> _Residues:
    words = memoryview(result).cast("Q")
    count = len(words) // len(unit)
    return {prime: words[i * count : (i + 1) * count] for i, prime in enumerate(unit)}


def _joined(
    plan: Plan, n: int, target: Target, bits: int, residues: _Residues, runner: Runner
) -> list[int]:
    """The coefficients, indexed [length from the first, power of t_0, power of t_1, ..., grade].

    Those of length 0 are left 0. The shorter lengths need fewer of the primes.
    """
    first, moduli, rows = plan.question.first, list(residues), list(residues.values())
    count, step = len(rows[0]), max(_RESIDUES_AT_ONCE // len(moduli), 1)
    width = count // (n + 1 - first)
    values = [] if first else [0] * width

    def primes_for(start: int) -> int:
        length = first + (min(start + step, count) - 1) // width
        needed = cost.primes_needed(bits if target.clusters else plan.question.bits(length))
        grain = len(moduli) // _JOINERS + 1
        return -(-needed // grain) * grain

    def join(joiner: Joiner, start: int) -> list[int]:
        return joiner.join([row[start : start + step] for row in rows[: len(joiner.moduli)]])

    threads = min(runner.jobs, _JOINING_THREADS) if len(moduli) > _WORTH_THREADS else 1
    with runner.bar("Joining the residues") as report, ThreadPoolExecutor(threads) as pool:
        for used, starts in groupby(range(len(values), count, step), primes_for):
            for some in (pool.map if threads > 1 else map)(
                partial(join, Joiner(moduli[:used])), starts
            ):
                values += some
                report((len(values) / count) ** 2)
    return values
