"""Check the kernel method, and a differential equation for w = 1/F, for every n."""

from collections import defaultdict
from collections.abc import Sequence
from math import factorial

from cwilf.checker.algebra import Polynomial, Ring
from cwilf.checker.faults import require
from cwilf.checker.functional import Equations
from cwilf.checker.operators import Image, Side
from cwilf.checker.shapes import EquationData, InitialValueProblemData, KernelData, OdeData
from cwilf.checker.system import System, step, stretches
from cwilf.formulas.reader import read
from cwilf.formulas.tree import subtract

Form = dict[int, Polynomial]  # the factor, in n and t, of the term at n + offset, by offset
# These bounds are far above what cwilf writes, and keep a forged certificate from running on.
_HIGHEST_ORDER, _MOST_TERMS = 1_000, 5_000


def check_kernel(equations: Equations, equation: EquationData, data: KernelData) -> None:
    """c = -A/B at the root X of the kernel, and that solves the two equations claimed for c."""
    ring = equations.ring
    require(equations.system.cluster and len(equations.names) == 1, "it needs a single state")
    texts = data["K"], data["A"], data["B"], data["kernel"]
    k, a, b, kernel = (ring.read(text, "x1 z t") for text in texts)
    _check_cleared(equations, equation, k, a, b)
    # A simple root at x1 = 1, z = 0 extends to one power series X(z).
    slope = kernel.derivative("x1").subs({"x1": 1, "z": 0})
    simple = not kernel.subs({"x1": 1, "z": 0}) and slope and slope.is_constant()
    require(simple, "the kernel has no such root")
    ring.budget.spend(len(kernel) * int(kernel.total_degree()) ** 3)
    require([times for _, times in kernel.factor()[1]] == [1], "the kernel is reducible")
    divides = ring.divides(kernel, k) and not ring.divides(kernel, b)
    require(divides, "the kernel must divide K and not B")
    c = ring.ratio(-a, b)
    algebraic = ring.by_powers(ring.read(data["algebraic"], "c z t"), "c")
    value = ring.zero
    for exponent in range(degree := max(algebraic, default=0), -1, -1):
        scale = ring.power(c.bottom, degree - exponent)
        value = ring.times(value, c.top) + ring.times(algebraic.get(exponent, ring.zero), scale)
    require(algebraic and ring.divides(kernel, value), "c does not solve the algebraic equation")
    if "ode" in data:
        coefficients, rhs = _read(ring, data["ode"])
        drift, rest = ring.ratio(-kernel.derivative("z"), kernel.derivative("x1")), ring.ratio(-rhs)
        for i, coefficient in enumerate(coefficients):
            c = c.derivative("z") + c.derivative("x1") * drift if i else c
            rest += ring.ratio(coefficient) * c
        require(ring.divides(kernel, rest.top), "c does not solve its differential equation")


def _check_cleared(
    equations: Equations, equation: EquationData, k: Polynomial, a: Polynomial, b: Polynomial
) -> None:
    """K g(x1, z) - A - B g(1, z) must be a multiple of the equation, and not 0."""
    operators, name = equations.operators, equations.names[0]
    x, z = operators.exponents("x1"), operators.exponents("z")
    claimed = {Image(name, (x, z)): k, None: -a, Image(name, (operators.unit, z)): -b}
    given = operators.side(subtract(read(equation["lhs"]), read(equation["rhs"])))
    left: Side = {i: operators.times(q, operators.quotient(-a)) for i, q in given.items()}
    right: Side = {
        i: operators.times(operators.quotient(p), given[None]) for i, p in claimed.items()
    }
    require(a and operators.equal(left, right), "K, A and B are not the equation")


