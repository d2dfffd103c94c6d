"""The proof of a theorem, in words, from the same system that gave its equations."""

import re
from collections.abc import Iterator
from itertools import product as pairs

from cwilf.equations import recurrence
from cwilf.equations.functional import Functional, span_text
from cwilf.equations.umbral import Unknown
from cwilf.patterns.pattern import reduction
from cwilf.render.document import Block, Display, Figure, Paragraph, Table, counted, listed
from cwilf.render.polynomial import factored, product, total
from cwilf.systems import words
from cwilf.systems.system import Transition
from cwilf.theorems import figures, wording
from cwilf.theorems.findings import Findings

_DRAWN = 8  # the longest pattern whose clusters are drawn


def proof(found: Findings) -> Iterator[Block]:
    cluster = found.functional.system.method == "cluster"
    steps = [
        ("Symmetry", _symmetry(found)),
        ("Clusters", _clusters() if cluster else iter(())),
        ("Overlaps", _overlaps(found) if cluster else iter(())),
        ("How a cluster grows" if cluster else "How a permutation grows", _growth(found)),
        ("Invariants", _invariants(found.functional)),
        ("The umbral operator", _operator(found)),
        ("The kernel method", _kernel(found)),
        ("The recurrence", _recurrence(found)),
        ("The differential equation", _ode(found)),
        ("The closed form", _closed_forms(found)),
    ]
    filled = [(name, blocks) for name, step in steps if (blocks := list(step))]
    for number, (name, (first, *rest)) in enumerate(filled, 1):
        assert isinstance(first, Paragraph)
        yield first._replace(lead=f"Step {number}. {name}.")
        yield from rest
    yield Paragraph("This completes the proof.")


def _symmetry(found: Findings) -> Iterator[Block]:
    turned = found.patterns.image(found.symmetry)
    if found.symmetry != "identity":
        yield Paragraph(
            f"Taking the {found.symmetry} is a bijection on the permutations of each length, and "
            f"turns occurrences of {found.patterns} into occurrences of {turned}. So both have the "
            f"same $P_n(t)$, and from here on we work with {turned}."
        )
    if found.turned != turned:
        yield Paragraph(
            f"The set {turned} holds the same patterns as {found.turned}, which we use."
        )


def _clusters() -> Iterator[Block]:
    yield Paragraph(
        f"{wording.CLUSTER} Let $C_n(t)$ be the weight of the clusters of length $n$, and "
        "$G = Sum(C_n(t)*z**n/factorial(n), (n, 1, oo))$. Write $t = 1 + (t - 1)$ for each "
        "occurrence: then $P_n(t)$ counts permutations with any chosen set of occurrences, each "
        "chosen one weighing $t - 1$. Such a permutation falls in just one way into a row of "
        "clusters and of entries in no chosen occurrence, and any values may go to each part. So "
        "$F = 1/(1 - z - G)$, that is, $w = 1 - z - G$."
    )


def _overlaps(found: Findings) -> Iterator[Block]:
    patterns = found.turned.patterns
    nesting = "No pattern contains another, so chosen occurrences start and end in the same order. "
    yield Paragraph(
        nesting
        * (len(patterns) > 1)
        + "An occurrence can share its last $i$ entries with a later one only if they are in the "
        "same relative order as the first $i$ entries of that one. "
        + ("The table compares them." if patterns[0].length > 1 else "Here there is no such $i$.")
    )
    if len(patterns) > 1:
        rows = [
            (str(p), str(q), listed(p.overlaps(q)) or "none") for p, q in pairs(patterns, repeat=2)
        ]
        yield Table(("earlier", "later", "overlaps $i$"), rows)
    elif len(p := patterns[0]) > 1:
        ends = [(i, reduction(p[-i:]), reduction(p[:i])) for i in range(1, len(p))]
        cells = [(str(i), str(a), str(b), "yes" if a == b else "no") for i, a, b in ends]
        yield Table(("$i$", "last entries", "first entries", "overlap"), cells)
        if len(p) <= _DRAWN:
            drawings = [figures.overlap(p, p, i) for i in p.overlaps()[-3:]]
            chain = (p.overlaps()[-1], p.overlaps()[0])
            yield Figure(
                [*drawings, figures.poset(p, chain)],
                f"Two occurrences of {p} that share the filled entries, and the order that a "
                f"cluster of three, with the overlaps {listed(chain)}, forces on its places.",
            )


