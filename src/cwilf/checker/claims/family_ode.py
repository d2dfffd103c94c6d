"""Check the ODE of a family and its initial values, with the parameters as symbols.

If just one gap varies, an overlap adds (t - 1) K binomial(n - e, j) C_(n - s) to C_n. Here s
entries are new, j of them go among the old entries in the varying gap, e entries are not among
those, and K counts the placements in the constant gaps. In the derivative of order b of G, that is
(t - 1) K times the derivative of order b - e of z^j/j! times that of order e + j - s of G.
"""

from functools import partial, reduce
from itertools import product
from math import factorial
from typing import NamedTuple, NotRequired, TypedDict

from cwilf.checker.algebra import Polynomial, Ratio, exponent_of
from cwilf.checker.faults import Fault, Steps, require
from cwilf.checker.regions import Region
from cwilf.checker.shapes import EquationData
from cwilf.checker.subjects.family import StatedFamily
from cwilf.checker.system import step, stretches
from cwilf.formulas.reader import read
from cwilf.formulas.tree import (
    ONE,
    Call,
    Derivative,
    Formula,
    Name,
    Negative,
    Power,
    Product,
    Sum,
    call,
    subtract,
)
from cwilf.patterns.affine import Affine, Point

_W, _NONE, _ONE = call("w", Name("z")), Affine(), Affine(constant=1)
_MONOTONE = "(t - 1)*Sum(Derivative(w(z), (z, j)), (j, 0, {}))"  # up to the length less 2


class InitialData(TypedDict):
    """The first derivatives of w at 0, and the value of all others below an order."""

    values: list[str]
    others: str
    below: str


class Keys(TypedDict):
    statement: NotRequired[EquationData]
    initial: NotRequired[InitialData]


def check(data: Keys, subject: StatedFamily, steps: Steps) -> None:
    region, length = subject.region, subject.family.length
    with steps.of("differential equation, with the parameters as symbols"):
        lhs, rhs = read(data["statement"]["lhs"]), read(data["statement"]["rhs"])
        if not (isinstance(lhs, Derivative) and (lhs.body, lhs.variable) == (_W, "z")):
            raise Fault("its left side is no derivative of w")
        require(region.always((order := region.affine(lhs.order)) - 2), "its order is below 2")
        if subject.family.is_monotone:
            is_lemma = order == length - 1 and rhs == read(_MONOTONE.format(length - 2))
            require(is_lemma, "it is not the lemma on monotone patterns")
        else:
            same = _Sides(region).read(rhs) == _expected(subject, order)
            require(same, "it is not the recurrence of the clusters")
    with steps.of("differential equation, in the series of the first members"):
        for point in subject.first_points:
            _check_series(subject, subtract(lhs, rhs), point)
    if initial := data.get("initial"):
        # No cluster is shorter than the pattern, so w begins as 1 - z. These values determine w,
        # since each term on the right looks back by the number of entries that its overlap adds.
        with steps.of("initial values"):
            require((initial["values"], initial["others"]) == (["1", "-1"], "0"), "they are others")
            enough = region.affine(read(initial["below"])) == order
            require(enough and region.always(length - order), "they are not for that order")


class _Atom(NamedTuple):
    """The derivative of order `outer` of z^power/factorials times that of order `inner` of w."""

    power: Affine = _NONE
    factorials: tuple[Affine, ...] = ()
    inner: Affine | None = None  # None if there is no w
    outer: Affine = _NONE


_Side = dict[_Atom, Polynomial]  # with factors in t and the parameters


def _total(terms: list[tuple[_Atom, Polynomial]]) -> _Side:
    side: _Side = {}
    for atom, factor in terms:
        side[atom] = side.get(atom, 0) + factor
    return {atom: factor for atom, factor in side.items() if factor}


