"""Check the closed forms that have a proof of their own, most of them for t = 0 alone."""

from collections.abc import Sequence

from cwilf.checker import matrices
from cwilf.checker.algebra import Polynomial, Ratio
from cwilf.checker.closed import begins_as
from cwilf.checker.densities import check_densities
from cwilf.checker.differential import by_recurrences
from cwilf.checker.faults import Fault, require
from cwilf.checker.functional import Equations
from cwilf.checker.sequences import Formulas
from cwilf.checker.series import Constants
from cwilf.checker.shapes import AlgebraicSolutionData, ClosedFormData, MatricesData
from cwilf.checker.system import System
from cwilf.formulas.reader import read
from cwilf.formulas.tree import ONE, Call, Formula, Name, Product, subtract
from cwilf.patterns.sets import SYMMETRIES, PatternSet

_COMPARED = 8  # terms of F; the proof needs none, but they name a wrong formula early
# These bounds are far above what cwilf writes, and keep a forged certificate from running on.
_HIGHEST_DEGREE, _HIGHEST_ORDER, _LATEST_START, _MOST_TERMS = 100, 30, 100, 150
_TERMS_OF_ROOT = 40  # in which a denominator must show that it is not 0
_KEYS = {
    "finite": set[str](),
    "matrices": {"integral"},
    "recurrence": {"symmetry", "system", "recurrence", "start"},
    "densities": {"symmetry", "system", "denominator", "numerators"},
}


def check_by_proof(
    main: System,
    patterns: PatternSet,
    tables: Sequence[MatricesData],
    constants: Constants,
    form: ClosedFormData,
) -> None:
    """Check a closed form by the method that its proof names.

    `main` is the system of the whole theorem, and `tables` are its matrices, both checked already.
    """
    proof, method, w = form["proof"], form["proof"]["method"], read(form["w"])
    keys = proof.keys() - {"method", *(["solution"] if method == "recurrence" else [])}
    require(keys == _KEYS.get(method), "its proof has the wrong keys")
    has_formula = "a" in form
    require(has_formula == (method == "recurrence"), "only a recurrence proves a formula for a(n)")
    require(method == "matrices" or form["t"] == "0", "its proof is for t = 0")
    if not (isinstance(w, Product) and w.factors == (ONE,) and len(w.divisors) == 1):
        raise Fault("w is not written as 1/F")
    f = w.divisors[0]
    if method == "matrices":
        (table,) = (table for table in tables if table["t"] == form["t"])
        constants.exceptional = matrices.exceptional(constants.ring, table)
        begins_as(constants, f, main.counts(_COMPARED), inverse=False)
        matrices.check_solution(constants, table, proof["integral"], f)
    elif method == "finite":
        degree = constants.ring.degree(constants.ring.polynomial(f, "z"), "z")
        require(degree < _HIGHEST_DEGREE, "its degree is too high")
        # A longer avoider would begin with one of the length past the degree.
        begins_as(constants, f, main.counts(degree + 1), inverse=False)
    else:
        require(proof["symmetry"] in SYMMETRIES, "the symmetry is unknown")
        avoided = patterns.condensed().minimal().image(proof["symmetry"])
        system = System(proof["system"], avoided, main.ring.budget, avoidance=True)
        require(not system.cluster, "it needs the positive method")
        system.check_transitions()
        system.check_invariants()
        begins_as(constants, f, system.counts(_COMPARED), inverse=False)
        if method == "recurrence":
            _check_sequence(system, constants, form, f)
        else:
            check_densities(system, proof["numerators"], proof["denominator"], f)


