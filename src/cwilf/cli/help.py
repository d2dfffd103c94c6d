"""The parser of each command, and the text of its --help, which fits the terminal."""

import argparse
import inspect
import shutil
import textwrap
from typing import NoReturn

from cwilf.cli.commands import COMMANDS, JOBS, Command, Example
from cwilf.cli.flags import AVOIDING, LONG_JOBS, RESTRICTING
from cwilf.errors import InputError

_NARROWEST = 40  # columns; in fewer, a flag and its help cannot share a line
_LONGEST_COMPLAINT = 300  # letters of argparse's message, which quotes what was typed
_USAGE = "usage: "  # argparse puts this before the line of usage
_ABOUT = (
    "Count permutations by consecutive patterns. 5 2 6 4 7 1 3 contains the pattern 1324, since "
    "its neighbours 2, 6, 4, 7 are in that relative order. In a series of data these are "
    "called ordinal patterns, and cwilf tests a series by them."
)
_PATTERN = (
    "such as 1324, 1,3,2,4 or 1..20; UDU is every pattern that goes up, down, up; several make "
    "a set"
)


class HelpWanted(Exception):
    """Carries the text for --help, which argparse would print with no check that it arrived."""


class Parser(argparse.ArgumentParser):
    """The flags of one command. Which it has follows from the keywords of its function."""

    def __init__(self, command: Command) -> None:
        self.command = command
        usage = f"{_USAGE}cwilf {command.name} {command.arguments}[options]"
        super().__init__(
            f"cwilf {command.name}",
            _filled(usage, rest=" " * len(_USAGE)).removeprefix(_USAGE),
            _filled(f"{command.summary[0].upper()}{command.summary[1:]}."),
            formatter_class=lambda prog: argparse.RawDescriptionHelpFormatter(prog, width=_width()),
            allow_abbrev=False,
        )
        parameters = inspect.signature(command.function).parameters
        defaults = {
            name: parameter.default
            for name, parameter in parameters.items()
            if parameter.default is not parameter.empty
        }
        for flag in command.flags:
            flag.add_to(self, defaults.get(flag.keyword))
        self._add_patterns()
        restricting = self.add_argument_group("which permutations and windows")
        for flag in (flag for flag in RESTRICTING if flag.keyword in parameters):
            if flag is AVOIDING:
                restricting.add_argument(
                    flag.name, metavar=flag.metavar, nargs="+", action="extend", help=flag.help
                )
            else:
                flag.add_to(restricting, defaults.get(flag.keyword))
        self._add_output()
        long_jobs = self.add_argument_group("long jobs")
        for flag in LONG_JOBS:
            flag.add_to(long_jobs)

    def _add_patterns(self) -> None:
        add, takes = self.add_argument, self.command.takes
        if takes("patterns"):
            add("typed", nargs="*", default=[], metavar="PATTERN", help=_PATTERN)
        # Beside a file of data, a flag for a file of patterns would mislead.
        if takes("patterns") and not takes("values"):
            add(
                "--file",
                action="append",
                metavar="F",
                help="one pattern a row; - is standard input",
            )
            add(
                "--header",
                action="store_true",
                help="the first row of each --file names its columns",
            )
        if takes("second"):
            add(
                "typed",
                nargs="*",
                metavar="A B",
                help="two arguments, or two lists with vs between",
            )
        if takes("patterns") or takes("second"):
            add("--argsort", action="store_true", help="each pattern is its inverse, as in ordpy")
        self.set_defaults(file=None, header=False)

    def _add_output(self) -> None:
        add = self.add_argument_group("output").add_argument
        formats = ", ".join(self.command.formats({}))
        add("--format", metavar="FORMAT", help=f"{formats}; or pdf with -o")
        add(
            "-o",
            "--output",
            metavar="FILE",
            help="write there, in the format of its ending, such as .html, .tex, .pdf or .json",
        )
        add(
            "--fragment",
            action="store_true",
            help="write LaTeX to \\input in your own paper, and not a whole document; the paper "
            "loads amsmath, amsthm and tikz, and declares theorem and lemma",
        )
        add(
            "--label", metavar="NAME", help="with --fragment, the \\label of the theorem, for \\ref"
        )

    def print_help(self, file: object = None) -> NoReturn:
        raise HelpWanted(f"{self.format_help()}\n{_examples('examples', self.command.examples)}")

    def error(self, message: str) -> NoReturn:
        complaint = message[0].upper() + message[1:_LONGEST_COMPLAINT]
        raise InputError(f"{complaint}; see {self.prog} --help.")


def overview() -> str:
    """The text of `cwilf --help`."""
    column = max(map(len, COMMANDS)) + 4
    lines = (
        _filled(command.summary, f"  {name}".ljust(column), " " * column)
        for name, command in COMMANDS.items()
    )
    parts = [
        "usage: cwilf COMMAND ...",
        _filled(_ABOUT),
        "\n".join(["commands:", *lines]),
        _examples("common jobs", JOBS) + "\nEach command has its own --help.",
    ]
    return "\n\n".join(parts) + "\n"


def _examples(heading: str, examples: tuple[Example, ...]) -> str:
    lines = [f"{heading}:"]
    for purpose, line in examples:
        # A backslash lets a command that takes two lines still be pasted into a shell.
        command = textwrap.wrap(
            f"cwilf {line}",
            _width() - 2,
            initial_indent=" " * 4,
            subsequent_indent=" " * 6,
            break_on_hyphens=False,
        )
        lines += [_filled(purpose, "  ", "  "), " \\\n".join(command)]
    return "\n".join(lines) + "\n"


def _width() -> int:
    return max(shutil.get_terminal_size().columns, _NARROWEST)


def _filled(text: str, first: str = "", rest: str = "") -> str:
    return textwrap.fill(
        text, _width(), initial_indent=first, subsequent_indent=rest, break_on_hyphens=False
    )
