"""Write the page on families: python docs/families.py > docs/families.md"""

from itertools import permutations

import cwilf
from cwilf.formulas.reader import read
from cwilf.patterns.sets import SYMMETRIES, image
from cwilf.render.plain import line

FIXED = 3
OPENING = """\
# Families with a differential equation

Up to symmetry, {all} [families](reference.md#families) have one run that grows with m, and
at most three fixed entries. Each has a proved integral form for all large m, and the {with_ode}
below also have an ODE for w = 1/F, where t marks the occurrences. It holds from the m in brackets,
with w(0) = 1, w'(0) = -1 and the further initial values 0. So from there on, the families in one
row are c-Wilf equivalent. `python docs/families.py > docs/families.md` makes this page.

| equation | families |
|---|---|"""
CLOSING = """
We claim none of these equations as new: what cwilf adds is to derive and check them unaided. By
hand, Elizalde and Noy began the subject with such equations (*Consecutive patterns in
permutations*, Advances in Applied Mathematics 30, 2003), and later derived ODEs for several
infinite families by the cluster method ([arXiv 1210.6061](https://arxiv.org/abs/1210.6061)).
Following Dotsenko and Khoroshkin ([arXiv 1002.2761](https://arxiv.org/abs/1002.2761)), Khoroshkin
and Shapiro found ODEs for a large class of patterns
([arXiv 1009.5308](https://arxiv.org/abs/1009.5308)).

For the other families cwilf finds no ODE that holds for all m. A single member may still have one,
as 1324 does."""


def families():
    """One from each symmetry class, with as few fixed entries as it allows."""
    seen = set()
    for fixed in range(FIXED + 1):
        for order in permutations(range(fixed + 1)):
            for run in range(fixed + 1):
                values = [f"m-{fixed - v}".removesuffix("-0") for v in range(fixed + 1)]
                values[: run + 1] = [*map(str, range(1, run + 1)), f"{run + 1}..{values[run]}"]
                theorem = cwilf.theorem(",".join(values[v] for v in order))
                if (member := theorem.patterns.member(20)) not in seen:
                    seen.update(image(member, symmetry) for symmetry in SYMMETRIES)
                    yield theorem


def page():
    theorems, rows = list(families()), {}
    for theorem in theorems:
        if theorem.kind == "ode":
            equation = line(read("{lhs} = {rhs}".format(**theorem.to_json()["statement"])))
            rows.setdefault(equation, []).append(f"`{theorem.patterns}` ({theorem.start})")
    opening = OPENING.format(all=len(theorems), with_ode=sum(map(len, rows.values())))
    table = (f"| `{equation}` | {', '.join(names)} |" for equation, names in rows.items())
    return "\n".join([opening, *table, CLOSING])


if __name__ == "__main__":
    print(page())
