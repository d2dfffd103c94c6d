"""The proof of a theorem on a family, in words."""

import re
from collections.abc import Iterator

from cwilf.equations import families
from cwilf.equations.integral import variable_names
from cwilf.formulas.tree import ONE, Equation, Name, add, functions
from cwilf.patterns.pattern import reduction
from cwilf.render.document import (
    Beside,
    Block,
    Display,
    Paragraph,
    Table,
    Text,
    counted,
    joined,
    listed,
)
from cwilf.results import figures
from cwilf.results.proofs import lemmas
from cwilf.results.proofs.lemmas import Step
from cwilf.results.proofs.outline import numbered
from cwilf.systems import interleavings
from cwilf.systems.families import FamilySystem
from cwilf.systems.posets import only_tracked, with_chain
from cwilf.theorems.families import FamilyFindings


def proof(found: FamilyFindings) -> Iterator[Block]:
    steps = [("Symmetry", _symmetry(found)), ("Clusters", iter([lemmas.CLUSTERS]))]
    steps.append(("How a cluster grows", iter([lemmas.GROWING_CLUSTERS])))
    if system := found.system:
        steps += [("Overlaps", _overlaps(found)), ("Volumes", _volumes(system))]
        steps += [("The terms", _terms(found, system)), ("The recurrence", _recurrence(found))]
    else:
        steps += [("Volumes", iter([lemmas.VOLUMES])), *_monotone(found)]
    return numbered(steps)


def _symmetry(found: FamilyFindings) -> Step:
    if found.symmetry != "identity":
        yield Paragraph(
            f"Taking the {found.symmetry} is a bijection on the permutations of each length, so we "
            f"may work with the {found.symmetry} of each pattern, which is "
            f"{found.family.image(found.symmetry)}."
        )


def _overlaps(found: FamilyFindings) -> Step:
    family = found.family.image(found.symmetry)
    f, settled = family.fixed, max(family.with_run_of(2 * family.fixed + 1), found.start)
    yield Paragraph(
        f"Call the entries {family.first}..{family.last} the run; $p = {len(family.before)}$ "
        f"entries stand before it and $q = {len(family.after)}$ after it. Two different "
        "occurrences can share $k$ entries if and only if $k$ is less than the length, and the "
        "last $k$ entries of the pattern are in the same relative order as its first $k$. Let $m "
        f">= {settled}$. Some step of the pattern goes against the direction of the run; call such "
        "a step odd. It is among the first $p$ steps or the last $q$, and by reversal we may "
        "assume that there is one among the first $p$. Let the last of those be step $i$. If $k > "
        "i$, the later occurrence has that step within the overlap, where the earlier one must "
        "have an odd step past its step $i$, and so among its last $q$. This gives $k <= i + q$. "
        f"In any case $k <= p + q = {f}$."
    )
    yield Paragraph(
        f"For these $m$, the run has an entry that is among neither the first {f} nor the last {f} "
        "entries. A longer run is made by putting more entries next to it, in place and in value, "
        "which changes the order of no others. So this table holds for them all."
    )
    pattern = family.member(settled)
    ends = [(k, reduction(pattern[-k:]), reduction(pattern[:k])) for k in range(1, f + 1)]
    cells = [(str(k), str(a), str(b), "yes" if a == b else "no") for k, a, b in ends]
    yield Table(("$k$", "last entries", "first entries", "overlap"), cells)
    if smaller := [str(family.member(m)) for m in range(found.start, settled)]:
        yield Paragraph(
            [
                "The smaller members, ",
                listed(smaller),
                ", are compared one by one: they have the same overlaps, and give the same terms "
                "below.",
            ]
        )


