"""Part a line of a table into cells, and tell a row of words from one that may be a pattern."""

import re
from itertools import pairwise
from typing import NamedTuple

from cwilf.errors import InputError, LimitError, excerpt
from cwilf.patterns.orders import AnyMember
from cwilf.patterns.parse import parse

_SEPARATORS = "\t;|,:"  # the first that a line holds parts its cells; failing all, spaces do
_NUMBERS = re.compile(r"[0-9]+([ \t;,])[0-9]+(?:\1[0-9]+)*")
_PIECE = re.compile(r'"[^"]*"|\((?:[^()]|\([^()]*\))*\)|\[[^][]*\]|\{[^{}]*\}|.')
# Such as #N/A, #REF! and #NAME?, in the languages of the common spreadsheets.
_SPREADSHEET_ERROR = re.compile(r"#(?:N/?[ABDV]|Н/Д|[^\sa-z#!?,;]{3,}[!?])(?=$|[\t,;|\"]| *$)")
_MISSING = {"na", "n/a", "nan", "<na>", "none", "null", "nil", "inf"}
_NAMES = {"up", "down", "pop", "perm", "array", "np", "int"}  # words within patterns


class Row(NamedTuple):
    """The cells of one line of a table."""

    line: int
    cells: tuple[str, ...]  # without their quotes; a cell may be empty
    indented: bool = False
    source: str = ""  # the line as it stands in the file

    @property
    def filled(self) -> tuple[str, ...]:
        """The cells that are not empty."""
        return self.cells if all(self.cells) else tuple(cell for cell in self.cells if cell)

    @property
    def text(self) -> str:
        return ",".join(self.filled)

    def without(self, columns: int) -> "Row":
        """The row without its first columns."""
        return self._replace(cells=self.cells[columns:])

    def pattern(self) -> AnyMember:
        """The one pattern of the row."""
        if any(self.cells[len(self.filled) :]):
            raise InputError(f"{excerpt(','.join(self.cells))} has an empty cell.")
        try:
            first, *others = parse(self.text)
        except InputError:
            words = [cell for cell in self.filled if re.search(r"[^\W\d]{3}", cell)]
            if len(words) == 1 and any(re.fullmatch("[2-9]", cell) for cell in self.filled):
                raise InputError(
                    f"The cell {excerpt(words[0])} stands among the entries of a pattern, but is "
                    "no number."
                ) from None
            raise
        # A second column would pass for a pattern, and change the count unseen.
        if others:
            raise InputError(f"{excerpt(self.text)} holds more than one pattern.")
        return first

    def is_pattern(self) -> bool:
        """Whether the row holds just one pattern."""
        try:
            self.pattern()
        except LimitError:
            raise
        except InputError:
            return False
        return True


def without_comment(line: str) -> str:
    """The line up to its #, unless that begins a spreadsheet's error such as #N/A."""
    text, sign, comment = line.partition("#")
    if error := _SPREADSHEET_ERROR.match(sign + comment):
        raise InputError(f"{excerpt(error[0])} is a spreadsheet's error, not a comment.")
    return text


def split(number: int, line: str) -> Row:
    """The cells of a line. Quotes and brackets protect the separators inside them."""
    text = line.strip(" \xa0\ufeff\x1a")
    if text.startswith("|"):  # a row of a Markdown table
        text = text[1:].removesuffix("|")
    if text.isalnum():
        return Row(number, (text,), line.startswith(" "))
    if numbers := _NUMBERS.fullmatch(text):  # the usual row of a large file, so it is read at once
        return Row(number, tuple(text.split(numbers[1])), line.startswith(" "))
    pieces = _PIECE.findall(text)
    separator = next((sign for sign in _SEPARATORS if sign in pieces), " ")
    cells: list[list[str]] = [[]]
    for piece in pieces:
        if piece == separator:
            cells.append([])
        else:
            cells[-1].append(piece)
    texts = [_unquoted("".join(cell)) for cell in cells if cell or separator != " "]
    # Whole floats with a decimal comma. A lone 1,0 is a pattern from 0.
    if sum(map(bool, texts)) > 1 and all(re.fullmatch("(?:[0-9]+,0+)?", cell) for cell in texts):
        texts = [cell.replace(",", ".") for cell in texts]
    return Row(number, tuple(texts), line.startswith(" "), text)


class Remarked(NamedTuple):
    """A row that was parted from the remark at its end."""

    row: Row
    remark: str


def part_remark(row: Row) -> Remarked | None:
    """The row before its first cell of words, and the rest, if it has such a cell after others.

    >>> row, remark = part_remark(split(1, "1,3,2,4,has an ODE; see Noy, 2003"))
    >>> row.text, remark
    ('1,3,2,4', 'has an ODE; see Noy, 2003')
    """
    pieces = _PIECE.findall(row.source)
    # Spaces part the words of a remark too, so they are tried last.
    for separators in (_SEPARATORS, " "):
        ends = [i for i, piece in enumerate(pieces) if piece in separators]
        for start, end in pairwise([*ends, len(pieces)]):
            if is_remark(_unquoted("".join(pieces[start + 1 : end]))):
                before = split(row.line, "".join(pieces[:start]).rstrip(_SEPARATORS + " "))
                if not before.filled or any(map(is_remark, before.cells)):
                    break
                remark = _unquoted("".join(pieces[start + 1 :]))
                return Remarked(before._replace(indented=row.indented), remark)
    return None


def is_remark(cell: str) -> bool:
    """Whether a cell holds words or the number of an OEIS entry, and is no mistyped pattern."""
    if re.fullmatch("A[0-9]{6}", cell):
        return True
    words = re.findall(r"[^\W\d_]{2,}", cell.lower())
    if cell.lower() in _MISSING or Row(0, (cell,)).is_pattern():
        return False
    return any(2 * sum(map(word.count, "ud")) < len(word) and word not in _NAMES for word in words)


def _unquoted(cell: str) -> str:
    text = cell.strip().strip(",;").removeprefix("=")
    if re.fullmatch(r'"[^"]*"', text):
        text = text[1:-1].strip().replace(";", ",")
    return text


def is_wording(row: Row) -> bool:
    """Whether the row is surely a title or the names of columns, and no mistyped pattern."""
    tokens = re.findall(r"[^\W_]+", " ".join(row.filled))
    if {cell.lower() for cell in row.filled} & _MISSING or not tokens:
        return False
    if re.search(r"\bpop\s*\(", row.text, re.IGNORECASE):
        return False
    if {token.lower() for token in tokens} & {"up", "down"} and len(row.filled) == len(tokens):
        return False
    letters = [c for token in tokens for c in token if c.isalpha()]
    if 2 * sum(c in "UDud" for c in letters) >= len(letters):
        return False
    if all(re.fullmatch(r"[^\W\d][^\d]*(?:[0-9]{1,2})?", cell) for cell in row.filled):
        # Names such as V1, V2, V3. But l32 alone may be 132.
        return len(row.filled) > 1 or not re.fullmatch(r"\w[0-9]+", row.text)
    words = [token for token in tokens if token.isalpha() and len(token) > 2]
    undated = re.sub(r"\b\d{1,4}([-./])\d\d?\1\d{2,4}\b|\b\d\d:\d\d\b", "", " ".join(row.filled))
    undated = re.sub(r"\b(?:19|20)\d\d\b", "", undated)
    return bool(words) and not re.search(r"(?:\d[\s,;]*){3}", undated)
