"""The results of counting."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

from cwilf.limits import whole_number
from cwilf.patterns.sets import Member, PatternSet
from cwilf.render import polynomial
from cwilf.render.document import Document, Paragraph, Table, counted
from cwilf.render.programs import LANGUAGES
from cwilf.render.report import DOCUMENTS, SEQUENCES, Report, decimal


def named(patterns: PatternSet) -> str:
    """How people's output names a set."""
    if len(patterns) > 1:
        return f"the consecutive patterns {patterns}"
    return f"the consecutive {'step word' if patterns.words else 'pattern'} {patterns}"


def weight_name(member: Member) -> str:
    """t123 or tUD. No program takes a comma in a name, so an x parts long entries."""
    return "t" + str(member).replace(",", "x")


@dataclass(frozen=True, repr=False)
class Counts(Report):
    patterns: PatternSet
    method: str
    exactly: int
    terms: tuple[int, ...]
    formats = (*DOCUMENTS, *SEQUENCES, "csv")

    def _document(self) -> Document:
        what = (
            f"with exactly {counted(self.exactly, 'occurrence')} of"
            if self.exactly
            else "that avoid"
        )
        rows = [(str(n), decimal(term)) for n, term in enumerate(self.terms)]
        title = f"Permutations {what} {named(self.patterns)} (exact, {self.method} method)"
        return Document(title, [Table(("$n$", "$a(n)$"), rows)])

    def _sequence(self) -> Sequence[int]:
        return self.terms

    def to_json(self) -> dict[str, Any]:
        return {
            "patterns": self.patterns.names,
            "method": self.method,
            "exactly": self.exactly,
            "terms": list(map(decimal, self.terms)),
        }


class _Polynomials(Report):
    """One polynomial for each length."""

    formats: ClassVar[tuple[str, ...]] = (*DOCUMENTS, *SEQUENCES, "csv", *LANGUAGES)
    patterns: PatternSet
    rows: Any
    _letter, _base = "P", "t"

    def _formula(self, n: int) -> str:
        return polynomial.expanded((((r,), c) for r, c in enumerate(self.rows[n])), [self._base])

    def _equations(self) -> Sequence[tuple[str, str]]:
        return [(f"{self._letter}{n}", self._formula(n)) for n in range(len(self.rows))]

    def _sequence(self) -> Sequence[int]:
        return [entry for row in self.rows for entry in row]

    def _records(self) -> Table:
        cells = [(n, r, c) for n, row in enumerate(self.rows) for r, c in enumerate(row)]
        return Table(("n", "r", "count"), [tuple(map(decimal, cell)) for cell in cells])

    def _triangle(self, legend: str) -> Document:
        rows = [(str(n), ", ".join(map(decimal, row)) or "0") for n, row in enumerate(self.rows)]
        return Document(self._title(), [Paragraph(legend), Table(("$n$", "row"), rows)])

    def to_json(self) -> dict[str, Any]:
        rows = [list(map(decimal, row)) for row in self.rows]
        return {"patterns": self.patterns.names, "rows": rows}

    def to_sympy(self, n: int | None = None) -> Any:
        """The polynomial of length n, by default the last, as a SymPy expression."""
        from cwilf.render.symbolic import expression

        last = len(self.rows) - 1
        return expression(self._formula(last if n is None else whole_number("n", n, 0, last)))


@dataclass(frozen=True, repr=False)
class Distribution(_Polynomials):
    """`rows[n][r]` permutations of length n have r occurrences in all."""

    patterns: PatternSet
    rows: tuple[tuple[int, ...], ...]

    def _title(self) -> str:
        return f"Occurrences of {named(self.patterns)} (exact)"

    def _document(self) -> Document:
        return self._triangle("Row $n$ counts the permutations with 0, 1, 2, ... occurrences.")


@dataclass(frozen=True, repr=False)
class Clusters(_Polynomials):
    """`rows[n][r]` clusters of length n have r marked occurrences."""

    patterns: PatternSet
    rows: tuple[tuple[int, ...], ...]
    _letter, _base = "C", "(t - 1)"

    def _title(self) -> str:
        return f"Cluster numbers of {named(self.patterns)} (exact)"

    def _document(self) -> Document:
        return self._triangle(
            "Row $n$ holds the coefficients of $C_n(t)$ by powers of $t - 1$, from 0."
        )


@dataclass(frozen=True, repr=False)
class JointDistribution(_Polynomials):
    """`rows[n]` maps the occurrences of each pattern, in order, to a number of permutations."""

    patterns: PatternSet
    rows: tuple[Mapping[tuple[int, ...], int], ...]
    formats = (*DOCUMENTS, "csv", *LANGUAGES)

    def _title(self) -> str:
        return f"Joint occurrences of {named(self.patterns)} (exact)"

    def _formula(self, n: int) -> str:
        return polynomial.expanded(self.rows[n].items(), list(map(weight_name, self.patterns)))

    def _records(self) -> Table:
        rows = [
            (str(n), *map(str, key), decimal(count))
            for n, row in enumerate(self.rows)
            for key, count in row.items()
        ]
        return Table(("$n$", *self.patterns.names, "count"), rows)

    def _document(self) -> Document:
        return Document(self._title(), [self._records()])

    def to_json(self) -> dict[str, Any]:
        rows = [
            [{"occurrences": list(key), "count": decimal(count)} for key, count in row.items()]
            for row in self.rows
        ]
        return {"patterns": self.patterns.names, "rows": rows}
