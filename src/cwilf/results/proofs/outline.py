"""The earlier home of `cwilf.theorems.proofs.steps.numbered`."""

from collections.abc import Iterable, Iterator

from cwilf.render.document import Block
from cwilf.results.proofs.lemmas import Step
from cwilf.theorems.proofs import steps


def numbered(pairs: Iterable[tuple[str, Step]]) -> Iterator[Block]:
    return steps.numbered(steps.Step(name, list(parts)) for name, parts in pairs)
