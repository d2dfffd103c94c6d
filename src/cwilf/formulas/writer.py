"""Write a formula on one line, in SymPy's syntax. Other languages change parts of this."""

from collections.abc import Iterable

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
    needs_brackets,
)

_SHORT_BITS = 2000  # Python's limit on the digits of str can be set as low as 640


class Writer:
    """Writes SymPy's syntax. A subclass overrides the kinds of node that it spells otherwise."""

    power_sign = "**"

    def write(self, node: Formula) -> str:
        match node:
            case Number(value):
                return self.number(value)
            case Name(text) | Digits(text):
                return self.name(text)
            case Negative(operand):
                return self.sign("-") + self.inside(operand, node)
            case Sum():
                return self.sum(node)
            case Product():
                return self.product(node)
            case Power():
                return self.power(node)
            case Call():
                return self.call(node)
            case Indexed():
                return self.indexed(node)
            case Group(items):
                return f"({self.listed(items)})"
            case Derivative():
                return self.derivative(node)
            case Subs():
                return self.subs(node)
            case Integral():
                return self.integral(node)
            case Summation():
                return self.summation(node)
            case Hypergeometric():
                return self.hypergeometric(node)
            case RootSum():
                return self.root_sum(node)
            case Relation((first, *others), signs):
                pairs = zip(map(self.sign, signs), others, strict=True)
                return self.write(first) + "".join(f" {s} {self.write(o)}" for s, o in pairs)
        raise TypeError(node)

    def inside(self, part: Formula, whole: Formula) -> str:
        """A part of a sum, product or power, in brackets if it needs them."""
        return f"({self.write(part)})" if needs_brackets(part, whole) else self.write(part)

    def listed(self, items: Iterable[Formula]) -> str:
        return ", ".join(map(self.write, items))

    def number(self, value: int) -> str:
        return decimal(value)

    def name(self, text: str) -> str:
        return text

    def sign(self, text: str) -> str:
        return text

    def sum(self, node: Sum) -> str:
        texts = [self.write(node.terms[0])]
        for term in node.terms[1:]:
            if isinstance(term, Negative):
                texts.append(f"{self.sign('-')} {self.inside(term.operand, node)}")
            else:
                texts.append(f"+ {self.inside(term, node)}")
        return " ".join(texts)

    def factors(self, factors: tuple[Formula, ...], whole: Product) -> str:
        return "*".join(self.inside(factor, whole) for factor in factors)

    def product(self, node: Product) -> str:
        top = self.factors(node.factors, node)
        if not node.divisors:
            return top
        bottom = self.factors(node.divisors, node)
        return f"{top}/({bottom})" if len(node.divisors) > 1 else f"{top}/{bottom}"

    def power(self, node: Power) -> str:
        return self.inside(node.base, node) + self.power_sign + self.inside(node.exponent, node)

    def call(self, node: Call) -> str:
        return f"{node.function}({self.listed(node.arguments)})"

    def indexed(self, node: Indexed) -> str:
        arguments = f"({self.listed(node.arguments)})" if node.arguments else ""
        return f"{node.name}[{self.listed(node.indices)}]{arguments}"

    def derivative(self, node: Derivative) -> str:
        return f"Derivative({self.write(node.body)}, ({node.variable}, {self.write(node.order)}))"

    def subs(self, node: Subs) -> str:
        return f"Subs({self.write(node.body)}, {node.variable}, {self.write(node.point)})"

    def integral(self, node: Integral) -> str:
        limits = f"({node.variable}, {self.listed((node.low, node.high))})"
        if isinstance(node.body, Integral):
            return f"{self.integral(node.body).removesuffix(')')}, {limits})"
        return f"Integral({self.write(node.body)}, {limits})"

    def summation(self, node: Summation) -> str:
        limits = f"({node.variable}, {self.listed((node.low, node.high))})"
        return f"Sum({self.write(node.body)}, {limits})"

    def hypergeometric(self, node: Hypergeometric) -> str:
        upper, lower = (
            f"({self.listed(items)},)" if len(items) == 1 else f"({self.listed(items)})"
            for items in (node.upper, node.lower)
        )
        return f"hyper({upper}, {lower}, {self.write(node.argument)})"

    def root_sum(self, node: RootSum) -> str:
        function = f"Lambda({node.variable}, {self.write(node.body)})"
        return f"RootSum({self.write(node.polynomial)}, {function}, {node.variable})"


def written(node: Formula) -> str:
    """The text of a formula in JSON and in the attributes of results.

    >>> from cwilf.formulas.tree import divide, power
    >>> written(divide(power(Name("z"), 3), 6))
    'z**3/6'
    """
    return Writer().write(node)


def decimal(number: int) -> str:
    """The digits of an integer. Python's own str is slow on long ones, and refuses the longest."""
    if number.bit_length() < _SHORT_BITS:
        return str(number)
    from flint import fmpz

    return str(fmpz(number))
