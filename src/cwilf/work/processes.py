"""Helper processes, for units of work that are done in Python.

They are started afresh and not by `multiprocessing`, which would either fork a process that has
threads or run the user's script again. A helper reads pickled units from its standard input, and
writes back progress and results. It ends when either pipe closes.
"""

import os
import pickle
import queue
import subprocess
import sys
import time
from contextlib import suppress

from cwilf.errors import LimitError
from cwilf.work.jobs import Job, Progress

_REPORT_EVERY = 0.2  # seconds


class Helpers:
    """So many processes, each of which computes one unit at a time."""

    def __init__(self, count: int) -> None:
        # A helper imports what this process would, and nothing from the current folder.
        environment = os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))}
        self.processes = [
            subprocess.Popen(
                [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env=environment,
                start_new_session=True,  # Ctrl-C is for this process, which then ends the helpers
            )
            for _ in range(count)
        ]
        self.idle: queue.SimpleQueue[subprocess.Popen[bytes]] = queue.SimpleQueue()
        for process in self.processes:
            self.idle.put(process)

    def compute(self, job: Job, unit: object, report: Progress) -> bytes:
        """Wait for an idle process, and have it compute the unit."""
        process = self.idle.get()
        assert process.stdin and process.stdout
        try:
            pickle.dump((job.compute, unit), process.stdin)
            process.stdin.flush()
            while isinstance(answer := pickle.load(process.stdout), float):
                report(answer)
        except (EOFError, OSError, pickle.UnpicklingError):
            raise LimitError(
                "A helper process was killed, perhaps for lack of memory; lower --jobs."
            ) from None
        finally:
            self.idle.put(process)
        if isinstance(answer, BaseException):
            raise answer
        return bytes(answer)

    def close(self) -> None:
        for process in self.processes:
            process.kill()
            with suppress(OSError), process:
                pass  # leaving it closes the pipes and waits


def serve() -> None:
    """The program of a helper process."""
    last = time.monotonic()

    def send(answer: object) -> None:
        pickle.dump(answer, sys.stdout.buffer)
        sys.stdout.buffer.flush()

    def report(part: float) -> None:
        nonlocal last
        if time.monotonic() - last > _REPORT_EVERY:
            last = time.monotonic()
            send(float(part))

    with suppress(EOFError, BrokenPipeError):
        while True:
            compute, unit = pickle.load(sys.stdin.buffer)
            try:
                answer = compute(unit, report)
            except Exception as error:
                answer = error
            send(answer)
    os._exit(0)
