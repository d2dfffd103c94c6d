"""What the public functions share: their defaults, the checks of their options, and the monitor."""

import os
import re
import warnings
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import wraps
from typing import ParamSpec, TypeVar

from cwilf import limits
from cwilf.errors import InputError, excerpt
from cwilf.work.progress import Display
from cwilf.work.runner import Runner

Path = str | os.PathLike[str]
Result = TypeVar("Result")
Arguments = ParamSpec("Arguments")
TERMS = 20  # the last length, unless another is asked for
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
        """A runner for the user's options, which reports to this monitor."""
        runner = Runner.of(jobs, max_memory, checkpoint, scheduler)
        return replace(
            runner,
            display=self.display,
            dry_run=self.dry_run,
            note=self.note,
            n_is_asked=n_is_asked,
        )

    def show(self, result: Result) -> Result:
        """Print the result if the call comes from the command line, and return it."""
        if self.printer:
            self.printer(result)
        return result


NOBODY = Monitor()


def one_argument(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Explain the slips count("123", "321") and count("123", 10), where Python would only count."""

    @wraps(function)
    def checked(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Result:
        if len(arguments) > 1:
            raise InputError(
                f"{function.__name__} takes its patterns as one list, such as ['123', '321'], "
                "and all else by keyword, such as n=10."
            )
        return function(*arguments, **keywords)

    return checked


def checked_n(n: int) -> int:
    """The last length, if it is within the limit."""
    return limits.whole_number("n", n, 0, limits.TERMS)


def checked_from(first: int, n: int) -> int:
    """The first length, if it is not past the last."""
    if (first := limits.whole_number("--from", first, 0, limits.TERMS)) > n:
        raise InputError(f"--from {first} is past the last length, which is {n}; raise -n.")
    return first


def checked_method(method: str, *more: str) -> str:
    """The method, if it is one of `METHODS` or of `more`."""
    if method not in (allowed := (*METHODS, *more)):
        raise InputError(f"The method must be one of {', '.join(allowed)}, not {excerpt(method)}.")
    return method


def exact_weights(weights: str | Iterable[object], patterns: int) -> tuple[Fraction, ...]:
    """One exact number for each of so many patterns.

    >>> exact_weights("1, -0.5", 2)
    (Fraction(1, 1), Fraction(-1, 2))
    """
    listed = re.split(r"[,\s]+", weights.strip("()[] ")) if isinstance(weights, str) else weights
    texts = list(map(str, listed)) if isinstance(listed, Iterable) else [str(listed)]
    for text in texts:
        if not re.fullmatch(
            r"[-+]?(?:[0-9]{1,12}(?:/0*[1-9][0-9]{0,11})?|[0-9]{0,12}\.[0-9]{1,12})", text
        ):
            raise InputError(f"{excerpt(text)} is no weight: write one as -1, 0.5 or 1/3.")
    if len(texts) != patterns:
        raise InputError(
            f"Give one weight for each of the {patterns} different patterns, not {len(texts)}."
        )
    return tuple(map(Fraction, texts))