def _growth(found: Findings) -> Iterator[Block]:
    functional = found.functional
    system = functional.system
    if system.method == "cluster":
        yield Paragraph(
            "Remove the last chosen occurrence of a cluster, with the entries that only it covers, "
            "and reduce: what is left is a cluster, or nothing. So each cluster is a single "
            "occurrence or grows in just one way from a shorter one, by new entries at its end. "
            "Their values are free, but for the order that the new occurrence demands among them "
            "and the shared entries; the old entries keep their relative order."
        )
    else:
        yield Paragraph(
            "Each permutation of length $n + 1$ comes in just one way from one of length $n$: "
            "append an entry of any value, and keep the relative order of the others. Its weight "
            "gains a factor $t$ for each occurrence that ends at the new entry. The ending of the "
            "shorter permutation and the place of the new entry among its entries decide that "
            "factor, and the new ending."
        )
    yield from wording.states(functional)
    yield Paragraph(
        "The marks cut the other values into gaps: $m0$ entries lie below $a1$, $m1$ between $a1$ "
        "and the next mark, and so on. "
        + ("A single occurrence" if system.method == "cluster" else "The permutation of length 1")
        + " gives the first terms:"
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
        "Write $b1 < b2 < ...$ for the new entries. Going through "
        + ("the overlaps" if system.method == "cluster" else "the places of the new entry")
        + " for each ending gives the rules below; all endings of one unknown give the same. An "
        "old entry that a rule does not name is compared with no new one, beyond what follows from "
        "the order shown. Rules that differ only in the side of such an entry are joined."
    )
    for number, transition in enumerate(system.transitions, 1):
        yield Paragraph(_rule(found, transition), f"Rule {number}.")


def _tuple(items: tuple[object, ...] | list[str]) -> str:
    return f"$({', '.join(map(str, items))})$"


def _rule(found: Findings, transition: Transition) -> str:
    functional, word = found.functional, transition.word
    source, target = (functional.unknowns[i] for i in (transition.source, transition.target))
    names = [
        f"b{words.step(word[: i + 1])}"
        if c in "Nn"
        else f"a{len(words.old_letters(word[: i + 1]))}"
        for i, c in enumerate(word)
    ]
    chain = [name for name, letter in zip(names, word, strict=True) if letter != "x"]
    marks = [f"${name}$" for name, letter in zip(names, word, strict=True) if letter in "KN"]
    text = (
        f"From ${source.name}$ to ${target.name}$" if len(functional.unknowns) > 1 else "It applies"
    )
    if functional.system.method == "cluster" and len(patterns := found.turned.patterns) == 1:
        text = f"Overlap {len(patterns[0]) - words.step(word)}"
    text += f", with the factor ${functional.weight(transition.weight)}$: "
    text += counted(words.step(word), "new entry", "new entries")
    text += f", where ${' < '.join(chain)}$. " if len(chain) > 1 else ", of any value. "
    text += (
        f"The {'marks are' if len(marks) > 1 else 'mark is'} then {listed(marks)}. "
        if marks
        else ""
    )
    return text + _gaps_after(word, source)


