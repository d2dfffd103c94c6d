"""What the functions and the commands share: check the input, and load only the code needed."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from cwilf import limits
from cwilf.errors import InputError, excerpt
from cwilf.limits import whole_number
from cwilf.patterns.files import read_text
from cwilf.patterns.parse import PatternsLike, parse
from cwilf.patterns.sets import Member
from cwilf.work.runner import Runner

if TYPE_CHECKING:
    from cwilf.books.book import Book
    from cwilf.checker.certificate import Verification
    from cwilf.classes.comparison import Comparison
    from cwilf.classes.result import Classification
    from cwilf.counting.moments import Moments
    from cwilf.counting.results import Clusters, Counts, Distribution, JointDistribution
    from cwilf.growth.result import Asymptotics
    from cwilf.theorems.equations import Equations
    from cwilf.theorems.theorem import Theorem

TERMS = 20
ORDER = 4
DIGITS = 20
METHODS = ("auto", "cluster", "positive")


def _length(n: Any) -> int:
    return whole_number("n", n, 0, limits.TERMS)


def _method(method: str, *more: str) -> str:
    if method not in (allowed := (*METHODS, *more)):
        raise InputError(f"The method must be one of {', '.join(allowed)}, not {excerpt(method)}.")
    return method


def count(patterns: PatternsLike, n: int, exactly: int, method: str, runner: Runner) -> Counts:
    from cwilf.counting import occurrences

    exactly = whole_number("The number of occurrences", exactly, 0, limits.OCCURRENCES)
    return occurrences.count(parse(patterns), _length(n), exactly, _method(method, "brute"), runner)


def distribution(
    patterns: PatternsLike, n: int, joint: bool, method: str, runner: Runner
) -> Distribution | JointDistribution:
    from cwilf.counting import occurrences

    find = occurrences.joint if joint else occurrences.distribution
    return find(parse(patterns), _length(n), _method(method), runner)


def enumerator(weights: Mapping[Any, Any], n: int, method: str, runner: Runner) -> list[Any]:
    from cwilf.counting import occurrences

    if not isinstance(weights, Mapping):
        raise InputError("The weights must be a mapping from patterns to their weights.")
    values: dict[Member, Any] = {}
    for key, value in weights.items():
        for member in parse(key):
            if member in values:
                raise InputError(f"{member} is given two weights.")
            values[member] = value
    return occurrences.enumerator(values, _length(n), _method(method), runner)


def clusters(patterns: PatternsLike, n: int, runner: Runner) -> Clusters:
    from cwilf.counting import occurrences

    return occurrences.clusters(parse(patterns), _length(n), runner)


def moments(patterns: PatternsLike, order: int, runner: Runner) -> Moments:
    from cwilf.counting.moments import moments

    order = max(whole_number("The order", order, 1, limits.MOMENT_ORDER), 2)
    return moments(parse(patterns), order, runner)


def equation(
    patterns: PatternsLike | None, method: str, full: bool, all: int | None, runner: Runner
) -> Equations:
    from cwilf.theorems import equations

    if (patterns is None) == (all is None):
        raise InputError("Give either patterns, or a length whose patterns all get a weight.")
    if patterns is not None:
        members, method = parse(patterns), _method(method)
        runner.admit_small("a derivation")
        return equations.equations(members, method, full)
    if _method(method) == "cluster":
        raise InputError("The equations in all weights are those of the positive method.")
    length = whole_number("The length", all, 2, limits.FULL_POSITIVE_LENGTH)
    runner.admit_small("a derivation")
    return equations.all_weights(length)


def theorem(patterns: PatternsLike, proof: bool, guess: bool, runner: Runner) -> Theorem:
    from cwilf.theorems.findings import find
    from cwilf.theorems.theorem import Theorem

    found = find(parse(patterns), guess, runner)
    runner.admit_small("a derivation")
    return Theorem(found, proof)


def verify(certificate: Any, runner: Runner) -> Verification:
    from cwilf.checker.certificate import load, verify

    if isinstance(certificate, str | os.PathLike):
        certificate = load(read_text(certificate))
    runner.admit_small("the checker")
    return verify(certificate.to_json() if hasattr(certificate, "to_json") else certificate)


def asymptotics(patterns: PatternsLike, digits: int, runner: Runner) -> Asymptotics:
    from cwilf.growth.constants import Constants

    digits = whole_number("The number of digits", digits, 1, limits.DIGITS)
    found = Constants(parse(patterns), runner).find(digits)
    runner.admit_small("a few terms")
    return found


def classify(length: int, size: int, n: int | None, runner: Runner) -> Classification:
    from cwilf.classes.classification import classify
    from cwilf.classes.comparison import default_length

    length = whole_number("The length", length, 1, limits.CLASSIFIED_LENGTH)
    size = whole_number("The size", size, 1, limits.SET_SIZE)
    return classify(length, size, default_length(length) if n is None else _length(n), runner)


def compare(first: PatternsLike, second: PatternsLike, n: int | None, runner: Runner) -> Comparison:
    from cwilf.classes.comparison import compare, default_length

    a, b = parse(first), parse(second)
    return compare(
        a, b, default_length(max(a.length, b.length)) if n is None else _length(n), runner
    )


def book(length: int, proofs: bool, n: int | None, runner: Runner) -> Book:
    from cwilf.books.book import book

    length = whole_number("The length", length, 1, limits.BOOK_LENGTH)
    # The numbers of terms in the books of Baxter, Nakamura and Zeilberger.
    usual = {3: 200, 4: 60, 5: 40}.get(length, 30)
    return book(length, usual if n is None else _length(n), proofs, runner)
