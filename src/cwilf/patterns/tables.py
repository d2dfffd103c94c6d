"""Read the patterns of a table, one a row, as NumPy, pandas, R and spreadsheets write it.

Whatever is skipped is named in a note. A row that might be a mistyped pattern is never skipped.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from cwilf import limits
from cwilf.errors import InputError, LimitError, excerpt
from cwilf.patterns.orders import AnyMember
from cwilf.patterns.rows import Row, is_remark, is_wording, part_remark, split, without_comment

Note = Callable[[str], None]
_DECORATION = re.compile(
    r"sep=.?|\|[-:| ]+\||[-:]+(?:\|[-:]+)+|={3,}"  # a spreadsheet's hint; rules of Markdown
    r"|(?:Name: .*, )?dtype: \w+|\[\d+ rows x \d+ columns\]"  # what pandas prints below a table
    r"|(?:\[,\d+\] *)+"  # what R prints above a matrix
)
_TITLES = 100  # rows, beyond the most patterns, that may turn out to be titles
_R_LABEL = re.compile(r"\s*\[\d+,\]|\s*\[1\](?= +\S)")
_OPEN_REMARK = re.compile(r'^[^#]*[,;\t]"[^"]*$')
_REMARK_END = re.compile(r'[^"]*[^",;\t]"(?:[,;\t]|\s*$)')
_INDEX_NAMES = {"", "index", "idx", "id", "row", "no", "no.", "unnamed: 0"}
_PATTERN_NAMES = {"pattern", "patterns", "perm", "permutation", "permutations"}


@contextmanager
def _at(line: int, name: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise type(error)(f"Line {line} of {name}: {error}") from None


def read_table(lines: Sequence[str], name: str, header: bool, note: Note) -> list[AnyMember]:
    """The patterns in the lines of the file `name`. With `header`, the first row is none."""

    def skip(what: str) -> None:
        note(f"In {name}, skipped {what}.")

    rows = _without_margin(list(_rows(lines, name, skip)))
    rows = _without_remarks(rows, skip)
    above = _rows_above(rows, header)
    for row in rows[:above]:
        skip(f"line {row.line}, {excerpt(row.text)}, as a title or a header")
    names, rows = rows[above - 1] if above else None, rows[above:]
    if rows and not names and _counts_columns(rows[0]):
        note(
            f"Line {rows[0].line} of {name} is read as a pattern; if it names the columns, "
            "pass --header."
        )
    rows = _pattern_columns(names, rows, skip)
    if len({len(row.filled) for row in rows}) > 1 and (short := _padded(rows)):
        skip(f"the empty cells that end line {short.line}, so its pattern is a shorter one")
    signs = any("+" in row.text for row in rows)
    members = []
    for row in rows:
        with _at(row.line, name):
            if not signs and not row.text.strip("-,"):
                raise InputError(f"{excerpt(row.text)} may be a rule; write descents as D.")
            members.append(row.pattern())
    return members


def _rows(lines: Sequence[str], name: str, skip: Note) -> Iterator[Row]:
    labelled, empty, different = False, [], set()
    for number, line in _records(lines):
        with _at(number, name):
            text = without_comment(line)
        if _DECORATION.fullmatch(text.strip(' "')):
            skip(f"line {number}, {excerpt(text.strip())}")
            continue
        if label := _R_LABEL.match(text):
            labelled, text = True, text[label.end() :]
        row = split(number, text)
        if row.filled:
            different.add(row.cells)
            if len(different) > limits.SET_SIZE + _TITLES:
                raise LimitError(f"{name} is past the limit of {limits.SET_SIZE} different rows.")
            yield row
        elif text.strip(" \t\xa0\ufeff\x1a"):
            empty.append(number)
    if labelled:
        skip("the labels that R puts before each row")
    if empty:
        skip(f"the rows of empty cells ({len(empty)} in all, the first at line {empty[0]})")


def _records(lines: Sequence[str]) -> Iterator[tuple[int, str]]:
    """The lines with their numbers. A spreadsheet may break a quoted remark over several."""
    numbered = enumerate(lines, 1)
    for number, line in numbered:
        if _OPEN_REMARK.search(line) and line.count('"') % 2:
            later = (i for i in range(number, len(lines)) if '"' in lines[i])
            end = next(later, None)
            if end is not None and _REMARK_END.match(lines[end]):
                line = " ".join([line, *(next(numbered)[1] for _ in range(number, end + 1))])
        yield number, line


def _without_margin(rows: list[Row]) -> list[Row]:
    """Drop the columns on the left that are empty in every row."""
    margin = min((row.cells.index(row.filled[0]) for row in rows), default=0)
    return [row.without(margin) for row in rows]


def _without_remarks(rows: list[Row], skip: Note) -> list[Row]:
    """Drop a column of remarks on the right of the patterns, or one of names on their left."""
    body = [row for row in rows if not is_wording(row)]
    named = any(_PATTERN_NAMES.intersection(map(str.lower, row.cells)) for row in rows[:_TITLES])
    if named and len({len(row.cells) for row in body}) == 1:
        return rows  # the header tells which column to take
    parted = {
        row.line: remarked
        for row in rows
        if (remarked := part_remark(row)) and _ends_in_pattern(remarked.row)
    }
    bare = [row for row in body if row.line not in parted]
    column = min((len(row.cells) for row, _ in parted.values()), default=0)
    # In 1,3,2,four the word may be an entry, if another row has an entry in that column. And a
    # line such as "123 avoiders" among bare patterns may be a title.
    titled = bare and any(
        row.line in parted and not re.search("[\t;|,]", row.source) for row in rows
    )
    if parted and not titled and all(len(row.filled) <= column for row in bare):
        skip(f"the remarks beside the patterns, such as {excerpt(parted[max(parted)].remark)}")
        return [parted[row.line].row if row.line in parted else row for row in rows]
    if len(body) > 1 and all(is_remark(r.cells[0]) and r.without(1).is_pattern() for r in body):
        skip(f"the names in the first column, such as {excerpt(body[0].cells[0])}")
        return [row.without(1) if row.without(1).filled else row for row in rows]
    return rows


def _ends_in_pattern(row: Row) -> bool:
    """Whether the row is a pattern, perhaps after an index. Steps in words may be mistyped."""
    in_words = row.cells[-1].lower() in ("up", "down")
    return not in_words and (row.is_pattern() or row.without(1).is_pattern())


def _padded(rows: list[Row]) -> Row | None:
    widest = max(len(row.filled) for row in rows)
    return next((row for row in rows if len(row.filled) < widest <= len(row.cells)), None)


def _counts_columns(row: Row) -> bool:
    """Whether the row is 0, 1, 2, ..., which is what pandas calls columns that have no names."""
    return row.filled == tuple(map(str, range(len(row.filled))))


def _rows_above(rows: list[Row], header: bool) -> int:
    """How many rows are titles and headers."""
    above = 0
    while above < len(rows) and is_wording(rows[above]) and not rows[above].is_pattern():
        above += 1
    if header:
        return max(above, 1)
    if above + 1 < len(rows) and _is_header(rows[above], rows[above + 1 :]):
        return above + 1
    return above


def _is_header(first: Row, others: list[Row]) -> bool:
    """For a row that could be a pattern: whether the others show that it names their columns."""
    if first.cells[0].lower() == "id":  # as steps, that is an increase and a decrease
        return all(re.search("[0-9]", row.text) for row in others)
    if not _counts_columns(first):
        return False
    if not first.cells[0]:
        return all(row.cells[0] for row in others)  # the corner above an index
    width = len(first.filled)
    if all(len(row.cells) == width + 1 and row.without(1).is_pattern() for row in others):
        return first.indented or _is_index(others)
    counts_from_0 = any(re.search(r"(?<![\d.+])0", row.text) for row in others)
    if width == 1:
        counts_from_0 = any(re.fullmatch(r"\d*0\d*", row.text) for row in others)
    return not counts_from_0 and all(len(row.cells) == len(first.cells) for row in others)


def _is_index(rows: list[Row]) -> bool:
    """Whether the first column numbers the rows, which are patterns only without it."""
    labels = [row.cells[0] for row in rows]
    numbered = any(labels == [str(i + start) for i in range(len(rows))] for start in (0, 1))
    return (
        numbered
        and len(rows) > 1
        and all(row.without(1).is_pattern() for row in rows)
        and not all(row.is_pattern() for row in rows)
    )


def _pattern_columns(names: Row | None, rows: list[Row], skip: Note) -> list[Row]:
    """The rows without an index, or just their column that is called `pattern`."""
    widths = {len(row.cells) for row in rows}
    titles = [cell.lower() for cell in names.cells] if names else []
    if not rows or widths == {1}:
        return rows
    if widths == {len(titles)} and len(named := _PATTERN_NAMES.intersection(titles)) == 1:
        column = titles.index(named.pop())
        if sum(map(bool, titles)) > 1:
            skip(f"all columns but {excerpt(titles[column])}")
            return [row._replace(cells=row.cells[column : column + 1]) for row in rows]
    corner = widths == {len(titles)} and titles[0] in _INDEX_NAMES
    # R and printed tables leave the corner out, so that the header is one cell short.
    short = names and widths == {len(titles) + 1} and (len(titles) > 1 or names.indented)
    short = short and all(row.without(1).is_pattern() for row in rows)
    printed = names and (names.indented or not all(row.is_pattern() for row in rows))
    if (corner and any(row.cells[0] for row in rows)) or (short and printed) or _is_index(rows):
        skip("the first column, as an index")
        return [row.without(1) for row in rows]
    return _without_margin(rows)
