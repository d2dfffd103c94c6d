"""One transition in words: what it appends, and what becomes of the gaps."""

from collections.abc import Hashable, Iterable, Sequence

from cwilf.equations.functional import span_formula
from cwilf.equations.umbral import Unknown
from cwilf.formulas.tree import (
    ZERO,
    Equation,
    Formula,
    Group,
    Name,
    Number,
    Operand,
    Relation,
    add,
    call,
    formula,
    multiply,
    terms_of,
)
from cwilf.patterns.pattern import reduction
from cwilf.render.document import Text, counted, listed
from cwilf.results import wording
from cwilf.systems import interleavings
from cwilf.systems.cluster import overlap_interleaving
from cwilf.systems.system import Transition
from cwilf.theorems.findings import Findings


def sizes(gaps: Iterable[Operand]) -> Formula:
    return Group(tuple(map(formula, gaps)))


def rule(found: Findings, transition: Transition, with_gaps: bool) -> Text:
    functional, word = found.functional, transition.interleaving
    names = [
        Name(f"b{interleavings.new_entries(word[: i + 1])}")
        if letter in "Nn"
        else Name(f"a{len(interleavings.old_letters(word[: i + 1]))}")
        for i, letter in enumerate(word)
    ]
    chain = tuple(name for name, letter in zip(names, word, strict=True) if letter != "x")
    marks = [name for name, letter in zip(names, word, strict=True) if letter in "KN"]
    text: list[Text] = [wording.route(functional, transition)]
    if found.by_clusters:
        text.append(f"Append {', or '.join(_origins(found, transition))}. ")
    text += ["The factor is ", functional.weight(transition.weight), ", for "]
    text.append(counted(interleavings.new_entries(word), "new entry", "new entries"))
    if len(chain) > 1:
        text += [" with ", Relation(chain, ("<",) * (len(chain) - 1)), ". "]
    else:
        text.append(" of any value. ")
    if marks:
        text += ["Then ", listed(marks), " are tracked. " if len(marks) > 1 else " is tracked. "]
    return [text, _gaps_after(word, functional.unknowns[transition.source]) if with_gaps else ""]


def _origins(found: Findings, transition: Transition) -> list[str]:
    """The occurrences that a rule appends to the first ending of its source."""
    states = found.functional.system.states
    home = {e.pattern: (i, e.ranks) for i, state in enumerate(states) for e in state.endings}
    last, _, marked = states[transition.source].endings[0]
    own = _placements(transition.interleaving, marked, len(last))
    origins = []
    for pattern in found.turned.patterns:
        size = len(pattern) - interleavings.new_entries(transition.interleaving)
        if 0 < size <= len(last) and reduction(last[-size:]) == reduction(pattern[:size]):
            suffixes = (reduction(pattern[i:]) for i in range(1, len(pattern) + 1))
            ending = next(suffix for suffix in suffixes if suffix in home)
            target, kept = home[ending]
            word = interleavings.keep_target_entries(
                overlap_interleaving(last, size, pattern, len(ending)), kept
            )
            if target == transition.target and own & _placements(word, range(len(last)), len(last)):
                origins.append(f"{pattern} with overlap {size}")
    return origins


def _placements(word: str, ranks: Sequence[int], length: int) -> set[Hashable]:
    """What a word does to an ending of this length, whose marks have these ranks."""
    letters = dict(zip(ranks, interleavings.old_letters(word), strict=True))
    bounds = [-1, *(rank for rank in ranks if letters[rank] != "x"), length]
    kept = tuple(rank for rank in ranks if letters[rank] == "K")
    runs = [
        (bounds[i], bounds[i + 1], span.untracked)
        for i, span in enumerate(interleavings.spans(word))
        if span.untracked != (0,)
    ]
    if interleavings.new_entries(word) > 1:
        return {(kept, *runs)}
    # Rules for one new entry are added up over neighbouring places.
    ((low, high, fills),) = runs
    return {(kept, place, fills) for place in range(low, high)}


def _gaps_after(word: str, source: Unknown) -> Text:
    """The new gaps of a rule, given the constant gaps of its source."""
    gains: list[list[Formula]] = [[Number(offset)] for offset in interleavings.offsets(word)]
    conditions, ways, summands = [], [], 0
    for span in interleavings.spans(word):
        size = span_formula(span, source)
        parts = [size] * len(span.untracked)
        if len(parts) > 1 and size != ZERO:
            parts = [Name(f"e{summands + j + 1}") for j in range(len(parts))]
            summands += len(parts)
            conditions.append(Equation(add(*parts), size).relation)
        for piece, (part, fill) in enumerate(zip(parts, span.untracked, strict=True)):
            gains[span.first + piece].append(part)
            if fill and part != ZERO:
                places = _collected([part, Number(fill)])
                ways.append(call("binomial", places, fill) if fill > 1 else places)
    before = sizes(Name(f"m{i}") if gap is None else gap for i, gap in enumerate(source.gaps))
    text: list[Text] = ["The gaps ", before, " become ", sizes(map(_collected, gains))]
    if ways:
        text += [", with multiplicity ", multiply(*ways)]
    if conditions:
        text += ["," if ways else ", once", " for each solution of ", listed(conditions)]
        text.append(" in integers from 0")
    return [text, "."]


def _collected(parts: Sequence[Formula]) -> Formula:
    """The sum, with its numbers added up at the end."""
    terms = terms_of(add(*parts))
    number = sum(term.value for term in terms if isinstance(term, Number))
    return add(*(term for term in terms if not isinstance(term, Number)), number)
