"""Check a formula for a(n) in Euler numbers against the closed form for the avoiders.

The n-th derivative of z^s (sec z + tan z) at 0 is n (n - 1) ... (n - s + 1) E(n - s). So the
formula holds from n = `start` on if F is such a term plus a polynomial of lower degree.
"""

from typing import NotRequired, TypedDict

from cwilf.checker.algebra import Ring
from cwilf.checker.faults import Steps, require
from cwilf.checker.subjects import StatedSystem
from cwilf.formulas.reader import read
from cwilf.formulas.tree import ONE, Call, Formula, Name, Product, call, rewritten, variables, walk

_LARGEST_SHIFT = 100  # keeps the falling factorial small; the patterns are no longer than this


class EulerData(TypedDict):
    value: str  # E(n) is andre(n), as in SymPy
    start: int


class Keys(TypedDict):
    euler: NotRequired[EulerData]


def check(data: Keys, subject: StatedSystem, steps: Steps) -> None:
    """Read the factor and the shift off the formula, and take that term away from F."""
    with steps.of("formula in Euler numbers"):
        ring = Ring(["n", "z", "E", "sec", "tan"], subject.budget)
        n, z, euler, sec, tan = ring.gen.values()
        value, start = read(data["euler"]["value"]), data["euler"]["start"]
        require(variables(value) == {"n"}, "it has a stray name")
        (number,) = (part for part in walk(value) if isinstance(part, Call))
        require(number.function == "andre", "it holds another function")
        (index,) = (ring.polynomial(argument, ["n"]) for argument in number.arguments)
        shift = next((s for s in range(_LARGEST_SHIFT) if index == n - s), -1)
        require(0 <= shift <= start, "it needs an Euler number that is not there")
        falling = ring.product(n - i for i in range(shift))
        names: dict[Formula, Formula] = {number: Name("E")}
        stated = ring.polynomial(rewritten(value, names.get), ["n", "E"])
        factor = stated // (falling * euler)
        require(factor.is_constant() and stated == factor * falling * euler, "it has another form")

        (w,) = (read(form["w"]) for form in subject.data["closed_forms"] if form["t"] == "0")
        assert isinstance(w, Product)
        (f,) = w.divisors
        require(w.factors == (ONE,) and variables(f) == {"z"}, "w is not written as 1/F")
        names = {call(s, Name("z")): Name(s) for s in ("sec", "tan")}
        rest = ring.polynomial(rewritten(f, names.get), ["z", "sec", "tan"])
        rest -= factor * z**shift * (sec + tan)
        is_polynomial = max(ring.degree(rest, "sec"), ring.degree(rest, "tan")) <= 0
        require(is_polynomial and ring.degree(rest, "z") < start, "F has other coefficients")
