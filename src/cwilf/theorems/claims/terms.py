"""The first numbers of avoiders, by which a reader can find the sequence and test the rest."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from cwilf.counting import occurrences
from cwilf.formulas.writer import decimal
from cwilf.patterns.sets import PatternSet
from cwilf.render.document import Block, Paragraph
from cwilf.theorems.claim import Claim, Findings, Request, Scope
from cwilf.theorems.subjects import CountedSubject

# The terms go to n = 12, which fills a line or two. For a longer pattern they go two past its
# length, so that some differ from n!, but never past n = 30.
_USUAL, _MOST = 12, 30


def derive(findings: Findings[CountedSubject], request: Request) -> Iterator[Claim]:
    query = findings.subject.query
    n = max(_USUAL, min(query.length + 2, _MOST)) if isinstance(query, PatternSet) else _USUAL
    terms = occurrences.count(query, n, 0, "auto", request.runner.quiet()).terms
    yield FirstTerms(terms, "Avoiders" if isinstance(query, PatternSet) else "The terms $a(n)$")


@dataclass(frozen=True, eq=False)
class FirstTerms(Claim):
    terms: tuple[int, ...]
    label: str
    name = "the first terms"
    scope = Scope.TERMS

    def statement(self) -> Iterator[Block]:
        terms = ", ".join(map(decimal, self.terms))
        yield Paragraph(f"{terms}, ...", f"{self.label}, from $n = 0$.")

    def is_shown_with(self, leading: Claim) -> bool:
        return True

    def to_json(self) -> Mapping[str, object]:
        return {"terms": list(map(decimal, self.terms))}
