"""A document, apart from its format.

Each result builds one `Document`: a title and a list of blocks. The other modules of this package
write it as terminal text, Markdown, HTML or LaTeX, and they alone decide where a line breaks.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from cwilf.formulas.reader import read
from cwilf.formulas.tree import Formula


@dataclass(frozen=True)
class Verbatim:
    """Text that comes from a user, in which a dollar sign is only that."""

    text: str


# In a plain string, $...$ holds notation that is part of the wording, such as $n >= 1$. A formula
# that is computed stays a tree, and stands in a list with the words around it.
Text: TypeAlias = "str | Verbatim | Formula | Sequence[Text]"


class Heading(NamedTuple):
    """In LaTeX, one that begins with "Proof" opens a proof, which ends at the next heading.

    One with an anchor begins a chapter: it is listed in the contents, and a table can link to it.
    """

    text: Text
    level: int = 1
    anchor: str = ""


class Paragraph(NamedTuple):
    """Running text, after a `lead` in bold.

    In LaTeX, a lead such as "Theorem (proved)." or "Lemma." opens that environment, which ends at
    the next lead or heading.
    """

    text: Text
    lead: str = ""


class Advice(Paragraph):
    """A paragraph on how to use cwilf. A fragment for a paper has it only as a comment."""

    __slots__ = ()


class Display(NamedTuple):
    """A formula on lines of its own."""

    formula: Formula


class Table(NamedTuple):
    """Where it is too wide, its columns are set in several parts, which all repeat the first."""

    header: Sequence[Text]
    rows: Sequence[Sequence[Text]]
    anchors: Sequence[str] = ()  # for each row, the heading that its first cell leads to


class Dot(NamedTuple):
    x: float
    y: float
    label: str = ""
    filled: bool = True
    small: bool = False
    alarming: bool = False  # it is drawn in red


class Rectangle(NamedTuple):
    left: float
    bottom: float
    right: float
    top: float


class Label(NamedTuple):
    """Small type, whose middle (or else whose right end) is at a point."""

    x: float
    y: float
    text: str
    centred: bool = True


class Drawing(NamedTuple):
    """A picture, with the origin at its lower left. One unit is about a line of text."""

    title: str
    dots: Sequence[Dot]
    lines: Sequence[tuple[int, int]] = ()  # each joins two dots, given by their indices
    boxes: Sequence[Rectangle] = ()  # dashed outlines
    specks: bool = False  # the dots are many, so they are tiny
    shades: Sequence[Rectangle] = ()  # translucent, so they are darker where they overlap
    strokes: Sequence[Rectangle] = ()  # thin lines, each from (left, bottom) to (right, top)
    labels: Sequence[Label] = ()

    @property
    def size(self) -> tuple[float, float]:
        """The width and the height, with a margin."""
        corners = [(dot.x, dot.y) for dot in self.dots]
        corners += [(right, top) for _, _, right, top in (*self.shades, *self.strokes)]
        corners += [(label.x, label.y) for label in self.labels]
        return max(x for x, _ in corners) + 1, max(y for _, y in corners) + 1


class Figure(NamedTuple):
    """Drawings side by side. Terminal text leaves it out."""

    drawings: Sequence[Drawing]
    caption: Text


class Beside(NamedTuple):
    """A drawing next to the text that it shows. The text must stand without it."""

    drawing: Drawing
    text: Text
    formula: Formula


class Markup(NamedTuple):
    """A part that only HTML shows. It is the program's own markup, never a user's text."""

    html: str
    scripted: bool = False  # it needs a page of its own, so a notebook leaves it out


Block = Heading | Paragraph | Display | Table | Figure | Beside | Markup


class Document(NamedTuple):
    title: Text
    blocks: Sequence[Block]

    @property
    def chapters(self) -> list[Heading]:
        """The entries of the table of contents. Only a book has any."""
        return [block for block in self.blocks if isinstance(block, Heading) and block.anchor]


def inline(text: Text, wording: Callable[[str], str], formula: Callable[[Formula], str]) -> str:
    """Write the wording of a text one way and its formulas another."""
    if isinstance(text, str):
        if "$" not in text:  # as in the many cells of a table of numbers
            return wording(text)
        pieces = text.split("$")
        return "".join(formula(read(p)) if i % 2 else wording(p) for i, p in enumerate(pieces))
    if isinstance(text, Verbatim):
        return wording(text.text)
    if isinstance(text, Sequence):
        return "".join(inline(part, wording, formula) for part in text)
    return formula(text)


def joined(items: Iterable[Text], separator: str) -> list[Text]:
    """Like `str.join`, for texts that may hold formulas."""
    return [part for item in items for part in (separator, item)][1:]


def listed(items: Iterable[Text]) -> list[Text]:
    """The items as an English list.

    >>> "".join(listed("abc"))
    'a, b and c'
    """
    parts = joined(items, ", ")
    if len(parts) > 1:
        parts[-2] = " and "
    return parts


def counted(number: int, noun: str, plural: str = "") -> str:
    """A number with its noun.

    >>> counted(1, "class", "classes"), counted(2, "term")
    ('1 class', '2 terms')
    """
    return f"{number} {noun if number == 1 else plural or noun + 's'}"


def one_below_another(blocks: Iterable[Block]) -> Iterator[Block]:
    """The blocks with each `Beside` taken apart, for formats that have no columns."""
    for block in blocks:
        if isinstance(block, Beside):
            yield from (Paragraph(block.text), Display(block.formula), Figure([block.drawing], ""))
        else:
            yield block
