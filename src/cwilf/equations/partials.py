"""Carry out the derivatives in a functional equation, so that only named ones of unknowns remain.

The name g[x1, z] stands for the partial derivative of g by its arguments x1 and z.

>>> from cwilf.formulas.reader import read
>>> from cwilf.formulas.writer import written
>>> term = read("Subs(Derivative(y**2*g(x1*y, z), (y, 1)), y, 1)")
>>> written(with_named_partials(Equation(read("g(x1, z)"), term)).rhs)
'2*g(x1, z) + x1*g[x1](x1, z)'
"""

from collections.abc import Iterable, Iterator
from math import comb
from typing import NamedTuple

from flint import fmpq_mpoly_ctx

from cwilf.equations.ratios import Ratio, evaluated
from cwilf.formulas.tree import (
    Call,
    Derivative,
    Equation,
    Formula,
    Indexed,
    Name,
    Negative,
    Number,
    Product,
    Subs,
    Sum,
    add,
    contains,
    derivative,
    divide,
    multiply,
    negate,
    variables,
    walk,
)

HIGHEST_ORDER = 8  # of all derivatives in one term; past it the short form is the more readable
_MOST_WAYS = 21  # to share them out; a term with more would fill many lines when written out


class Partial(NamedTuple):
    """A partial derivative of an unknown, at some arguments."""

    unknown: str
    arguments: tuple[Ratio, ...]
    by: tuple[int, ...] = ()  # the indices of the arguments by which it is differentiated

    def formula(self) -> Formula:
        arguments = tuple(argument.formula() for argument in self.arguments)
        if len(arguments) == 1 or not self.by:
            return derivative(Call(self.unknown, arguments), "z", len(self.by))
        names = [*(f"x{i + 1}" for i in range(len(arguments) - 1)), "z"]
        return Indexed(self.unknown, tuple(Name(names[i]) for i in self.by), arguments)


LinearForm = dict[Partial | None, Ratio]  # the factor of each; None is for the part with no unknown


class Calculus:
    """The rational functions of some variables, and linear forms in unknowns over them."""

    def __init__(self, names: Iterable[str]) -> None:
        self.ring = fmpq_mpoly_ctx.get(tuple(names))
        self.one = Ratio.of(self.ring.constant(1))

    def ratio(self, node: Formula) -> Ratio:
        """The value of a formula that holds no unknown."""
        return evaluated(node, self.ring)

    def derivative(self, ratio: Ratio, name: str) -> Ratio:
        return ratio.derivative(name)

    def at_one(self, ratio: Ratio, name: str) -> Ratio:
        return Ratio.of(ratio.top.subs({name: 1}), ratio.bottom.subs({name: 1}))

    def linear(self, node: Formula) -> LinearForm:
        """A formula that is linear in the unknowns, with all its derivatives carried out."""
        return collected(self._terms(node))

    def _terms(self, node: Formula) -> Iterator[tuple[Partial | None, Ratio]]:
        match node:
            case _ if not contains(node, Call):
                yield None, self.ratio(node)
            case Call(name, arguments):
                yield Partial(name, tuple(map(self.ratio, arguments))), self.one
            case Negative(operand):
                yield from ((key, -factor) for key, factor in self._terms(operand))
            case Sum(terms):
                yield from (pair for term in terms for pair in self._terms(term))
            case Product(factors, divisors):
                (body,) = (factor for factor in factors if contains(factor, Call))
                scale = self.ratio(Product(tuple(f for f in factors if f is not body), divisors))
                yield from ((key, scale * factor) for key, factor in self._terms(body))
            case Derivative(body, name, Number(order)):
                form = self.linear(body)
                for _ in range(order):
                    form = collected(self._chain_rule(form, name))
                yield from form.items()
            case Subs(body, name, Number(1)):
                for key, factor in self._terms(body):
                    point = tuple(self.at_one(a, name) for a in key.arguments) if key else ()
                    yield key and key._replace(arguments=point), self.at_one(factor, name)
            case _:
                raise TypeError(node)

    def _chain_rule(self, form: LinearForm, name: str) -> Iterator[tuple[Partial | None, Ratio]]:
        for key, factor in form.items():
            yield key, self.derivative(factor, name)
            for i, argument in enumerate(key.arguments if key else ()):
                higher = key and key._replace(by=tuple(sorted((*key.by, i))))
                yield higher, factor * self.derivative(argument, name)


def collected(terms: Iterable[tuple[Partial | None, Ratio]]) -> LinearForm:
    """Add up the factors of equal terms, and leave out those that are 0."""
    form: LinearForm = {}
    for key, factor in terms:
        form[key] = form[key] + factor if key in form else factor
    return {key: factor for key, factor in form.items() if factor.top}


def with_named_partials(equation: Equation) -> Equation:
    """The same equation, with each derivative of a product written out by the chain rule."""
    return Equation(equation.lhs, _named(equation.rhs))


def _named(node: Formula) -> Formula:
    match node:
        case Negative(operand):
            return negate(_named(operand))
        case Sum(terms):
            return add(*map(_named, terms))
        case Product(factors, divisors):
            return divide(multiply(*map(_named, factors)), *divisors)
        case Subs() | Derivative() if _stays_short(node):
            form = Calculus(sorted(variables(node) | {"z"})).linear(node)
            partials = sorted(filter(None, form), key=lambda p: (len(p.by), p.by))
            return add(*(multiply(form[p].formula(), p.formula()) for p in partials))
    return node


def _stays_short(term: Formula) -> bool:
    """Whether the derivatives can be shared out among the arguments and divisors in few ways."""
    nodes = list(walk(term))
    orders = (node.order for node in nodes if isinstance(node, Derivative))
    order = sum(order.value for order in orders if isinstance(order, Number))
    parts = [part for node in nodes if isinstance(node, Call) for part in node.arguments]
    parts += [part for node in nodes if isinstance(node, Product) for part in node.divisors]
    varying = sum(any(name[0] == "y" for name in variables(part)) for part in parts)
    return order <= HIGHEST_ORDER and comb(order + varying, order) <= _MOST_WAYS
