"""Read the terms of a sequence: an OEIS b-file, or a list as it is pasted from an entry.

A b-file has a line "n a(n)" for each term. A list has the terms alone, so it does not say at which
n they begin. Terms stay text, since Python refuses to read integers of more than 4,300 digits.
"""

import operator
import os
import re
from collections.abc import Iterable
from decimal import Decimal
from itertools import islice
from typing import NamedTuple

from cwilf import limits
from cwilf.errors import InputError, LimitError, excerpt
from cwilf.patterns.files import read_text

_INTEGER = re.compile(r"[-+]?[0-9]+")
_SEPARATOR = re.compile(r"\s*[,;]\s*|\s+")
_PAIR = re.compile(r'"?([-+]?[0-9]{1,9})"?(?:\s*[,;]\s*|\s+)"?([-+]?[0-9]+)"?')
_COLUMN_NAMES = re.compile(r'"?n"?[\s,;]+"?a\(n\)"?')  # above cwilf's own CSV, and OEIS's table
_OEIS_PREFIX = re.compile(r"%[STU] +(?:A[0-9]{6} +)?")  # of the terms, in OEIS's internal format


class Terms(NamedTuple):
    """The terms that a user gave, in decimal with no leading zeros."""

    name: str  # for messages
    values: tuple[str, ...]
    offset: int | None  # the n of the first term, if the text tells it
    comments: tuple[str, ...] = ()
    path: str | None = None


def read_terms(source: str | os.PathLike[str] | Iterable[int]) -> Terms:
    """The terms in a file, in standard input for "-", or in a list, as text or as integers.

    >>> read_terms("1, 2, 6, 23, ...").values
    ('1', '2', '6', '23')
    """
    if not isinstance(source, str | os.PathLike):
        return _of_integers(source)
    pasted = isinstance(source, str) and re.fullmatch(
        r"[-+0-9\s,.…\[\]]*,[-+0-9\s,.…\[\]]*", source
    )
    if pasted and not os.path.exists(source):
        return parse_terms(str(source), "the list")
    name = "standard input" if source == "-" else f"the file {excerpt(source)}"
    terms = parse_terms(read_text(source, limits.BFILE_BYTES), name)
    return terms._replace(path=None if source == "-" else os.fspath(source))


def _of_integers(integers: Iterable[int]) -> Terms:
    try:
        listed = [Decimal(operator.index(term)) for term in islice(integers, limits.TERMS + 2)]
    except TypeError:
        raise InputError("The terms to check must be integers, or the name of a b-file.") from None
    return parse_terms("".join(f"{term},\n" for term in listed), "the list")


def parse_terms(text: str, name: str) -> Terms:
    """The terms in the text of a b-file or of a list. A malformed line is refused by its number.

    >>> terms = parse_terms("# 132\\n1 1\\n2 2\\n3 5\\n", "the file")
    >>> terms.values, terms.offset, terms.comments
    (('1', '2', '5'), 1, ('# 132',))
    """
    lines, comments = {}, []
    for number, line in enumerate(re.split(r"\r\n|\r|\n", text), 1):
        content, sign, comment = line.partition("#")
        if content := content.strip().strip("\ufeff\x1a"):
            lines[number] = content
        if sign:
            comments.append(f"# On {excerpt(content)}:{comment}" if content else sign + comment)
    if lines and _COLUMN_NAMES.fullmatch(lines[min(lines)]):
        del lines[min(lines)]
    if not lines:
        raise InputError(f"There is no term in {name}.")
    # By the majority, so that a malformed first line is the one that is named.
    pairs = [line for line in lines.values() if _PAIR.fullmatch(line)]
    is_table = 2 * len(pairs) >= len(lines) and (len(pairs) > 1 or "," not in pairs[0])
    offset, values = _table(lines, name) if is_table else (None, _list(lines, name))
    if (offset or 0) + len(values) - 1 > limits.TERMS:
        raise LimitError(f"The terms of {name} go past the limit of n = {limits.TERMS}.")
    return Terms(name, tuple(map(_canonical, values)), offset, tuple(comments))


def _table(lines: dict[int, str], name: str) -> tuple[int, list[str]]:
    offset, values = None, list[str]()
    for number, line in lines.items():
        if not (pair := _PAIR.fullmatch(line)):
            raise InputError(
                f"Line {number} of {name}, {excerpt(line)}, is not n and a(n), as two integers."
            )
        n = int(pair[1])
        offset = n if offset is None else offset
        if n < 0 or n != offset + len(values):
            expected = f"{offset + len(values)} is next" if values else "a length is at least 0"
            raise InputError(f"Line {number} of {name} is for n = {n}, but {expected}.")
        values.append(pair[2])
    return offset or 0, values


def _list(lines: dict[int, str], name: str) -> list[str]:
    values = []
    for number, line in lines.items():
        text = _OEIS_PREFIX.sub("", line)
        if number == min(lines):
            text = text.lstrip("[({ ")
        if number == max(lines):
            text = text.rstrip("])}.…, ")
        for cell in _SEPARATOR.split(text.removesuffix(",").strip()) if text else ():
            if not _INTEGER.fullmatch(cell):
                what = f"has {excerpt(cell)}, which is no integer" if cell else "lacks a term"
                raise InputError(f"Line {number} of {name} {what}.")
            values.append(cell)
    if not values:
        raise InputError(f"There is no term in {name}.")
    return values


def _canonical(integer: str) -> str:
    digits = integer.lstrip("+-").lstrip("0")
    return ("-" if integer[0] == "-" else "") + digits if digits else "0"
