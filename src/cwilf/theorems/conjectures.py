"""What a search of the terms found, and what it ruled out."""

from collections.abc import Iterator
from typing import Any

from cwilf.equations.guess import POWERS, Search
from cwilf.render.document import Block, Display, Paragraph
from cwilf.render.polynomial import power
from cwilf.theorems import wording
from cwilf.theorems.findings import Guesses


def _formulas(guesses: Guesses) -> Iterator[tuple[str, Search, str]]:
    """For each search: its key, itself, and what it found."""
    for key, search, letter in (
        ("cluster_recurrence", guesses.clusters, "C"),
        ("avoider_recurrence", guesses.avoiders, "A"),
    ):
        yield (
            key,
            search,
            wording.relation(search.found.coefficients, letter) if search.found else "",
        )
    found = guesses.algebraic.found
    yield "algebraic", guesses.algebraic, f"{wording.in_powers(found, 'c')} = 0" if found else ""


def _excluded(key: str, search: Search) -> str:
    limit = f"$(k + 1)*(d + 1) <= {search.unknowns}$"
    if key == "algebraic":
        arguments = f"c/{power('z', search.start)}, {power('z', search.period)}"
        return (
            f"No polynomial $Q$ other than 0, of degrees $k <= {POWERS}$ and $d$ in its two "
            f"arguments, has $Q({arguments}) = 0$, if {limit}."
        )
    letter = "C" if key == "cluster_recurrence" else "A"
    lag = "j" if search.period == 1 else f"{search.period}*j"
    return (
        f"No recurrence $Sum(q_j(n)*{letter}[n - {lag}], (j, 0, k)) = 0$, with polynomials $q_j$ "
        f"of degree at most $d$ and not all 0, holds for the terms from $n = {search.start}$ on, "
        f"if {limit}."
    )


def blocks(guesses: Guesses) -> Iterator[Block]:
    yield Paragraph(
        f"The search is at $t = 0$, in the terms up to $n = {guesses.n}$. There, let "
        "$A_n = P_n(0)$, define $C_n$ by $w = 1 - z - Sum(C_n*z**n/factorial(n), (n, 1, oo))$, and "
        "let $c = Sum(C_n*z**n, (n, 1, oo))$."
    )
    for key, search, formula in _formulas(guesses):
        if formula:
            what = (
                "equation"
                if key == "algebraic"
                else f"recurrence, for $n >= {search.found.start}$,"
            )
            yield Paragraph(
                f"This {what} was fitted to the terms up to $n = {search.fitted}$, and also holds "
                f"for those up to $n = {guesses.n}$. It is not proved.",
                "Conjecture.",
            )
            yield Display(formula)
        elif search.excluded:
            yield Paragraph(_excluded(key, search), "Ruled out.")
        else:
            sought = key.replace("_", " ").replace("algebraic", "algebraic equation")
            yield Paragraph(f"No {sought} was confirmed, but none is ruled out.", "Not found.")
    if guesses.ode:
        yield Paragraph("The recurrence for $C_n$ would give, at $t = 0$,", "Conjecture.")
        yield from wording.displays([wording.ode_equation(guesses.ode, "w")])
        if guesses.ode.initial:
            yield Paragraph(f"with {wording.initial_values(guesses.ode, 'w')}.")


def to_json(guesses: Guesses) -> dict[str, Any]:
    data: dict[str, Any] = {"t": "0", "confirmed_to_n": guesses.n}
    for key, search, formula in _formulas(guesses):
        sides = formula.replace("[", "(").replace("]", ")").split(" = ")
        data[key] = {
            "status": "conjectured" if formula else "ruled out" if search.excluded else "not found",
            "equation": {"lhs": sides[0], "rhs": sides[1]} if formula else None,
            "from_n": getattr(search.found, "start", search.start),
            "fitted_to_n": search.fitted,
            "unknowns": search.unknowns,
            "period": search.period,
        }
    return data
