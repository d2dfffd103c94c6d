"""Keep two promises of the command where an estimate fails: its memory, and a quick dry run.

A job is admitted by its estimate, but a derivation has none, and an estimate can be low. So a
thread looks at the process while it works.
"""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from cwilf.errors import LimitError
from cwilf.work import machine
from cwilf.work.jobs import Estimate
from cwilf.work.runner import DryRun

_PAUSE = 0.01  # seconds between two looks, in which Python can fill a few megabytes
_DRY_RUN = 4.0  # seconds of work, so that with its start and its output a dry run ends within 5


@contextmanager
def watching(memory: int, dry_run: bool, end: Callable[[Exception], None]) -> Iterator[None]:
    """Call `end` with the reason, from another thread, if the work within must not go on."""
    finished = threading.Event()

    def watch() -> None:
        while not finished.wait(_PAUSE):
            if machine.resident() > memory:
                allowed = machine.size_text(memory)
                end(LimitError(f"This job turned out to need more than the {allowed} allowed."))
            if dry_run and time.process_time() > _DRY_RUN:
                method = f"not known, since it takes more than {_DRY_RUN:.0f} s to choose one"
                end(DryRun(Estimate.unknown(method), 1))

    thread = threading.Thread(target=watch, daemon=True)
    thread.start()
    try:
        yield
    finally:
        finished.set()
        thread.join()