def _gaps_after(word: str, source: Unknown) -> str:
    """The new gaps of a rule, given the constant gaps of its source."""
    gains: list[list[str]] = [[] for _ in words.offsets(word)]
    conditions, ways = [], []
    for span in words.spans(word):
        size = span_text(span, source)
        parts = [size] * len(span.fills)
        if len(parts) > 1 and size != "0":
            first = sum(len(re.findall(r"i\d", text)) for text in conditions)
            parts = [f"i{first + j + 1}" for j in range(len(parts))]
            conditions.append(f"${total(parts)} = {size}$")
        for piece, (part, fill) in enumerate(zip(parts, span.fills, strict=True)):
            gains[span.first + piece] += part.split(" + ")
            if fill and part != "0":
                ways.append(f"binomial({_added([*part.split(' + '), str(fill)])}, {fill})")
    sizes = [
        _added([*gain, str(offset)])
        for gain, offset in zip(gains, words.offsets(word), strict=True)
    ]
    text = (
        f"The gaps {_tuple([f'm{i}' if g is None else str(g) for i, g in enumerate(source.gaps)])}"
    )
    text += f" become {_tuple(sizes)}"
    text += f", for all ways to write {listed(conditions)} with terms from 0" if conditions else ""
    return text + (f", in ${product(*ways)}$ ways." if ways else ", in one way.")


def _added(terms: list[str]) -> str:
    number = sum(int(term) for term in terms if term.isdigit())
    return total([*(term for term in terms if not term.isdigit()), str(number)])


def _invariants(functional: Functional) -> Iterator[Block]:
    claims = [
        f"$m{i} = {size}$" + (f" in ${unknown.name}$" if len(functional.unknowns) > 1 else "")
        for unknown in functional.unknowns
        for i, size in enumerate(unknown.gaps)
        if size is not None
    ]
    if not claims:
        yield Paragraph(
            "We assume no gap to be constant, so each mark keeps its catalytic variable."
        )
        return
    yield Paragraph(
        f"We claim that always {listed(claims)}; the rules above are written with these values. "
        "The first terms have them. Each rule, applied to gaps that have them, gives gaps that "
        "have them again, as its new gaps show. So the claim holds by induction on the length. "
        "The value of a mark beside a constant gap follows from the other side of that gap, which "
        "is why it needs no catalytic variable."
    )


def _operator(found: Findings) -> Iterator[Block]:
    functional = found.functional
    transitions = functional.system.transitions
    yield Paragraph(
        "Let $h[s](...)$ be the sum of all monomials of degree $s$ in its arguments. Summed over "
        "the new gaps, the rules in turn act on a monomial as follows; a repeated argument of $h$ "
        "accounts for a binomial coefficient."
        if transitions
        else "No rule applies, so the first terms are all."
    )
    for transition in transitions:
        yield Display(functional.action(transition))
    if any("h[" in functional.action(transition) for transition in transitions):
        yield Paragraph(
            "By partial fractions, $h[s](v1, ..., v_k)$ is the sum of the residues of "
            "$y**(s + k - 1)/((y - v1)*...*(y - v_k))$. At a simple pole $v$ the residue is $v**s$ "
            "times a factor free of $s$, which is a substitution in the unknown; at a multiple "
            "pole it is a derivative of such a term."
        )
    shown = "these equations" if found.ode or found.solved else "the equations of the theorem"
    yield Paragraph(
        f"The maps are linear, so adding the first terms and summing over all monomials gives {shown}."
        " Each rule raises the degree in $z$, so they have just one solution in power series."
    )
    if found.ode or found.solved:
        yield from wording.displays(functional.equations)
        yield Paragraph(
            f"Here $c(z) = {functional.total[1]}$ is the sum of $C_n(t)*z**n$ over all $n$."
        )


