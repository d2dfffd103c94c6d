"""Run units on a Dask cluster. Each way to fail ends in one sentence that names who failed.

Dask does not know how much memory a unit takes. It pauses a worker that fills up, and the units on
that worker then wait for ever. So this module hands out the units itself, and gives each worker
only as many as fit.
"""

import pickle
import time
from collections import Counter, deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from importlib import import_module
from typing import Any, NamedTuple, TypeAlias

from cwilf.errors import CwilfError, InputError, LimitError, excerpt
from cwilf.work import costs, machine
from cwilf.work.jobs import Job, Outcomes, ignore

try:
    import distributed
except ImportError:
    raise InputError("A scheduler needs Dask: install the extra cwilf[dask].") from None

Client: TypeAlias = Any  # Dask ships too few annotations
Future: TypeAlias = Any
Answer = tuple[str | None, object]  # a worker's version of cwilf, and the result
_PATIENCE = 10  # seconds in which a scheduler must answer
_PAUSE, _HEARTBEAT = 0.01, 1  # seconds between looks at the units, and at the workers
_SLOW_IMPORT = 120  # seconds in which every worker must have imported cwilf
_USABLE = 0.8  # of its memory limit; past this, Dask pauses a worker
_DEATHS = 3  # of workers on one unit, after which the unit is taken to be the cause


class _Worker(NamedTuple):
    threads: int
    limit: int  # bytes, or 0 for no limit
    used: int
    paused: bool
    busy: bool


def _task() -> Callable[[str, bytes], Answer]:
    """What a worker runs. It travels as code, so it loads even where cwilf is missing."""

    def task(expected: str, work: bytes) -> Answer:
        try:
            version = import_module("cwilf").__version__
        except Exception:
            return None, None
        if version != expected or not work:
            return version, None
        try:
            compute, *arguments = pickle.loads(work)
            return version, compute(*arguments)
        except Exception as error:
            return version, error

    return task


def outcomes(
    scheduler: object,
    job: Job,
    numbers: Sequence[int],
    show: Callable[[], None],
    note: Callable[[str], None],
) -> Outcomes:
    """Compute the units with these numbers, and yield each as it is done."""
    with _connected(scheduler) as client:
        dispatcher = _Dispatcher(client, job, numbers, note)
        try:
            dispatcher.check_versions()
            next_look = 0.0
            while dispatcher.waiting or dispatcher.running:
                if time.monotonic() > next_look:
                    dispatcher.look_at_workers()
                    next_look = time.monotonic() + _HEARTBEAT
                dispatcher.hand_out()
                time.sleep(_PAUSE)
                yield from dispatcher.finished()
                show()
        finally:
            for future in dispatcher.running:
                future.release()


