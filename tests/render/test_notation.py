"""Read the notation back by the rules of the manual, and compare with the formula itself."""

import re
import unicodedata

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from cwilf.formulas import tree
from cwilf.formulas.reader import read
from cwilf.formulas.writer import Writer, written
from cwilf.render.notation import Notation, needs_ascii


def compound(parts):
    several = st.lists(parts, min_size=2, max_size=3).map(tuple)
    few = st.lists(parts, min_size=1, max_size=2).map(tuple)
    return st.one_of(
        st.builds(tree.Sum, several),
        st.builds(tree.Product, several),
        st.builds(tree.Product, few, few),
        st.builds(tree.Negative, parts),
        st.builds(tree.Power, parts, parts),
        st.builds(tree.call, st.sampled_from(["f", "factorial", "exp"]), parts),
        st.builds(tree.Summation, parts, st.just("j"), parts, parts),
        st.builds(tree.Integral, parts, st.just("y"), parts, parts),
    )


LEAVES = st.sampled_from([*map(tree.Number, (2, 3, 10)), *map(tree.Name, ("x", "x1", "j", "y"))])
FORMULAS = st.recursive(LEAVES, compound, max_leaves=8)


class Reader:
    """The usual conventions: a space multiplies, and Σ takes in the rest of its term."""

    def __init__(self, text):
        text = re.sub("[⁰¹²³⁴-⁹]+", r"^\g<0>", text).translate(str.maketrans({"−": "-"}))
        text = unicodedata.normalize("NFKC", text).replace("Σ", "sum").replace("∫", "int")
        self.rest = re.sub(" ([-+]) ", r"\1", text)

    def take(self, pattern):
        if token := re.match(pattern, self.rest):
            self.rest = self.rest[token.end() :]
        return token and token[0]

    def sum(self):
        text = (self.take("-") or "") + self.product()
        while sign := self.take("[-+]"):
            text += sign + self.product()
        return f"({text})"

    def product(self):
        text = self.power()
        while sign := self.take("/| (?!dy)"):
            text += sign.replace(" ", "*") + self.power()
        return text

    def power(self):
        text = self.atom()
        text = f"fac({text})" if self.take("!") else text
        return f"pow({text}, {self.atom()})" if self.take(r"\^") else text

    def atom(self):
        if self.take("[({]"):
            text = self.sum()
            assert self.take("[)}]")
            return text
        if kind := self.take("sum_{j=|int_"):
            low = self.atom() if kind == "int_" else self.sum()
            assert self.take(r"}?\^")
            high = self.atom()
            assert self.take(" ")
            body = self.product()
            if kind == "int_":
                assert self.take(" dy")
                return f"Integral({body}, (y, {low}, {high}))"
            return f"Sum({body}, (j, {low}, {high}))"
        name = self.take(r"\d+|[a-z]+\d*")
        return name + self.atom() if self.rest.startswith("(") else name


def meaning(text):
    """The formula in SymPy, with powers, sums and integrals left as unknown functions."""
    names = {name: sympy.Function(name.upper()) for name in ("pow", "fac", "exp", "f")}
    names["Sum"] = names["Integral"] = lambda body, limits: sympy.Function("OVER")(body, *limits)
    return sympy.sympify(text, names)


class Explicit(Writer):
    def power(self, node):
        return f"pow({self.write(node.base)}, {self.write(node.exponent)})"

    def call(self, node):
        return super().call(node).replace("factorial", "fac")

    def integral(self, node):
        return f"Integral({self.write(node.body)}, (y, {self.listed((node.low, node.high))}))"


@settings(max_examples=150)
@given(FORMULAS, st.booleans())
def test_a_formula_can_be_read_back(formula, ascii):
    text = Notation(ascii).write(formula)
    reader = Reader(text)
    ours, theirs = meaning(reader.sum()), meaning(Explicit().write(formula))
    assert not reader.rest and "*" not in text and (text.isascii() or not ascii)
    assert ours == theirs or sympy.expand(ours) == sympy.expand(theirs), written(formula)


@pytest.mark.parametrize(
    "source, text, ascii",
    [
        ("Derivative(w(z), (z, 5))", "w⁽⁵⁾(z)", "w^{(5)}(z)"),
        ("Derivative(w(z), (z, m - 1))", "w^{(m−1)}(z)", "w^{(m-1)}(z)"),
        ("Derivative(g(x1, z), (x1, 2))", "(∂²/∂x₁²)[g(x₁, z)]", "(d^2/dx1^2)[g(x1, z)]"),
        ("Sum(C[n - 1], (n, 1, oo))", "Σ_{n=1}^∞ C_{n−1}", "sum_{n=1}^{infinity} C_{n-1}"),
        ("hyper((1,), (2,), z)", "₁F₁(1; 2; z)", "1F1(1; 2; z)"),
        ("RootSum(r**2 - 2, Lambda(r, r), r)", "Σ_{r: r² − 2 = 0} r", "sum_{r: r^2 - 2 = 0} r"),
        ("3*2**n <= sqrt(3)*rho", "3 (2^n) ≤ √(3) ρ", "3 (2^n) <= sqrt(3) rho"),
    ],
)
def test_the_other_signs(source, text, ascii):
    assert (Notation().write(read(source)), Notation(True).write(read(source))) == (text, ascii)


def test_only_an_encoding_with_every_sign_gets_them():
    assert not needs_ascii("utf-8") and not needs_ascii("utf-16")
    assert all(map(needs_ascii, ["ascii", "latin-1", "cp1252", "cp437", "shift_jis"]))
