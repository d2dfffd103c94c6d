"""M = the integral of exp(C s) from 0 to z, in exponentials, sines, cosines and sums over roots.

Each irreducible factor f of the minimal polynomial of C gives as many functions as its degree.
These, times powers of z, solve the same linear equation as M, so M is the combination of them that
begins as M does.
"""

from collections.abc import Sequence
from math import perm
from typing import NamedTuple

from flint import fmpq, fmpq_mpoly_ctx

from cwilf.equations import ring
from cwilf.equations.ring import ONE, ZERO, N, Polynomial, by_powers, content, dependence
from cwilf.formulas import tree
from cwilf.formulas.polynomials import as_formula, factored
from cwilf.formulas.tree import Formula, Name, RootSum, call, divide, multiply, power

Matrix = list[list[Polynomial]]
_SYMBOLS = 24  # two for each eigenvalue of the largest matrix that is solved
FUNCTIONS = fmpq_mpoly_ctx.get((*(f"f{i}" for i in range(_SYMBOLS)), "z", "t"))
_Z = Name("z")


class Function(NamedTuple):
    """A solution of the linear equation of M."""

    value: Polynomial  # in the symbols
    slopes: list[Polynomial]  # its first derivatives at 0


class Quotients(NamedTuple):
    """A matrix whose entries have a common denominator."""

    tops: Matrix  # in the symbols
    bottom: Polynomial  # in t


def embedded(polynomial: Polynomial) -> Polynomial:
    """A polynomial in z and t, as one that may hold the symbols too."""
    return polynomial.project_to_context(FUNCTIONS)


def product(a: Matrix, b: Matrix) -> Matrix:
    """The product of two matrices."""
    zero, columns = a[0][0] * 0, list(zip(*b, strict=True))
    return [[sum(map(Polynomial.__mul__, row, column), zero) for column in columns] for row in a]


def combined(a: Matrix, b: Matrix, factor: Polynomial | int) -> Matrix:
    """The first matrix plus a multiple of the second."""
    return [[x + factor * y for x, y in zip(*rows, strict=True)] for rows in zip(a, b, strict=True)]


class Exponentials:
    """The symbols f0, f1, ... with their meanings, and the relations among them."""

    def __init__(self) -> None:
        self.meanings: list[Formula] = []
        self.relations: list[Polynomial] = []
        self.rates: dict[int, Polynomial] = {}  # for a symbol that is exp(rate z / 2)

    def symbol(self, meaning: Formula) -> Polynomial:
        """The symbol for a function, which is made if it is new."""
        if meaning not in self.meanings:
            self.meanings.append(meaning)
        return FUNCTIONS.gen(self.meanings.index(meaning))

    def reduced(self, polynomial: Polynomial) -> Polynomial:
        """Simplified by the relations, such as sin^2 + cos^2 = 1."""
        for relation in self.relations:
            polynomial %= relation
        return polynomial

    def _exponential(self, rate: Polynomial) -> Polynomial:
        """exp(rate z), as a power of a symbol or of its inverse, which is a symbol too."""
        if not rate:
            return FUNCTIONS.constant(1)
        scale = content([rate])
        unit = rate / scale * (1 if rate.leading_coefficient() > 0 else -1)
        pair = []
        for half in (unit, -unit):
            pair.append(self.symbol(call("exp", multiply(factored(half / 2), _Z))))
            self.rates[FUNCTIONS.gens().index(pair[-1])] = half
        self.relations.append(pair[0] * pair[1] - 1)
        return pair[rate.leading_coefficient() < 0] ** int((2 * scale).p)

    def functions(self, factor: Polynomial, count: int) -> list[Function]:
        """A basis of the solutions of f(d/dz) y = 0, for a monic irreducible f in n and t."""
        parts = by_powers(factor, "n")
        degree, mean = max(parts), -parts.get(max(parts) - 1, ZERO) / max(parts)

        def continued(start: Sequence[Polynomial]) -> list[Polynomial]:
            slopes = list(start)
            while len(slopes) < count:
                earlier = (parts.get(i, ZERO) * slopes[i - degree] for i in range(degree))
                slopes.append(-sum(earlier, ZERO))
            return slopes

        if degree == 1:
            return [Function(self._exponential(mean), continued([ONE]))]
        if degree == 2:
            square = parts.get(0, ZERO) - mean**2  # of the frequency
            oscillates = sum(square.subs({"t": 0}).coeffs(), fmpq(0)) >= 0
            root = _square_root(square if oscillates else -square)
            names = ("cos", "sin") if oscillates else ("cosh", "sinh")
            even, odd = (call(name, multiply(root, _Z)) for name in names)
            sine, cosine = self.symbol(divide(odd, root)), self.symbol(even)
            self.relations.append(sine**2 * embedded(square) + cosine**2 - 1)
            scale = self._exponential(mean)
            return [
                Function(scale * cosine, continued([ONE, mean])),
                Function(scale * sine, continued([ZERO, ONE])),
            ]
        sums = [ONE * degree]  # of the powers of the roots, by Newton's identities
        for j in range(1, count + degree):
            earlier = (
                parts.get(degree - i, ZERO) * sums[j - i] for i in range(1, min(j, degree + 1))
            )
            sums.append(-sum(earlier, j * parts.get(degree - j, ZERO)))
        r = Name("r")
        named = tree.add(*(multiply(factored(parts[e]), power(r, e)) for e in sorted(parts)[::-1]))
        bodies = (multiply(power(r, k), call("exp", multiply(r, _Z))) for k in range(degree))
        return [
            Function(self.symbol(RootSum(named, "r", body)), sums[k : k + count])
            for k, body in enumerate(bodies)
        ]

    def formula(self, polynomial: Polynomial) -> Formula:
        """A polynomial in the symbols as a formula, with the factor of each product factored."""
        terms = []
        for powers, group in ring.by_monomials(polynomial, _SYMBOLS).items():
            present = [(i, e) for i, e in enumerate(powers) if e]
            rates = (self.rates[i] * e / 2 for i, e in present if i in self.rates)
            exponentials = (call("exp", multiply(factored(rate), _Z)) for rate in rates)
            others = (power(self.meanings[i], e) for i, e in present if i not in self.rates)
            terms.append(multiply(factored(group), *exponentials, *others))
        return tree.positive_first(terms)


