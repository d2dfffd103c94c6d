"""Tables in LaTeX that fit any usual page, and may be longer than one.

LaTeX never breaks a row between pages, and lets a tall one run off. So cells are wrapped here, and
each of their lines is a row of its own.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import zip_longest
from math import ceil
from typing import NamedTuple

from cwilf.formulas.tree import Formula
from cwilf.render import columns, tex
from cwilf.render.document import Table, Text, inline
from cwilf.render.texlines import LINE, escaped

_OWN_LINE = 94  # the digits of small type that fit between the margins of a whole document
_UNBROKEN = 20  # the most lines of a table that is kept on one page
_KEPT_WHOLE = 24  # in digits; a formula up to this width is not broken
# How much wider than a digit these characters are.
_EXTRAS = {"[MW]": 1.1, "[A-LN-VX-Zmw<>+=%&#@]": 0.7, "[.,:;iljtfr()]": -0.15}
_TALL = re.compile(r"\\(frac|int|sum|binom)")
_RULE = r" \hline\noalign{\vskip 2pt}"  # below the header
_FORMULA = "\0"  # encloses the LaTeX of a formula, while the wording around it is still bare


class _Word(NamedTuple):
    """What is not to be broken."""

    source: str  # its formulas are enclosed in _FORMULA
    width: float


def tables(table: Table, fragment: bool) -> Iterator[str]:
    """One table, or several if it is too wide. A fragment may not use longtable."""
    room = LINE if fragment else _OWN_LINE
    by_column = [list(map(_words, cells)) for cells in zip(table.header, *table.rows, strict=True)]
    needs = [
        columns.Need(
            ceil(max((word.width for cell in cells for word in cell), default=0)),
            ceil(max(sum(word.width + 1 for word in cell) for cell in cells)),
        )
        for cells in by_column
    ]
    keys = [repr(cell) for cell in by_column[0][1:]]
    by_column.append([_words(str(number or "row")) for number in range(len(keys) + 1)])
    for part in columns.arrange(needs, keys, room):
        cells = [[_lines(cell, width) for cell in by_column[source]] for source, width in part]
        for cell, anchor in zip(cells[0][1:], () if fragment else table.anchors, strict=False):
            cell[0] = rf"\hyperref[{anchor}]{{{cell[0]}}}"
        numeric = [columns.is_numeric([" ".join(cell) for cell in column[1:]]) for column in cells]
        head, *body = (list(zip_longest(*row, fillvalue="")) for row in zip(*cells, strict=True))
        lines = [line for row in body for line in row]
        if fragment and len(lines) > _UNBROKEN:
            yield _in_slices(head, lines, [width for _, width in part], numeric)
            continue
        kind, repeated = ("tabular", "") if fragment else ("longtable", r"\endhead")
        aligned = "".join("r" if is_numeric else "l" for is_numeric in numeric)
        yield _frame(_tabular(kind, aligned, f"{_rows(head)}{_RULE}{repeated}\n{_rows(lines)}"))


def _in_slices(
    head: Sequence[Sequence[str]],
    lines: Sequence[Sequence[str]],
    widths: Sequence[int],
    numeric: Sequence[bool],
) -> str:
    """A long table as a stack of short ones with equal columns, so that a page can end in it."""
    shape = "".join(f"p{{{width * 0.52:.2f}em}}" for width in widths)  # a digit is 0.514 em
    fills = [r"\hfill " if is_numeric else "" for is_numeric in numeric]

    def rows(some: Sequence[Sequence[str]]) -> str:
        return _rows([[f + cell for f, cell in zip(fills, line, strict=True)] for line in some])

    slices = [rows(lines[start : start + 4]) for start in range(0, len(lines), 4)]
    slices[0] = f"{rows(head)}{_RULE}\n{slices[0]}"
    stack = (_tabular("tabular", shape, text) for text in slices)
    return _frame("\\par\\nointerlineskip\n".join(stack))


def _frame(text: str) -> str:
    style = r"\normalfont\small\tabcolsep=0.5em"
    if text.startswith(r"\begin{longtable}"):
        return f"{{{style}\n{text}}}"
    return f"\\begin{{center}}{style}\n{text}\n\\end{{center}}"


def _tabular(kind: str, shape: str, rows: str) -> str:
    return f"\\begin{{{kind}}}{{@{{}}{shape}@{{}}}}\n{rows}\n\\end{{{kind}}}"


def _rows(lines: Sequence[Sequence[str]]) -> str:
    rows = []
    for line in lines:
        text = " & ".join(line)
        guard = "{}" if text.lstrip().startswith(("[", "*")) else ""  # or \\ would take them
        strut = r"\rule[-2.4ex]{0pt}{6.2ex}" if _TALL.search(text) else ""
        rows.append(rf"{guard}{text}{strut} \\")
    return "\n".join(rows)


def _words(cell: Text) -> list[_Word]:
    def formula(node: Formula) -> str:
        source = tex.latex(node)
        is_short = tex.width(source) <= _KEPT_WHOLE
        pieces = [source.replace(tex.BREAK, "")] if is_short else source.split(tex.BREAK)
        # The empty group keeps the space around a sign at the end of a piece.
        return f"{{}}{_FORMULA} {_FORMULA}".join(pieces).join(2 * _FORMULA)

    text = inline(cell, lambda wording: wording.replace(_FORMULA, " "), formula)
    sources = re.findall(f"(?:{_FORMULA}[^{_FORMULA}]*{_FORMULA}|[^ {_FORMULA}])+", text)
    return [_Word(source, _width(source)) for source in sources]


def _width(source: str) -> float:
    """An estimate from above, in digits."""
    parts = source.split(_FORMULA)
    wording = "".join(parts[::2])
    if not wording.isascii():
        wording = ascii(wording)[1:-1]
    extra = sum(more * len(re.findall(signs, wording)) for signs, more in _EXTRAS.items())
    return len(wording) + extra + sum(map(tex.width, parts[1::2]))


def _lines(words: Sequence[_Word], room: int) -> list[str]:
    """The LaTeX of a cell, line by line."""
    lines: list[str] = []
    filled = float(room)
    for source, width in words:
        if filled + 1 + width <= room:
            lines[-1] += " " + source
            filled += 1 + width
        elif width <= room or _FORMULA in source:
            lines.append(source)
            filled = width
        else:
            size = max(int((room - 1) * min(len(source) / width, 1)), 1)
            lines += [source[i : i + size] + "\\" for i in range(0, len(source), size)]
            lines[-1] = lines[-1][:-1]
            filled = _width(lines[-1])
    return [_latex(line) for line in lines] or [""]


def _latex(source: str) -> str:
    parts = source.replace(f"{{}}{_FORMULA} {_FORMULA}", "").split(_FORMULA)
    if len(parts) > 1 and re.search(r"\d\{\}$", parts[-2]) and not parts[-1]:
        parts[-1] = "\\"  # the line ends within a number
    return "".join(_math(part) if i % 2 else escaped(part) for i, part in enumerate(parts))


def _math(formula: str) -> str:
    return f"$\\displaystyle {formula}$" if _TALL.search(formula) else f"${formula}$"
