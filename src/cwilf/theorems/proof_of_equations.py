"""The part of a proof that leads from the patterns to the functional equations."""

from collections.abc import Iterator, Sequence
from itertools import product as pairs

from cwilf.checker.system import rules
from cwilf.equations.functional import Functional, span_text
from cwilf.equations.umbral import Unknown
from cwilf.patterns.pattern import reduction
from cwilf.render.document import Block, Display, Figure, Paragraph, Table, counted, listed
from cwilf.render.polynomial import product, total
from cwilf.systems import words
from cwilf.systems.system import Transition
from cwilf.theorems import figures, wording
from cwilf.theorems.findings import Findings

_DRAWN = 8  # the longest pattern whose clusters are drawn


def symmetry(found: Findings) -> Iterator[Block]:
    turned = found.patterns.image(found.symmetry)
    if found.symmetry != "identity":
        yield Paragraph(
            f"Taking the {found.symmetry} is a bijection on the permutations of each length, and "
            f"turns occurrences of {found.patterns} into occurrences of {turned}. So both have the "
            f"same $P_n(t)$, and from here on we work with {turned}."
        )
    if found.turned != turned:
        meaning = f"{wording.STEPS} " if found.turned.words and not found.patterns.words else ""
        yield Paragraph(
            f"{meaning}We write {turned} as {found.turned}, which has the same patterns."
        )


def clusters(found: Findings) -> Iterator[Block]:
    if found.thing == "cluster":
        yield Paragraph(
            f"{wording.CLUSTER} Let $G = Sum(C_n(t)*z**n/factorial(n), (n, 1, oo))$. Write "
            "$t = 1 + (t - 1)$ for each occurrence: then $P_n(t)$ counts permutations with any "
            "chosen set of occurrences, each chosen one weighing $t - 1$. Such a permutation "
            "factors uniquely into a sequence of clusters and of single entries in no chosen "
            "occurrence, and its values are split among the factors arbitrarily. This is a "
            "labelled product, so $F = 1/(1 - z - G)$, that is, $w = 1 - z - G$."
        )


def overlaps(found: Findings) -> Iterator[Block]:
    if found.thing != "cluster":
        return
    patterns = found.turned.patterns
    nesting = (
        "No pattern contains another consecutively, so an occurrence that starts later also ends "
        "later. "
    )
    yield Paragraph(
        nesting
        * (len(patterns) > 1)
        + "An occurrence can share its last $k$ entries with a later one if and only if they are "
        "in the same relative order as the first $k$ entries of that one. "
        + ("The table compares them." if patterns[0].length > 1 else "Here there is no such $k$.")
    )
    if len(patterns) > 1:
        rows = [(str(p), str(q), listed(p.overlaps(q))) for p, q in pairs(patterns, repeat=2)]
        yield Table(("earlier", "later", "overlaps $k$"), rows)
    elif len(p := patterns[0]) > 1:
        ends = [(i, reduction(p[-i:]), reduction(p[:i])) for i in range(1, len(p))]
        cells = [(str(i), str(a), str(b), "yes" if a == b else "no") for i, a, b in ends]
        yield Table(("$k$", "last entries", "first entries", "overlap"), cells)
        if len(p) <= _DRAWN:
            drawings = [figures.overlap(p, p, i) for i in p.overlaps()[-3:]]
            chain = (p.overlaps()[-1], p.overlaps()[0])
            yield Figure(
                [*drawings, figures.poset(p, chain)],
                f"Two occurrences of {p} that share the filled entries. Last, the Hasse diagram on "
                f"the positions of a cluster with the overlaps {listed(chain)}; higher is larger.",
            )


