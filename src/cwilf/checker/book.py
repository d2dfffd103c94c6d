"""Check what a book adds to its classification: a theorem for each class, and all its terms."""

from collections.abc import Callable, Sequence

from cwilf.checker.faults import Budget, Steps, require
from cwilf.checker.sets import read_set
from cwilf.checker.shapes import ClassificationData, Unread
from cwilf.checker.theorem import check_inner_theorem
from cwilf.formulas.writer import decimal
from cwilf.patterns.sets import PatternSet

# The avoiders of a set up to a length. The checker's own counting is far too slow for the terms of
# a book, so the caller lends it the evaluator, and the name of the step says so.
Recount = Callable[[PatternSet, int], Sequence[int]]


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
            for part in wilf_class["parts"]:
                terms = map(decimal, recount(read_set(part), data["n"]))
                for n, (stated, term) in enumerate(zip(wilf_class["terms"], terms, strict=True)):
                    require(stated == term, f"a({n}) of class {rank} is wrong")
