"""Check what a book adds to its classification: a theorem for each class, and all its terms."""

from collections.abc import Callable, Sequence
from itertools import product

from cwilf.checker.faults import Budget, Steps, require
from cwilf.checker.sets import read_set
from cwilf.checker.shapes import ClassificationData, Unread
from cwilf.checker.theorem import check_inner_theorem
from cwilf.formulas.writer import decimal
from cwilf.patterns.sets import PatternSet

# The avoiders of a set up to a length. The checker's own counting is far too slow for the terms of
# a book, so the caller lends it the evaluator, and the name of the step says so.
Recount = Callable[[PatternSet, int], Sequence[int]]
_QUICK_LENGTH = 60  # to which any pattern of a book is counted in seconds


class BookData(ClassificationData):
    theorems: list[Unread]


def check_book(data: BookData, steps: Steps, budget: Budget, recount: Recount) -> None:
    """The classification is checked already."""
    with steps.of("the theorem of each class"):
        require(len(data["theorems"]) == len(data["classes"]), "there is not one for each class")
        for rank, wilf_class in enumerate(data["classes"], 1):
            theorem, name = data["theorems"][rank - 1], f"the theorem of class {rank}"
            is_member = theorem["patterns"] in wilf_class["members"] and "symmetry" in theorem
            require(is_member and "steps" not in theorem, f"{name} is about no member of it")
            check_inner_theorem(theorem, name, budget)
    with steps.of("all terms of each class, counted again by the evaluator"):
        for rank, wilf_class in enumerate(data["classes"], 1):
            for part, last in product(wilf_class["parts"], _stages(data["n"])):
                for n, term in enumerate(map(decimal, recount(read_set(part), last))):
                    require(wilf_class["terms"][n] == term, f"a({n}) of class {rank} is wrong")


def _stages(n: int) -> list[int]:
    """Lengths that double up to n, so that a long list of false terms starts no long job.

    >>> _stages(200)
    [50, 100, 200]
    """
    return [n] if n <= _QUICK_LENGTH else [*_stages(n // 2), n]