def _kernel(found: Findings) -> Iterator[Block]:
    if not (solved := found.solved):
        return
    yield Paragraph("Clear the denominators to get $K*g(x1, z) = A + B*c(z)$, where")
    for name, polynomial in zip("KAB", solved, strict=False):
        yield Display(f"{name} = {factored(polynomial)}")
    yield Paragraph(
        f"The irreducible factor ${factored(solved.kernel)}$ of $K$ has a simple root $x1 = 1$ at "
        "$z = 0$, so it has just one root $X$ that is a power series in $z$ with $X(0) = 1$. The "
        "coefficients of $g$ are polynomials in $x1$, so we may put $x1 = X$. The left side is "
        "then 0. That factor does not divide $B$, so $c(z) = -A/B$ at $x1 = X$. The resultant in "
        "$x1$ of that factor and $A + B*c$ eliminates $X$, and gives"
    )
    yield Display(f"{wording.in_powers(solved.algebraic, 'c')} = 0")
    if found.ordinary:
        yield Paragraph(
            "Differentiating this equation gives each derivative of $c$ as a rational function of "
            "$c$, $z$ and $t$. Reduced by the equation itself, they satisfy"
        )
        yield from wording.displays([wording.ode_equation(found.ordinary, "c")])


def _recurrence(found: Findings) -> Iterator[Block]:
    if not found.relation:
        return
    system, start = found.functional.system, found.relation.start
    if found.solved:
        yield Paragraph(f"Compare coefficients in that equation. For $n >= {start}$,")
    elif len(system.states) == 1:
        yield Paragraph(f"Compare the coefficients of $z**n$ in that equation. For $n >= {start}$,")
    else:
        longest = max(seed.length for seed in system.seeds)
        yield Paragraph(
            f"Write $g[i, n]$ for the coefficient of $z**n$ in $g_i$. For $n > {longest}$,"
        )
        for state, rule in enumerate(recurrence.rules(system), 1):
            terms = (factored(f, f"g[{s + 1}, n - {lag}]") for (s, lag), f in rule.items())
            yield Display(f"g[{state}, n] = {total(terms)}")
        yield Paragraph(
            "$C_n$ is the sum of the $g[i, n]$. Put these recurrences into the next one, from the "
            f"highest index down: all terms cancel. So for $n >= {start}$,"
        )
    yield Display(wording.relation(found.relation.coefficients, "C"))


def _ode(found: Findings) -> Iterator[Block]:
    if not (found.ode and found.relation):
        return
    b = found.offset
    stop = max(found.relation.start, max(found.relation.coefficients) + 2)
    values = recurrence.derivatives_at_zero(found.functional.system, stop - 1)
    known = [f"$w[{n}] = {factored(value)}$" for n, value in enumerate(values) if value]
    shift = f"n - {b}" if b else "n"
    yield Paragraph(
        "Let $w_n$ be the $n$-th derivative of $w$ at 0, so that $w_n = -C_n$ for $n >= 2$, and $w_n = 0$ "
        f"for $n < 0$. Then $w_n$ satisfies the same recurrence for $n >= {stop}$. Before that, the "
        f"rules give {listed(known)}, and 0 otherwise. With these values, move the recurrence to "
        f"the left, multiply it by $z**({shift})/factorial({shift})$ and sum over $n >= {b}$. "
        + (
            f"The terms with $n < {stop}$ are 0 too, so the sum is 0. "
            if found.ode.rhs == "0"
            else f"The terms with $n < {stop}$ leave ${found.ode.rhs}$. "
        )
        + f"Write each coefficient in falling factorials of ${shift}$: the one with $i$ factors, times "
        f"$w[n - j]$, sums to $z**i$ times the derivative of $w$ of order ${total([str(b), '-j', 'i'])}$. This is "
        "the equation of the theorem. The recurrence gives each $w_n$ past the initial values, "
        "since its leading coefficient is not 0 there; so the solution is unique."
    )


def _closed_forms(found: Findings) -> Iterator[Block]:
    if found.closed_forms:
        series = any("hyper" in w for _, w in found.closed_forms)
        yield Paragraph(
            "The point $z = 0$ is an ordinary point of the equation, also for $t = 0$, so the "
            "initial values fix the solution. Each closed form in the theorem has these values, "
            "and substituting it satisfies the equation"
            + (": in a hypergeometric series, neighbouring terms cancel." if series else ".")
        )
