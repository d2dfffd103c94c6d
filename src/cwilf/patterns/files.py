"""Read a user's text file, however it was saved."""

import codecs
import json
import os
import re
import sys
import warnings

from cwilf import limits
from cwilf.errors import InputError, LimitError, excerpt
from cwilf.patterns.orders import AnyMember
from cwilf.patterns.parse import parse, unbalanced
from cwilf.patterns.rows import without_comment
from cwilf.patterns.tables import Note, read_table

# UTF-32 comes before UTF-16, whose mark it starts with.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_text(path: str | os.PathLike[str], limit: int = limits.FILE_BYTES) -> str:
    """The text of a file, or of standard input for "-"."""
    try:
        if path == "-":
            data = sys.stdin.buffer.read(limit + 1)
        else:
            with open(path, "rb") as file:
                data = file.read(limit + 1)
    except OSError as error:
        raise InputError(f"Cannot read {excerpt(path)}: {error.strerror}.") from None
    if len(data) > limit:
        raise LimitError(f"{excerpt(path)} is past the limit of {limit >> 20} MiB.")
    encoding = next(
        (name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), "utf-8-sig"
    )
    if encoding == "utf-8-sig" and b"\0" in data[:2]:
        encoding = "utf-16-le" if data[0] else "utf-16-be"
    try:
        return data.decode(encoding)
    except UnicodeDecodeError:
        # Patterns are ASCII, so the code page can only matter inside comments and titles.
        return data.decode("latin-1")


def read_patterns(
    path: str | os.PathLike[str], header: bool = False, note: Note = warnings.warn
) -> list[AnyMember]:
    """The patterns of a table, of a printed array or of JSON. `note` hears what is skipped."""
    name = excerpt(path)
    lines = re.split(r"\r\n|\r|\n", read_text(path))
    for number, line in enumerate(lines):
        if re.fullmatch(r"\s*(?:```|~~~)[A-Za-z]*\s*", line):
            note(f"In {name}, skipped line {number + 1}, a Markdown fence.")
            lines[number] = ""
    try:
        members = _read_as_one_value("\n".join(lines).strip(), note, name)
    except InputError as error:
        raise type(error)(f"In {name}: {error}") from None
    if members is None:
        members = read_table(lines, name, header, note)
    elif header:
        raise InputError(f"{name} is one array and no table, so it has no header.")
    if not members:
        raise InputError(f"{name} holds no pattern.")
    return members


def _read_as_one_value(text: str, note: Note, name: str) -> list[AnyMember] | None:
    """The patterns, if the whole text is JSON or one printed array, and None if it is a table."""
    opening = re.match(r"(?:(?:np\.|numpy\.)?array(?=\())?[\[({]", text)
    if not opening:
        return None
    try:
        data = json.loads(text, object_pairs_hook=_Record)
    except (ValueError, RecursionError):
        lines = [without_comment(line).strip() for line in text.split("\n")]
        if not unbalanced(lines[0]) and any(lines[1:]) or re.match(r"\[,?\d,?\] ", text):
            return None
        return list(parse(re.sub(r"\s+(?=[])}])|(?<=[\[({])\s+", "", " ".join(lines))))
    if isinstance(data, _Record):
        data = data.patterns(lambda key: note(f"In {name}, skipped the key {excerpt(key)}."))
    if not isinstance(data, list):
        return list(parse([data]))
    return list(
        parse([row.entries() if isinstance(row, _Record) else _joined(row) for row in data])
    )


def _joined(row: object) -> object:
    """A row such as ["1", "3", "2"] holds the entries of one pattern, since 2 is no pattern."""
    if isinstance(row, list) and "2" in row and all(isinstance(cell, str) for cell in row):
        return ",".join(row)
    return row


class _Record:
    """An object of JSON. Unlike a dictionary, it loses no key that is repeated."""

    def __init__(self, pairs: list[tuple[str, object]]) -> None:
        self.pairs = pairs

    def __str__(self) -> str:
        return "{...}"

    def entries(self) -> list[object]:
        """The values of a record that is one row of a table."""
        if len(self.pairs) > 1 and not all(
            isinstance(value, int | float) and value <= len(self.pairs) for _, value in self.pairs
        ):
            raise InputError("A record must hold one pattern, or the entries of one.")
        return [value for _, value in self.pairs]

    def patterns(self, skip: Note) -> object:
        """The value that holds the patterns, in a record that is the whole file."""
        chosen = [pair for pair in self.pairs if pair[0] in ("patterns", "data")] or self.pairs
        if len(chosen) != 1:
            raise InputError("It must hold a list of patterns, alone or under the key 'patterns'.")
        ((name, value),) = chosen
        for key, _ in self.pairs:
            if key != name:
                skip(key)
        return [[cell] for _, cell in value.pairs] if isinstance(value, _Record) else value
