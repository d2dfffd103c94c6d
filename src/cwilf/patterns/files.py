"""Read a user's text file, however it was saved."""

import codecs
import os
import re
import sys

from cwilf import limits
from cwilf.errors import InputError, LimitError, excerpt
from cwilf.patterns.parse import parse
from cwilf.patterns.sets import Member

# UTF-32 comes before UTF-16, whose mark it starts with.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_text(path: str | os.PathLike[str]) -> str:
    """The text of a file, or of standard input for "-"."""
    try:
        if path == "-":
            data = sys.stdin.buffer.read(limits.FILE_BYTES + 1)
        else:
            with open(path, "rb") as file:
                data = file.read(limits.FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"Cannot read {excerpt(path)}: {error.strerror}.") from None
    if len(data) > limits.FILE_BYTES:
        raise LimitError(f"{excerpt(path)} is past the limit of {limits.FILE_BYTES >> 20} MiB.")
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8-sig")
    if encoding == "utf-8-sig" and b"\0" in data[:2]:
        encoding = "utf-16-le" if data[0] else "utf-16-be"
    try:
        return data.decode(encoding)
    except UnicodeDecodeError:
        # Patterns are ASCII, so the code page can only matter inside comments.
        return data.decode("latin-1")


def read_patterns(path: str | os.PathLike[str]) -> list[Member]:
    """The patterns of a file with one on each line. A # starts a comment."""
    members: list[Member] = []
    for number, line in enumerate(re.split(r"\r\n|\r|\n", read_text(path)), 1):
        text = line.partition("#")[0].strip(" \t,;\"'=\xa0\ufeff\x1a")
        if not text or (number == 1 and text.lower() == "sep"):
            continue
        try:
            found = parse(text.replace(";", ","))
            # A second column would pass for a pattern, and change the count unseen.
            if len(found) > 1:
                raise InputError(f"{excerpt(text)} holds more than one pattern.")
        except InputError as error:
            raise type(error)(f"Line {number} of {excerpt(path)}: {error}") from None
        members += found
    if not members:
        raise InputError(f"{excerpt(path)} holds no pattern.")
    return members
