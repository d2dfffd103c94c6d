"""What is known of the growth of a class."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from flint import arb, fmpq, fmpz

from cwilf.counting.results import named
from cwilf.growth.pole import precision
from cwilf.patterns.sets import PatternSet
from cwilf.render.document import Block, Display, Document, Paragraph, Table
from cwilf.render.report import DOCUMENTS, Report


def constant_text(value: Decimal | None) -> str | None:
    return None if value is None else format(value, "f")


@dataclass(frozen=True, repr=False)
class Asymptotics(Report):
    """a(n) ~ amplitude * growth^n * n!.

    A certified constant errs by less than one unit of its last place.
    """

    patterns: PatternSet
    status: str  # certified, estimated, finite or unknown
    n: int  # the last term used
    note: str  # how it is proved, or why it is not
    growth: Decimal | None = None
    amplitude: Decimal | None = None
    radius: Decimal | None = None  # the error in a(n)/n! is O(radius^-n)
    formats = (*DOCUMENTS, "csv")

    @property
    def certified(self) -> bool:
        return self.status == "certified"

    def balls(self) -> tuple[Any, Any] | None:
        """Growth and amplitude as python-flint balls, if they are certified."""
        if not self.certified:
            return None
        texts = [format(value, "f") for value in (self.growth, self.amplitude)]
        unit = fmpq(1, 10 ** len(texts[0].partition(".")[2]))
        with precision(len(texts[0])):
            growth, amplitude = (fmpz(t.replace(".", "")) * unit + arb(0, 1) * unit for t in texts)
        return growth, amplitude

    def _records(self) -> Table:
        pairs = (("growth", self.growth), ("amplitude", self.amplitude))
        rows = [(name, self.status, constant_text(value) or "") for name, value in pairs]
        return Table(("constant", "status", "value"), rows)

    def _blocks(self) -> list[Block]:
        blocks: list[Block] = []
        if self.certified:
            error = f"O({self.radius}**(-n))"
            blocks += [
                Display(f"a(n)/factorial(n) = amplitude*growth**n + {error}"),
                self._records(),
            ]
        elif self.growth is not None:
            blocks += [Display("a(n) ~ amplitude*growth**n*factorial(n)"), self._records()]
        leads = {
            "estimated": "Estimate, not proved.",
            "finite": "Proved.",
            "unknown": "No constants.",
        }
        return [*blocks, Paragraph(self.note, leads.get(self.status, "Certified."))]

    def _document(self) -> Document:
        return Document(
            f"Asymptotics of the permutations that avoid {named(self.patterns)}", self._blocks()
        )

    def to_json(self) -> dict[str, Any]:
        return {
            "patterns": self.patterns.names,
            "growth": constant_text(self.growth),
            "amplitude": constant_text(self.amplitude),
            "certified": self.certified,
            "status": self.status,
            "radius": constant_text(self.radius),
            "n": self.n,
            "note": self.note,
        }

    @staticmethod
    def _from_json(patterns: PatternSet, data: Any) -> "Asymptotics":
        constants = (data[key] and Decimal(data[key]) for key in ("growth", "amplitude", "radius"))
        return Asymptotics(patterns, data["status"], data["n"], data["note"], *constants)
