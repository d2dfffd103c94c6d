"""Formulas on one line of text, in the notation of mathematics.

A space stands for multiplication, so `w(z)` is a function and `w (z + 1)` a product. Round brackets
after ^ hold an exponent, and braces hold an index or the order of a derivative.

>>> from cwilf.formulas.reader import read
>>> formula = read("z**2*Integral((x - y)*h(y), (y, 0, x))")
>>> Notation().write(formula)
'z² ∫_0^x (x − y) h(y) dy'
>>> Notation(ascii=True).write(formula)
'z^2 int_0^x (x - y) h(y) dy'
"""

import re
import unicodedata

from cwilf.formulas.tree import (
    ONE,
    Call,
    Derivative,
    Formula,
    Hypergeometric,
    Indexed,
    Integral,
    Name,
    Number,
    Power,
    Product,
    RootSum,
    Subs,
    Sum,
    Summation,
    call,
    needs_brackets,
)
from cwilf.formulas.writer import Writer

GREEK = ("alpha", "beta", "gamma", "delta", "theta", "kappa", "mu", "pi", "rho", "sigma", "chi")
_SYMBOLS = {
    **{name: unicodedata.lookup(f"greek small letter {name}") for name in GREEK},
    **{"-": "−", "<=": "≤", ">=": "≥", "!=": "≠", "->": "↦"},
    **{"oo": "∞", "int": "∫", "sum": "Σ", "sqrt": "√", "d/d": "∂/∂"},
}
_RAISED = str.maketrans("0123456789()", "⁰¹²³⁴⁵⁶⁷⁸⁹⁽⁾")
_LOWERED = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_NAME = re.compile(r"([A-Za-z]+|\.\.\.)_?(\w*)('*)")


def needs_ascii(encoding: str) -> bool:
    """Whether an encoding lacks some sign of the notation."""
    signs = "".join(_SYMBOLS.values()) + "0123456789".translate(_LOWERED)
    return signs.encode(encoding, "replace").decode(encoding) != signs


def name_parts(name: str) -> tuple[str, str, str]:
    """The letters of a name, its index and its primes.

    >>> name_parts("x1"), name_parts("C_n'")
    (('x', '1', ''), ('C', 'n', "'"))
    """
    parts = _NAME.fullmatch(name)
    assert parts, name
    return parts[1], parts[2], parts[3]


def is_grouped(part: Formula, whole: Formula) -> bool:
    """Whether a part needs brackets in print, where Σ and ∫ take in all that follows them."""
    takes_in = isinstance(part, Integral | Summation | RootSum)
    if isinstance(whole, Power):
        # n!^2 and w'(z)^2 are clear, but e^z^2 and 2^n! are not.
        decorated = isinstance(part, Call) and part.function in ("exp", "factorial", "sqrt")
        return takes_in or decorated or needs_brackets(part, whole)
    if isinstance(whole, Product) and takes_in:
        return bool(whole.divisors) or any(part is factor for factor in whole.factors[:-1])
    return needs_brackets(part, whole)


class Notation(Writer):
    """Writes a formula for a person. With `ascii`, words and ^ stand for the other signs."""

    def __init__(self, ascii: bool = False) -> None:
        self.ascii = ascii

    def sign(self, text: str) -> str:
        if self.ascii:
            return "infinity" if text == "oo" else text
        return _SYMBOLS.get(text, text)

    def name(self, text: str) -> str:
        if not text[0].isalpha() or (self.ascii and text != "oo"):
            return text
        letters, index, primes = name_parts(text)
        return self.sign(letters) + self._index(index.replace("_", ",")) + primes

    def _index(self, text: str) -> str:
        if not text or (text.isdecimal() and not self.ascii):
            return text.translate(_LOWERED)
        return "_" + _braced(text)

    def inside(self, part: Formula, whole: Formula) -> str:
        return f"({self.write(part)})" if is_grouped(part, whole) else self.write(part)

    def factors(self, factors: tuple[Formula, ...], whole: Product) -> str:
        first, *others = [self.inside(factor, whole) for factor in factors] or ["1"]
        # Two numbers side by side would look like one.
        return " ".join([first, *(f"({t})" if t[0].isdecimal() else t for t in others)])

    def power(self, node: Power) -> str:
        return self.inside(node.base, node) + self._exponent(node.exponent)

    def _exponent(self, exponent: Formula) -> str:
        text = self.write(exponent)
        if isinstance(exponent, Number) and not self.ascii:
            return text.translate(_RAISED)
        return f"^{text}" if isinstance(exponent, Number) or len(text) == 1 else f"^({text})"

    def call(self, node: Call) -> str:
        match node.function, node.arguments:
            case "factorial", (argument,):
                return self.inside(argument, Power(ONE, ONE)) + "!"
            case "Abs", (argument,):
                return f"|{self.write(argument)}|"
        return f"{self.name(node.function)}({self.listed(node.arguments)})"

    def indexed(self, node: Indexed) -> str:
        arguments = f"({self.listed(node.arguments)})" if node.arguments else ""
        return self.name(node.name) + self._index(self.listed(node.indices)) + arguments

    def derivative(self, node: Derivative) -> str:
        if not isinstance(node.body, Call) or len(node.body.arguments) > 1:
            above, below = self.sign("d/d").split("/")
            order = "" if node.order == ONE else self._exponent(node.order)
            variable = self.name(node.variable)
            return f"({above}{order}/{below}{variable}{order})[{self.write(node.body)}]"
        order = self.write(node.order)
        if order in ("1", "2", "3"):
            primes = "'" * int(order)
        elif order.isdecimal() and not self.ascii:
            primes = f"({order})".translate(_RAISED)
        else:
            primes = "^" + _braced(f"({order})")
        return f"{self.name(node.body.function)}{primes}({self.listed(node.body.arguments)})"

    def subs(self, node: Subs) -> str:
        match node.body:
            case Derivative(Call(name, (Name(),)), variable, order):
                return self.derivative(Derivative(call(name, node.point), variable, order))
        return f"[{self.write(node.body)} at {self.name(node.variable)} = {self.write(node.point)}]"

    def integral(self, node: Integral) -> str:
        limits = f"_{_braced(self.write(node.low))}^{_braced(self.write(node.high))}"
        return f"{self.sign('int')}{limits} {self._term(node.body)} d{self.name(node.variable)}"

    def summation(self, node: Summation) -> str:
        start = _braced(f"{self.name(node.variable)}={self.write(node.low)}")
        return (
            f"{self.sign('sum')}_{start}^{_braced(self.write(node.high))} {self._term(node.body)}"
        )

    def root_sum(self, node: RootSum) -> str:
        roots = f"{self.name(node.variable)}: {self.write(node.polynomial)} = 0"
        return f"{self.sign('sum')}_{{{roots}}} {self._term(node.body)}"

    def _term(self, body: Formula) -> str:
        return self.inside(body, Sum(()))

    def hypergeometric(self, node: Hypergeometric) -> str:
        sizes = f"{len(node.upper)}F{len(node.lower)}"
        parameters = f"{self.listed(node.upper)}; {self.listed(node.lower)}"
        name = sizes if self.ascii else sizes.translate(_LOWERED)
        return f"{name}({parameters}; {self.write(node.argument)})"


def _braced(index: str) -> str:
    """An index or a limit, set tight. A space is kept where it stands for a product."""
    tight = re.sub(" ([-−+]) ", r"\1", index).replace(", ", ",")
    return tight if len(tight) == 1 else f"{{{tight}}}"
