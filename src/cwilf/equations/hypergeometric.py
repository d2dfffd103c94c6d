"""Guess a formula for a(n), as a sum of hypergeometric terms, and the F that it gives.

With n = period * k + residue, a term is a rational function of k times c^k, k!^e and (2k)!^f. The
ratios of the counts in each state suggest c, e and f, and a linear fit gives the rest.
"""

from collections.abc import Iterator, Sequence
from math import factorial, prod
from typing import NamedTuple

from flint import fmpq, fmpq_poly

from cwilf.equations.fitting import relations
from cwilf.formulas.polynomials import expanded, factored_in, rational
from cwilf.formulas.tree import (
    Formula,
    Hypergeometric,
    Name,
    add,
    call,
    divide,
    multiply,
    power,
    subtract,
)

TERMS = 120  # with period 2, enough for a sum of seven terms
_FIRST = 8  # the k from which a fit begins, since the first counts are often irregular
_DEGREE = 4  # of the numerator and the denominator of each rational function
_SPARE = 10  # equations beyond the unknowns, so that nothing fits by chance
_K, _Z = fmpq_poly([0, 1]), Name("z")


class Kind(NamedTuple):
    """c^k k!^e (2k)!^f"""

    c: fmpq
    e: int
    f: int

    def at(self, k: int) -> fmpq:
        return self.c**k * fmpq(factorial(k)) ** self.e * fmpq(factorial(2 * k)) ** self.f


class _Term(NamedTuple):
    kind: Kind
    top: fmpq_poly
    bottom: fmpq_poly

    def at(self, k: int) -> fmpq:
        return self.top(k) / self.bottom(k) * self.kind.at(k)


class TermFormula(NamedTuple):
    """a(period * k + residue) from k = `start` on. With period 1, it is written in n."""

    period: int
    residue: int
    start: int
    value: Formula


def _fitted(values: Sequence[Sequence[fmpq]]) -> list[fmpq_poly] | None:
    """Polynomials in k, the first not 0, by which the sequences from _FIRST on add up to 0."""
    size = _DEGREE + 1
    rows = [list(enumerate(row, _FIRST)) for row in values]
    columns = [{k: value * k**i for k, value in row} for row in rows for i in range(size)]
    for relation in relations(columns):
        if any(relation[:size]):
            return [fmpq_poly(relation[i : i + size]) for i in range(0, len(relation), size)]
    return None


def _roots(polynomial: fmpq_poly) -> list[fmpq]:
    return [root for root, times in polynomial.roots() for _ in range(times)]


def _kind(counts: Sequence[int]) -> Kind | None:
    """From the ratio of neighbours. (2k)! alone brings a root that is half an odd number."""
    values = list(map(fmpq, counts[_FIRST:]))
    if not all(values) or not (ratio := _fitted([values[1:], values[:-1]])):
        return None
    bottom, top = ratio[0], -ratio[1]
    f = sum(root.q == 2 for root in _roots(top)) - sum(root.q == 2 for root in _roots(bottom))
    c = top.leading_coefficient() / bottom.leading_coefficient() / fmpq(4) ** f
    return Kind(c, top.degree() - bottom.degree() - 2 * f, f)


