"""The proof of an equivalence by the comparability graphs of segments, from its witness."""

from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise

from cwilf.classes.segments import RuleTable
from cwilf.patterns.pattern import Pattern
from cwilf.render import figures
from cwilf.render.document import Block, Drawing, Figure, Paragraph, Table, listed

_LEMMA = (
    "Let $R$ and $S$ be posets of one size, each with the same number of named entries, its ends. "
    "Let each have $s$ disjoint parts, such that entries of different parts are comparable, and "
    "entries in no part are idle. Let a bijection $f$ take each part of $R$ to one of $S$, and "
    "keep comparability and incomparability within it. Suppose that each end $u$ of $R$ has the "
    "depth of the same end $u'$ of $S$, and that either both are idle, or $u$ is pinned: $f(u) = "
    "u'$, and $x < u$ if and only if $f(x) < u'$, for each $x$ in the part of $u$. Then for each "
    "choice of ranks, $R$ and $S$ have equally many linear extensions in which the ends have "
    "these ranks."
)
_PROOF_OF_LEMMA = (
    "A poset is the ordinal sum of the components of its incomparability graph, and each part is "
    "a union of components. So a linear extension is a free choice of one for each part. The rank "
    "of an end is 1, plus its depth, plus the number of entries incomparable with it that come "
    "before it. The last number is 0 for an idle end. For a pinned end it is its rank in its "
    "part, less 1 and less its depth in that part, which $f$ keeps. So it is enough to compare "
    "two parts, for given ranks of their pinned ends. With no pin, this is Stanley's theorem that "
    "the number of linear extensions depends only on the comparability graph (Two poset "
    "polytopes, 1986). Otherwise, hang a new chain of $a_u$ entries below each pin $u$. A new "
    "entry is comparable just with its chain and with the entries at or above its pin, so the two "
    "enlarged parts again have one comparability graph, and by Stanley's theorem their order "
    "polytopes have one volume. That volume is the integral, over the order polytope of the part, "
    "of the product of all $x_u**a_u/factorial(a_u)$. So the values of the pins have the same "
    "joint moments for both parts, and hence the same density. This density is the sum, over all "
    "choices of ranks, of the number of extensions with these ranks times the density of those "
    "order statistics, up to a factor that depends on the size alone. As the latter densities are "
    "linearly independent, the numbers agree."
)
_VIEWS = (
    "Let $x$ be an entry of a segment. Its view from its own occurrence or a later one is the "
    "pair $(a, b)$, where $a$ is the greatest value of the pattern whose entry there is at most "
    "$x$, or else 0, and $b$ the least whose entry is at least $x$, or else $k + 1$. The view "
    "tells for each entry of that occurrence whether it is $x$, below it, above it or "
    "incomparable. The two sides of an overlap have only the shared entries in common, and both "
    "order these as the same chain. So each relation across the overlap passes through a shared "
    "entry, and neither side adds a relation to the other. Hence the next view depends only on "
    "the last view and on the size of the overlap. There are finitely many contexts and views, "
    "so following $x$ through all that can be reached shows how it lies to every later entry of "
    "every segment. Any two entries are seen in this way, from the earlier occurrence. A site is "
    "a context with a position; call it busy if in some segment its entry is incomparable with "
    "another. Following each site shows these facts, which cwilf verify checks again from the "
    "certificate."
)
_FACTS = (
    "Each occurrence adds equally many entries below each end on the left in both segments, and, "
    "read from the right, below each end on the right. {depth}So corresponding ends have equal "
    "depths.",
    "No entry is used by two tables, and entries used by different tables are comparable, for "
    "both patterns. So the tables define disjoint parts as in the lemma.",
    "Each entry is used by a rule in one of its occurrences, or has a site that is not busy. So "
    "an entry in no part is idle.",
    "Each end has no busy site in either pattern, and so is idle; or one forward table sends it "
    "to itself in every context of the first occurrence, or of the last for an end on the right. "
    "The rules that do this are the pins.",
    "For any two rules of one table, in any two occurrences of a segment, the two entries are "
    "equal, comparable or incomparable just as their images are; and if one of the rules is a "
    "pin, their order is kept too. So each table is a bijection between two parts, as the lemma "
    "asks.",
)