def _volumes(system: FamilySystem) -> Step:
    ending = system.state.endings[0]
    size, free = len(ending.pattern), variable_names(system.state.tracked)[0]
    values = [
        f"${name}$ for " + _from_end(size - ending.pattern.index(rank + 1))
        for name, rank in zip(free, ending.ranks, strict=True)
    ]
    yield lemmas.VOLUMES
    yield Paragraph(
        [
            "Write ",
            listed(values),
            " of a cluster. The terms below show that the next occurrence is constrained by "
            "these alone. Let $h$ be the sum, over all sequences of overlaps, of the weight "
            "times $z**n$ times the volume of the other values, as a function of these. Then $G$ "
            "is the integral of $h$ over all its arguments. An old value that is no longer "
            "needed is integrated between its neighbours, and $j$ other new entries in a given "
            "order between two values $u$ and $v$ give the factor $(v - u)**j/factorial(j)$.",
        ]
    )


def _from_end(place: int) -> str:
    return (
        "the last value"
        if place == 1
        else f"the value {counted(place - 1, 'place')} before the last"
    )


def _labels(word: str, marks: int) -> list[str]:
    """The variable of each letter, or nothing for a new entry that is not tracked."""
    (free, bound), found = variable_names(marks), []
    for i, letter in enumerate(word):
        tracked, old = sum(c in "KN" for c in word[:i]), len(interleavings.old_letters(word[:i]))
        found.append(free[tracked] if letter in "KN" else "" if letter == "n" else bound[old])
    return found


def _chain(word: str, longer: str, m: int, marks: int) -> Text:
    """The order of the entries, from the word at m and at m + 1."""
    names = [name for name, c in zip(_labels(word, marks), word, strict=True) if c in "KON"]
    runs = (re.split("[KON]", w.replace("x", "")) for w in (word, longer))
    parts: list[Text] = []
    for name, run, more in zip([*names, ""], *runs, strict=True):
        if run:
            number = families.in_m(families.affine(m, len(run), len(more)))
            parts.append([number, " new entry" if number == ONE else " new entries"])
        parts += [Name(name)] if name else []
    return joined(parts, ", then ")


def _terms(found: FamilyFindings, system: FamilySystem) -> Step:
    m, marks = system.start + 1, system.state.tracked
    old = listed(map(Name, variable_names(marks)[1]))
    yield Paragraph(
        [
            "A cluster is one occurrence, or adds an occurrence to a shorter cluster, for which "
            "we write ",
            old,
            " in place of the arguments of $h$. Each term lists, from the least to the greatest, "
            "the new entries and the old values that bound them. Only the number of the entries "
            "from the middle of the run depends on $m$.",
        ]
    )
    pairs = zip(
        system.interleavings_at(m),
        system.interleavings_at(m + 1),
        families.terms(system),
        strict=True,
    )
    for word, longer, term in pairs:
        shared = len(found.family.member(m)) - interleavings.new_entries(word)
        before = len(interleavings.old_letters(word))
        labels = _labels(word, marks)
        in_order = sorted(range(len(word)), key=lambda i: word[i] in "Nn")
        below = with_chain(only_tracked(before), word)[0]
        drawing = figures.hasse_diagram(below, [labels[i] for i in in_order], 0, f"m = {m}")
        name = f"Overlap {shared}: " if shared else "One occurrence: "
        yield Beside(drawing, [name, _chain(word, longer, m, marks), ". This adds to $h$:"], term)
    yield Paragraph(
        "Adding them up gives the integral form. Each term raises the power of $z$, so it has "
        "just one solution."
    )


