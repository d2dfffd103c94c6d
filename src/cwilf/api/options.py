"""What the public functions share: their defaults, the checks of their options, and the monitor."""

import os
import warnings
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TypeVar

from cwilf import limits
from cwilf.errors import InputError, excerpt
from cwilf.work.progress import Display
from cwilf.work.runner import Runner

Path = str | os.PathLike[str]
Result = TypeVar("Result")
TERMS = 20
METHODS = ("auto", "cluster", "positive")


@dataclass(frozen=True)
class Monitor:
    """The command line's part in a call: it shows progress and notes, and prints the result."""

    display: Display | None = None
    dry_run: bool = False
    note: Callable[[str], None] = warnings.warn
    printer: Callable[[object], None] | None = None

    def __repr__(self) -> str:
        return "Monitor()"

    def runner(
        self,
        jobs: int | None = None,
        max_memory: int | str | None = None,
        checkpoint: Path | None = None,
        scheduler: object = None,
        *,
        n_is_asked: bool = False,
    ) -> Runner:
        runner = Runner.of(jobs, max_memory, checkpoint, scheduler)
        return replace(
            runner,
            display=self.display,
            dry_run=self.dry_run,
            note=self.note,
            n_is_asked=n_is_asked,
        )

    def show(self, result: Result) -> Result:
        if self.printer:
            self.printer(result)
        return result


NOBODY = Monitor()


def checked_n(n: int) -> int:
    return limits.whole_number("n", n, 0, limits.TERMS)


def checked_from(first: int, n: int) -> int:
    if (first := limits.whole_number("--from", first, 0, limits.TERMS)) > n:
        raise InputError(f"--from {first} is past the last length, which is {n}; raise -n.")
    return first


def checked_method(method: str, *more: str) -> str:
    if method not in (allowed := (*METHODS, *more)):
        raise InputError(f"The method must be one of {', '.join(allowed)}, not {excerpt(method)}.")
    return method
