"""Admit a job, and run its units on threads, in other processes or on a Dask cluster.

A unit is a part of a job that is computed by itself, such as the terms modulo eight primes. To
admit a job is to hold its estimate against the memory that is allowed, before any of it is done.
"""

import os
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, closing, contextmanager, nullcontext
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

from cwilf import limits
from cwilf.errors import LimitError
from cwilf.work import costs, machine
from cwilf.work.jobs import Estimate, Job, Outcomes, Progress, ignore
from cwilf.work.progress import Display
from cwilf.work.storage import Checkpoint

if TYPE_CHECKING:
    from cwilf.work.processes import Helpers

_PROGRESS_EVERY = 0.2  # seconds, about as often as the bar is drawn
_DASK_CLIENT_BYTES = 35 * costs.MEGABYTE  # what importing Dask adds to this process


class DryRun(Exception):
    """Carries the estimate out of a job that was not to start."""

    def __init__(self, estimate: Estimate, threads: int) -> None:
        self.estimate, self.threads = estimate, threads


class _Stopped(Exception):
    """Ends a thread whose result nobody waits for."""


@dataclass(frozen=True)
class Runner:
    """How work is to be done: with what means, and who hears of it. It never changes a result."""

    jobs: int = 1  # threads or processes
    memory: int = 2**33  # bytes
    checkpoint: Path | None = None
    scheduler: object = None
    display: Display | None = None
    dry_run: bool = False
    note: Callable[[str], None] = warnings.warn
    n_is_asked: bool = False  # the user chose n, so a refusal may advise a smaller one
    listener: Progress | None = None  # of the unit that this work is a part of
    one_of_many: bool = False  # so the start of a library is shared with many other jobs
    helpers: "Helpers | None" = None

    @staticmethod
    def of(
        jobs: int | None = None,
        max_memory: int | str | None = None,
        checkpoint: str | os.PathLike[str] | None = None,
        scheduler: object = None,
    ) -> "Runner":
        """A runner from a user's options, within the limits of this process."""
        memory = machine.memory()
        return Runner(
            machine.cores() if jobs is None else limits.whole_number("jobs", jobs, 1, limits.JOBS),
            memory if max_memory is None else min(memory, machine.parse_size(max_memory)),
            None if checkpoint is None else Path(checkpoint),
            scheduler,
        )

    @property
    def wants_units(self) -> bool:
        """Whether the user expects work in units, to be stored or sent to a cluster."""
        return self.checkpoint is not None or self.scheduler is not None

    def quiet(self) -> "Runner":
        """For small work on the side, which is not worth storing or sending."""
        plain = replace(self, checkpoint=None, scheduler=None, helpers=None)
        return replace(plain, display=None, dry_run=False, n_is_asked=False)

    def without_units(self) -> None:
        """Say so, if the user expects this job to be stored or sent away."""
        if self.wants_units:
            self.note(
                "This job is one exact computation, so it runs here and stores no checkpoint."
            )

    def bar(self, label: str) -> AbstractContextManager[Progress]:
        """Yield a function to call with the part of a stage of work that is done."""
        if self.listener or not self.display:
            return nullcontext(self.listener or ignore)
        return self.display.stage(label)

    def needs(self, estimate: Estimate) -> int:
        """The least memory that a job takes here. On a cluster, its units take the workers'."""
        if self.scheduler is None:
            return estimate.total_memory(1)
        return estimate.total_memory(0) + _DASK_CLIENT_BYTES

    def admit(self, estimate_at: Callable[[int], Estimate], n: int) -> "Runner":
        """A runner with as many threads as fit in memory. Refuse a job that one cannot do."""
        estimate = estimate_at(n)
        if (least := self.needs(estimate)) > self.memory:
            advice = f"; {self._advice(estimate_at, n)}" if self.n_is_asked else ""
            raise LimitError(
                f"This job needs about {machine.size_text(least)} of memory and "
                f"{machine.size_text(self.memory)} is allowed{advice}."
            )
        room = (self.memory - estimate.memory) // max(estimate.unit_memory, 1)
        threads = max(1, min(self.jobs, room))
        if self.dry_run:
            raise DryRun(estimate, threads)
        return replace(self, jobs=threads)

    def _advice(self, estimate_at: Callable[[int], Estimate], n: int) -> str:
        fits, too_large = -1, n
        while too_large - fits > 1:
            middle = (fits + too_large) // 2
            if self.needs(estimate_at(middle)) > self.memory:
                too_large = middle
            else:
                fits = middle
        return f"the largest n that fits is {fits}" if fits >= 0 else "no n fits"

    def admit_step(self, method: str, seconds: float = 0.0, memory: int = 0) -> None:
        """For work that is one step, and takes so much beyond the start of the process."""
        estimate = Estimate(method, costs.START + seconds, costs.PROCESS_BYTES + memory)
        replace(self, n_is_asked=False).admit(lambda _: estimate, 0)

    def admit_unknown(self, method: str) -> None:
        """For work that has no estimate. A dry run ends here, and says that it cannot tell."""
        replace(self, dry_run=False).admit_step(method)
        if self.dry_run:
            raise DryRun(Estimate.unknown(method), self.jobs)

    @contextmanager
    def in_processes(self, estimate: Estimate) -> Iterator["Runner"]:
        """For work in Python, which threads cannot share: a runner with a process for each."""
        seconds = estimate.units * estimate.unit_seconds
        count = min(self.jobs, estimate.units, int(seconds / costs.HELPER_START))
        if count < 2 or self.scheduler is not None:
            yield self
            return
        from cwilf.work.processes import Helpers

        with closing(Helpers(count)) as helpers:
            yield replace(self, jobs=count, helpers=helpers)

    def stored(self, identity: object) -> list[tuple[str, bytes]]:
        """Each unit of a job that the checkpoint holds, as JSON, with its result."""
        return Checkpoint(self.checkpoint, identity, self.note).all() if self.checkpoint else []

    def run(self, job: Job) -> list[bytes]:
        """The result of each unit, from the checkpoint where it is stored there."""
        store = self.checkpoint and Checkpoint(self.checkpoint, job.identity, self.note)
        results = [store.load(unit) if store else None for unit in job.units]
        parts = {i: 0.0 for i, result in enumerate(results) if result is None}
        if stored := len(results) - len(parts):
            self.note(f"{job.label}: {stored} of {len(results)} units come from the checkpoint.")
        with self.bar(job.label) as update:

            def show() -> None:
                update(sum(parts.values()) / len(parts))

            with closing(self._outcomes(job, parts, show)) as outcomes:
                for i, result in outcomes if parts else ():
                    results[i], parts[i] = result, 1.0
                    if store:
                        store.save(job.units[i], result)
        return [result for result in results if result is not None]

    def _outcomes(self, job: Job, parts: dict[int, float], show: Callable[[], None]) -> Outcomes:
        if self.scheduler is not None:
            from cwilf.work import dask

            return dask.outcomes(self.scheduler, job, list(parts), show, self.note)
        if self.listener and self.jobs == 1:
            return self._in_turn(job, parts, show)
        return self._on_threads(job, parts, show)

    def _in_turn(self, job: Job, parts: dict[int, float], show: Callable[[], None]) -> Outcomes:
        for i in parts:
            yield i, job.compute(job.units[i], lambda part: show())

    def _on_threads(self, job: Job, parts: dict[int, float], show: Callable[[], None]) -> Outcomes:
        from concurrent.futures import ThreadPoolExecutor, wait

        stop = threading.Event()

        def compute(i: int) -> bytes:
            def report(part: float) -> None:
                parts[i] = part
                if stop.is_set():
                    raise _Stopped

            if self.helpers:
                return self.helpers.compute(job, job.units[i], report)
            return job.compute(job.units[i], report)

        pool = ThreadPoolExecutor(self.jobs)
        try:
            pending = {pool.submit(compute, i): i for i in parts}
            while pending:
                for future in wait(pending, _PROGRESS_EVERY, "FIRST_COMPLETED").done:
                    yield pending.pop(future), future.result()
                show()
        finally:
            stop.set()
            pool.shutdown(wait=False, cancel_futures=True)