def check_ode(system: System, ode: InitialValueProblemData, kernel: KernelData | None) -> None:
    """Compare coefficients of z^n/n!: by an identity in n from some n on, and one by one below."""
    ring, n = system.ring, system.ring.gen["n"]
    require(system.cluster, "it needs the cluster method")
    coefficients, rhs = _read(ring, ode)
    form: Form = defaultdict(lambda: ring.zero)
    for i, coefficient in enumerate(coefficients):
        for e, factor in ring.by_powers(coefficient, "z").items():
            form[i - e] += factor * ring.falling(n, e)
    start = _by_kernel(ring, form, kernel["ode"]) if kernel else by_recurrences(system, form)
    # From index 2 on, the derivatives of w at 0 are the cluster numbers with the sign changed.
    start = max(start, 2 - min(form), ring.degree(rhs, "z") + 1)
    initial = [ring.read(text, "t") for text in ode["initial"]]
    require(
        start + len(initial) < _MOST_TERMS, "too many terms would have to be checked one by one"
    )
    w = system.derivatives_of_w(max(start + max(form), len(initial), 1))
    right = ring.by_powers(rhs, "z")
    for m in range(start):
        terms = (ring.times(f.subs({"n": m}), w[m + i]) for i, f in form.items() if m + i >= 0)
        left = sum(terms, ring.zero)
        require(left == right.get(m, ring.zero) * factorial(m), f"it fails at z^{m}")
    require(initial == w[: len(initial)], "an initial value is wrong")
    # The equation gives each later derivative, except where the leading factor is 0.
    free = ring.last_root(form[max(form)]) + max(form)
    require(free < len(initial), "the initial values do not fix the solution")


def by_recurrences(system: System, form: Form) -> int:
    """Require that a form is 0 on the totals of a system, and return the n from which it is.

    The recurrence of each state is put in, from the highest offset down, until nothing is left.
    """
    ring, n = system.ring, system.ring.gen["n"]
    require(all(gaps.count(None) < 2 for gaps in system.gaps), "a state has two varying gaps")
    left = {offset: dict.fromkeys(range(len(system.gaps)), f) for offset, f in form.items()}
    longest = max([1, *(step(interleaving) for _, _, interleaving, _ in system.transitions)])
    for offset in range(max(form), min(form) - longest * len(system.gaps) - 1, -1):
        factors = left.pop(offset, {})
        for source, target, interleaving, weight in system.transitions:
            if not factors.get(target):
                continue
            parts, gaps = stretches(interleaving)[0], system.gaps[source]
            varying = n + offset - step(interleaving) - (len(gaps) - 1) - sum(g or 0 for g in gaps)
            ways = ring.times(weight, factors.get(target, ring.zero))
            for part in parts:
                sizes = (varying if (gap := gaps[i]) is None else gap for i in part.gaps)
                old = ring.zero + sum(sizes) + len(part.gaps) - 1
                new = sum(untracked + 1 for _, untracked in part.pieces) - 1
                ways = ring.times(ways, ring.falling(old + new, new)) / factorial(new)
            row = left.setdefault(offset - step(interleaving), {})
            row[source] = row.get(source, ring.zero) + ways
        if not any(any(row.values()) for row in left.values()):
            break
    require(not any(any(row.values()) for row in left.values()), "it is not the recurrence")
    return int(max([0, *(sum(gaps) + len(gaps) for _, gaps, _ in system.seeds)]) - offset)


def _by_kernel(ring: Ring, form: Form, ode: OdeData) -> int:
    """The form must be a multiple of the recurrence from the equation for c."""
    coefficients, rhs = _read(ring, ode)
    terms = [
        (i, e, f) for i, c in enumerate(coefficients) for e, f in ring.by_powers(c, "z").items()
    ]
    shift = max(form) - max(i - e for i, e, _ in terms)
    known: Form = defaultdict(lambda: ring.zero)
    for i, e, factor in terms:
        known[shift + i - e] += factor * ring.falling(ring.gen["n"] + shift + i - e, i)
    scale = ring.ratio(form[max(form)], known[max(form)])
    same = scale.bottom.is_one() and form == {offset: f * scale.top for offset, f in known.items()}
    require(same, "it is not the recurrence that the equation for c gives")
    return ring.degree(rhs, "z") + 1 - shift


def _read(ring: Ring, ode: OdeData) -> tuple[Sequence[Polynomial], Polynomial]:
    coefficients = [ring.read(text, "z t") for text in ode["coefficients"]]
    require(
        0 < len(coefficients) < _HIGHEST_ORDER and coefficients[-1], "the leading coefficient is 0"
    )
    return coefficients, ring.read(ode["rhs"], "z t")
