"""Read a series from one column of a file, as pandas, R, NumPy or a spreadsheet saved it.

No row is left out without a note, and a file that has two readings is refused.
"""

import csv
import os
import re
from array import array
from collections.abc import Callable, Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from cwilf import limits
from cwilf.errors import InputError, excerpt
from cwilf.ordinal.cells import Cells, is_missing, is_value
from cwilf.ordinal.layout import SPACES, Layout, find_layout, is_comment, split_rows
from cwilf.ordinal.series import Series
from cwilf.patterns.files import read_text

Note = Callable[[str], None]
_SAMPLE = 1_000  # lines, from which the layout is found
_BLOCK = 2**14  # cells that are converted together
_STRETCH = 2**20  # characters that are split into lines together
_NO_TEXT = {
    "PK\x03\x04": "a workbook or a zip archive: save the sheet as CSV",
    "\xd0\xcf\x11\xe0": "a workbook: save the sheet as CSV",
    "\x1f\x8b": "compressed: unpack it first",
    "PAR1": "a Parquet file: save it as CSV",
    "\x93NUMPY": "NumPy's binary format: use numpy.savetxt, or pass the array in Python",
}
_TIME = re.compile(r"(?i)t|id|index|row|no\.?|date|day|week|month|year|time|timestamp|unnamed: 0")
_SUMMARY = r"(?i:(?:grand |sub)?totals?|sum|summe|gesamt|mean|average|median|count|min|max)\b"
_CODES = (-99.0, -99.9, -99.99, -999.0, -999.9, -9999.0, -99999.0)  # for missing, in many archives


class Column(NamedTuple):
    """Which column of a file was read."""

    number: int  # from 1
    name: str | None
    width: int  # the number of columns


class Options(NamedTuple):
    """What the user says about a file."""

    column: str | int | None = None
    decimal: str | None = None  # "." or ","
    missing: str | None = None


def read_series(
    path: str | os.PathLike[str], options: Options, note: Note
) -> tuple[Series, Column]:
    """The series in a file, or in standard input for "-", and the column that held it."""
    text, name = read_text(path, limits.SERIES_BYTES), excerpt(os.path.basename(path))
    try:
        cause = next((cause for start, cause in _NO_TEXT.items() if text.startswith(start)), None)
        if cause or "\0" in text:
            raise InputError(f"It is {cause or 'no text: save it as CSV'}.")
        if "\r" in text:  # Python's csv module on Windows can end a line in \r\r\n
            text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
        text = _one_value_a_line(text, options.decimal)
        head = list(islice(_lines(text, len(text)), _SAMPLE))
        # Who asks for a column means that commas part columns, if nothing else tells.
        layout = find_layout(head, options.decimal or (None if options.column is None else "."))
        layout = _without_pandas_name(layout, options.column, note)
        above = [line for line in head[: layout.start] if re.search(r"\w", line)]
        if titles := len(above) - bool(layout.headers):
            note(f"Skipped {titles} line{'s' * (titles > 1)} of title or remarks, above the data.")
        column = (
            _named(layout, options.column, note) if options.column is not None else _only(layout)
        )
        cells = _cells(text, layout, column, note)
        del text
        series = cells.to_series(options.decimal, options.missing, layout.separator == ",")
    except csv.Error:
        raise InputError(f"In {name}: A quotation mark is not closed in its row.") from None
    except InputError as error:
        raise type(error)(f"In {name}: {error}") from None
    if (least := np.min(series.levels, where=series.present, initial=0)) in _CODES:
        note(f"{least:g} is read as a value; if it means a missing one, give --missing {least:g}.")
    return series, Column(column + 1, layout.name(column) or None, layout.width)


def _lines(text: str, end: int) -> Iterator[str]:
    """The lines of text[:end], without a copy of them all."""
    start = 0
    while start < end:
        stop = text.find("\n", min(start + _STRETCH, end - 1), end) + 1 or end
        yield from text[start:stop].removesuffix("\n").split("\n")
        start = stop