def growth(found: Findings) -> Iterator[Block]:
    functional, system = found.functional, found.functional.system
    if found.thing == "cluster":
        yield Paragraph(
            "Remove the last chosen occurrence of a cluster, with the entries that only it covers, "
            "and reduce: what is left is a cluster, or nothing. So each cluster is a single "
            "occurrence or grows in just one way from a shorter one, by new entries at its end. "
            "Their values are free, but for the order that the new occurrence demands among them "
            "and the shared entries; the old entries keep their relative order."
        )
    else:
        yield Paragraph(
            "Let a permutation weigh $t**r$ if it has $r$ occurrences. Each permutation of length "
            "$n + 1$ comes in just one way from one of length $n$: append an entry of any value, "
            "and keep the relative order of the others. The weight gains a factor $t$ for each "
            "occurrence that ends at the new entry."
        )
    yield from wording.states(functional)
    neighbours = (
        "A new entry is constrained only by its nearest neighbours in value among the shared "
        "entries, which lie in the ending."
        if found.thing == "cluster"
        else "The factor and the new ending depend only on the old ending and on the place in "
        "value of the new entry among its entries."
    )
    yield Paragraph(
        f"{neighbours} The rules below show that only tracked entries are needed for this, and "
        "that each entry tracked afterwards is new or was tracked before. So the ways to grow "
        "depend only on the unknown and on its gaps: $m0$ other entries lie below $a1$, $m1$ "
        "between $a1$ and the next tracked entry, and so on. "
        + ("A single occurrence" if found.thing == "cluster" else "The permutation of length 1")
        + " gives the initial terms:"
    )
    seeds = [
        (
            f"${functional.unknowns[s.state].name}$",
            str(s.length),
            _tuple(s.gaps),
            f"${functional.weight(s.weight)}$",
        )
        for s in system.seeds
    ]
    yield Table(("unknown", "length", "gaps", "weight"), seeds)
    if not system.transitions:
        return
    yield Paragraph(
        "Let $b1 < b2 < ...$ be the values of the new entries in increasing order; inequalities "
        f"refer to the longer {found.thing}. Going through "
        + ("the overlaps" if found.thing == "cluster" else "the places of the new entry")
        + " gives the rules below. "
        + "The endings of one unknown all give the same rules. "
        * any(len(state.endings) > 1 for state in system.states)
        + "Each rule lists all constraints: a tracked entry that it omits may lie anywhere "
        "consistent with them."
    )
    for number, transition in enumerate(system.transitions, 1):
        yield Paragraph(_rule(found, transition), f"Rule {number}.")


def _tuple(items: Sequence[object]) -> str:
    return f"$({', '.join(map(str, items))})$"


def _origins(found: Findings, transition: Transition) -> list[str]:
    """The occurrences that a rule appends to the first ending of its source."""
    states = found.functional.system.states
    home = {e.pattern: (i, e.marked) for i, state in enumerate(states) for e in state.endings}
    last, _, marked = states[transition.source].endings[0]
    own = set(rules(transition.word, [rank + 1 for rank in marked], len(last)))
    origins = []
    for pattern in found.turned.patterns:
        size = len(pattern) - words.step(transition.word)
        if 0 < size <= len(last) and reduction(last[-size:]) == reduction(pattern[:size]):
            ending = next(
                e for i in range(1, len(pattern) + 1) if (e := reduction(pattern[i:])) in home
            )
            target, kept = home[ending]
            word = words.keep_target_marks(words.appended(pattern, size, len(ending)), kept)
            if target == transition.target and own & set(
                rules(word, sorted(last[-size:]), len(last))
            ):
                origins.append(f"{pattern} with overlap {size}")
    return origins


def _rule(found: Findings, transition: Transition) -> str:
    functional, word = found.functional, transition.word
    names = [
        f"b{words.step(word[: i + 1])}"
        if c in "Nn"
        else f"a{len(words.old_letters(word[: i + 1]))}"
        for i, c in enumerate(word)
    ]
    chain = [name for name, letter in zip(names, word, strict=True) if letter != "x"]
    marks = [f"${name}$" for name, letter in zip(names, word, strict=True) if letter in "KN"]
    text = wording.route(functional, transition)
    if found.thing == "cluster":
        text += f"Append {', or '.join(_origins(found, transition))}. "
    text += f"The factor is ${functional.weight(transition.weight)}$, for "
    text += counted(words.step(word), "new entry", "new entries")
    text += f" with ${' < '.join(chain)}$. " if len(chain) > 1 else " of any value. "
    text += f"Then {listed(marks)} {'are' if len(marks) > 1 else 'is'} tracked. " if marks else ""
    return text + _gaps_after(word, functional.unknowns[transition.source])


