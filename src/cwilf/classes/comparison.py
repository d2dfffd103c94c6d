"""Compare two patterns or sets."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from cwilf.checker.certificate import FORMAT
from cwilf.classes.arguments import Link, Subject, link
from cwilf.counting import occurrences
from cwilf.patterns.sets import PatternSet
from cwilf.render.document import Document, Paragraph, listed
from cwilf.render.report import Report, decimal
from cwilf.work.runner import Runner

_ARGUMENTS = {
    "symmetry": "the two are the same set.",
    "overlaps": (
        "{0} and {1} have the same overlaps, and for each overlap the same sets of first and of "
        "last values. So each chain of overlaps forces isomorphic posets on the entries of a "
        "cluster, and the cluster numbers agree."
    ),
    "posets": (
        "each chain of overlaps forces isomorphic posets on the clusters of {0} and of {1}, by an "
        "induction over the finitely many shapes that the end of such a poset can have. So the "
        "cluster numbers agree."
    ),
    "systems": "{0} and {1} have the same reduced transfer system, and so the same terms.",
}


@dataclass(frozen=True, repr=False)
class Comparison(Report):
    """`status` is proved, different or unproved. If proved, `to_json()` is a certificate."""

    patterns: tuple[PatternSet, PatternSet]
    status: str
    strong: bool  # proved to agree in the whole distribution
    n: int | None = None  # to which the terms were compared
    differs_at: int | None = None
    distribution_differs_at: int | None = None
    _values: tuple[int, ...] = ()
    _link: Link | None = None

    def _document(self) -> Document:
        first, second = self.patterns
        if self._link:
            pairs = list(zip(self.patterns, self._link.symmetries, strict=True))
            turns = [f"{p} by its {s} {p.image(s)}" for p, s in pairs if s != "identity"]
            opening = (
                f"Replace {listed(turns)}, which changes no count. Then " if turns else "Here "
            )
            if not self.strong:
                opening = "Members that contain another do not matter to avoidance. " + opening
            scope = "the whole distribution of occurrences" if self.strong else "avoidance"
            reason = _ARGUMENTS[self._link.argument].format(*(p.image(s) for p, s in pairs))
            blocks = [
                Paragraph(f"They agree in {scope}, for every $n$.", "Equivalent (proved)."),
                Paragraph(opening + reason, "Proof."),
            ]
        elif self.status == "different":
            a, b = map(decimal, self._values)
            text = f"The numbers of avoiders first differ at $n = {self.differs_at}$: {a} and {b}."
            blocks = [Paragraph(text, "Not equivalent (proved).")]
        else:
            text = "The numbers of avoiders agree that far, but no proof was found."
            blocks = [Paragraph(text, f"Equal up to $n = {self.n}$, unproved.")]
        if self.distribution_differs_at is not None:
            text = f"They first differ at $n = {self.distribution_differs_at}$."
            if first.size == second.size == 1:
                text += " If the avoiders agree for every $n$, this refutes an open conjecture."
            blocks.append(Paragraph(text, "The distributions are not the same."))
        elif self.status != "different" and not self.strong:
            blocks.append(Paragraph(f"The distributions agree up to $n = {self.n}$, unproved."))
        return Document(f"The consecutive patterns {first} and {second}", blocks)

    def to_json(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "kind": "equivalence",
            "status": self.status,
            "patterns": [patterns.names for patterns in self.patterns],
            "strong": self.strong,
            "n": self.n,
            "differs_at": self.differs_at,
            "distribution_differs_at": self.distribution_differs_at,
            "links": [self._link.to_json()] if self._link else [],
        }


def default_length(k: int) -> int:
    """Classes can part late: at length 9, some agree up to n = 26."""
    return max(20, 4 * k)


def first_difference(a: Sequence[Any], b: Sequence[Any]) -> int | None:
    return next((n for n, (x, y) in enumerate(zip(a, b, strict=False)) if x != y), None)


def compare(first: PatternSet, second: PatternSet, n: int, runner: Runner) -> Comparison:
    pair = first, second
    # Most pairs part early, and no proof need be sought for those.
    early = min(n, max(first.length, second.length) + 6)
    found = None
    for length in sorted({early, n}):
        a, b = (
            occurrences.count(p, length, 0, "auto", runner if length == n else runner.quiet()).terms
            for p in pair
        )
        if (at := first_difference(a, b)) is not None:
            runner.admit_small("the first terms")
            return Comparison(pair, "different", False, length, at, _values=(a[at], b[at]))
        for strong in (True, False) if length == early else ():
            found = link(Subject(first, strong), Subject(second, strong))
            if found and strong:
                runner.admit_small("a proof, with no more terms")
                return Comparison(pair, "proved", True, _link=found)
    rows = (occurrences.distribution(p, n, "auto", runner).rows for p in pair)
    status = "proved" if found else "unproved"
    return Comparison(pair, status, False, n, None, first_difference(*rows), _link=found)