def _one_value_a_line(text: str, decimal: str | None) -> str:
    """Turn a list in brackets, or a file of just one row, into a column."""
    listed = re.fullmatch(r"\s*(?:\[([^][]*)\]|c\(([^()]*)\))\s*", text)
    if not listed and not re.fullmatch(r"\s*[^\n]*\s*", text[:_STRETCH]):
        return text
    row = (listed[1] or listed[2] or "" if listed else text).strip()
    if not listed and "\n" in row:
        return text
    if ";" in row or "\t" in row:
        return re.sub(r"[;\t]", "\n", row.replace("\n", " "))
    if re.search(r",\s", row):  # so a comma with no space after it is within a number
        return re.sub(r",\s+", "\n", row)
    commas_part = "," in row and decimal != "," and not re.search(r"\d +[-+\d]", row)
    return row.replace("\n", " ").replace(",", "\n") if commas_part else "\n".join(row.split())


def _without_pandas_name(layout: Layout, asked: str | int | None, note: Note) -> Layout:
    """pandas calls a column that has no name 0, and that header looks like a value."""
    if layout.width > 1 or layout.headers or layout.sample[:1] != [["0"]]:
        return layout
    later = layout.cells(0)[1:]
    floats = bool(later) and not any(cell.lstrip("-").isdigit() for cell in later)
    # Who writes 3.0 for a value would also write 0.0.
    if asked == "0" or (asked is None and floats and any(c.endswith(".0") for c in later)):
        return layout._replace(start=layout.start + 1, headers=[["0"]], sample=layout.sample[1:])
    if asked is None and floats:
        raise InputError(
            "The first 0 may be a value, or the name that pandas gives to a column: give "
            "--column 1 for a value, or --column 0 for a name."
        )
    if asked is None and all(cell.lstrip("-").isdigit() for cell in later):
        note("The first 0 is read as a value; if it is the name that pandas gave, use --column 0.")
    return layout


def _listed(layout: Layout, columns: list[int]) -> str:
    names = [f"{i + 1} ({excerpt(n)})" if (n := layout.name(i)) else str(i + 1) for i in columns]
    return ", ".join(names[:12]) + (", ..." if len(names) > 12 else "")


def _named(layout: Layout, asked: str | int, note: Note) -> int:
    """The column that the user asked for, from 0. A number is a name only if it is no position."""
    name, columns = str(asked).strip(), list(range(layout.width))
    matches = [i for i in columns if any(row[i] == name for row in layout.headers)] or [
        i for i in columns if any(row[i].casefold() == name.casefold() for row in layout.headers)
    ]
    if name in (str(i + 1) for i in columns):
        if matches and matches != [int(name) - 1]:
            note(f"--column {name} is read as a position; the name {name} is at {matches[0] + 1}.")
        return int(name) - 1
    if len(matches) > 1:
        raise InputError(f"The columns {_listed(layout, matches)} have one name: give a number.")
    if not matches:
        raise InputError(f"There is no column {excerpt(name)}, only {_listed(layout, columns)}.")
    return matches[0]


