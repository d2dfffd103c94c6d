"""Read a formula in SymPy's syntax. Nothing is evaluated, and depth is limited."""

import re

from cwilf import limits
from cwilf.errors import InputError, LimitError, excerpt
from cwilf.formulas.tree import (
    Call,
    Derivative,
    Digits,
    Formula,
    Group,
    Hypergeometric,
    Indexed,
    Integral,
    Name,
    Negative,
    Number,
    Power,
    Product,
    Relation,
    RootSum,
    Subs,
    Sum,
    Summation,
)

DEPTH = 40  # of nested brackets: more than any theorem has, and well within Python's own stack
_SHORT_NUMBER = 600  # digits; Python's limit on `int` cannot be set below 640
_RELATIONS = ("<=", ">=", "!=", "->", "=", "<", ">", "~")
_TOKEN = re.compile(
    r"\*\*|->|[<>!]=|\.\.\.|(?:0|[1-9][0-9]*)(?:\.[0-9]+)?|[A-Za-z][A-Za-z0-9_]*'*|[^ ]"
)


def read(text: str) -> Formula:
    """The tree of a formula, with every part as it was written.

    >>> read("-z/2")
    Negative(operand=Product(factors=(Name(text='z'),), divisors=(Number(value=2),)))
    """
    reader = _Reader(text)
    tree = reader.relation()
    if reader.tokens != [""]:
        raise reader.refusal()
    return tree


def _integer(digits: str) -> int:
    """Python's own int refuses the longest numbers."""
    if len(digits) < _SHORT_NUMBER:
        return int(digits)
    from flint import fmpz

    return int(fmpz(digits))


class _Reader:
    """Recursive descent, with one method for each level of binding."""

    def __init__(self, text: str) -> None:
        self.text, self.depth = text, 0
        self.tokens = ["", *reversed(_TOKEN.findall(text))]

    def refusal(self) -> InputError:
        return InputError(f"{excerpt(self.text)} is no formula.")

    def take(self, *expected: str) -> str:
        return self.tokens.pop() if self.tokens[-1] in expected else ""

    def relation(self) -> Formula:
        sides, signs = [self.sum()], []
        while sign := self.take(*_RELATIONS):
            signs.append(sign)
            sides.append(self.sum())
        return Relation(tuple(sides), tuple(signs)) if signs else sides[0]

    def sum(self) -> Formula:
        terms: list[Formula] = []
        sign = self.take("-") or "+"
        while sign:
            terms.append(Negative(self.product()) if sign == "-" else self.product())
            sign = self.take("+", "-")
        return Sum(tuple(terms)) if len(terms) > 1 else terms[0]

    def product(self) -> Formula:
        factors, divisors = [self.power()], []
        while sign := self.take("*", "/"):
            if sign == "*":
                factors.append(self.power())
            else:
                divisors.append(self.power())
        return Product(tuple(factors), tuple(divisors)) if factors[1:] or divisors else factors[0]

    def power(self) -> Formula:
        self.depth += 1
        if self.depth > DEPTH:
            raise LimitError(f"A formula nests more than {DEPTH} deep.")
        base = self.atom()
        node = Power(base, self.power()) if self.take("**") else base
        self.depth -= 1
        return node

    def items(self, closer: str) -> tuple[tuple[Formula, ...], bool]:
        """What stands before a closing bracket, and whether a comma ends it."""
        items, comma = [], True
        while comma and self.tokens[-1] != closer:
            items.append(self.relation())
            comma = bool(self.take(","))
        if not self.take(closer):
            raise self.refusal()
        return tuple(items), comma

    def atom(self) -> Formula:
        if self.take("("):
            items, comma = self.items(")")
            return items[0] if len(items) == 1 and not comma else Group(items)
        if not re.match(r"[A-Za-z0-9]|\.\.\.", self.tokens[-1]):
            raise self.refusal()
        token = self.tokens.pop()
        if token[0].isdigit():
            return Digits(token) if "." in token else Number(_integer(token))
        if self.take("("):
            return self.call(token, self.items(")")[0])
        if self.take("["):
            indices = self.items("]")[0]
            return Indexed(token, indices, self.items(")")[0] if self.take("(") else ())
        return Name(token)

    def call(self, function: str, arguments: tuple[Formula, ...]) -> Formula:
        match function, arguments:
            case "Derivative", (body, Group((Name(variable), order))):
                return Derivative(body, variable, order)
            case "Subs", (body, Name(variable), point):
                return Subs(body, variable, point)
            case "Integral" | "Sum", (body, *ranges) if 0 < len(ranges) <= limits.PATTERN_LENGTH:
                for each in ranges:
                    match each:
                        case Group((Name(variable), low, high)):
                            kind = Integral if function == "Integral" else Summation
                            body = kind(body, variable, low, high)
                        case _:
                            raise self.refusal()
                return body
            case "hyper", (Group(upper), Group(lower), argument):
                return Hypergeometric(upper, lower, argument)
            case "RootSum", (polynomial, Call("Lambda", (Name(root), body)), Name(same)) if (
                root == same
            ):
                return RootSum(polynomial, root, body)
            case "Derivative" | "Subs" | "Integral" | "Sum" | "hyper" | "RootSum", _:
                raise self.refusal()
        return Call(function, arguments)
