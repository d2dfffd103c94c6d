"""Find, from the first lines of a table, what parts its columns and where its data begin."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise, takewhile
from typing import NamedTuple

from cwilf.errors import InputError, excerpt
from cwilf.ordinal.cells import is_missing, is_number, is_value

Row = list[str]
SPACES, ONE_COLUMN = " ", "\0"  # as separators: any stretch of spaces, and none at all
_DIGIT, _WORD = re.compile(r"\d"), re.compile(r"\w")
_COUNT = re.compile(r"\d+(?:\.\d*)?(?:e\+\d+)?")  # NumPy writes even an index as a float


class Layout(NamedTuple):
    separator: str
    width: int
    start: int  # the number of lines before the data
    headers: list[Row]  # the rows above the data that have a cell for each column, the best first
    sample: list[Row]  # the first rows of data

    def cells(self, column: int) -> list[str]:
        """The first cells of a column, without the missing ones."""
        cells = (row[column] for row in self.sample if column < len(row))
        return [cell for cell in cells if not is_missing(cell)]

    def name(self, column: int) -> str | None:
        return self.headers[0][column] if self.headers else None

    def holds_numbers(self, column: int) -> bool:
        """Half is enough, so that a damaged cell is refused and does not hide its column."""
        cells = self.cells(column)
        return 2 * sum(map(is_number, cells)) >= len(cells) > 0

    def counts_rows(self, column: int) -> bool:
        """Whether the column goes up by one in each row, as an index or a year does."""
        cells = [row[column] for row in self.sample if column < len(row) and any(row)]
        counts = list(takewhile(_COUNT.fullmatch, cells))
        if len(counts) < 2 or any(map(is_number, cells[len(counts) :])):  # a total may follow
            return False
        return all(b - a == 1 for a, b in pairwise(map(float, counts)))


def is_comment(line: str) -> bool:
    """Whether the line begins with #, and not with a spreadsheet's #N/A, or is Markdown's ```."""
    if not line.startswith(("#", "```")) or re.fullmatch("#{3,}", line):  # a cell too narrow
        return False
    return not is_missing(re.split(r"[,;\t| ]", line)[0])


def split_rows(lines: Iterable[str], separator: str) -> Iterator[Row]:
    """The rows of the lines. A cell in quotes may hold the separator, or go on over lines."""
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=False)


def _split(line: str, separator: str) -> Row:
    cells = next(split_rows([line.strip() if separator == SPACES else line], separator), [])
    return [cell.strip() for cell in cells]


