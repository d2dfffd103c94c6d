"""The picture of a proof that two patterns are equivalent."""

from collections.abc import Sequence
from itertools import pairwise
from typing import TYPE_CHECKING

from cwilf.patterns.pattern import Pattern
from cwilf.render.document import Drawing
from cwilf.render.figures import (
    DRAWN,
    GRID,
    hasse_diagram,
    overlap,
    plot,
    poset,
    scatter,
    starts_of,
)

if TYPE_CHECKING:
    from cwilf.classes.runs import RuleTable

__all__ = [
    "DRAWN",
    "GRID",
    "hasse_diagram",
    "matched_posets",
    "overlap",
    "plot",
    "poset",
    "scatter",
]


def matched_posets(
    p: Pattern,
    q: Pattern,
    chain: Sequence[int],
    partner: Sequence[int],
    tables: "Sequence[RuleTable]",
) -> list[Drawing]:
    """The posets of two runs, in which an entry and its image under a witness have one label."""
    left, right = poset(p, chain), poset(q, partner)
    contexts, last = list(pairwise([0, *chain, 0])), len(left.dots) - 1
    source = {
        last - start - j if table.backward else start + j: start + i
        for table in tables
        for *context, i, j in table.rules
        for start, own in zip(starts_of(len(p), chain), contexts, strict=True)
        if tuple(context) == own
    }
    ours = [dot._replace(filled=e in source.values()) for e, dot in enumerate(left.dots)]
    theirs = [
        dot._replace(filled=e in source, label=str(source[e] + 1) if e in source else "")
        for e, dot in enumerate(right.dots)
    ]
    return [left._replace(title=str(p), dots=ours), right._replace(title=str(q), dots=theirs)]
