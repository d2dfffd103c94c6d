"""Require that each name in a certificate's formulas has one meaning.

Sums, integrals and `Subs` bind a name. The checks put values for names wherever they stand, which
is right only if no bound name hides another. So that is required once, here, of every formula.
"""

import re
from collections.abc import Iterator, Mapping

from cwilf.checker.faults import require
from cwilf.errors import InputError
from cwilf.formulas.reader import read
from cwilf.formulas.tree import Formula, Integral, Name, RootSum, Subs, Summation, children

_ALWAYS_FREE = frozenset("ztmkn")  # these have their meaning whether a formula holds them or not
_BINDER = re.compile("Sum|Integral|Subs")


def check_bindings(data: object) -> None:
    """Look at each text in these data that binds a name.

    >>> check_bindings({"rhs": "Sum(Sum(j, (j, 1, 10)), (j, 1, 1))"})
    Traceback (most recent call last):
    cwilf.checker.faults.Fault: j is bound where it already has a meaning
    """
    if isinstance(data, Mapping | list):
        for part in data.values() if isinstance(data, Mapping) else data:
            check_bindings(part)
    elif isinstance(data, str) and _BINDER.search(data):
        try:
            formula = read(data)
        except InputError:
            return  # the step that needs it as a formula will refuse it
        _require_fresh(formula, _ALWAYS_FREE.union(_free_names(formula)))


def _parts(node: Formula) -> Iterator[tuple[Formula, set[str]]]:
    """Each part of a node, with the name that the node binds there, if any."""
    match node:
        case Integral(body, name, low, high) | Summation(body, name, low, high):
            yield from ((body, {name}), (low, set()), (high, set()))
        case Subs(body, name, point):
            yield from ((body, {name}), (point, set()))
        case RootSum(polynomial, name, body):
            yield from ((polynomial, {name}), (body, {name}))
        case _:
            yield from ((part, set()) for part in children(node))


def _free_names(node: Formula) -> set[str]:
    if isinstance(node, Name):
        return {node.text}
    return {name for part, bound in _parts(node) for name in _free_names(part) - bound}


def _require_fresh(node: Formula, taken: frozenset[str]) -> None:
    for part, bound in _parts(node):
        for name in bound:
            require(name not in taken, f"{name} is bound where it already has a meaning")
        _require_fresh(part, taken | bound)