def find_layout(lines: Sequence[str], decimal: str | None) -> Layout:
    """The layout of a table with these first lines. `decimal` is the mark, if the user gave it.

    >>> layout = find_layout(["Station 4", "day;rain", "1;0,5", "2;1,25"], None)
    >>> layout.separator, layout.start, layout.name(1)
    (';', 2, 'rain')
    """
    lines = _whole_records(lines)
    body = [line for line in lines if _DIGIT.search(line) and not is_comment(line)]
    if not body:
        raise InputError("There is no number in its first lines.")
    body = body[len(body) // 2 :]  # the earlier half may be a title
    if declared := re.fullmatch(r'"?sep=(.)"?', lines[0], re.IGNORECASE):  # as Excel reads it
        return _layout(lines, body, declared[1])
    for separator in "\t;|":
        if _parts_most(body, separator):
            return _layout(lines, body, separator)
    spaces = _parts_most(body, SPACES)
    other = _layout(lines, body, SPACES if spaces else ONE_COLUMN)
    if not _parts_most(body, ","):
        return other
    return _commas_or(_layout(lines, body, ","), other, lines, decimal)


def _parts_most(lines: Sequence[str], separator: str) -> bool:
    return 2 * sum(len(_split(line, separator)) > 1 for line in lines) >= len(lines)


def _commas_or(
    by_commas: Layout, other: Layout, lines: Sequence[str], decimal: str | None
) -> Layout:
    """Decide whether the commas part columns, or stand inside numbers as in 19,5."""
    cells = [cell for column in range(other.width) for cell in other.cells(column)]
    with_commas = [cell for cell in cells if "," in cell[:-1]]
    if 2 * sum(map(is_number, with_commas)) <= len(with_commas):
        return by_commas
    last_above = next(filter(_WORD.search, reversed(lines[: by_commas.start])), "")
    unquoted = re.sub(r'"[^"]*"', "_", last_above)
    # With a space after its comma, the line may be a header or may be a title.
    has_header = by_commas.headers and re.search(r",\S", unquoted)
    if decimal == "," and not (has_header and by_commas.counts_rows(0)):
        return other
    if has_header or by_commas.counts_rows(0):
        return by_commas
    widths = {len(row) for row in by_commas.sample if not all(map(is_missing, row))}
    if "," not in unquoted and (other.headers or len(widths) > 1):
        return other
    if other.width == 1 and any(re.search(r",0\d", cell) for cell in cells):
        return other
    if decimal:
        return by_commas
    raise InputError(
        f"{excerpt(with_commas[0])} may be one number or two columns, and no header tells which: "
        "give --decimal comma for one number, or --decimal point for two columns."
    )


def _layout(lines: Sequence[str], body: Sequence[str], separator: str) -> Layout:
    typical = [_split(line, separator) for line in body]
    width = max(Counter(map(len, typical)).items(), key=lambda pair: pair[::-1])[0]
    model = Layout(separator, width, 0, [], typical)
    kinds = [_kind(model, column) for column in range(width)]
    rows = [_split(line.lstrip("# ") if is_comment(line) else line, separator) for line in lines]
    if separator == SPACES and len(rows[0]) == width - 1 and re.match(r" \S", lines[0]):
        rows[0].insert(0, "")  # pandas gives no name to its index
    start = _start(lines, rows, kinds)
    sample = [
        row
        for line, row in zip(lines[start:], rows[start:], strict=True)
        if row and not is_comment(line)
    ]
    if _is_numbered_header(sample):
        start, sample = start + 1, sample[1:]
    layout = Layout(separator, width, start, [], sample)
    headers: list[Row] = []
    for line, row in zip(lines[:start], rows, strict=False):
        # R's write.table gives no name to its column of row names.
        if len(row) == width - 1 and '"' in line and (separator == SPACES or layout.counts_rows(0)):
            row = ["", *row]
        if len(row) == width and any(map(_WORD.search, row)) and line[:3] != "```":
            headers.insert(0, row)
    return layout._replace(headers=sorted(headers, key=lambda row: row.count("")))


def _start(lines: Sequence[str], rows: Sequence[Row], kinds: Sequence[str]) -> int:
    """The first line of data: the first whole row of it, or one of those just above that."""
    is_data = [not is_comment(s) and _is_data(r, kinds) for s, r in zip(lines, rows, strict=True)]
    whole = (
        i
        for i, row in enumerate(rows)
        if is_data[i] and len(row) == len(kinds) and not all(map(is_missing, row))
    )
    start = next(whole, len(lines))
    while start and is_data[start - 1]:
        start -= 1
    # Under a header, a cell such as "about 3.5" is a damaged value and no second header.
    if len(kinds) == 1 and start > 1 and any(rows[start - 2]) and not is_comment(lines[start - 1]):
        start -= bool(re.search(r"(?<!\S)-?\d+[.,]\d+(?!\S)", lines[start - 1]))
    return start


def _whole_records(lines: Sequence[str]) -> list[str]:
    """Join the lines of a row whose cell in quotes goes on over them. The others become empty."""
    records = list(lines)
    for i, line in enumerate(records):
        if line.count('"') % 2:
            last = next((j for j in range(i + 1, len(lines)) if lines[j].count('"') % 2), i)
            if re.search(r'(?:^|[,;\t| ])"[^"]*$', line):
                records[i : last + 1] = [" ".join(lines[i : last + 1])] + [""] * (last - i)
    return records


def _kind(layout: Layout, column: int) -> str:
    """The column holds "numbers", "dates" or other labels with digits, or else "words"."""
    if layout.holds_numbers(column):
        return "numbers"
    cells = layout.cells(column)
    return "dates" if cells and all(map(_DIGIT.search, cells)) else "words"


def _is_data(row: Row, kinds: Sequence[str]) -> bool:
    """Whether the row is like those below it. A damaged one must pass, to be refused later."""
    pairs = [(cell, kind) for cell, kind in zip(row, kinds, strict=False) if kind != "words"]
    numbers = [cell for cell, kind in pairs if kind == "numbers"]
    if len(row) != len(kinds) and not any(map(is_number, numbers)):
        return False
    if len(row) > 1 and not any(map(_WORD.search, row)):  # an empty row, or a rule
        return False
    filled = [(cell, kind) for cell, kind in pairs if cell]
    if not filled:
        return row == [""]  # pandas writes "" for a missing value that is alone in its row
    cell, kind = filled[0]
    if kind == "dates":
        has_values = any(numbers) and all(map(is_value, numbers))
        return bool(_DIGIT.search(cell)) and (cell[0].isdigit() or has_values)
    damaged = re.match(r"[-+<>~.]?\d", cell) and not re.search(r"[^\W\d]{3}", cell)
    return is_value(cell) or bool(damaged)


def _is_numbered_header(rows: Sequence[Row]) -> bool:
    """Whether the first row is the 0, 1, ... by which pandas calls columns that have no names."""
    if len(rows) < 2 or len(rows[0]) < 2:
        return False
    first, second = rows[:2]
    counting = [str(column) for column in range(len(first))]
    if first[1:] == counting[:-1]:  # beside an index
        return bool(second[0] and not first[0])
    return first == counting and second[0] != "1"
