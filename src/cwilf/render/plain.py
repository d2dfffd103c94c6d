"""Documents as text that fits a terminal."""

import os
import re
import sys
from collections.abc import Iterator, Sequence
from itertools import pairwise

from cwilf.render import columns
from cwilf.render.document import (
    Display,
    Document,
    Heading,
    Paragraph,
    Table,
    Text,
    inline,
    one_below_another,
)
from cwilf.render.notation import Notation

_TIE = "\0"  # stands for a space within a formula, where a line breaks only if it must
NARROWEST = 20  # below this, an indented formula has no room
_KEPT_WHOLE = 32  # a formula up to this length is not broken in running text or in a cell
_BRACKET_OR_SPACE = re.compile(r"[][(){}]|\0(?P<sign>([-−+=<>≤≥≠↦~]|[<>!]=|->)\0)?")


def terminal_width() -> int:
    """The variable COLUMNS, or else the width of the terminal, or else 80."""
    if re.fullmatch("[1-9][0-9]{0,8}", setting := os.environ.get("COLUMNS", "").strip()):
        return int(setting)
    try:
        return os.get_terminal_size(sys.stdout.fileno()).columns or 80
    except (AttributeError, OSError, ValueError):  # the output is no terminal
        return 80


def line(source: Text, ascii: bool = False) -> str:
    """A text on one line, however long.

    >>> line("if $n >= 2*k$"), line("if $n >= 2*k$", ascii=True)
    ('if n ≥ 2 k', 'if n >= 2 k')
    """
    return inline(source, str, Notation(ascii).write)


def text(document: Document, room: int, ascii: bool = False) -> str:
    """The document without its pictures, in lines of at most `room` >= NARROWEST characters."""
    notation = Notation(ascii)

    def tied(source: Text) -> str:
        return inline(source, str, lambda formula: notation.write(formula).replace(" ", _TIE))

    parts = [wrap(tied(document.title), room)]
    if document.chapters:
        titles = (tied(chapter.text) for chapter in document.chapters)
        parts.append(["Contents", *(row for title in titles for row in wrap(title, room, 2, 4))])
    for block in one_below_another(document.blocks):
        if isinstance(block, Heading):
            rows = wrap(tied(block.text), room)
            parts.append([*rows, ("=" if block.level == 1 else "-") * max(map(len, rows))])
        elif isinstance(block, Paragraph):
            parts.append(wrap(tied([block.lead, " ", block.text]), room))
        elif isinstance(block, Display):
            parts.append(wrap(tied(block.formula), room, 4, 8, whole=room - 8))
        elif isinstance(block, Table):
            parts += _tables([list(map(tied, row)) for row in (block.header, *block.rows)], room)
    return "\n\n".join(map("\n".join, parts)) + "\n"


def wrap(
    source: str, room: int, first: int = 0, indent: int = 0, whole: int = _KEPT_WHOLE
) -> list[str]:
    """The lines of a text, with one indentation for the first and one for the others.

    A word that is longer than a line is split, and a backslash says that it goes on.

    >>> print(*wrap("one two 1234567890123", 9), sep="\\n")
    one two
    12345678\\
    90123
    """
    if first + len(source) <= room:
        return [" " * first + source.strip().replace(_TIE, " ")]
    rows: list[str] = []
    for word in _words(source, min(whole, room - indent)):
        if rows and len(rows[-1]) + 1 + len(word) <= room:
            rows[-1] += " " + word
            continue
        margin = indent if rows else first
        if len(word) <= room:  # it gives up its indentation rather than be split
            rows.append(" " * min(margin, room - len(word)) + word)
            continue
        size, blank = room - margin - 1, " " * margin
        rows += [f"{blank}{word[i : i + size]}\\" for i in range(0, len(word), size)]
        rows[-1] = rows[-1][:-1]
    return ([row.replace(_TIE, " ") for row in rows] if _TIE in source else rows) or [""]


def _words(source: str, whole: int) -> Iterator[str]:
    """What stands between two spaces. A formula longer than `whole` comes in several pieces.

    It breaks before its outermost terms. Only a term that is itself too long breaks further,
    between its factors, and only a bracket that is too long breaks within.
    """
    for word in source.split():
        if len(word) <= whole or _TIE not in word:
            yield word
            continue
        depth, ranks = 0, {}
        for token in _BRACKET_OR_SPACE.finditer(word):
            if token[0][0] == _TIE:
                after_lone_sign = word[: token.start()] in ("+", "-", "−")
                ranks[token.start()] = after_lone_sign, depth, not token["sign"]
            else:
                depth += 1 if token[0] in "([{" else -1
        best = min(ranks.values())
        ends = [position for position, rank in ranks.items() if rank == best]
        for start, end in pairwise([-1, *ends, len(word)]):
            yield from _words(word[start + 1 : end], whole)


def _tables(rows: list[list[str]], room: int) -> Iterator[list[str]]:
    by_column = list(zip(*rows, strict=True))
    needs = list(map(_need, by_column))
    by_column.append(("row", *map(str, range(1, len(rows)))))  # it is found at ROW_NUMBERS
    for part in columns.arrange(needs, by_column[0][1:], room):
        cells = [_aligned(by_column[source], width) for source, width in part]
        widths = [width for _, width in part]
        yield [text for row in zip(*cells, strict=True) for text in _row(row, widths, room)]


def _need(cells: Sequence[str]) -> columns.Need:
    longest_word = max(map(len, _words(" ".join(cells), _KEPT_WHOLE)), default=0)
    return columns.Need(longest_word, max(map(len, cells)))


def _aligned(cells: Sequence[str], width: int) -> Sequence[str]:
    """Numbers stand to the right, if all of them fit."""
    if max(map(len, cells[1:]), default=0) <= width and columns.is_numeric(cells[1:]):
        return [cell.rjust(width) for cell in cells]
    return cells


def _row(cells: Sequence[str], widths: Sequence[int], room: int) -> list[str]:
    """The lines of one row. A number too wide for the last column gets a line of its own."""
    padded = (" " * columns.GAP).join(map(str.ljust, cells, widths))
    if len(padded) <= sum(widths) + columns.GAP * (len(widths) - 1):  # no cell wraps
        return [padded.replace(_TIE, " ").rstrip()]
    texts, margin = [""], 0
    for cell, width in zip(cells, widths, strict=True):
        if len(cell) <= width:
            rows = [" " * margin + cell.replace(_TIE, " ")]
        else:
            rows = wrap(cell, min(margin + width, room), margin, margin, min(width, _KEPT_WHOLE))
        if rows[0][:margin].strip():
            rows.insert(0, "")
        for number, row in enumerate(rows[: len(texts)]):
            texts[number] += row[len(texts[number]) :]
        texts += rows[len(texts) :]
        margin += width + columns.GAP
    return list(map(str.rstrip, texts))
