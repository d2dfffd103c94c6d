"""Equations as scripts for SymPy, Maple, Mathematica and PARI/GP.

Each language has a `Writer` for its formulas, and a function that gives the lines of a script.
"""

from collections.abc import Iterator, Sequence

from cwilf.formulas.tree import (
    KNOWN_FUNCTIONS,
    ONE,
    ZERO,
    Call,
    Derivative,
    Equation,
    Formula,
    Group,
    Hypergeometric,
    Integral,
    Name,
    Product,
    RootSum,
    Subs,
    Sum,
    Summation,
    add,
    functions,
    rewritten,
    terms_of,
    variables,
    walk,
)
from cwilf.formulas.writer import Writer

# Python and GP read a sum by recursion, and give up on a long one.
_LONGEST_SUM = 100
# Python reads at most 4,300 decimal digits, but any number of hexadecimal ones.
_LONGEST_DECIMAL_BITS = 10_000


class _Python(Writer):
    def number(self, value: int) -> str:
        return hex(value) if value.bit_length() > _LONGEST_DECIMAL_BITS else str(value)

    def sum(self, node: Sum) -> str:
        long = len(node.terms) > _LONGEST_SUM
        return f"Add({self.listed(node.terms)})" if long else super().sum(node)

    def product(self, node: Product) -> str:
        # Python would turn 1/3 into a float.
        exact = "S.One*" if node.divisors and not variables(node) else ""
        return exact + super().product(node)


class _Maple(Writer):
    power_sign = "^"

    def derivative(self, node: Derivative) -> str:
        return f"diff({self.write(node.body)}, {node.variable}${self.inside(node.order, Sum(()))})"

    def subs(self, node: Subs) -> str:
        return f"eval({self.write(node.body)}, {node.variable} = {self.write(node.point)})"

    def _range(self, node: Integral | Summation) -> str:
        low, high = self.write(node.low), self.write(node.high)
        return f"({self.write(node.body)}, {node.variable} = {low} .. {high})"

    def integral(self, node: Integral) -> str:
        return "int" + self._range(node)

    def summation(self, node: Summation) -> str:
        return "sum" + self._range(node)

    def hypergeometric(self, node: Hypergeometric) -> str:
        upper, lower = self.listed(node.upper), self.listed(node.lower)
        return f"hypergeom([{upper}], [{lower}], {self.write(node.argument)})"

    def root_sum(self, node: RootSum) -> str:
        roots = f"RootOf({self.write(node.polynomial)}, {node.variable})"
        return f"sum({self.write(node.body)}, {node.variable} = {roots})"


class _Mathematica(Writer):
    power_sign = "^"

    def call(self, node: Call) -> str:
        name = node.function.title() if node.function in KNOWN_FUNCTIONS else node.function
        return f"{name}[{self.listed(node.arguments)}]"

    def derivative(self, node: Derivative) -> str:
        return f"D[{self.write(node.body)}, {{{node.variable}, {self.write(node.order)}}}]"

    def subs(self, node: Subs) -> str:
        return f"({self.write(node.body)} /. {node.variable} -> {self.write(node.point)})"

    def _range(self, node: Integral | Summation) -> str:
        limits = self.listed((node.low, node.high))
        return f"[{self.write(node.body)}, {{{node.variable}, {limits}}}]"

    def integral(self, node: Integral) -> str:
        return "Integrate" + self._range(node)

    def summation(self, node: Summation) -> str:
        return "Sum" + self._range(node)

    def hypergeometric(self, node: Hypergeometric) -> str:
        upper, lower = self.listed(node.upper), self.listed(node.lower)
        return f"HypergeometricPFQ[{{{upper}}}, {{{lower}}}, {self.write(node.argument)}]"

    def root_sum(self, node: RootSum) -> str:
        parts = (
            f"Function[{node.variable}, {self.write(p)}]" for p in (node.polynomial, node.body)
        )
        return f"RootSum[{', '.join(parts)}]"


