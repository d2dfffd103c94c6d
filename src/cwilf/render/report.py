"""The base of all results: each says what it is once, and gets every format from that."""

import csv
import io
import json
import os
import re
from abc import ABC, abstractmethod
from collections.abc import Sequence
from pathlib import Path
from typing import Any, ClassVar

from flint import fmpz

from cwilf.errors import InputError, excerpt
from cwilf.render import plain, programs
from cwilf.render.document import Document, Table, inline
from cwilf.work.storage import check_destination, write_atomically

DOCUMENTS = ("table", "json", "markdown", "latex", "html")
SEQUENCES = ("bfile", "list")
ENDINGS = {
    "": "table",
    ".txt": "table",
    ".bfile": "bfile",
    ".list": "list",
    ".csv": "csv",
    ".json": "json",
    ".md": "markdown",
    ".tex": "latex",
    ".pdf": "pdf",
    ".html": "html",
    ".htm": "html",
    ".py": "sympy",
    ".mpl": "maple",
    ".m": "mathematica",
    ".wl": "mathematica",
    ".gp": "gp",
}


def decimal(number: int) -> str:
    """Python's own str is slow on long integers, and refuses the longest."""
    return str(fmpz(number))


def check_format(format: str, formats: Sequence[str]) -> None:
    if format not in formats:
        raise InputError(f"The format must be one of {', '.join(formats)}, not {excerpt(format)}.")


def format_for(path: Path | None, format: str | None, formats: Sequence[str]) -> str:
    """The format in which to write to a file, or to the screen. Refuse what would fail later."""
    if path is None:
        if format == "pdf":
            raise InputError("A PDF needs a file: give one with -o.")
        check_format(format or "table", formats)
        return format or "table"
    if not format:
        oeis = re.fullmatch(r"b[0-9]{6,}\.txt", path.name) and "bfile" in formats
        if not (format := "bfile" if oeis else ENDINGS.get(path.suffix.lower())):
            raise InputError(
                f"The ending of {excerpt(path)} names no format: give one with --format."
            )
    check_format(format, (*formats, "pdf"))
    if format == "pdf":
        from cwilf.render import typeset

        typeset.compiler()
    check_destination(path)
    return format


class Report(ABC):
    """A result that prints as text, shows typeset in Jupyter, and renders in its `formats`."""

    formats: ClassVar[tuple[str, ...]] = DOCUMENTS

    @abstractmethod
    def _document(self) -> Document: ...

    @abstractmethod
    def to_json(self) -> dict[str, Any]:
        """What `--format json` prints, as a dictionary."""

    def _sequence(self) -> Sequence[int]:
        return ()

    def _equations(self) -> Sequence[tuple[str, str]]:
        return ()

    def _records(self) -> Table:
        return next(block for block in self._document().blocks if isinstance(block, Table))

    def render(self, format: str = "table") -> str:
        """The text that the command prints with this `--format`."""
        check_format(format, self.formats)
        if format == "json":
            return json.dumps(self.to_json(), indent=1) + "\n"
        if format == "bfile":
            return "".join(f"{i} {decimal(term)}\n" for i, term in enumerate(self._sequence()))
        if format == "list":
            return ", ".join(map(decimal, self._sequence())) + "\n"
        if format == "csv":
            table, text = self._records(), io.StringIO()
            rows = ([cell.replace("$", "") for cell in row] for row in (table.header, *table.rows))
            csv.writer(text, lineterminator="\n").writerows(rows)
            return text.getvalue()
        if format in programs.LANGUAGES:
            title = inline(self._title(), str, lambda node: programs.code(node, "text"))
            return programs.script(title, self._equations(), format)
        if format == "latex":
            from cwilf.render import typeset

            return typeset.source(self._document())
        if format == "html":
            from cwilf.render import web

            return web.page(self._document())
        return (plain.markdown if format == "markdown" else plain.text)(self._document())

    def save(self, path: str | os.PathLike[str], *, format: str | None = None) -> None:
        """Write the whole file or none of it, by default in the format of its ending."""
        file = Path(path)
        if (format := format_for(file, format, self.formats)) == "pdf":
            from cwilf.render import typeset

            data = typeset.pdf(self._document())
        else:
            data = self.render(format).encode()
        try:
            write_atomically(file, data)
        except OSError as error:
            raise InputError(f"Cannot write {excerpt(file)}: {error.strerror}.") from None

    def _title(self) -> str:
        return self._document().title

    def __str__(self) -> str:
        return self.render().rstrip()

    def __repr__(self) -> str:
        return str(self)

    def _repr_markdown_(self) -> str:
        return self.render("markdown")


def sympy_equations(equations: Sequence[tuple[str, str]]) -> list[Any]:
    from cwilf.render.symbolic import Eq, expression

    return [Eq(expression(lhs), expression(rhs), evaluate=False) for lhs, rhs in equations]
