"""The proof that two sets are equivalent, in a sentence or in full."""

from collections.abc import Iterator

from cwilf.classes.arguments import Link, core_of
from cwilf.equations.functional import Functional
from cwilf.patterns.pattern import Pattern
from cwilf.patterns.sets import PatternSet
from cwilf.render import figures
from cwilf.render.document import Block, Figure, Heading, Paragraph, Table, listed
from cwilf.results.proofs import segments
from cwilf.theorems import wording

_REASONS = {
    "symmetry": "the two are the same set.",
    "overlaps": (
        "{0} and {1} have the same overlaps, and for each overlap the same sets of first and of "
        "last values. So each chain of overlaps forces isomorphic posets on the entries of a "
        "cluster, and the cluster numbers agree."
    ),
    "runs": (
        "we split each cluster of {0} and of {1} at its short overlaps. The segments can be paired "
        "so that their posets have the same comparability graph, by a map that respects their "
        "ends. So the cluster numbers agree."
    ),
    "systems": "{0} and {1} have the same reduced transfer system, and so the same terms.",
}


def proof(first: PatternSet, link: Link, strong: bool, in_full: bool) -> Iterator[Block]:
    """The proof of the link from `first`: its outline, and with `in_full` each step."""
    pairs = list(zip((first, link.to), link.symmetries, strict=True))
    turns = [f"{p} by its {s} {p.image(s)}" for p, s in pairs if s != "identity"]
    images = [p.image(s) for p, s in pairs]
    yield Paragraph(
        [
            "" if strong else "Members that contain another do not matter to avoidance. ",
            ["Replace ", listed(turns), ", which changes no count. Then "] if turns else "Here ",
            _REASONS[link.argument].format(*images),
        ],
        "Outline." if in_full and link.argument != "symmetry" else "Proof.",
    )
    if in_full and link.argument == "systems":
        yield from _systems(link, images, strong)
    elif in_full and link.argument != "symmetry":
        p, q = (core_of(image, strong).expanded().patterns[0] for image in images)
        yield Paragraph(
            f"{wording.CLUSTER} By the cluster method of Goulden and Jackson, the $C_n(t)$ "
            "determine the distribution. The sizes of the overlaps of neighbouring occurrences "
            "form a chain. Each occurrence orders its entries, and the clusters with a given chain "
            "are the linear extensions of the poset that these orders generate.",
            "Clusters.",
        )
        if link.argument == "runs":
            yield from segments.proof(p, q, link.threshold, link.tables)
        else:
            yield from _overlaps(p, q)


def _overlaps(p: Pattern, q: Pattern) -> Iterator[Block]:
    def values(entries: tuple[int, ...]) -> str:
        return ", ".join(map(str, sorted(entries)))

    yield Paragraph(
        "The table holds for both patterns. Name each entry of an occurrence by its value in the "
        "pattern. Two occurrences that share $o$ entries order them in the same way, so the $i$-th "
        "least of the last $o$ values of one is the $i$-th least of the first $o$ values of the "
        "next. So the poset of a chain of overlaps is a row of totally ordered sets, glued as the "
        "table alone dictates, and to match entries by their names is an isomorphism. This "
        "completes the proof.",
        "The map.",
    )
    rows = [(str(size), values(p[:size]), values(p[-size:])) for size in p.overlaps()]
    yield Table(("$o$", "first values", "last values"), rows)
    if 1 < len(p) <= figures.DRAWN:
        chain = (p.overlaps()[-1], p.overlaps()[0])
        caption = f"The posets of {p} and of {q} for the overlaps {chain[0]} and {chain[1]}."
        yield Figure([figures.poset(p, chain), figures.poset(q, chain)], caption)


def _systems(link: Link, images: list[PatternSet], strong: bool) -> Iterator[Block]:
    for image, system in zip(images, link.systems, strict=True):
        yield Heading(f"The system of {image}")
        yield from wording.states(Functional(system))
    functional = Functional(link.systems[0])
    scope = "" if strong else " at $t = 0$"
    yield Paragraph(
        f"Going through the ways in which each ending can grow gives{scope} the same equations for "
        "both sets. They have one solution, since each right side raises the power of $z$. This "
        "completes the proof."
    )
    yield from wording.displays([*functional.equations, functional.total])
