"""The claim that the clusters of all members of a family grow in the same few ways.

The other claims on a family rest on this one, which only the proof prints.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

from cwilf.equations.families import affine_formula
from cwilf.equations.integral import variable_names
from cwilf.formulas.tree import Equation, Name, multiply, power
from cwilf.patterns.affine import Affine
from cwilf.patterns.family import Family
from cwilf.patterns.pattern import reduction
from cwilf.render.document import Block, Paragraph, Table, Text, counted, joined, listed
from cwilf.systems.borders import StepBlock
from cwilf.systems.families import FamilySystem, GrowingInterleaving
from cwilf.theorems.claim import Claim, Findings, Request, Scope
from cwilf.theorems.proofs import lemmas
from cwilf.theorems.proofs.steps import Step
from cwilf.theorems.subjects.family import FamilySubject, conditions, in_full


def derive(findings: Findings[FamilySubject], request: Request) -> Iterator[Claim]:
    yield GrowthOfClusters(findings.subject)


@dataclass(frozen=True, eq=False)
class GrowthOfClusters(Claim):
    """A cluster begins in one way, and grows in one way for each overlap."""

    subject: FamilySubject
    name = "the transfer system"
    scope = Scope.PREMISE

    def statement(self) -> Iterator[Block]:
        return iter(())

    def to_json(self) -> Mapping[str, object]:
        data: dict[str, object] = {"symmetry": self.subject.symmetry}
        if system := self.subject.system:
            entries, _, ranks = system.state.endings[0]
            data["ending"] = {"entries": [*entries], "steps": "", "marked": [r + 1 for r in ranks]}
            data["words"] = [each.spelling(system.region) for each in system.interleavings]
        return data

    def proof(self) -> Iterator[Step]:
        symmetry, system = self.subject.symmetry, self.subject.system
        if symmetry != "identity":
            text = (
                f"Taking the {symmetry} is a bijection on the permutations of each length, and "
                f"turns occurrences of a pattern into those of its {symmetry}. So both have the "
                "same $P_n(t)$, and from here on the pattern is "
            )
            image = in_full(self.subject.family.image(symmetry))
            yield Step("Symmetry", [Paragraph([text, image, "."])])
        yield Step("Clusters", [lemmas.CLUSTERS])
        if system:
            yield Step("Overlaps", [*_borders(system), *_overlaps(system)])
        ways = _ways_to_grow(system) if system else ()
        yield Step("How a cluster grows", [lemmas.GROWING_CLUSTERS, *ways])


def _steps(blocks: tuple[StepBlock, ...]) -> Text:
    return multiply(*(power(Name(block.letter), affine_formula(block.length)) for block in blocks))


def _borders(system: FamilySystem) -> Iterator[Block]:
    region, word, borders, bound = system.overlaps
    yield Paragraph(
        [
            ["Let ", conditions(region), ". With $U$ for an ascent and $D$ for a descent, the "],
            ["steps of the pattern are ", _steps(word), f": {len(word)} blocks of equal letters, "],
            "none of them empty. If two occurrences share $s > 1$ entries, this word begins and "
            "ends with the same $s - 1$ letters, and these are not the whole word. Say that they "
            "form $i$ blocks. Read at the beginning of the word, all but the last of these are "
            "whole blocks of the word; read at its end, all but the first are. With "
            f"$i = {len(word)}$ they would therefore hold every block in full, so $i$ is less. The "
            "table lays the first $i$ blocks on the last $i$. Their letters must agree, and each "
            "pair of blocks has at most its shorter one in common.",
        ]
    )
    verdicts = dict.fromkeys(range(1, len(word)), "none: the letters differ")
    for count, longest in borders:
        verdicts[count] = "none: the lengths differ" if longest is None else f"at most {longest}"
    rows = [(str(i), _steps(word[:i]), _steps(word[-i:]), text) for i, text in verdicts.items()]
    yield Table(("$i$", "first blocks", "last blocks", "common letters"), rows)
    most = f"So two occurrences share at most {counted(bound, 'entry', 'entries')}"
    yield Paragraph(f"{most}, and they can always share one.")


def _values(system: FamilySystem, positions: slice) -> list[Affine]:
    """Some of the first or of the last entries of the pattern."""
    return system.overlaps.region.fit(lambda point: system.family.member(*point)[positions])


def _overlaps(system: FamilySystem) -> Iterator[Block]:
    region, bound = system.overlaps.region, system.overlaps.bound
    if bound > 1:
        yield Paragraph(
            "They can share $s$ entries if and only if the last $s$ entries of the pattern are in "
            "the same relative order as its first $s$. Under the conditions above, the order of "
            "the values in this table does not depend on the parameters."
        )
        pattern, rows = system.family.member(*region.inner), []
        for s in range(1, bound + 1):
            ends = (_values(system, part) for part in (slice(-s, None), slice(s)))
            cells = (joined(map(affine_formula, values), ", ") for values in ends)
            fits = reduction(pattern[-s:]) == reduction(pattern[:s])
            rows.append([str(s), *cells, "yes" if fits else "no"])
        yield Table(("$s$", "last entries", "first entries", "overlap"), rows)
    if smaller := range(system.region.corner.m, region.corner.m):
        members = listed(f"{system.family.member(m)} ($m = {m}$)" for m in smaller)
        text = ". Inspection shows the same overlaps there, and the same ways to grow as below."
        yield Paragraph(["The theorem also covers ", members, text])


def labels(interleaving: str, tracked: int) -> list[str]:
    """The variable of each letter, and nothing for a new entry that is not tracked."""
    new, old = map(iter, variable_names(tracked))
    return [next(new) if c == "N" else "" if c == "n" else next(old) for c in interleaving]


def _shared(system: FamilySystem, interleaving: GrowingInterleaving) -> int:
    return (system.family.length - interleaving.new_entries).constant


def span_names(system: FamilySystem, interleaving: GrowingInterleaving) -> list[str]:
    """To open a sentence: where each span of an overlap lies, such as "Between a and b"."""
    letters = interleaving.letters
    named = zip(labels(letters, system.state.tracked), letters, strict=True)
    bounds = [name for name, letter in named if letter == "O"]
    return [place.capitalize() for place in _places(bounds)]


def _places(names: Sequence[str]) -> list[str]:
    between = (f"between ${low}$ and ${high}$" for low, high in pairwise(names))
    return [f"below ${names[0]}$", *between, f"above ${names[-1]}$"]


def overlap_name(system: FamilySystem, interleaving: GrowingInterleaving) -> str:
    """The heading of one way to begin or to extend a cluster, such as "Overlap 2"."""
    shared = _shared(system, interleaving)
    return f"Overlap {shared}" if shared else "One occurrence"


def _in_order(system: FamilySystem, interleaving: GrowingInterleaving) -> Text:
    """The new entries and the old ones that bound them, each with its value in the pattern."""
    names = [*labels(interleaving.letters, system.state.tracked), ""]
    values = _bounding_values(system, interleaving)
    parts: list[Text] = []
    for count, letter, name in zip(
        interleaving.untracked, [*interleaving.letters, "x"], names, strict=True
    ):
        if count:
            noun = "entry" if count == Affine(constant=1) else "entries"
            parts.append([affine_formula(count), f" other new {noun}"])
        if letter != "x":
            parts.append([Name(name), " (the pattern's ", affine_formula(values[name]), ")"])
    return joined(parts, ", then ")


def _bounding_values(system: FamilySystem, interleaving: GrowingInterleaving) -> dict[str, Affine]:
    """The value that each tracked entry, new or shared, has in the last occurrence."""
    shared = _shared(system, interleaving)
    last = _values(system, slice(-len(system.state.endings[0].pattern), None))
    first = _values(system, slice(shared))
    values = {}
    for new, old, count in zip(*variable_names(system.state.tracked), _behind(system), strict=True):
        values[new] = last[-1 - count]
        if count < shared:
            values[old] = first[-1 - count]
    return values


def _behind(system: FamilySystem) -> list[int]:
    """For each tracked entry, the number of entries after it."""
    pattern, _, ranks = system.state.endings[0]
    return [pattern[::-1].index(rank + 1) for rank in ranks]


def _ways_to_grow(system: FamilySystem) -> Iterator[Block]:
    new, old = variable_names(system.state.tracked)
    tracked: list[Text] = []
    for name, count in zip(new, _behind(system), strict=True):
        before = f"entry {counted(count, 'position')} before the " if count else ""
        tracked.append([Name(name), f" for the {before}last"])
    is_short = any(each.letters.count("O") < _shared(system, each) for each in system.interleavings)
    yield Paragraph(
        [
            ["Of the values of a cluster, we track ", listed(tracked), ". For those of the "],
            ["shorter cluster we write ", listed(map(Name, old)), " instead. "],
            "The new entries are ordered among themselves and the shared entries as the values of "
            "the pattern are, which gives the chains below, from the least entry to the greatest.",
            " A chain leaves out each shared entry that is next to no new one, as the shorter "
            "cluster already orders it." * is_short,
        ]
    )
    for interleaving in system.interleavings:
        lead = f"{overlap_name(system, interleaving)}."
        yield Paragraph([_in_order(system, interleaving), "."], lead)
    yield Paragraph(
        "So the ways to grow depend on the shorter cluster only through its length and the values "
        "that we track."
    )


def increasing(family: Family) -> Text:
    """How the proofs for a monotone family begin. They call the length L."""
    length = Equation(Name("L"), affine_formula(family.length))
    return ["The pattern is increasing, of length ", length.relation]


def constant_gaps(system: FamilySystem) -> Text:
    """For a proof: sentences on the gaps of a cluster, and on those whose size never changes."""
    places = _places(variable_names(system.state.tracked)[0])
    constant: list[Text] = [
        [affine_formula(size), f" {place}"]
        for size, place in zip(system.gaps, places, strict=True)
        if size is not None
    ]
    opening = f"The other entries of a cluster lie in {len(places)} gaps: "
    if not constant:
        return [opening, listed(places), ". "]
    return [
        [opening, listed(places), ". Their number is always ", listed(constant), ". "],
        "This holds for one occurrence, and the chains show that each overlap preserves it. ",
    ]
