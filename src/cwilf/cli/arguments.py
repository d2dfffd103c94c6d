"""From the arguments of a command to the keywords of its function."""

import argparse
import inspect
import re
from collections.abc import Callable, Sequence
from typing import NamedTuple, NoReturn

from cwilf.cli.commands import COMMANDS, Command
from cwilf.cli.flags import RESTRICTING, RUNNING
from cwilf.errors import InputError
from cwilf.patterns.family import is_family, read_family
from cwilf.patterns.parse import PatternsLike, join_arguments, parse, read_members

Note = Callable[[str], None]


class Request(NamedTuple):
    keywords: dict[str, object]
    format: str | None
    output: str | None
    dry_run: bool
    max_memory: str | None


class HelpWanted(Exception):
    """Carries the text for --help, which argparse would print with no check that it arrived."""


class _Parser(argparse.ArgumentParser):
    def print_help(self, file: object = None) -> NoReturn:
        raise HelpWanted(self.format_help())

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message[0].upper()}{message[1:300]}; see {self.prog} --help.")


def _parser(command: Command) -> _Parser:
    name, parameters = command.function.__name__, inspect.signature(command.function).parameters
    parser = _Parser(
        f"cwilf {name}",
        description=f"{command.summary[0].upper()}{command.summary[1:]}.",
        epilog=f"Example: cwilf {name} {command.example}",
        allow_abbrev=False,
    )
    add = parser.add_argument
    if "patterns" in parameters:
        add("typed", nargs="*", metavar="PATTERN", help="such as 1324, 1,3,2,4, 1..20 or UDU")
        add("--file", action="append", metavar="F", help="one pattern a row; - is standard input")
        add("--header", action="store_true", help="the first row of each --file names its columns")
    if "second" in parameters:
        add("typed", nargs="*", metavar="A B", help="two arguments, or two lists with vs between")
    if {"patterns", "second"} & parameters.keys():
        add(
            "--argsort", action="store_true", help="each pattern is its inverse, as ordpy writes it"
        )
    restricting = (flag for flag in RESTRICTING if flag.keyword in parameters)
    for flag in (*command.flags, *restricting, *RUNNING):
        parameter = parameters.get(flag.keyword)
        given = parameter and parameter.default is not parameter.empty
        flag.add_to(parser, parameter.default if parameter and given else None)
    add("--format", metavar="FORMAT", help=", ".join(command.formats({})) + "; or pdf with -o")
    add("-o", "--output", metavar="FILE", help="write there, in the format of its ending")
    return parser


def request(command: Command, arguments: Sequence[str], note: Note) -> Request:
    # With a space before it, argparse does not take a step word such as -+-, or -1,1, for a flag.
    spaced = [
        f" {a}" if re.fullmatch(r"-[-+^0-9]*[-+][-+^0-9]*|-[0-9.]+[,/].*", a) and a != "--" else a
        for a in arguments
    ]
    _refuse_restrictions(command, arguments)
    options = _parser(command).parse_intermixed_args(spaced)
    parameters = inspect.signature(command.function).parameters
    keywords = {key: value for key, value in vars(options).items() if key in parameters}
    if (
        "n" in parameters
        and parameters["n"].default is inspect.Parameter.empty
        and options.n is None
    ):
        raise InputError("Give the length of the permutations with -n.")
    for key in ("jobs", "checkpoint", "scheduler"):
        if key not in parameters and getattr(options, key) is not None:
            note(f"This command has no units of work, so --{key} has no effect.")
    if "patterns" in parameters:
        keywords["patterns"] = _patterns(options, parameters["patterns"].default is None, note)
        if "n" in parameters and not any(argument.startswith("-n") for argument in arguments):
            _note_lost_length(options.typed, note)
    if "second" in parameters:
        keywords["first"], keywords["second"] = _pair(options)
    return Request(keywords, options.format, options.output, options.dry_run, options.max_memory)


def _note_lost_length(typed: Sequence[str], note: Note) -> None:
    """In `count 1324 10`, the 10 is a pattern that counts from 0, but was hardly meant as one."""
    *others, last = typed or [""]
    whole_patterns = others and all(re.fullmatch("[1-9UD]{2,}", other) for other in others)
    if whole_patterns and re.fullmatch("[1-9]+0[1-9]*", last):
        note(f"{last} is read as the pattern {parse(last)}; a length is given with -n.")


def _refuse_restrictions(command: Command, arguments: Sequence[str]) -> None:
    typed = {argument.partition("=")[0] for argument in arguments}
    for flag in (flag for flag in RESTRICTING if flag.name in typed):
        takers = [
            name
            for name, other in COMMANDS.items()
            if flag.keyword in inspect.signature(other.function).parameters
        ]
        if (name := command.function.__name__) not in takers:
            raise InputError(f"{name} does not take {flag.name}; {', '.join(takers)} do.")


def _patterns(options: argparse.Namespace, optional: bool, note: Note) -> PatternsLike | None:
    if options.header and not options.file:
        raise InputError("--header is about the first row of a file: give one with --file.")
    if optional and not (options.typed or options.file or options.argsort):
        return None
    if not options.file:
        return _typed(options.typed, options.argsort)
    members: list[object] = [*join_arguments(options.typed)]
    for path in options.file:
        from cwilf.patterns.files import read_patterns

        members += read_patterns(path, options.header, note)
    return parse(members, argsort=options.argsort)


def _typed(arguments: Sequence[str], argsort: bool) -> PatternsLike:
    if not any(map(is_family, arguments)):
        return read_members(join_arguments(arguments), argsort)
    if argsort:
        raise InputError("--argsort takes no family: type the family of the inverses.")
    return read_family(" ".join(arguments))


def _pair(options: argparse.Namespace) -> list[PatternsLike]:
    typed = options.typed
    sides = [[argument] for argument in typed]
    if "vs" in typed:
        sides = [typed[: typed.index("vs")], typed[typed.index("vs") + 1 :]]
    if len(sides) != 2:
        raise InputError("Give two patterns or sets: quote each set, or put vs between the two.")
    return [_typed(side, options.argsort) for side in sides]
