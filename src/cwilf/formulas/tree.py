"""The tree of a formula, and the constructors that build a tidy one.

The nodes themselves simplify nothing, so a formula that is read keeps every part that was
written, such as the divisor in 0/0. `add`, `multiply`, `divide` and `power` leave out the zeros
and ones that nobody would write:

>>> add(0, multiply(1, power(Name("z"), 1)))
Name(text='z')

SymPy has such trees too, but to import it takes longer than most theorems.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, fields
from math import gcd
from operator import attrgetter
from typing import ClassVar, dataclass_transform


@dataclass_transform(frozen_default=True)
class Node:
    """Each subclass is a dataclass that is never changed, and is compared by its fields.

    They share these methods, since to generate them for each would delay every command.
    """

    _key: ClassVar[Callable[[object], object]]

    def __init_subclass__(cls) -> None:
        dataclass(eq=False, repr=False)(cls)
        cls._key = attrgetter(*cls.__annotations__)

    def __eq__(self, other: object) -> bool:
        key = type(self)._key
        return type(self) is type(other) and key(self) == key(other)

    def __hash__(self) -> int:
        return hash(type(self)._key(self))

    def __repr__(self) -> str:
        parts = ", ".join(f"{name}={value!r}" for name, value in vars(self).items())
        return f"{type(self).__name__}({parts})"


class Number(Node):
    value: int  # never negative


class Digits(Node):
    """A number with a decimal point. It is only ever shown, never computed with."""

    text: str


class Name(Node):
    text: str


class Negative(Node):
    operand: "Formula"


class Sum(Node):
    terms: tuple["Formula", ...]


class Product(Node):
    factors: tuple["Formula", ...]
    divisors: tuple["Formula", ...] = ()


class Power(Node):
    base: "Formula"
    exponent: "Formula"


class Call(Node):
    """A known function such as exp, or an unknown such as g."""

    function: str
    arguments: tuple["Formula", ...]


class Indexed(Node):
    """C[n - 1], or with arguments h[s](u, v)."""

    name: str
    indices: tuple["Formula", ...]
    arguments: tuple["Formula", ...] = ()


class Group(Node):
    """Several formulas in one pair of brackets."""

    items: tuple["Formula", ...]


class Derivative(Node):
    body: "Formula"
    variable: str
    order: "Formula"


class Subs(Node):
    """The body at one value of a variable."""

    body: "Formula"
    variable: str
    point: "Formula"


class Integral(Node):
    body: "Formula"
    variable: str
    low: "Formula"
    high: "Formula"


class Summation(Node):
    body: "Formula"
    variable: str
    low: "Formula"
    high: "Formula"


class Hypergeometric(Node):
    upper: tuple["Formula", ...]
    lower: tuple["Formula", ...]
    argument: "Formula"


class RootSum(Node):
    """The sum of the body over the roots of a polynomial in the variable."""

    polynomial: "Formula"
    variable: str
    body: "Formula"


class Relation(Node):
    """A chain such as a < b <= c. There is one sign fewer than sides."""

    sides: tuple["Formula", ...]
    signs: tuple[str, ...]


Formula = (
    Number
    | Digits
    | Name
    | Negative
    | Sum
    | Product
    | Power
    | Call
    | Indexed
    | Group
    | Derivative
    | Subs
    | Integral
    | Summation
    | Hypergeometric
    | RootSum
    | Relation
)
Operand = Formula | int
ZERO, ONE = Number(0), Number(1)
TRIGONOMETRIC = ("sin", "cos", "tan", "sec", "sinh", "cosh")
KNOWN_FUNCTIONS = (*TRIGONOMETRIC, "exp", "sqrt", "factorial", "binomial")


class Equation(Node):
    lhs: Formula
    rhs: Formula

    @property
    def relation(self) -> Relation:
        return Relation((self.lhs, self.rhs), ("=",))


def formula(operand: Operand) -> Formula:
    """A formula as it is, or an integer as a formula."""
    if isinstance(operand, int):
        return Number(operand) if operand >= 0 else Negative(Number(-operand))
    return operand


def call(function: str, *arguments: Operand) -> Call:
    """A function at some arguments, which may be integers."""
    return Call(function, tuple(map(formula, arguments)))


def negate(operand: Operand) -> Formula:
    """The negative, with no double sign and no -0."""
    node = formula(operand)
    if isinstance(node, Negative):
        return node.operand
    return node if node == ZERO else Negative(node)


def terms_of(node: Formula) -> tuple[Formula, ...]:
    """The terms of a sum. Any other formula is its own one term."""
    return node.terms if isinstance(node, Sum) else (node,)


def as_product(node: Formula) -> Product:
    """A product as it is. Any other formula is its own one factor."""
    return node if isinstance(node, Product) else Product((node,))


def add(*operands: Operand) -> Formula:
    """One flat sum, without the terms that are 0."""
    terms = [term for operand in operands for term in terms_of(formula(operand)) if term != ZERO]
    if len(terms) > 1:
        return Sum(tuple(terms))
    return terms[0] if terms else ZERO


def positive_first(terms: Iterable[Formula]) -> Formula:
    """The sum of the terms, with the negative ones last."""
    return add(*sorted(terms, key=lambda term: isinstance(term, Negative)))


def subtract(first: Operand, second: Operand) -> Formula:
    """The first less the second, as `add` writes it."""
    return add(first, negate(second))


def multiply(*operands: Operand) -> Formula:
    """One flat product, with its sign outside and its numbers in front."""
    top = bottom = 1
    factors: list[Formula] = []
    divisors: list[Formula] = []
    for node in map(formula, operands):
        if isinstance(node, Negative):
            top, node = -top, node.operand
        product = as_product(node)
        for factor in product.factors:
            if isinstance(factor, Number):
                top *= factor.value
            else:
                factors.append(factor)
        for divisor in product.divisors:
            if isinstance(divisor, Number):
                bottom *= divisor.value
            else:
                divisors.append(divisor)
    if not top:
        return ZERO
    common = gcd(top, bottom)
    if abs(top) != common or not factors:
        factors.insert(0, Number(abs(top) // common))
    if bottom != common:
        divisors.insert(0, Number(bottom // common))
    alone = len(factors) == 1 and not divisors
    whole = factors[0] if alone else Product(tuple(factors), tuple(divisors))
    return Negative(whole) if top < 0 else whole


def divide(top: Operand, *divisors: Operand) -> Formula:
    """One fraction, with its sign outside and its numbers in lowest terms."""
    bottom = multiply(*divisors)
    if isinstance(bottom, Negative):
        top, bottom = negate(top), bottom.operand
    product = as_product(bottom)
    return multiply(top, Product(product.divisors, product.factors))


def power(base: Operand, exponent: Operand) -> Formula:
    """A power, or less where the exponent is 0 or 1."""
    if formula(exponent) == ZERO:
        return ONE
    return formula(base) if formula(exponent) == ONE else Power(formula(base), formula(exponent))


def derivative(body: Formula, variable: str, order: Operand) -> Formula:
    """A derivative, or the body itself for the order 0."""
    return body if formula(order) == ZERO else Derivative(body, variable, formula(order))


def derivative_at(function: str, variable: str, order: int, point: Operand) -> Formula:
    """The value at a point of a derivative of a function of one variable, such as w''(0)."""
    if not order:
        return call(function, point)
    slope = derivative(call(function, Name(variable)), variable, order)
    return Subs(slope, variable, formula(point))


def children(node: Formula) -> Iterator[Formula]:
    """The formulas just below a node, in the order of its fields."""
    for field in fields(node):
        value = getattr(node, field.name)
        for part in value if isinstance(value, tuple) else (value,):
            if not isinstance(part, str | int):
                yield part


def walk(node: Formula) -> Iterator[Formula]:
    """The node and all that lies below it."""
    pending = [node]
    while pending:
        yield (current := pending.pop())
        pending += children(current)


def rewritten(node: Formula, replacement: Callable[[Formula], Formula | None]) -> Formula:
    """With each outermost part replaced for which `replacement` gives something other than None.

    >>> rewritten(call("g", Name("x1")), {Name("x1"): ONE}.get)
    Call(function='g', arguments=(Number(value=1),))
    """
    if (new := replacement(node)) is not None:
        return new

    def inner(value: object) -> object:
        if isinstance(value, tuple):
            return tuple(map(inner, value))
        return rewritten(value, replacement) if isinstance(value, Formula) else value

    build: Callable[..., Formula] = type(node)
    return build(*(inner(getattr(node, field.name)) for field in fields(node)))


def contains(node: Formula, kind: type) -> bool:
    """Whether a formula has a node of this class."""
    return any(isinstance(part, kind) for part in walk(node))


def variables(node: Formula) -> set[str]:
    """All names in a formula, bound or free."""
    return {part.text for part in walk(node) if isinstance(part, Name)}


def functions(node: Formula) -> set[str]:
    """The names of all functions that a formula calls, known or unknown."""
    return {part.function for part in walk(node) if isinstance(part, Call)}


def needs_brackets(part: Formula, whole: Formula) -> bool:
    """Whether a part binds no more tightly than the sum, product or power that holds it."""
    return _BINDING.get(type(part), 4) <= _BINDING[type(whole)]


_BINDING: dict[type, int] = {Relation: 0, Sum: 1, Negative: 1, Product: 2, Power: 3}