def _terms(counts: Sequence[int], kinds: Sequence[Kind]) -> list[_Term] | None:
    values = [[kind.at(k) for k in range(_FIRST, len(counts))] for kind in kinds]
    spare = len(counts) - _FIRST - (len(kinds) + 1) * (_DEGREE + 1)
    if spare < _SPARE or not (fit := _fitted([list(map(fmpq, counts[_FIRST:])), *values])):
        return None
    tops = [(kind, top, top.gcd(fit[0])) for kind, top in zip(kinds, fit[1:], strict=True) if top]
    return [_Term(kind, -top // common, fit[0] // common) for kind, top, common in tops]


class Guess(NamedTuple):
    formulas: tuple[TermFormula, ...]  # one for each residue
    f: Formula


def guess(
    counts: Sequence[int], by_state: Sequence[Sequence[int]], rates: Sequence[fmpq]
) -> Iterator[Guess]:
    """Formulas that fit the counts, with F. `rates` are further values of c that are worth a trial.

    >>> from cwilf.formulas.writer import written
    >>> (formula,), f = next(guess([1, *(2**n for n in range(TERMS))], [], []))
    >>> written(formula.value), formula.start, written(f)
    ('2**(n - 1)', 1, '1/2 + exp(2*z)/2')
    """
    for period in (1, 2):
        formulas, series = [], []
        known = [fmpq(count) for count in counts[: period * (_FIRST + _DEGREE + 2)]]
        for residue in range(period):
            kinds = [kind for row in (counts, *by_state) if (kind := _kind(row[residue::period]))]
            kinds += [Kind(rate**period, 0, 0) for rate in rates]
            own = counts[residue::period]
            if (terms := _terms(own, sorted(set(kinds), reverse=True))) is None:
                break
            start = 1 + max((k for k in range(_FIRST) if not _holds(terms, k, own[k])), default=-1)
            letter = Name("n" if period == 1 else "k")
            value = add(*(_formula(term, letter) for term in terms))
            formulas.append(TermFormula(period, residue, start, value))
            for term in terms:
                first, part = _series(term, formulas[-1])
                series.append(part)
                for k in range(first, len(known) // period):
                    known[period * k + residue] -= term.at(k)
        else:
            head = expanded((((n,), a / factorial(n)) for n, a in enumerate(known)), [_Z])
            yield Guess(tuple(formulas), add(head, *series))


def _holds(terms: Sequence[_Term], k: int, count: int) -> bool:
    return all(term.bottom(k) for term in terms) and sum(term.at(k) for term in terms) == count


def _formula(term: _Term, k: Formula) -> Formula:
    c, e, f = term.kind
    scale = term.top.leading_coefficient() / term.bottom.leading_coefficient()
    shift = next((j for j in range(-_DEGREE, _DEGREE + 1) if c > 1 and c**j == scale), 0)
    above = [factored_in(k, term.top / c**shift)]
    lowered = int(e == 1 and not term.bottom(0))  # k!/k is (k - 1)!
    below = [factored_in(k, term.bottom // _K**lowered)]
    if c.p != 1:
        above.append(power(int(c.p), add(k, shift)))
    if c.q != 1:
        below.append(power(int(c.q), add(k, shift)))
    if f == 1 and e <= -2:
        above.append(call("binomial", multiply(2, k), k))
        e, f = e + 2, 0
    for argument, exponent in ((subtract(k, lowered), e), (multiply(2, k), f)):
        (above if exponent > 0 else below).append(power(call("factorial", argument), abs(exponent)))
    return divide(multiply(*above), *below)


def _series(term: _Term, formula: TermFormula) -> tuple[int, Formula]:
    """The sum of the term times z^n/n!, and the k at which that begins."""
    (c, e, f), top, bottom = term
    period, residue, start, _ = formula
    if (period, e, f, bottom.degree()) == (1, 0, 0, 0):
        # Newton's forward differences, since z^j e^(c z) has the terms n!/(n - j)! c^(n - j).
        coefficients, rest = [], top / bottom[0]
        for j in range(top.degree() + 1):
            coefficients.append(rest(0) * c**j / factorial(j))
            rest = rest(_K + 1) - rest
        exponential = call("exp", multiply(rational(c), _Z))
        return 0, multiply(factored_in(_Z, fmpq_poly(coefficients)), exponential)
    above, below = c * top(_K + 1) * bottom, bottom(_K + 1) * top
    for factor, exponent in ((_K + 1, e), ((2 * _K + 1) * (2 * _K + 2), f)):
        above, below = above * factor ** max(exponent, 0), below * factor ** max(-exponent, 0)
    below *= prod(period * _K + residue + i + 1 for i in range(period))
    start = max(start, *(int(root.floor()) + 1 for root in _roots(below)))
    above *= _K - start + 1  # the series has a factorial of its own
    common = above.gcd(below)
    upper, lower = (
        tuple(rational(start - root) for root in _roots(p // common)) for p in (above, below)
    )
    scale = rational(above.leading_coefficient() / below.leading_coefficient())
    n = period * start + residue
    series = Hypergeometric(upper, lower, multiply(scale, power(_Z, period)))
    return start, multiply(rational(term.at(start) / factorial(n)), power(_Z, n), series)
