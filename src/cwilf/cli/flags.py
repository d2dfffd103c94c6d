"""The flags of the commands. Each sets the keyword of its name in the command's function."""

import argparse
from collections.abc import Callable
from typing import NamedTuple

from cwilf.api.options import METHODS
from cwilf.errors import excerpt


class Flag(NamedTuple):
    """A flag with no `metavar` takes no value. Its default is that of the keyword."""

    name: str
    metavar: str | None
    help: str
    convert: Callable[[str], object] = str
    aliases: tuple[str, ...] = ()

    @property
    def keyword(self) -> str:
        return "from_n" if self.name == "--from" else self.name.lstrip("-").replace("-", "_")

    def add_to(self, group: argparse._ActionsContainer, default: object = None) -> None:
        """Declare the flag to argparse."""
        names = self.name, *self.aliases
        if self.metavar is None:
            group.add_argument(*names, action="store_true", help=self.help)
            return
        text = self.help if default is None else f"{self.help} (default {default})"
        action = group.add_argument(
            *names, metavar=self.metavar, type=self.convert, default=default, help=text
        )
        action.dest = self.keyword


def _integer(text: str) -> int:
    try:
        return int(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{excerpt(text)} is no whole number") from None


def switch(name: str, help: str, *aliases: str) -> Flag:
    """A flag that is either given or not."""
    return Flag(name, None, help, aliases=aliases)


def number(name: str, metavar: str, help: str) -> Flag:
    """A flag that takes a whole number."""
    return Flag(name, metavar, help, _integer)


def method(*more: str) -> Flag:
    """The flag that chooses one of `METHODS`, or of `more`."""
    return Flag("--method", "METHOD", ", ".join((*METHODS, *more)))


N = number("-n", "N", "the last length")
LENGTH = number("length", "K", "the length of the patterns")
SIZE = number("--size", "S", "patterns in each set")
COMPARED = number(
    "-n", "N", "the last length compared (default 4 times the pattern's, at least 20)"
)
DIGITS = number("--digits", "D", "decimal places")
FULL = switch("--full", "state every equation and formula that was proved, not just the shortest")
AVOIDING = Flag("--avoiding", "PATTERN", "only the permutations that avoid these patterns")
# A command has each of these whose keyword its function has, and refuses the others by name.
RESTRICTING = (
    AVOIDING,
    Flag(
        "--steps",
        "REGEX",
        "only the permutations whose ascents U and descents D match this from end to end, such "
        "as UUDU, U^3D^2 or '(UD)*U?'",
    ),
    switch("--only", "an occurrence is a window that is none of the patterns"),
    switch("--cyclic", "windows wrap round the end"),
    switch("--up-to-rotation", "with --cyclic, count the rotations of a permutation once"),
    number("--from", "M", "the first length, which OEIS calls the offset; usually 0"),
)
LONG_JOBS = (
    number("--jobs", "J", "threads or processes (default: all cores)"),
    Flag("--max-memory", "SIZE", "such as 500M or 4G"),
    switch("--dry-run", "print the method and the estimated time and memory"),
    Flag("--checkpoint", "DIR", "store finished work there, and resume from it"),
    Flag("--scheduler", "ADDRESS", "work on this Dask cluster"),
)
