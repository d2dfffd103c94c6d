"""A printed proof is a list of named steps, which are numbered when it is set."""

from collections.abc import Container, Iterable, Iterator, Sequence
from typing import NamedTuple

from cwilf.render.document import Block, Paragraph


class Lemma(NamedTuple):
    """A paragraph that is the same for every subject. A book states it once, and then cites it."""

    name: str
    text: str


class Step(NamedTuple):
    name: str
    parts: Sequence[Block | Lemma]  # a Paragraph or a Lemma comes first; with none, it is left out


def lemmas_in(steps: Iterable[Step]) -> list[Lemma]:
    """The lemmas that these steps use, each once."""
    parts = (part for step in steps for part in step.parts)
    return list(dict.fromkeys(part for part in parts if isinstance(part, Lemma)))


def numbered(steps: Iterable[Step], stated: Container[Lemma] = ()) -> Iterator[Block]:
    """The text of a proof. A lemma that is `stated` elsewhere is only cited."""

    def block(part: Block | Lemma) -> Block:
        if not isinstance(part, Lemma):
            return part
        return Paragraph(f"The lemma on {part.name} applies." if part in stated else part.text)

    for number, step in enumerate((step for step in steps if step.parts), 1):
        first, *rest = map(block, step.parts)
        assert isinstance(first, Paragraph)
        yield from (first._replace(lead=f"{number}. {step.name}."), *rest)
    yield Paragraph("This completes the proof.")