def _only(layout: Layout) -> int:
    """The one column that holds numbers, apart from those that tell the row or the time."""

    def may_be_data(column: int) -> bool:
        # A named column that begins with missing values may hold numbers further down.
        unseen = layout.name(column) and not layout.cells(column)
        return layout.holds_numbers(column) or bool(unseen and len(layout.sample) > _SAMPLE // 2)

    def is_index(column: int) -> bool:
        name, cells = layout.name(column), layout.cells(column)
        rising = cells == sorted(cells, key=lambda cell: (len(cell.partition(".")[0]), cell))
        unnamed = column == 0 and name in ("", "Unnamed: 0")
        return unnamed or layout.counts_rows(column) or bool(_TIME.fullmatch(name or "") and rising)

    numeric = list(filter(may_be_data, range(layout.width)))
    data = [column for column in numeric if not is_index(column)]
    if len(data) > 1:
        whole = all(cell.isdigit() for cell in layout.cells(data[-1]))
        doubt = layout.separator == "," and layout.width == 2 and whole
        raise InputError(
            f"The columns {_listed(layout, data)} all hold numbers: choose one with --column"
            + (", or give --decimal comma if the two are one number." if doubt else ".")
        )
    if not data and layout.width > 1 and layout.width - 1 not in numeric:
        example = (
            f", in a row such as {excerpt(' | '.join(layout.sample[0]))}" if layout.sample else ""
        )
        raise InputError(f"No column holds numbers that are not an index{example}.")
    return data[0] if data else layout.width - 1


def _end_of_data(text: str, layout: Layout, note: Note) -> int:
    """Where the last row of data ends. Empty rows, totals and remarks may follow it."""
    end, separator = len(text), layout.separator
    # The word that names a total may also be a label in the data.
    labels_are_like_totals = layout.sample and re.match(_SUMMARY, layout.sample[0][0])
    while end > 0:
        start = text.rfind("\n", 0, end - 1) + 1
        line = text[start:end].strip()
        filled = [cell for cell in next(split_rows([line], separator), []) if cell.strip()]
        words = re.match(r"[^\W\d]{2,}:? ", " ".join(filled)) and not is_missing(filled[0])
        remark = words and (len(filled) == 1 or not any(map(is_value, filled)))
        total = filled and re.match(_SUMMARY, filled[0]) and not labels_are_like_totals
        if remark or total:
            note(f"Skipped {excerpt(line)}, below the data.")
        elif line.strip(separator + " \t\x1a"):
            break
        end = start
    inner = not labels_are_like_totals and re.compile(rf'\n"?{_SUMMARY}').search(
        text, sum(len(line) + 1 for line in islice(_lines(text, end), layout.start)), end
    )
    if inner:
        number = text.count("\n", 0, inner.end()) + 1
        raise InputError(f"Line {number} is a total or a summary among the data: delete it.")
    return end


def _cells(text: str, layout: Layout, column: int, note: Note) -> Cells:
    """The cells of one column. An empty line is a missing value if there is no other column."""
    width, separator = layout.width, layout.separator
    skipped: list[int] = []
    number = layout.start  # of the line that was read last

    def lines() -> Iterator[str]:
        nonlocal number
        for line in islice(_lines(text, _end_of_data(text, layout, note)), layout.start, None):
            number += 1
            if (line[:1] in "#`" and is_comment(line)) or (width > 1 and not line.strip(" ")):
                skipped.append(number)
            else:
                yield line + "\n"

    blocks, numbers = [], array("I")
    block: list[str] = []
    row: list[str] = []
    for row in split_rows(lines(), separator):
        if len(row) != width:
            row = _fitted(row, layout, number)
        if len(block) == _BLOCK:
            blocks.append("\n".join(block))
            block = []
        block.append(row[column])
        numbers.append(number)
    blocks.append("\n".join(block))
    unclosed = any(cell.endswith("\n") for cell in row)
    if unclosed or sum(block.count("\n") + 1 for block in blocks) != max(len(numbers), 1):
        raise csv.Error
    if joined := number - layout.start - len(skipped) - len(numbers):
        note(f"Some cells in quotation marks go on over lines, and take up {joined} more of them.")
    if skipped:
        others = f", and {len(skipped) - 1} more like it" if len(skipped) > 1 else ""
        note(f"Skipped line {skipped[0]}, which is empty or a comment{others}.")
    return Cells(blocks, numbers.__getitem__)


def _fitted(row: list[str], layout: Layout, line: int) -> list[str]:
    """A row may lack empty cells at its end, or have too many. Between spaces, none can be told."""
    too_long = any(cell.strip() for cell in row[layout.width :])
    if too_long or (len(row) < layout.width and layout.separator == SPACES):
        raise InputError(
            f"Line {line} does not have {layout.width} cells like the others, but {len(row)}."
        )
    return row + [""] * (layout.width - len(row))
