"""The earlier entry point to the trigonometric forms."""

from collections.abc import Iterator
from types import SimpleNamespace

from cwilf.patterns.sets import PatternSet
from cwilf.theorems.claims.closed_forms import densities


def with_densities(patterns: PatternSet) -> Iterator[SimpleNamespace]:
    return (SimpleNamespace(f=form.formula, claim=form) for form in densities._guesses(patterns))
