"""Read the cells of a column as numbers, however a program or a spreadsheet spelt them.

One column has one decimal mark and one unit. Both are decided from the whole column, and a cell
that does not keep to them is refused.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal, InvalidOperation
from typing import NamedTuple

import numpy as np

from cwilf.errors import InputError, excerpt
from cwilf.ordinal.series import Series, from_rounded

# As pandas, R, NumPy, SAS, Stata, databases and spreadsheets write a missing value.
_MISSING = re.compile(
    r"|n[./]?a\.?|[-+]?nan|null|none|nil|missing|<na>|\\n|n\.d\.|[-–—?]+|\.\.?|-?1\.#(?:ind|qnan)"
    r"|#(?:na|n/a|n/a n/a|nv|[a-z/0]+!|name\?)",
    re.IGNORECASE,
)
_UNIT = r"[$€£¥₹%‰]|°[CF]?|USD|EUR|GBP|CHF"
_GROUPING = " '’\u00a0\u2009\u202f"  # what parts thousands, besides a point or a comma
# The minus signs of print, and the wide characters of East Asian text.
_TO_ASCII = str.maketrans("−–", "--") | {0xFEE0 + code: code for code in range(0x21, 0x7F)}
_OTHER_MARK = {".": ",", ",": "."}


def _number_syntax(mark: str) -> re.Pattern[str]:
    whole = rf"[1-9]\d{{0,2}}(?:[{_OTHER_MARK[mark]}{_GROUPING}]\d{{3}})+|\d+"
    digits = rf"(?:(?:{whole})(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eEdD][-+]?\d+)?"
    return re.compile(
        rf"(?P<sign>[-+]?)(?:(?P<before>{_UNIT})\s?(?P<late_sign>-?))?"
        rf"(?P<digits>{digits}|(?i:inf|infinity)|∞)(?:\s?(?P<after>{_UNIT}))?"
    )


_NUMBER = {mark: _number_syntax(mark) for mark in ".,"}
_TO_PLAIN = {
    mark: str.maketrans({mark: ".", "d": "e", "D": "e", "∞": "inf"})
    | dict.fromkeys(map(ord, other + _GROUPING))
    for mark, other in _OTHER_MARK.items()
}


class Number(NamedTuple):
    text: str  # as `float` and `Decimal` read it
    unit: str


def is_missing(cell: str) -> bool:
    """Whether the cell is one of the usual spellings of a missing value."""
    return bool(_MISSING.fullmatch(cell.strip()))


def is_number(cell: str) -> bool:
    """Whether the cell is a number, with one decimal mark or the other."""
    return any(read_number(cell, mark) for mark in ".,")


def is_value(cell: str) -> bool:
    """Whether the cell may stand in a column of data: it is a number, or missing."""
    return is_number(cell) or is_missing(cell)


def read_number(cell: str, mark: str) -> Number | None:
    """The number in a cell that has this decimal mark, if there is one.

    >>> read_number("−1.234,5 €", ","), read_number("(12.5)", "."), read_number("1,5", ".")
    (Number(text='-1234.5', unit='€'), Number(text='-12.5', unit=''), None)
    """
    text = (cell if cell.isascii() else cell.translate(_TO_ASCII)).strip().lstrip("'")
    if text.endswith("-") or (text.startswith("(") and text.endswith(")")):  # as accountants do
        text = "-" + text[:-1].removeprefix("(")
    parts = _NUMBER[mark].fullmatch(text)
    if not parts or (parts["sign"] and parts["late_sign"]):
        return None
    plain = (parts["late_sign"] or parts["sign"]) + parts["digits"].translate(_TO_PLAIN[mark])
    return Number(plain, (parts["before"] or "") + (parts["after"] or ""))


def _decimal_mark(blocks: Sequence[str], commas_part_columns: bool) -> str:
    """The mark that some cell shows to be decimal, as 1,5 does and 1,234 does not."""

    def first(syntax: str) -> re.Match[str] | None:
        return next(filter(None, (re.search(syntax, block) for block in plain)), None)

    plain = [block if block.isascii() else block.translate(_TO_ASCII) for block in blocks]

    for mark, other in _OTHER_MARK.items():
        not_three_after = rf"[{mark}](?:\d{{1,2}}(?!\d)|\d{{4}}|\d+[eE])"
        no_group_before = rf"[{mark}](?:(?<!\d.)|(?<=\d{{4}}.)|(?<=0.)(?<!\d0.))\d"
        two_groups = rf"[{other}]\d{{3}}[.,]\d"
        if any(map(first, (not_three_after, no_group_before, two_groups))):
            return mark
    # Each mark has three digits after it. If every number has one, both readings have one order.
    if not first(r"[.,]\d") or not (marked := first(r"\d+([.,])\d+")):
        return "."
    unmarked = first(r"(?m)^[^.,\n]*[1-9][^.,\n]*$")
    if unmarked and not (marked[1] == "." and commas_part_columns):
        raise InputError(
            f"Beside {excerpt(unmarked[0])}, the value {excerpt(marked[0])} may have a decimal "
            "mark or a mark for thousands: give --decimal point or --decimal comma."
        )
    return marked[1]


class Cells:
    """The cells of a column. Many of them in one string, a line each, take little memory."""

    def __init__(self, blocks: list[str], line_of: Callable[[int], int]) -> None:
        self.blocks, self.line_of = blocks, line_of
        self._missing_seen = {"": "nan"}  # with these, `float` alone can read most blocks

    def __iter__(self) -> Iterator[str]:
        for block in self.blocks:
            yield from block.split("\n")

    def to_series(self, mark: str | None, missing: str | None, commas_part_columns: bool) -> Series:
        """Read the cells, and keep each in its plain spelling. `missing` is a further spelling."""
        mark = mark or _decimal_mark(self.blocks, commas_part_columns)
        units: dict[str, int] = {}  # each with the first position that has it
        parts, start = [], 0
        for i, block in enumerate(self.blocks):
            try:
                if "_" in block or _OTHER_MARK[mark] in block:  # `float` would take 1_0 for 10
                    raise ValueError
                cells = block.replace(",", ".").split("\n")
                floats = np.array(list(map(float, map(self._missing_seen.get, cells, cells))))
                if not (absent := np.isnan(floats)).all():
                    units.setdefault("", start + int(absent.argmin()))
            except ValueError:
                cells = list(self._respelt(block, start, mark, missing, units))
                floats = np.array(list(map(float, cells)))
            self.blocks[i] = "\n".join(cells)
            parts.append(floats)
            start += len(floats)
        if len(units) > 1:
            one, other, *_ = (f"line {self.line_of(i)} has {u or 'none'}" for u, i in units.items())
            raise InputError(f"The values differ in their units: {one}, and {other}.")
        floats = np.concatenate(parts)
        del parts
        if code := missing and (read_number(missing, mark) or read_number(missing, ".")):
            floats[floats == float(code.text)] = np.nan
        return from_rounded(floats, self, _exact)

    def _respelt(
        self, block: str, start: int, mark: str, missing: str | None, units: dict[str, int]
    ) -> Iterator[str]:
        for position, cell in enumerate(block.split("\n"), start):
            if cell.strip() == missing or is_missing(cell):
                yield self._missing_seen.setdefault(cell, "nan")
            elif number := read_number(cell, mark):
                units.setdefault(number.unit, position)
                yield number.text
            else:
                cause = (
                    f"but the decimal mark of its column is {mark!r}"
                    if is_number(cell)
                    else "which is no number; if it means a missing value, name it with --missing"
                )
                raise InputError(f"Line {self.line_of(position)} has {excerpt(cell)}, {cause}.")


def _exact(text: str) -> Decimal:
    try:
        return Decimal(text)
    except InvalidOperation:
        raise InputError(f"The exponent of {excerpt(text)} is too large.") from None
