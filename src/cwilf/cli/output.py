"""Write to standard output and standard error, whatever the locale, and lose no byte unseen."""

import io
import sys
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import TextIO

from cwilf.errors import InputError

_PIECE = 2**20  # letters in one write, since the system takes at most 2 GB at once


class ReaderLeft(Exception):
    """The program that reads the output has stopped, as `head` does. That is no failure."""


def ensure_buffer() -> None:
    """Undo `python -u`: without a buffer, Python drops what a full disk does not take."""
    stream = sys.stdout
    if isinstance(stream, io.TextIOWrapper) and isinstance(stream.buffer, io.RawIOBase):
        sys.stdout = io.TextIOWrapper(io.BufferedWriter(stream.buffer), stream.encoding)


def note(message: str) -> None:
    """Tell the user something that is no part of the result."""
    if sys.stderr is not None:
        with suppress(OSError):
            print(_printable(f"cwilf: {message}", sys.stderr), file=sys.stderr, flush=True)


def for_people(text: str) -> None:
    """Write in the terminal's own encoding and line ends."""
    with _standard_output() as stream:
        stream.writelines(_pieces(_printable(text, stream)))


def for_programs(text: str) -> None:
    """Write in UTF-8, with LF."""
    with _standard_output() as stream:
        if isinstance(stream, io.TextIOWrapper):
            stream.buffer.writelines(piece.encode() for piece in _pieces(text))
        else:
            stream.write(text)


@contextmanager
def _standard_output() -> Iterator[TextIO]:
    if sys.stdout is None:
        raise InputError("Cannot write the result: standard output is closed.")
    try:
        yield sys.stdout
        sys.stdout.flush()
    except BrokenPipeError:
        raise ReaderLeft from None
    except OSError as error:
        raise InputError(f"Cannot write the whole result: {error.strerror or error}.") from None


def _pieces(text: str) -> Iterator[str]:
    return (text[start : start + _PIECE] for start in range(0, len(text), _PIECE))


def _printable(text: str, stream: TextIO) -> str:
    """Where the stream has no such letter, drop its accent, or else spell its code."""
    encoding = stream.encoding or "utf-8"
    for letter in () if text.isascii() else set(text):
        if not letter.encode(encoding, "ignore"):
            bare = unicodedata.normalize("NFD", letter)[0]
            text = text.replace(letter, bare if bare.isascii() else ascii(letter)[1:-1])
    return text
