"""Show on standard error that work is under way, but only once it turns out long."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from time import monotonic
from typing import TYPE_CHECKING

from cwilf.work.jobs import Progress

if TYPE_CHECKING:
    from rich.console import RenderableType
    from rich.live import Live

_PATIENCE = 1.5  # seconds before a line of progress is worth the import of Rich
_BAR_WIDTH = 30  # with a label and two times, this fits in 80 columns


@dataclass
class _Stage:
    label: str
    began: float
    done: float = 0.0  # the part of its work, from 0 to 1


class Display:
    """One line for a whole command: a bar for a stage that measures itself, and else the time."""

    def __init__(self) -> None:
        self._stages = [_Stage("Working", monotonic())]
        self._live: Live | None = None
        self._timer = threading.Timer(_PATIENCE, self._open)
        self._timer.daemon = True
        self._timer.start()

    @contextmanager
    def stage(self, label: str) -> Iterator[Progress]:
        """Yield a function to call with the part of this stage that is done."""
        stage = _Stage(label, monotonic())

        def update(done: float) -> None:
            stage.done = done

        self._stages.append(stage)
        try:
            yield update
        finally:
            self._stages.remove(stage)

    def close(self) -> None:
        """Erase the line, so that a result or an error can take its place."""
        self._timer.cancel()
        self._timer.join()
        if self._live:
            self._live.stop()

    def _open(self) -> None:
        from rich.console import Console
        from rich.live import Live

        self._live = Live(
            console=Console(stderr=True),
            get_renderable=self._line,
            transient=True,
            redirect_stdout=False,
        )
        self._live.start(refresh=True)

    def _line(self) -> "RenderableType":
        from rich.progress_bar import ProgressBar
        from rich.table import Table

        # The outermost stage that measures itself tells most about the whole.
        whole, *inner = self._stages
        stage = inner[0] if inner else whole
        times = f"{_clock(monotonic() - whole.began)} so far"
        if stage.done > 0:
            left = (monotonic() - stage.began) * max(1 - stage.done, 0) / stage.done
            times = f"{stage.done:.0%}, {times}, {_clock(left)} left"
        bar = ProgressBar(1, stage.done, _BAR_WIDTH, pulse=not stage.done)
        line = Table.grid(padding=(0, 1))
        line.add_row(stage.label, bar, times)
        return line


def _clock(seconds: float) -> str:
    minutes, rest = divmod(int(seconds), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{rest:02}"
