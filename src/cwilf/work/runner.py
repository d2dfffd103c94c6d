"""Admit a job, and run its units on threads or on a Dask cluster."""

import os
import threading
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, closing, nullcontext
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

from cwilf import limits
from cwilf.errors import InputError, LimitError, excerpt
from cwilf.work import machine, progress
from cwilf.work.storage import Checkpoint

Progress = Callable[[float], None]  # takes the part of the work that is done
Outcomes = Iterator[tuple[int, bytes]]  # the number of a unit, and its result


class Estimate(NamedTuple):
    """What a job will take: a part that is done once, and units that can run side by side."""

    method: str
    seconds: float
    memory: int
    units: int = 0
    unit_seconds: float = 0.0
    unit_memory: int = 0

    def total_seconds(self, threads: int) -> float:
        return self.seconds + -(-self.units // threads) * self.unit_seconds

    def total_memory(self, threads: int) -> int:
        return self.memory + min(threads, self.units) * self.unit_memory


class Job(NamedTuple):
    """The one description of work. The identity and a unit, both JSON, fix a result for ever."""

    label: str
    identity: Any
    units: Sequence[Any]
    compute: Callable[[Any, Progress], bytes]  # must pickle, to reach a Dask worker


class DryRun(Exception):
    """Carries the estimate out of a job that was not to start."""

    def __init__(self, estimate: Estimate, threads: int) -> None:
        self.estimate, self.threads = estimate, threads


class _Stopped(Exception):
    """Ends a thread whose result nobody waits for."""


@dataclass(frozen=True)
class Runner:
    jobs: int = 1
    memory: int = 2**33
    checkpoint: Path | None = None
    scheduler: Any = None
    progress: bool = False
    dry_run: bool = False
    note: Callable[[str], None] = warnings.warn
    listener: Progress | None = None  # of the unit that this work is a part of

    @staticmethod
    def of(
        jobs: int | None = None,
        max_memory: int | str | None = None,
        checkpoint: str | os.PathLike[str] | None = None,
        scheduler: Any = None,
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
        return self.checkpoint is not None or self.scheduler is not None

    def quiet(self) -> "Runner":
        """For small work on the side, which is not worth storing or sending."""
        return replace(self, checkpoint=None, scheduler=None, progress=False, dry_run=False)

    def bar(self, label: str) -> AbstractContextManager[Progress]:
        return nullcontext(self.listener) if self.listener else progress.bar(label, self.progress)

    def admit(self, estimate_at: Callable[[int], Estimate], n: int) -> "Runner":
        """A runner with as many threads as fit in memory. Refuse a job that one cannot do."""
        estimate = estimate_at(n)
        if (least := estimate.total_memory(1)) > self.memory:
            fits, too_large = -1, n
            while too_large - fits > 1:
                middle = (fits + too_large) // 2
                if estimate_at(middle).total_memory(1) > self.memory:
                    too_large = middle
                else:
                    fits = middle
            advice = f"the largest n that fits is {fits}" if fits >= 0 else "no n fits"
            raise LimitError(
                f"This job needs about {machine.size_text(least)} of memory and "
                f"{machine.size_text(self.memory)} is allowed; {advice}."
            )
        room = (self.memory - estimate.memory) // max(estimate.unit_memory, 1)
        threads = max(1, min(self.jobs, room))
        if self.dry_run:
            raise DryRun(estimate, threads)
        return replace(self, jobs=threads)

    def admit_small(self, method: str) -> None:
        """For work that is one short step."""
        self.admit(lambda _: Estimate(method, 1.0, 80 * 2**20), 0)

    def run(self, job: Job) -> list[bytes]:
        """The result of each unit, from the checkpoint where it is stored there."""
        store = self.checkpoint and Checkpoint(self.checkpoint, job.identity, self.note)
        results = [store.load(unit) if store else None for unit in job.units]
        parts = {i: 0.0 for i, result in enumerate(results) if result is None}
        if stored := len(results) - len(parts):
            self.note(f"{job.label}: {stored} of {len(results)} units come from the checkpoint.")
        spread = self._on_threads if self.scheduler is None else self._on_dask
        with self.bar(job.label) as update:

            def show() -> None:
                update(sum(parts.values()) / len(parts))

            with closing(spread(job, parts, show)) as outcomes:  # type: ignore[type-var]
                for i, result in outcomes if parts else ():
                    results[i], parts[i] = result, 1.0
                    if store:
                        store.save(job.units[i], result)
        return [result for result in results if result is not None]

    def _on_threads(self, job: Job, parts: dict[int, float], show: Callable[[], None]) -> Outcomes:
        from concurrent.futures import ThreadPoolExecutor, wait

        stop = threading.Event()

        def compute(i: int) -> bytes:
            def report(part: float) -> None:
                parts[i] = part
                if stop.is_set():
                    raise _Stopped

            return job.compute(job.units[i], report)

        pool = ThreadPoolExecutor(self.jobs)
        try:
            pending = {pool.submit(compute, i): i for i in parts}
            while pending:
                for future in wait(pending, 0.2, "FIRST_COMPLETED").done:
                    yield pending.pop(future), future.result()
                show()
        finally:
            stop.set()
            pool.shutdown(wait=False, cancel_futures=True)

    def _on_dask(self, job: Job, parts: dict[int, float], show: Callable[[], None]) -> Outcomes:
        try:
            import distributed
        except ImportError:
            raise InputError("A scheduler needs Dask: install the extra cwilf[dask].") from None
        with ExitStack() as stack:
            client = self.scheduler
            try:
                if not isinstance(client, distributed.Client):
                    client = distributed.Client(str(client), timeout=10, set_as_default=False)
                    stack.callback(client.close, timeout=1)
            except (OSError, ValueError):
                raise InputError(f"No Dask scheduler answers at {excerpt(client)}.") from None
            if not client.nthreads():
                self.note("The scheduler has no worker yet, so the job waits for one.")
            pending = {
                client.submit(job.compute, job.units[i], ignore, pure=False): i for i in parts
            }
            stack.callback(lambda: [future.release() for future in pending])
            try:
                for future in distributed.as_completed(list(pending), loop=client.loop):
                    yield pending[future], future.result()
                    show()
            except (
                distributed.KilledWorker,
                distributed.CancelledError,
                OSError,
                ImportError,
            ) as e:
                raise InputError(f"The Dask cluster gave up a unit: {excerpt(repr(e))}.") from None


def ignore(part: float) -> None:
    """Progress that nobody watches."""