class _Gp(Writer):
    power_sign = "^"

    def sum(self, node: Sum) -> str:
        if len(node.terms) <= _LONGEST_SUM:
            return super().sum(node)
        return f"vecsum([{self.listed(_pieces(node))}])"

    def call(self, node: Call) -> str:
        # GP's factorial gives a real number.
        spellings = {"factorial": "({})!", "sec": "(1/cos({}))"}
        return spellings.get(node.function, node.function + "({})").format(
            self.listed(node.arguments)
        )

    def root_sum(self, node: RootSum) -> str:
        # The body is r^k exp(r z), so its coefficients are sums of powers of the roots.
        factor = rewritten(node.body, lambda part: ONE if isinstance(part, Call) else None)
        modulus, r = self.write(node.polynomial), node.variable
        term = (
            f"trace(Mod(subst({self.write(factor)} * {r}^k, {r}, 'x), subst({modulus}, {r}, 'x))) "
            "* z^k / k!"
        )
        return _gp_series(term)

    def derivative(self, node: Derivative) -> str:
        return f"derivn({self.write(node.body)}, {self.write(node.order)}, '{node.variable})"

    def subs(self, node: Subs) -> str:
        return f"subst({self.write(node.body)}, '{node.variable}, {self.write(node.point)})"

    def integral(self, node: Integral) -> str:
        primitive = f"intformal({self.write(node.body)}, '{node.variable})"
        high, low = (f"'{node.variable}, {self.write(end)})" for end in (node.high, node.low))
        if node.low == ZERO:
            return f"subst({primitive}, {high}"
        return f"(P -> subst(P, {high} - subst(P, {low})({primitive})"

    def summation(self, node: Summation) -> str:
        return f"sum({node.variable} = {self.listed((node.low, node.high, node.body))})"

    def hypergeometric(self, node: Hypergeometric) -> str:
        # GP's own hypergeom takes no parameter in the argument of a series.
        upper, lower = (
            f"vecprod([prod(j = 0, k - 1, a + j) | a <- [{self.listed(items)}]])"
            for items in (node.upper, node.lower)
        )
        term = f"{upper} / {lower} * ({self.write(node.argument)})^k / k!"
        return _gp_series(term)


def _gp_series(term: str) -> str:
    """The sum of a term over k, as far as GP's precision for series goes."""
    return f"(sum(k = 0, default(seriesprecision), {term}) + O('z^default(seriesprecision)))"


def _pieces(node: Formula) -> list[Formula]:
    terms = terms_of(node)
    return [add(*terms[i : i + _LONGEST_SUM]) for i in range(0, len(terms), _LONGEST_SUM)]


def _sympy(title: str, equations: Sequence[Equation]) -> Iterator[str]:
    everything = Group(tuple(equation.relation for equation in equations))
    yield from (f"# {title}", "from sympy import *")
    bound = {n.variable for n in walk(everything) if isinstance(n, Integral | Summation)}
    for name in sorted((variables(everything) | bound) - {"oo"}):
        yield f'{name} = Symbol("{name}")'
    for name in sorted(functions(everything).difference(KNOWN_FUNCTIONS)):
        yield f'{name} = Function("{name}")'
    for number, equation in enumerate(equations, 1):
        yield f"eq{number} = Eq({_Python().listed((equation.lhs, equation.rhs))}, evaluate=False)"


def _maple(title: str, equations: Sequence[Equation]) -> Iterator[str]:
    yield f"# {title}"
    for number, equation in enumerate(equations, 1):
        yield f"eq{number} := {_Maple().write(equation.relation)};"


def _mathematica(title: str, equations: Sequence[Equation]) -> Iterator[str]:
    yield f"(* {title.replace('*)', '* )').replace('(*', '( *')} *)"
    for number, equation in enumerate(equations, 1):
        lhs, rhs = map(_Mathematica().write, (equation.lhs, equation.rhs))
        yield f"eq{number} = ({lhs} == {rhs});"


def _gp(title: str, equations: Sequence[Equation]) -> Iterator[str]:
    """GP has no equations.

    An explicit one defines a value or a function, and any other becomes a function eqN() that
    returns the difference of its sides.
    """
    yield f"\\\\ {title}"
    write = _Gp().write
    used: set[str] = set()
    for number, equation in enumerate(equations, 1):
        lhs, rhs = equation.lhs, equation.rhs
        used |= functions(rhs)
        if isinstance(lhs, Name):
            # One statement for each piece keeps GP's small stack nearly empty.
            first, *others = _pieces(rhs)
            yield f"{lhs.text} = {write(first)};"
            yield from (f"{lhs.text} += {write(piece)};" for piece in others)
        elif (
            isinstance(lhs, Call)
            and lhs.function not in used
            and all(isinstance(argument, Name) for argument in lhs.arguments)
        ):
            yield f"{write(lhs)} = {write(rhs)};"
        else:
            yield f"eq{number}() = {write(lhs)} - ({write(rhs)});"
        used |= functions(lhs)


_SCRIPTS = {"sympy": _sympy, "maple": _maple, "mathematica": _mathematica, "gp": _gp}


def script(title: str, equations: Sequence[Equation], language: str) -> str:
    """A script that defines the equations as eq1, eq2 and so on, below a comment with the title.

    >>> print(script("a line", [Equation(Name("y"), add(Name("x"), 1))], "maple"), end="")
    # a line
    eq1 := y = x + 1;
    """
    return "\n".join(_SCRIPTS[language](title, equations)) + "\n"