def _gaps_after(word: str, source: Unknown) -> str:
    """The new gaps of a rule, given the constant gaps of its source."""
    gains: list[list[str]] = [[] for _ in words.offsets(word)]
    conditions, ways, summands = [], [], 0
    for span in words.spans(word):
        size = span_text(span, source)
        parts = [size] * len(span.fills)
        if len(parts) > 1 and size != "0":
            parts = [f"e{summands + j + 1}" for j in range(len(parts))]
            summands += len(parts)
            conditions.append(f"${total(parts)} = {size}$")
        for piece, (part, fill) in enumerate(zip(parts, span.fills, strict=True)):
            gains[span.first + piece] += part.split(" + ")
            if fill and part != "0":
                places = _added([*part.split(" + "), str(fill)])
                ways.append(f"binomial({places}, {fill})" if fill > 1 else wording.factor(places))
    sizes = [
        _added([*gain, str(more)]) for gain, more in zip(gains, words.offsets(word), strict=True)
    ]
    before = [f"m{i}" if gap is None else gap for i, gap in enumerate(source.gaps)]
    text = f"The gaps {_tuple(before)} become {_tuple(sizes)}"
    if ways:
        text += f", with multiplicity ${product(*ways)}$"
    if conditions:
        text += "," if ways else ", once"
        text += f" for each solution of {listed(conditions)} in integers from 0"
    return text + "."


def _added(terms: list[str]) -> str:
    number = sum(int(term) for term in terms if term.isdigit())
    return total([*(term for term in terms if not term.isdigit()), str(number)])


def invariants(functional: Functional) -> Iterator[Block]:
    claims = []
    for unknown in functional.unknowns:
        where = f" in ${unknown.name}$" if len(functional.unknowns) > 1 else ""
        ends = ["0", *(f"a{i}" for i in range(1, len(unknown.gaps))), "n"]
        claims += [
            f"$m{i} = {size}$, that is, "
            f"${ends[i + 1]} = {total([ends[i], str(size + (ends[i + 1] != 'n'))])}${where}"
            for i, size in enumerate(unknown.gaps)
            if size is not None
        ]
    if claims:
        yield Paragraph(
            f"We claim that always {'; '.join(claims)}. The rules above are written with these "
            "values. The claim holds in the initial terms, and the new gaps of each rule show that "
            "the rule preserves it. So it holds by induction on the length, and the catalytic "
            "factors in the table, with the length, determine all gaps."
        )


def operator(found: Findings) -> Iterator[Block]:
    functional = found.functional
    transitions = functional.system.transitions
    actions = [functional.action(transition) for transition in transitions]
    complete = any("h[" in action for action in actions)
    yield Paragraph(
        "Let $h[s](...)$ be the sum of all monomials of degree $s$ in its arguments; a repeated "
        "argument accounts for a multiplicity. "
        * complete
        + "Summed over the new gaps, each rule maps a monomial as follows."
        if transitions
        else "No rule applies, so the initial terms are all."
    )
    for number, (transition, action) in enumerate(zip(transitions, actions, strict=True), 1):
        if len(transitions) > 1:
            yield Paragraph(f"Rule {number}. {wording.route(functional, transition)}".strip())
        yield Display(action)
    if complete:
        yield Paragraph(
            "Now $h[s](u, v) = (u**(s + 1) - v**(s + 1))/(u - v)$. With $k$ distinct arguments, "
            "$h_s$ is the sum over each argument $v$ of $v**(s + k - 1)$ divided by the product of "
            "all differences $v - u$, for the other arguments $u$. Each $s$ is linear in the "
            "exponents of the monomial, so summing one such term over all monomials evaluates the "
            "unknown at new arguments. Equal arguments are a limit of distinct ones, and give "
            "derivatives"
            + (
                "; these are written by putting $v*y$ for $v$, and differentiating at $y = 1$."
                if any("Subs" in rhs for _, rhs in functional.equations)
                else "."
            )
        )
    stronger = found.ode or found.solved
    yield Paragraph(
        "Adding the initial terms and summing over all monomials gives "
        + ("the equations below." if stronger else "the equations of the theorem.")
        + " The coefficient of $z**n$ on each right side involves only lower coefficients of the "
        "unknowns, so the equations have one solution."
    )
    if stronger:
        yield from wording.displays(functional.equations)
        yield Paragraph(f"Here $c(z) = {functional.total[1]} = Sum(C_n(t)*z**n, (n, 1, oo))$.")
