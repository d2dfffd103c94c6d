"""The public functions.

Those that count take the same options for how the work is run:

jobs        threads; by default, all the cores that this process may use
max_memory  bytes, or text such as "4G"
checkpoint  a folder in which finished units of work are stored, and from which a rerun resumes
scheduler   a dask.distributed Client, or the address of a scheduler
"""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from cwilf import tasks
from cwilf.patterns.parse import PatternsLike
from cwilf.work.runner import Runner

if TYPE_CHECKING:
    from cwilf.books.book import Book
    from cwilf.checker.certificate import Verification
    from cwilf.classes.comparison import Comparison
    from cwilf.classes.result import Classification
    from cwilf.counting.moments import Moments
    from cwilf.counting.results import Clusters, Distribution, JointDistribution
    from cwilf.growth.result import Asymptotics
    from cwilf.theorems.equations import Equations
    from cwilf.theorems.theorem import Theorem

Path = str | os.PathLike[str]


def count(
    patterns: PatternsLike,
    *,
    n: int = tasks.TERMS,
    exactly: int = 0,
    method: str = "auto",
    jobs: int | None = None,
    max_memory: int | str | None = None,
    checkpoint: Path | None = None,
    scheduler: Any = None,
) -> list[int]:
    """a(0), ..., a(n): the permutations that avoid the patterns, or have `exactly` so many.

    `method` is "auto", "cluster", "positive" or "brute".

    >>> count("1324", n=8)
    [1, 1, 2, 6, 23, 110, 632, 4229, 32337]
    """
    runner = Runner.of(jobs, max_memory, checkpoint, scheduler)
    return list(tasks.count(patterns, n, exactly, method, runner).terms)


def distribution(
    patterns: PatternsLike,
    *,
    n: int = tasks.TERMS,
    joint: bool = False,
    method: str = "auto",
    jobs: int | None = None,
    max_memory: int | str | None = None,
    checkpoint: Path | None = None,
    scheduler: Any = None,
) -> Distribution | JointDistribution:
    """The permutations of each length up to n by their occurrences: in all, or with `joint` each.

    >>> distribution("132", n=5).to_sympy()
    3*t**2 + 54*t + 63
    """
    runner = Runner.of(jobs, max_memory, checkpoint, scheduler)
    return tasks.distribution(patterns, n, joint, method, runner)


def enumerator(
    weights: Mapping[Any, Any],
    *,
    n: int = tasks.TERMS,
    method: str = "auto",
    jobs: int | None = None,
    max_memory: int | str | None = None,
    checkpoint: Path | None = None,
    scheduler: Any = None,
) -> list[Any]:
    """P_0, ..., P_n in SymPy, where each occurrence of a key is weighted by its value.

    A value is an integer, a Fraction, the name of a symbol or a SymPy expression.

    >>> enumerator({"123": 2, "321": "q"}, n=4)[4]
    q**2 + 6*q + 26
    """
    runner = Runner.of(jobs, max_memory, checkpoint, scheduler)
    return tasks.enumerator(weights, n, method, runner)


def clusters(
    patterns: PatternsLike,
    *,
    n: int = tasks.TERMS,
    jobs: int | None = None,
    max_memory: int | str | None = None,
    checkpoint: Path | None = None,
    scheduler: Any = None,
) -> Clusters:
    """The cluster numbers C_0(t), ..., C_n(t), by powers of t - 1.

    >>> clusters("1324", n=8).rows[8]
    (0, 0, 0, 5)
    """
    runner = Runner.of(jobs, max_memory, checkpoint, scheduler)
    return tasks.clusters(patterns, n, runner)


def moments(
    patterns: PatternsLike,
    *,
    order: int = tasks.ORDER,
    jobs: int | None = None,
    max_memory: int | str | None = None,
    checkpoint: Path | None = None,
    scheduler: Any = None,
) -> Moments:
    """Proved formulas in n for the mean, the central moments up to `order`, and covariances.

    >>> moments(["UD", "DU"]).variance.formula
    '(16*n - 29)/90'
    """
    runner = Runner.of(jobs, max_memory, checkpoint, scheduler)
    return tasks.moments(patterns, order, runner)


