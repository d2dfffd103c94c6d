"""Check the kernel method, and a differential equation for w = 1/F, for every n."""

from collections import defaultdict
from collections.abc import Sequence
from math import factorial, prod
from typing import Any

from cwilf.checker.algebra import Field, require
from cwilf.checker.functional import Equations
from cwilf.checker.system import System, step, stretches

Form = dict[int, Any]  # the factor of the term at n + offset, by offset; a polynomial in n and t


def check_kernel(equations: Equations, equation: Any, data: Any) -> None:
    """c = -A/B at the root X of the kernel, and that solves the two equations claimed for c."""
    field, name = equations.field, equations.names[0]
    require(equations.system.cluster and len(equations.names) == 1, "it needs a single state")
    k, a, b, kernel = (field.polynomial(data[key], "x1 z t") for key in ("K", "A", "B", "kernel"))
    given = equations.value(f"{equation['lhs']} - ({equation['rhs']})")
    cleared = equations.value(
        f"({data['K']})*{name}(x1, z) - ({data['B']})*{name}(1, z) - ({data['A']})"
    )
    scale = cleared[None] * given[None] ** -1
    require(
        cleared == {key: r * scale for key, r in given.items()}, "K, A and B are not the equation"
    )
    # A simple root at x1 = 1, z = 0 extends to one power series X(z).
    origin = {"x1": 1, "z": 0}
    slope = kernel.derivative("x1").subs(origin)
    require(
        not kernel.subs(origin) and slope and slope.is_constant(), "the kernel has no such root"
    )
    field.spend(kernel.total_degree() ** 4)
    require([times for _, times in kernel.factor()[1]] == [1], "the kernel is reducible")
    require(not k % kernel and b % kernel, "the kernel must divide K and not B")
    c = field(-a, b)
    algebraic = _by_powers(field, field.polynomial(data["algebraic"], "c z t"), "c")
    value = sum((field(f) * c**e for e, f in algebraic.items()), field(0))
    require(algebraic and not value.top % kernel, "c does not solve the algebraic equation")
    if "ode" in data:
        coefficients, rhs = _read(field, data["ode"])
        drift, value = field(-kernel.derivative("z"), kernel.derivative("x1")), field(-rhs)
        for i, coefficient in enumerate(coefficients):
            c = c.derivative("z") + c.derivative("x1") * drift if i else c
            value += field(coefficient) * c
        require(not value.top % kernel, "c does not solve its differential equation")


def check_ode(system: System, ode: Any, kernel: Any) -> None:
    """Compare coefficients of z^n/n!: by an identity in n from some n on, and one by one below."""
    field, n = system.field, system.field.gen["n"]
    require(system.cluster, "it needs the cluster method")
    coefficients, rhs = _read(field, ode)
    form: Form = defaultdict(int)
    for i, coefficient in enumerate(coefficients):
        for e, factor in _by_powers(field, coefficient, "z").items():
            form[i - e] += factor * _falling(field, n, e)
    start = _by_kernel(field, form, kernel["ode"]) if kernel else _by_recurrences(system, form)
    # From index 2 on, the derivatives of w at 0 are the cluster numbers with the sign changed.
    start = max(start, 2 - min(form), int(rhs.degrees()[2]) + 1)
    initial = [field.polynomial(text, "t") for text in ode["initial"]]
    require(start + len(initial) < 2000, "too many terms would have to be checked one by one")
    w = [-total for total in system.totals(max(start + max(form), len(initial), 1))]
    w[:2] = field.one, w[1] - 1
    right = _by_powers(field, rhs, "z")
    for m in range(start):
        left = sum(
            f.subs({"n": m}) * w[m + offset] for offset, f in form.items() if m + offset >= 0
        )
        require(left == right.get(m, field.zero) * factorial(m), f"it fails at z^{m}")
    require(initial == w[: len(initial)], "an initial value is wrong")
    # The equation gives each later derivative, except where the leading factor is 0.
    lead = form[max(form)]
    linear = [f for f, _ in lead.factor()[1] if f.total_degree() == f.degrees()[0] == 1]
    roots = [-(f.subs({"n": 0}).coeffs() or [0])[0] / f.leading_coefficient() for f in linear]
    free = max([-1, *(root for root in roots if root.q == 1)]) + max(form)
    require(free < len(initial), "the initial values do not fix the solution")


def _by_recurrences(system: System, form: Form) -> int:
    """Put in the recurrence of each state, from the top down, until nothing is left."""
    field, n = system.field, system.field.gen["n"]
    require(all(gaps.count(None) < 2 for gaps in system.gaps), "a state has two varying gaps")
    left = {offset: dict.fromkeys(range(len(system.gaps)), f) for offset, f in form.items()}
    longest = max([1, *(step(word) for _, _, word, _ in system.transitions)])
    for offset in range(max(form), min(form) - longest * len(system.gaps) - 1, -1):
        factors = left.pop(offset, {})
        for source, target, word, weight in system.transitions:
            parts, gaps = stretches(word)[0], system.gaps[source]
            varying = n + offset - step(word) - (len(gaps) - 1) - sum(g or 0 for g in gaps)
            ways = field.times(weight, factors.get(target, field.zero))
            for part in parts:
                old = sum((varying if gaps[i] is None else gaps[i]) + 1 for i in part.gaps) - 1
                new = sum(fill + 1 for _, fill in part.pieces) - 1
                ways = field.times(ways, _falling(field, old + new, new)) / factorial(new)
            row = left.setdefault(offset - step(word), {})
            row[source] = row.get(source, field.zero) + ways
        if not any(any(row.values()) for row in left.values()):
            break
    require(not any(any(row.values()) for row in left.values()), "it is not the recurrence")
    return int(max([0, *(sum(gaps) + len(gaps) for _, gaps, _ in system.seeds)]) - offset)


def _by_kernel(field: Field, form: Form, ode: Any) -> int:
    """The form must be a multiple of the recurrence from the equation for c."""
    coefficients, rhs = _read(field, ode)
    terms = [
        (i, e, f) for i, c in enumerate(coefficients) for e, f in _by_powers(field, c, "z").items()
    ]
    shift = max(form) - max(i - e for i, e, _ in terms)
    known: Form = defaultdict(int)
    for i, e, factor in terms:
        known[shift + i - e] += factor * _falling(field, field.gen["n"] + shift + i - e, i)
    scale = field(form[max(form)], known[max(form)])
    same = scale.bottom == 1 and form == {offset: f * scale.top for offset, f in known.items()}
    require(same, "it is not the recurrence that the equation for c gives")
    return int(rhs.degrees()[2]) + 1 - shift


def _read(field: Field, ode: Any) -> tuple[Sequence[Any], Any]:
    coefficients = [field.polynomial(text, "z t") for text in ode["coefficients"]]
    require(0 < len(coefficients) < 1000 and coefficients[-1], "the leading coefficient is 0")
    return coefficients, field.polynomial(ode["rhs"], "z t")


def _falling(field: Field, value: Any, factors: int) -> Any:
    field.spend(factors**3)
    return prod((value - i for i in range(factors)), start=field.one)


def _by_powers(field: Field, polynomial: Any, name: str) -> Form:
    place, parts = field.ring.variable_to_index(name), Form()
    for powers, coefficient in polynomial.terms():
        term = field.ring.term(coefficient, (*powers[:place], 0, *powers[place + 1 :]))
        parts[int(powers[place])] = parts.get(int(powers[place]), field.zero) + term
    return parts
