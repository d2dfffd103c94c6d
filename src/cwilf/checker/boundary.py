"""Check the ODEs in x, and their conditions, against integral equations with one tracked entry.

Let E be the difference of the sides of an equation. If a derivative of E is 0, and each lower one
is 0 at some point, then E = 0. So the ODE with its conditions says just what the equation says.
"""

from cwilf.checker.faults import Fault, require
from cwilf.checker.integral import Integrals, Order, Part, Side, add_to, chain_order, unknown_part
from cwilf.checker.shapes import BoundaryData, EquationData
from cwilf.formulas.reader import read
from cwilf.formulas.tree import Call, Derivative, Formula, Name, Number, Subs, subtract

_BELOW, _ABOVE = chain_order("yx"), chain_order("xy")


def _value(name: str, order: int, point: str) -> Part:
    """A derivative of an unknown, at x, 0 or 1."""
    return Part(name, (point, str(order)))


def _atom(node: Formula, order: Order) -> Part:
    match node:
        case Call(name, (Name("x"),)):
            return _value(name, 0, "x")
        case Call(name, (Number(0 | 1 as point),)):
            return _value(name, 0, str(point))
        case Derivative(Call(name, (Name("x"),)), "x", Number(times)):
            return _value(name, times, "x")
        case Subs(
            Derivative(Call(name, (Name("x"),)), "x", Number(times)), "x", Number(0 | 1 as point)
        ):
            return _value(name, times, str(point))
    return unknown_part(node, order)


def check_boundary(integrals: Integrals, sides: dict[str, Side], data: BoundaryData) -> None:
    """`sides` holds the right side of each unknown, as `check_integral` has confirmed it."""
    one_each = len(data["equations"]) == len(sides)
    require(integrals.free == ["x"] and one_each, "it needs one tracked entry")
    conditions = iter(data["conditions"])

    def difference(equation: EquationData, names: str) -> Side:
        node = subtract(read(equation["lhs"]), read(equation["rhs"]))
        return integrals.side(node, chain_order(names), _atom)

    for (name, side), equation in zip(sides.items(), data["equations"], strict=True):
        error: Side = {_value(name, 0, "x"): integrals.ring.one}
        for part, factor in side.items():
            for piece in _pieces(part):
                add_to(error, piece, -factor)
        while any(part.region for part in error):
            claimed = difference(next(conditions), "")
            require(claimed in (_at(error, 0), _at(error, 1)), f"a condition on {name} is wrong")
            error = _differentiated(integrals, error)
        require(difference(equation, "x") == error, f"the equation for {name} is wrong")
    require(next(conditions, None) is None, "there are too many conditions")


def _pieces(part: Part) -> list[Part]:
    """A part, with an integral from 0 to 1 split at x."""
    require(not part.powers, "a long power is differentiated")
    if part.arguments == ("x",):
        return [_value(part.unknown, 0, "x")]
    if part.arguments == ("y",):
        return [part._replace(region=half) for half in (_BELOW, _ABOVE) if part.region <= half]
    if part.unknown:
        raise Fault("an unknown has no tracked entry")
    return [part]


def _differentiated(integrals: Integrals, side: Side) -> Side:
    slope: Side = {}
    for part, factor in side.items():
        add_to(slope, part, factor.derivative("x"))
        if part.region:
            edge = integrals.ring.substituted(factor, y=integrals.value["x"])
            add_to(slope, _value(part.unknown, 0, "x"), edge if part.region == _BELOW else -edge)
        elif part.unknown:
            add_to(slope, _value(part.unknown, int(part.arguments[1]) + 1, "x"), factor)
    return slope


def _at(side: Side, point: int) -> Side:
    value: Side = {}
    for part, factor in side.items():
        if part.region == (_ABOVE if point else _BELOW):
            continue
        if part.region:
            part = part._replace(region=chain_order("y"))
        elif part.unknown:
            part = _value(part.unknown, int(part.arguments[1]), str(point))
        add_to(value, part, factor.subs({"x": point}))
    return value