def equation(
    patterns: PatternsLike | None = None,
    *,
    method: str = "auto",
    full: bool = False,
    all: int | None = None,
) -> Equations:
    """The functional equations: reduced, or `full`; or those in `all` weights of that length.

    >>> equation("321").equations
    (('g(z)', '(t - 1)*z**3 + (t - 1)*z*g(z) + (t - 1)*z**2*g(z)'),)
    """
    return tasks.equation(patterns, method, full, all, Runner.of())


def theorem(
    patterns: PatternsLike,
    *,
    proof: bool = False,
    guess: bool = False,
    jobs: int | None = None,
    max_memory: int | str | None = None,
    checkpoint: Path | None = None,
    scheduler: Any = None,
) -> Theorem:
    """The strongest theorem found. With `guess`, search the terms where only equations are known.

    >>> theorem("132").ode.coefficients
    ('0', '-z*(t - 1)', '1')
    """
    runner = Runner.of(jobs, max_memory, checkpoint, scheduler)
    return tasks.theorem(patterns, proof, guess, runner)


def verify(
    certificate: Theorem | Comparison | Mapping[str, Any] | Path,
) -> Verification:
    """Check a certificate: a result, its JSON data, or a file. Raise CheckError if it fails.

    >>> verify(theorem("2413")).steps[-1]
    'status'
    """
    return tasks.verify(certificate, Runner.of())


def asymptotics(
    patterns: PatternsLike,
    *,
    digits: int = tasks.DIGITS,
    jobs: int | None = None,
    max_memory: int | str | None = None,
    checkpoint: Path | None = None,
    scheduler: Any = None,
) -> Asymptotics:
    """The constants in a(n) ~ amplitude * growth^n * n!, to so many decimal places.

    >>> asymptotics("132", digits=10).growth
    Decimal('0.7839769312')
    """
    runner = Runner.of(jobs, max_memory, checkpoint, scheduler)
    return tasks.asymptotics(patterns, digits, runner)


def classify(
    length: int,
    *,
    size: int = 1,
    n: int | None = None,
    jobs: int | None = None,
    max_memory: int | str | None = None,
    checkpoint: Path | None = None,
    scheduler: Any = None,
) -> Classification:
    """The c-Wilf classes of the sets of `size` patterns of a length, by their terms up to n.

    >>> classify(4).upper_bound
    7
    """
    runner = Runner.of(jobs, max_memory, checkpoint, scheduler)
    return tasks.classify(length, size, n, runner)


def compare(
    first: PatternsLike,
    second: PatternsLike,
    *,
    n: int | None = None,
    jobs: int | None = None,
    max_memory: int | str | None = None,
    checkpoint: Path | None = None,
    scheduler: Any = None,
) -> Comparison:
    """A proof of equivalence, the least length that parts two sets, or neither up to n.

    >>> compare("1342", "1432").status, compare("1342", "1243").differs_at
    ('proved', 7)
    """
    runner = Runner.of(jobs, max_memory, checkpoint, scheduler)
    return tasks.compare(first, second, n, runner)


def book(
    length: int,
    *,
    proofs: bool = False,
    n: int | None = None,
    jobs: int | None = None,
    max_memory: int | str | None = None,
    checkpoint: Path | None = None,
    scheduler: Any = None,
) -> Book:
    """The ranking and the theorems of all patterns of a length, with the terms up to n.

    >>> [theorem.kind for theorem in book(3, n=20).theorems]
    ['closed_form', 'closed_form']
    """
    runner = Runner.of(jobs, max_memory, checkpoint, scheduler)
    return tasks.book(length, proofs, n, runner)