def _check_sequence(system: System, constants: Constants, form: ClosedFormData, f: Formula) -> None:
    """a(n) and its formula satisfy one recurrence and begin alike, and F is their series."""
    ring, proof = system.ring, form["proof"]
    coefficients, start = [ring.read(text, "n") for text in proof["recurrence"]], proof["start"]
    small = 0 < len(coefficients) < _HIGHEST_ORDER and start < _LATEST_START
    require(small and coefficients[0], "the recurrence is malformed")
    if "solution" in proof:
        _check_algebraic(system, proof["solution"], coefficients, start)
    else:
        start = max(start, by_recurrences(system, {-lag: c for lag, c in enumerate(coefficients)}))
    formulas = Formulas(constants.ring, form["a"])
    formulas.check_recurrence([c.project_to_context(constants.ring.context) for c in coefficients])
    # From here on, the recurrence gives each term from earlier ones that the formulas cover.
    last = max(start, ring.last_root(coefficients[0]), formulas.start + 2 * len(coefficients) + 4)
    require(last < _MOST_TERMS, "too many terms would have to be checked one by one")
    for n, count in enumerate(counts := system.counts(last)):
        lagged = (c.subs({"n": n}) * a for c, a in zip(coefficients, counts[n::-1], strict=False))
        holds = n < proof["start"] or not sum(lagged, ring.zero)
        require(holds, f"the recurrence fails at n = {n}")
        value = formulas.at(n)
        require(value is None or count == ring.one * value, f"the formula fails at n = {n}")
    begins_as(constants, f, system.counts(formulas.check_series(constants, f)), inverse=False)


def _check_algebraic(
    system: System, data: AlgebraicSolutionData, coefficients: Sequence[Polynomial], start: int
) -> None:
    """The unknowns are rational in x1, z and the root c of the radicand. That gives the recurrence.

    If they are series in z whose coefficients have a value at x1 = 1, they are the only solution.
    """
    ring, equations = system.ring, Equations(system)
    equations.check(data["equations"], data["total"])
    radicand, z = ring.read(data["radicand"], "z"), ring.gen["z"]
    require(radicand.subs({"z": 0}).is_one(), "the radicand is not 1 at z = 0")
    solution = {}
    for state, (name, *texts) in enumerate(
        zip(equations.names, data["numerators"], data["denominators"], strict=True)
    ):
        own = equations.variables(state)
        require(len(own) <= 2, "an unknown has two catalytic variables")
        top, bottom = (ring.read(text, " ".join(["c", *own])) for text in texts)
        _require_regular(system, bottom, radicand)
        solution[name] = own, top, bottom

    def leaf(node: Formula) -> Ratio:
        match node:
            case Name(text):
                return ring.ratio(ring.gen[text])
            case Call(name, arguments):
                own, *parts = solution[name]
                values = [ring.polynomial(argument, ["x1", "z"]) for argument in arguments]
                has_root = any(ring.degree(p, "c") > 0 for p in parts)
                require(values[-1] == z or not has_root, "it needs a second root")
                point = dict(zip(own, values, strict=True))
                return ring.ratio(*(ring.substituted(p, **point) for p in parts))
        raise Fault("the equations hold a derivative")

    for equation in data["equations"]:
        error = ring.rational(subtract(read(equation["lhs"]), read(equation["rhs"])), leaf)
        require(not ring.remainder(error.top, "c", radicand), "it is no solution")
    total = ring.rational(read(data["total"]["rhs"]), leaf) + ring.ratio(1)
    counts = system.counts(start)
    drift, rest = ring.ratio(radicand.derivative("z"), 2 * ring.gen["c"]), ring.ratio(0)
    for lag, coefficient in enumerate(coefficients):
        # z d/dz multiplies the coefficient of z^n by n.
        value, parts = total * ring.ratio(z**lag), ring.by_powers(coefficient, "n")
        for exponent in range(max(parts, default=-1) + 1):
            rest += ring.ratio(parts.get(exponent, 0)) * value
            value = (value.derivative("z") + value.derivative("c") * drift) * ring.ratio(z)
        early = (coefficient.subs({"n": n}) * counts[n - lag] * z**n for n in range(lag, start))
        rest -= ring.ratio(sum(early, ring.zero))
    holds = not ring.remainder(rest.top, "c", radicand)
    require(holds, "the solution does not give the recurrence")


def _require_regular(system: System, bottom: Polynomial, radicand: Polynomial) -> None:
    """The lowest coefficient of a denominator, as a series in z, must not vanish at x1 = 1."""
    ring, size = system.ring, _TERMS_OF_ROOT
    root = ring.one
    for _ in range(size):  # each round gains at least one term
        root = ring.truncated(root + (radicand - ring.times(root, root)) / 2, size)
    parts = ring.by_powers(ring.remainder(bottom, "c", radicand), "c")
    series = parts.get(0, ring.zero) + ring.times(parts.get(1, ring.zero), root)
    by_z = ring.by_powers(ring.truncated(series, size), "z")
    require(by_z and by_z[min(by_z)].subs({"x1": 1}), "a solution is no series")
