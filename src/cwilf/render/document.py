"""A document, apart from its format. In text, $...$ holds a formula in SymPy's syntax."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from cwilf.render.formula import Node, read


class Heading(NamedTuple):
    text: str
    level: int = 1
    anchor: str = ""


class Paragraph(NamedTuple):
    text: str
    lead: str = ""  # set in bold before it, as "Theorem."


class Display(NamedTuple):
    formula: str


class Table(NamedTuple):
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    anchors: Sequence[str] = ()  # for each row, the heading that its first cell leads to


class Dot(NamedTuple):
    x: float
    y: float
    label: str = ""
    filled: bool = True


class Drawing(NamedTuple):
    """Dots, lines between them, and dashed boxes given by two corners."""

    title: str
    dots: Sequence[Dot]
    lines: Sequence[tuple[int, int]] = ()
    boxes: Sequence[tuple[float, float, float, float]] = ()

    @property
    def size(self) -> tuple[float, float]:
        return max(d.x for d in self.dots) + 1, max(d.y for d in self.dots) + 1


class Figure(NamedTuple):
    drawings: Sequence[Drawing]
    caption: str


class Markup(NamedTuple):
    """A part that only a web page shows. It is the program's own HTML, never a user's text."""

    html: str


Block = Heading | Paragraph | Display | Table | Figure | Markup


class Document(NamedTuple):
    title: str
    blocks: Sequence[Block]


def inline(text: str, words: Callable[[str], str], formula: Callable[[Node], str]) -> str:
    """Write the words of a text one way and its formulas another."""
    pieces = text.split("$")
    return "".join(formula(read(p)) if i % 2 else words(p) for i, p in enumerate(pieces))


def listed(items: Sequence[object]) -> str:
    """a, b and c."""
    texts = list(map(str, items))
    return " and ".join([", ".join(texts[:-1]), texts[-1]] if len(texts) > 1 else texts)


def counted(number: int, noun: str, plural: str = "") -> str:
    return f"{number} {noun if number == 1 else plural or noun + 's'}"
