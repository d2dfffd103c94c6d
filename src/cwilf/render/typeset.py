"""Documents as LaTeX, and as PDF through the user's LaTeX."""

import re
import shutil
import subprocess
import tempfile
from pathlib import Path

from cwilf.errors import InputError, excerpt
from cwilf.render import pictures
from cwilf.render.document import Display, Document, Figure, Heading, Paragraph, Table, inline
from cwilf.render.formula import read
from cwilf.render.tex import latex

_PREAMBLE = r"""\documentclass[a4paper]{article}
\usepackage[T1]{fontenc}
\usepackage{lmodern,amsmath,array,longtable,tikz}
\usepackage[margin=25mm]{geometry}
\usepackage[hidelinks]{hyperref}
\renewcommand{\arraystretch}{1.15}
\setlength{\parindent}{0pt}
\setlength{\parskip}{6pt plus 2pt}
\setlength{\emergencystretch}{10em}
% A long number that goes on in the next line.
\newcommand{\more}{\discretionary{\textbackslash}{}{}}
% A displayed formula that breaks over lines by itself.
\newcommand{\formula}[1]{\par\nopagebreak{\raggedright\leftskip=4em\parindent=-2em
  \lineskip=5pt\lineskiplimit=4pt\indent$\displaystyle #1$\par}}
"""
_ESCAPES = {c: f"\\{c}" for c in "{}#%&_"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
}
_COLUMNS = 92  # characters of a table that fit between the margins


def _line(text: str, longest: int = 45) -> str:
    """Numbers of `longest` characters or more may break."""

    def words(text: str) -> str:
        escaped = text.translate(str.maketrans(_ESCAPES)).replace("--", "-{}-")
        return re.sub(
            f"[0-9A-Z,.]{{{longest},}}",
            lambda m: r"\more{}".join(re.findall(".{1,5}", m[0])),
            escaped,
        )

    return inline(text, words, lambda node: f"${latex(node)}$")


def _table(table: Table) -> str:
    rows = [table.header, *table.rows]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    # Narrow columns keep their width, and the others share what is left.
    room, cap = _COLUMNS - 3 * len(widths), max(widths)
    while sum(min(width, cap) for width in widths) > room:
        cap = min(cap - 1, room)
    columns = "".join(
        "l"
        if width <= cap
        else rf">{{\raggedright\arraybackslash}}p{{{cap / _COLUMNS:.3f}\linewidth}}"
        for width in widths
    )
    cells = [[_line(cell, max(cap - 2, 6)) for cell in row] for row in rows]
    for row, anchor in zip(cells[1:], table.anchors, strict=False):
        row[0] = rf"\hyperlink{{{anchor}}}{{{row[0]}}}"
    head, *body = ("{}" + " & ".join(row) + r" \\" for row in cells)
    return "\n".join(
        [rf"\begin{{longtable}}{{{columns}}}", head + r" \hline\endhead", *body, r"\end{longtable}"]
    )


def source(document: Document) -> str:
    parts = [
        _PREAMBLE + r"\begin{document}",
        rf"\begin{{center}}\Large {_line(document.title)}\end{{center}}",
    ]
    for block in document.blocks:
        if isinstance(block, Heading):
            target = rf"\hypertarget{{{block.anchor}}}{{}}" if block.anchor else ""
            parts.append(rf"\{'sub' * (block.level - 1)}section*{{{target}{_line(block.text)}}}")
        elif isinstance(block, Paragraph):
            lead = rf"\textbf{{{_line(block.lead)}}} " if block.lead else ""
            paragraph = lead + _line(block.text)
            ragged = re.search(r"[0-9]{10}", paragraph)
            parts.append(rf"{{\raggedright {paragraph}\par}}" if ragged else paragraph)
        elif isinstance(block, Display):
            parts.append(rf"\formula{{{latex(read(block.formula))}}}")
        elif isinstance(block, Table):
            parts.append(_table(block))
        elif isinstance(block, Figure):
            drawn = "\\qquad\n".join(pictures.tikz(d, _line(d.title)) for d in block.drawings)
            parts.append(
                f"\\begin{{center}}\n{drawn}\\\\*\n\\small {_line(block.caption)}\n\\end{{center}}"
            )
    # TeX reads a line into a buffer of fixed size.
    text = "\n\n".join([*parts, "\\end{document}\n"])
    return re.sub(r"(.{150,}?)(\\allowbreak |\\more\{\})", r"\1%\n\2", text)


def compiler() -> str:
    if not (found := shutil.which("pdflatex")):
        raise InputError(
            "A PDF needs pdflatex, which is not on the PATH: install LaTeX, or write .html."
        )
    return found


def pdf(document: Document) -> bytes:
    command = [
        compiler(),
        "-interaction=nonstopmode",
        "-halt-on-error",
        "-no-shell-escape",
        "a.tex",
    ]
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "a.tex").write_text(source(document), "utf-8")
        for _ in range(2):  # the second pass settles the widths of the tables
            done = subprocess.run(
                command, cwd=folder, capture_output=True, stdin=subprocess.DEVNULL
            )
            if done.returncode:
                errors = re.findall("^! (.*)", done.stdout.decode("latin-1"), re.MULTILINE)
                raise InputError(f"pdflatex failed with {excerpt((errors or ['no message'])[0])}.")
        return Path(folder, "a.pdf").read_bytes()