def proof(p: Pattern, q: Pattern, threshold: int, tables: Sequence[RuleTable]) -> Iterator[Block]:
    """The lemma, the witness, and why it holds for every cluster."""
    sizes = [size for size in p.overlaps() if size > threshold]
    short, ends = "1", "first and last entry"
    if threshold > 1:
        short, ends = f"at most {threshold}", f"first {threshold} and last {threshold} entries"
    backward = any(table.backward for table in tables)
    yield Paragraph(
        [
            f"Both patterns have length $k = {len(p)}$, and can overlap themselves in ",
            listed(map(str, p.overlaps())),
            f" entries. A segment is the poset of a chain with no overlap of size {short}, and its "
            f"ends are its {ends}. The depth of an entry is the number of entries below it. An "
            "entry is idle if it is comparable with all others.",
        ],
        "Segments.",
    )
    yield Paragraph(_LEMMA, "Lemma.")
    yield Paragraph(_PROOF_OF_LEMMA, "Proof of the lemma.")
    yield from _map(p, q, tables, sizes)
    yield Paragraph(_VIEWS, "Why it holds for every chain.")
    depth = ""
    if backward and len(sizes) > 1:
        depth = (
            "This number depends only on the overlap crossed, so reversing the chain keeps the "
            "sum. "
        )
    for number, fact in enumerate(_FACTS):
        yield Paragraph(fact.format(depth=depth), f"({chr(ord('a') + number)})")
    pairing = "the reversed chain" if backward and len(sizes) > 1 else "the same chain"
    yield Paragraph(
        f"So the lemma holds for each segment of {p} and the segment of {q} with {pairing}. Give "
        "the entries of a cluster values between 0 and 1; its linear extensions over "
        f"$factorial(n)$ are then a volume. Split the cluster at its overlaps of size {short}, "
        "where one segment ends and the next begins, so that segments share only ends. The "
        "volume is the integral, over the values of all ends, of the product of the densities of "
        "the ends of the segments. (An entry that is several ends counts once; partners have "
        "one length, so the same ends coincide.) Each density is fixed by the size of its "
        "segment and by the numbers in the lemma. So replacing each segment by its partner is a "
        "bijection on chains of overlaps that keeps the length, the number of occurrences and "
        "the volume. Hence the $C_n(t)$ agree. This completes the proof.",
        "From segments to clusters.",
    )


def _map(p: Pattern, q: Pattern, tables: Sequence[RuleTable], sizes: list[int]) -> Iterator[Block]:
    if not tables:
        yield Paragraph(
            "For both patterns the views of the next paragraph show no two entries incomparable: "
            "no site is busy, and each segment is totally ordered. So all its entries are idle, "
            "the lemma needs no part and no table of rules, and the map takes the $i$-th least "
            "entry of one segment to the $i$-th least of the other.",
            "The map.",
        )
        if sizes and len(p) <= figures.DRAWN:
            chain = (sizes[-1], sizes[0])
            yield Figure(
                [figures.poset(r, chain)._replace(title=str(r)) for r in (p, q)],
                f"The segments of {p} and of {q} with the overlaps {chain[0]} and {chain[1]}. Each "
                "entry shows its position; the map joins entries of equal height.",
            )
        return
    text = (
        "The context of an occurrence is its left and its right overlap, with 0 at an end of the "
        "segment. Each table below defines one part. In a forward table, the rule $i -> j$ "
        f"takes the entry at position $i$ of each occurrence of {p} with that context to the "
        f"entry at position $j$ of the same occurrence of {q}. Positions count from 1."
    )
    if any(table.backward for table in tables):
        text += (
            f" A backward table maps to the segment of {q} with the reversed chain, read from the "
            "right: both its occurrences and their positions count from there."
        )
        if len(sizes) == 1:
            text += " There is only one size of overlap in a segment, so this is the same chain."
    yield Paragraph(text, "The map.")
    rows = [
        (str(number), "backward" if table.backward else "forward", f"({left}, {right})")
        + (", ".join(f"${i + 1} -> {j + 1}$" for _, _, i, j in rules),)
        for number, table in enumerate(tables, 1)
        for (left, right), rules in groupby(table.rules, lambda rule: rule[:2])
    ]
    yield Table(("table", "direction", "context", "rules"), rows)
    if sizes and len(p) <= figures.DRAWN:
        chain = (sizes[-1], sizes[0])
        reverses = any(table.backward for table in tables)
        pictures = _matched_posets(p, q, chain, chain[::-1] if reverses else chain, tables)
        yield Figure(
            pictures,
            f"The segment of {p} with the overlaps {chain[0]} and {chain[1]}, and its partner; "
            "higher is larger. On the left each entry shows its position, and on the right that "
            "of the entry which maps to it. Hollow entries lie in no part, and are idle.",
        )


def _matched_posets(
    p: Pattern,
    q: Pattern,
    chain: Sequence[int],
    partner: Sequence[int],
    tables: Sequence[RuleTable],
) -> list[Drawing]:
    """The posets of two segments, in which an entry and its image have one label."""
    left, right = figures.poset(p, chain), figures.poset(q, partner)
    contexts, last = list(pairwise([0, *chain, 0])), len(left.dots) - 1
    source = {
        last - start - j if table.backward else start + j: start + i
        for table in tables
        for *context, i, j in table.rules
        for start, own in zip(figures.starts_of(len(p), chain), contexts, strict=True)
        if tuple(context) == own
    }
    ours = [dot._replace(filled=e in source.values()) for e, dot in enumerate(left.dots)]
    theirs = [
        dot._replace(filled=e in source, label=str(source[e] + 1) if e in source else "")
        for e, dot in enumerate(right.dots)
    ]
    return [left._replace(title=str(p), dots=ours), right._replace(title=str(q), dots=theirs)]