def _square_root(square: Polynomial) -> Formula:
    constant, factors = square.factor()
    outside, inside = ONE / constant.q, ONE * (1 if constant > 0 else -1)
    primes = [(ONE * p, e) for p, e in abs(constant.p * constant.q).factor()]
    for factor, exponent in [*factors, *primes]:
        outside = outside * factor ** (int(exponent) // 2)
        inside = inside * factor ** (int(exponent) % 2)
    radicand = tree.positive_first(tree.terms_of(as_formula(inside)))
    return multiply(factored(outside), 1 if inside.is_one() else call("sqrt", radicand))


def integral_of_exponential(c: Matrix, symbols: Exponentials) -> Quotients:
    """M for the matrix C. The functions that it needs are added to `symbols`.

    >>> from cwilf.formulas.writer import written
    >>> symbols = Exponentials()
    >>> tops, bottom = integral_of_exponential([[ZERO, ONE], [-ONE, ZERO]], symbols)
    >>> [written(symbols.formula(top / bottom)) for top in tops[0]]
    ['sin(z)', '1 - cos(z)']
    """
    size = len(c)
    powers = [[[ONE * (i == j) for j in range(size)] for i in range(size)]]
    while not (minimal := dependence([[entry for row in p for entry in row] for p in powers])):
        powers.append(product(powers[-1], c))
    count = len(minimal)  # the order of the equation of M
    basis = []
    for factor, times in sum((a * N ** (i + 1) for i, a in enumerate(minimal)), ZERO).factor()[1]:
        parts = by_powers(factor, "n")
        for value, slopes in symbols.functions(factor / parts[max(parts)], count):
            for j in range(int(times)):
                shifted = [slopes[i - j] * perm(i, j) if i >= j else ZERO for i in range(count)]
                basis.append(Function(value * FUNCTIONS.gens()[-2] ** j, shifted))
    # M is the sum of C^(i-1) times the solution whose i-th derivative alone is 1.
    relations = [
        dependence([*(f.slopes for f in basis), [-ONE * (i == j) for j in range(count)]]) or []
        for i in range(1, count)
    ]
    bottom = ONE
    for *_, last in relations:
        bottom *= last / last.gcd(bottom)
    tops = [[FUNCTIONS.constant(0)] * size for _ in c]
    for (*weights, last), matrix in zip(relations, powers, strict=False):
        terms = (
            embedded(w * (bottom / last)) * f.value for w, f in zip(weights, basis, strict=True)
        )
        solution = sum(terms, FUNCTIONS.constant(0))
        tops = combined(tops, [list(map(embedded, row)) for row in matrix], solution)
    return Quotients(tops, embedded(bottom))