class _Dispatcher:
    """The units of one job: those that wait, and those that some worker has."""

    def __init__(
        self, client: Client, job: Job, numbers: Sequence[int], note: Callable[[str], None]
    ) -> None:
        self.client, self.job, self.note = client, job, note
        self.version = import_module("cwilf").__version__
        self.waiting = deque(numbers)
        self.running: dict[Future, tuple[int, str]] = {}  # the unit, and the worker's address
        self.workers: dict[str, _Worker] = {}
        self.room: dict[str, int] = {}  # how many units each worker may have at once
        self.deaths: Counter[int] = Counter()
        self.last_hope = time.monotonic()  # when some worker could last do a unit

    def check_versions(self) -> None:
        """Refuse the cluster unless each worker has the same cwilf as this process."""
        answers = self.client.run(
            _task(), self.version, b"", on_error="ignore", callback_timeout=_SLOW_IMPORT
        )
        for address, (version, _) in answers.items():
            self._check_version(address, version)
        if not answers:
            self.note("The scheduler has no worker yet, so the job waits for one.")

    def look_at_workers(self) -> None:
        """Learn who has come, gone or filled up. This also finds a scheduler that is frozen."""
        self.workers = _workers(self.client)
        for future, (_, address) in list(self.running.items()):
            worker = self.workers.get(address)
            if worker is None or (worker.paused and not worker.busy and not future.done()):
                self._take_back(future, lost=worker is None)
        # Only at first sight does a worker's memory hold nothing of this job.
        newcomers = [address for address in self.workers if address not in self.room]
        self.room |= {address: self._room(self.workers[address]) for address in newcomers}
        small = [address for address in self.workers if not self.room[address]]
        if small and len(small) == len(self.workers):
            raise LimitError(f"{self._shortage(small)}; no worker has more.")
        if set(small) & set(newcomers):
            self.note(f"{self._shortage(small)}, so only the workers with enough take part.")
        if self.running or not self.workers:
            self.last_hope = time.monotonic()
        elif time.monotonic() - self.last_hope > _PATIENCE:
            raise LimitError("Dask has paused each worker that could do a unit, as it is full.")

    def hand_out(self) -> None:
        """Give waiting units to the workers that have room."""
        held = Counter(address for _, address in self.running.values())
        for address, worker in self.workers.items():
            while self.waiting and not worker.paused and held[address] < self.room[address]:
                number = self.waiting.popleft()
                work = pickle.dumps((self.job.compute, self.job.units[number], ignore))
                future = self.client.submit(
                    _task(), self.version, work, pure=False, workers=[address]
                )
                self.running[future] = number, address
                held[address] += 1

    def finished(self) -> Outcomes:
        """Yield the units that are done."""
        for future in [future for future in self.running if future.done()]:
            number, address = self.running[future]
            try:
                version, result = future.result(_PATIENCE)
            except (OSError, distributed.CancelledError, distributed.KilledWorker):
                self._take_back(future, lost=True)
                self.workers = {}  # until the next look tells who is still there
                continue
            del self.running[future]
            self.last_hope = time.monotonic()
            self._check_version(address, version)  # it may have joined late
            if not isinstance(result, bytes):
                known = isinstance(result, CwilfError)
                cause = str(result).rstrip(".") if known else excerpt(repr(result))
                raise InputError(f"The Dask worker {address} failed on a unit: {cause}.")
            yield number, result

    def _take_back(self, future: Future, lost: bool) -> None:
        number, address = self.running.pop(future)
        future.release()
        self.waiting.appendleft(number)
        self.deaths[number] += lost
        if self.deaths[number] == _DEATHS:
            raise InputError(f"The Dask worker {address} died on a unit, as others did before it.")

    def _room(self, worker: _Worker) -> int:
        if not worker.limit or not self.job.unit_memory:
            return worker.threads
        free = int(_USABLE * worker.limit) - worker.used - costs.LLVM_BYTES
        return max(0, min(worker.threads, free // self.job.unit_memory))

    def _shortage(self, small: list[str]) -> str:
        address = max(small, key=lambda address: self.workers[address].limit)
        worker = self.workers[address]
        needed = int((self.job.unit_memory + worker.used + costs.LLVM_BYTES) / _USABLE)
        return (
            f"A worker needs about {machine.size_text(needed)} of memory for a unit, and the Dask "
            f"worker {address} has {machine.size_text(worker.limit)}"
        )

    def _check_version(self, address: str, version: str | None) -> None:
        if version != self.version:
            problem = f"has cwilf {excerpt(version)}" if version else "cannot import cwilf"
            raise InputError(
                f"The Dask worker {address} {problem}; install version {self.version} there."
            )


def _workers(client: Client) -> dict[str, _Worker]:
    """What the scheduler knows of each worker, by its address."""
    # The scheduler need not have cwilf, so the function travels as code and answers in tuples.
    answers = client.run_on_scheduler(
        lambda dask_scheduler: {
            address: (
                worker.nthreads,
                worker.memory_limit,
                worker.memory.process,
                worker.status.name != "running",
                bool(worker.executing),
            )
            for address, worker in dask_scheduler.workers.items()
        },
        callback_timeout=2 * _PATIENCE,
    )
    return {address: _Worker(*answer) for address, answer in answers.items()}


@contextmanager
def _connected(scheduler: object) -> Iterator[Client]:
    client: Client = scheduler
    if not isinstance(scheduler, distributed.Client):
        try:
            client = distributed.Client(str(scheduler), timeout=_PATIENCE, set_as_default=False)
        except (OSError, ValueError):
            raise InputError(f"No Dask scheduler answers at {excerpt(scheduler)}.") from None
    address = client.scheduler.address if client.scheduler else "a closed client"
    try:
        yield client
    except CwilfError:
        raise
    except Exception as error:
        # Dask reports a lost connection in many ways, which change from version to version.
        if client.status == "running" and not isinstance(
            error, OSError | distributed.CancelledError
        ):
            raise
        raise InputError(f"The Dask scheduler at {address} stopped answering.") from None
    finally:
        if client is not scheduler:
            with suppress(Exception):
                client.close(timeout=1)