def _recurrence(found: FamilyFindings) -> Step:
    if not (found.ode and found.recurrence and found.system):
        return
    system, m = found.system, found.system.start + 1
    constant: list[Text] = []
    names = ["0", *variable_names(system.state.tracked)[0], "1"]
    for i, (a, b) in enumerate(zip(*(system.at(m + k).invariants[0] for k in (0, 1)), strict=True)):
        if a is not None and b is not None:
            constant.append(
                [
                    families.in_m(families.affine(m, a, b)),
                    f" between ${names[i]}$ and ${names[i + 1]}$",
                ]
            )
    length = families.in_m(families.affine(m, *(len(found.family.member(m + k)) for k in (0, 1))))
    yield Paragraph(
        [
            "In every cluster, the number of other entries is ",
            listed(constant),
            ": this holds for one occurrence, and each term preserves it. So the length $n$ "
            "tells how many old entries lie between any two of the values in a term, and $j$ new "
            "entries go among $g$ old ones in $binomial(g + j, j)$ ways. Hence $C_n$ is 0 below "
            "the length ",
            length,
            " of the pattern, is $t - 1$ at that length, and beyond it",
        ]
    )
    yield Display(found.recurrence.relation)
    rule = "The same sum of $C[n - s]$ is $Derivative(G(z), (z, b - s))$. "
    if "binomial" in functions(found.recurrence.rhs):
        rule += (
            "For any whole $e <= b$ and $j$, that of $binomial(n - e, j)*C[n - s]$ is the "
            "derivative of order $b - e$ of $z**j/factorial(j)*Derivative(G(z), (z, e + j - s))$. "
        )
    yield Paragraph(
        [
            "There is one term for each overlap, and its lag $s$ is the number of new entries. "
            "Its factor counts their placements, which is 1 where they go among no old entries. "
            "Let ",
            Equation(Name("b"), found.ode.order).relation,
            ". Multiply $C_n$ by $z**(n - b)/factorial(n - b)$, and sum over $n >= b$: this "
            f"gives the derivative of $G$ of order $b$. {rule}So",
        ]
    )
    assert found.ode.of_clusters
    yield Display(found.ode.of_clusters.relation)
    yield Paragraph(
        "Putting in $G = 1 - z - w$ gives the differential equation."
        + (
            " The initial values are those of $1 - z$, since $G$ has no term below the length of "
            "the pattern. They determine $w$, as all derivatives on the right are of lower order."
            if found.ode.is_short
            else ""
        )
    )


def _monotone(found: FamilyFindings) -> Iterator[tuple[str, Step]]:
    shift = len(found.family.member(found.start)) - found.start
    length = Equation(Name("k"), add(Name("m"), shift)).relation
    opening: Text = ["The pattern is increasing, of length ", length]
    terms = (
        ". It can share any $k - j$ entries with the next occurrence, for $1 <= j <= k - 1$, and "
        "the entries of a cluster all increase. Let $h(x)$ be the sum, over all sequences of "
        "overlaps, of the weight times $z**n$ times the volume of the other values, where $x$ is "
        "the last value. One occurrence has $k - 1$ increasing values below $x$, of volume $x**(k "
        "- 1)/factorial(k - 1)$. A further occurrence adds $j$ entries above the old last value "
        "$y$, of which $j - 1$ increase between $y$ and $x$, with the volume $(x - y)**(j - "
        "1)/factorial(j - 1)$. Each gains the factor $t - 1$, and $G$ is the integral of $h$. "
        "This is the integral form. Each term raises the power of $z$, so it has just one "
        "solution."
    )
    yield "The terms", iter([Paragraph([opening, terms])])
    if found.ode:
        ode = (
            "A cluster of length $n$ is the increasing permutation, so $C_n = 0$ for $n < k$, "
            "$C_k = t - 1$, and $C_n = (t - 1)*Sum(C[n - j], (j, 1, k - 1))$ for $n > k$. Let "
            "$w_n$ be the derivative of $w$ of order $n$ at 0, so $w_0 = 1$, $w_1 = -1$, and $w_n "
            "= -C_n$ for $n >= 2$. We claim that $w_n = (t - 1)*Sum(w[n - j], (j, 1, k - 1))$ for "
            "all $n >= k - 1$. For $n > k$ that is the recurrence. At $n = k$ the sum is $w_1 = "
            "-1$, and at $n = k - 1$ it is $w_0 + w_1 = 0$, as it must be since $k >= 3$. The "
            "claim is the differential equation, coefficient by coefficient."
        )
        yield "The differential equation", iter([Paragraph(ode)])
