"""The statement of a family's integral form."""

from collections.abc import Iterator, Sequence

from cwilf.formulas.tree import Equation
from cwilf.render.document import Block, Paragraph
from cwilf.theorems.claims.integral import integral_statement

LEAD = "Theorem (proved)."


def integral_form(
    equations: Sequence[Equation], n: int, lead: str, opening: str
) -> Iterator[Block]:
    yield Paragraph(opening, lead)
    yield from list(integral_statement(equations, n))[1:]