class _Sides:
    """Brings the right side of an ODE to a normal form."""

    def __init__(self, region: Region) -> None:
        self.region, self.ring = region, region.ring

    def _index(self, node: Formula) -> Affine:
        require(self.region.always(index := self.region.affine(node)), "an index can be negative")
        return index

    def _product(self, first: _Side, second: _Side) -> _Side:
        terms = []
        for (a, x), (b, y) in product(first.items(), second.items()):
            a, b = (a, b) if b.inner is None else (b, a)
            require(b.inner is None and (b == _Atom() or not a.outer), "a term has another form")
            atom = a._replace(power=a.power + b.power, factorials=a.factorials + b.factorials)
            terms.append((atom, self.ring.times(x, y)))
        return _total(terms)

    def _inverse(self, node: Formula) -> _Side:
        match node:
            case Call("factorial", (argument,)):
                return {_Atom(factorials=(self._index(argument),)): self.ring.one}
            case Product(factors, ()):
                return reduce(self._product, map(self._inverse, factors))
        return {_Atom(): self.ring.polynomial(Product((ONE,), (node,)), ())}

    def read(self, node: Formula) -> _Side:
        one = self.ring.one
        match node:
            case Name("z"):
                return {_Atom(power=_ONE): one}
            case Power(Name("z"), exponent):
                return {_Atom(power=self._index(exponent)): one}
            case Call("w", (Name("z"),)):
                return {_Atom(inner=_NONE): one}
            case Derivative(Call("w", (Name("z"),)), "z", order):
                return {_Atom(inner=self._index(order)): one}
            case Derivative(body, "z", order):
                ((atom, factor),) = self.read(body).items()
                require(atom.inner is not None and not atom.outer, "a derivative has another form")
                return {atom._replace(outer=self._index(order)): factor}
            case Negative(operand):
                return {atom: -factor for atom, factor in self.read(operand).items()}
            case Sum(terms):
                return _total([item for term in terms for item in self.read(term).items()])
            case Product(factors, divisors):
                parts = [*map(self.read, factors), *map(self._inverse, divisors)]
                return reduce(self._product, parts)
        return _total([(_Atom(), self.ring.polynomial(node, [*self.region.names, "t"]))])


def _divided_power(atom: _Atom, factor: Polynomial) -> tuple[_Atom, Polynomial]:
    """The term, divided by the factorial of its power of z."""
    if atom.power.varies:
        return atom._replace(factorials=(atom.power,)), factor
    return atom, factor / factorial(atom.power.constant)


def _counts(subject: StatedFamily, varying: tuple[int, ...], i: int, point: Point) -> list[int]:
    """For one overlap: s, j, e, and then the old and the new entries of each constant stretch."""
    system = subject.system(point, varying)
    interleaving = system.transitions[i].interleaving
    parts, free, constant = stretches(interleaving)[0], 0, []
    for part in parts:
        new = sum(untracked + 1 for _, untracked in part.pieces) - 1
        sizes = [system.gaps[0][gap] for gap in part.gaps]
        if None in sizes:
            free = new
        else:
            constant += [sum(size or 0 for size in sizes) + len(sizes) - 1, new]
    return [step(interleaving), free, sum(constant) + len(parts) - 1, *constant]


def _expected(subject: StatedFamily, b: Affine) -> _Side:
    """The right side for the order b, in the letters of this module's docstring."""
    region, varying = subject.region, subject.varying_gaps(1)
    m, k, t = region.ring.gen.values()
    terms, without_w = [], [(_Atom(subject.family.length - b), 1 - t)]
    for i in range(len(subject.interleavings(region.corner)) - 1):
        s, j, e, *constant = region.fit(partial(_counts, subject, varying, i))
        factor = t - 1
        for old, new in zip(constant[::2], constant[1::2], strict=True):
            require(not (old.varies and new.varies), "the number of placements is no polynomial")
            few, both = min(n.constant for n in (old, new) if not n.varies), old + new
            falling = (both.m * m + both.k * k + both.constant - less for less in range(few))
            factor *= region.ring.product(falling) / factorial(few)
        outer, inner = (b - e, e + j - s) if j else (_NONE, b - s)
        require(region.always(outer) and region.always(inner), "its order is too low")
        terms.append(_divided_power(_Atom(j, (), inner, outer), factor))
        # What is left of 1 - z, where G = 1 - z - w.
        if inner == _ONE:
            without_w.append((_Atom(j - outer), factor))
        elif not region.always(inner - 2):
            require(not inner and not j, "a term changes its form with the parameters")
            without_w += [(_Atom(), -factor), (_Atom(_ONE), factor)]
    for atom, factor in _total(without_w).items():
        if region.always(atom.power):
            terms.append(_divided_power(atom, factor))
        else:
            require(region.always(atom.power * -1 - 1), "a term is there only for some parameters")
    return _total(terms)


def _check_series(subject: StatedFamily, difference: Formula, point: Point) -> None:
    """This proves nothing for large parameters or n, but it would catch a faulty proof."""
    system, length = subject.system(point), subject.family.length.at(point)
    ring, z = system.ring, system.ring.gen["z"]
    # Enough terms for clusters of three occurrences to show, after two rounds of derivatives.
    w = sum(c * z**n / factorial(n) for n, c in enumerate(system.derivatives_of_w(5 * length)))

    def leaf(node: Formula) -> Ratio:
        match node:
            case Call("w", _):
                return ring.ratio(w)
            case Derivative(body, "z", order):
                series = ring.rational(body, leaf)
                for _ in range(exponent_of(order)):
                    series = ring.ratio(series.top.derivative("z"))
                return series
        return ring.ratio(ring.polynomial(node, ["z", "t"]))

    error = ring.rational(subject.formula(difference, point), leaf).top
    require(not ring.truncated(error, 3 * length), "it fails")
