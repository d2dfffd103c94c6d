"""Write polynomials as formulas."""

from collections.abc import Iterable, Sequence
from typing import Any

from flint import fmpq, fmpz


def product(*factors: str) -> str:
    """Factors must need no brackets, but may begin with a minus."""
    sign = "-" * (sum(factor.startswith("-") for factor in factors) % 2)
    kept = [factor.lstrip("-") for factor in factors if factor.lstrip("-") not in ("", "1")]
    return "0" if "0" in kept else sign + ("*".join(kept) or "1")


def total(terms: Iterable[str]) -> str:
    return " + ".join(term for term in terms if term != "0").replace("+ -", "- ") or "0"


def power(base: str, exponent: int) -> str:
    return {0: "1", 1: base}.get(exponent, f"{base}**{exponent}")


def monomial(variables: Sequence[str], powers: Sequence[int]) -> str:
    return product(*map(power, variables, powers))


def expanded(terms: Iterable[tuple[Sequence[int], Any]], variables: Sequence[str]) -> str:
    """From pairs of powers and a rational coefficient."""
    return total(scaled(c, monomial(variables, powers)) for powers, c in terms)


def scaled(number: Any, *factors: str) -> str:
    ratio = fmpq(number)
    text = product(str(ratio.p), *factors)
    return text if ratio.q == 1 else f"{text}/{ratio.q}"


def factors(polynomial: Any) -> tuple[Any, list[str]]:
    """The constant and the other factors of one of FLINT's polynomials in several variables."""
    variables = polynomial.context().names()
    constant, found = polynomial.factor() if polynomial else (fmpz(0), [])
    texts = []
    for factor, exponent in sorted(found, key=lambda pair: (len(pair[0]) > 1, str(pair[0]))):
        text = expanded(factor.terms(), variables)
        texts.append(power(f"({text})" if len(factor) > 1 else text, exponent))
    return constant, texts


def factored(polynomial: Any, *times: str) -> str:
    constant, texts = factors(polynomial)
    text = scaled(constant, *texts, *times)
    return text[1:-1] if [text] == texts and text.endswith(")") else text
