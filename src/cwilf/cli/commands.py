"""The table of commands: for each its function, its result and its flags."""

import inspect
from collections.abc import Callable, Sequence
from importlib import import_module
from typing import NamedTuple

import cwilf
from cwilf.cli.flags import COMPARED, DIGITS, FULL, LENGTH, SIZE, Flag, N, method, number, switch


class Example(NamedTuple):
    purpose: str
    line: str  # what follows `cwilf`


class Command(NamedTuple):
    """A function with the parameter `patterns` gets them from the arguments and from files."""

    function: Callable[..., object]
    result: str  # its class in `cwilf.results`, which is imported only when the command runs
    summary: str
    examples: tuple[Example, ...]
    flags: Sequence[Flag]
    other_results: Sequence[tuple[str, str]] = ()  # a keyword that changes the class, and the class

    @property
    def name(self) -> str:
        return self.function.__name__

    @property
    def arguments(self) -> str:
        """What stands before the options, in the line of usage."""
        own = "".join(f"{flag.metavar} " for flag in self.flags if not flag.name.startswith("-"))
        patterns = "[PATTERN...] " if own else "PATTERN... "
        return own + (
            patterns if self.takes("patterns") else "A B " if self.takes("second") else ""
        )

    def takes(self, keyword: str) -> bool:
        """Whether the function has this parameter."""
        return keyword in inspect.signature(self.function).parameters

    def formats(self, keywords: dict[str, object]) -> tuple[str, ...]:
        """Those in which the result of a call with these keywords can be written."""
        result = next((name for key, name in self.other_results if keywords.get(key)), self.result)
        module, name = result.split(".")
        return tuple(getattr(import_module(f"cwilf.results.{module}"), name).formats)


_TABLE = [
    Command(
        cwilf.count,
        "counts.Counts",
        "count the avoiders of patterns; check or extend an OEIS entry",
        (
            Example("The avoiders of 1324, up to length 20:", "count 1324 -n 20"),
            Example(
                "The permutations of a given shape, here up, up, down, up:",
                "count --steps UUDU -n 5",
            ),
            Example(
                "Check terms from an OEIS entry, and find their offset:",
                'count 1324 --check "1, 2, 6, 23, 110, 632"',
            ),
            Example(
                "Check a b-file, and write a new one that goes on up to 1,000 digits:",
                "count 1324 --check b113228.txt --max-digits 1000 -o new.txt",
            ),
            Example(
                "A b-file with offset 1, for a new entry or in place of a wrong one:",
                "count 1324 --from 1 -n 100 --format bfile -o new.txt",
            ),
        ),
        [
            number("-n", "N", "the last length (default 20, or as --check or --max-digits needs)"),
            Flag(
                "--check",
                "FILE",
                "compare with an OEIS b-file, or with terms parted by commas, and exit with 1 if "
                "one differs; nothing is then written. A greater -n, or --max-digits, goes on past "
                "them, and -o with a name in .txt writes the longer b-file",
            ),
            number(
                "--max-digits",
                "D",
                "stop before the first term with more than D digits; OEIS takes 1000",
            ),
            number("--exactly", "R", "the number of occurrences (default 0)"),
            number("--at-least", "R", "the least number of occurrences"),
            number("--at-most", "R", "the greatest number of occurrences"),
            method("brute"),
        ],
    ),
    Command(
        cwilf.distribution,
        "counts.Distribution",
        "count permutations by their number of occurrences",
        (
            Example("By the occurrences of 132:", "distribution 132 -n 8"),
            Example(
                "By those of 321, among the avoiders of two others:",
                "distribution 321 --avoiding 123 231 -n 8",
            ),
            Example(
                "The triangle as a b-file, row after row, with its entries numbered from 1:",
                "distribution 132 --from 1 -n 30 --format bfile -o triangle.txt",
            ),
        ),
        [N, switch("--joint", "count the occurrences of each pattern apart"), method()],
        [("joint", "counts.JointDistribution")],
    ),
    Command(
        cwilf.avoiders,
        "examples.Avoiders",
        "list the avoiders of one length, in lexicographic order",
        (Example("The first ten of length 6:", "avoiders 2413 -n 6 --limit 10"),),
        [number("-n", "N", "their length"), number("--limit", "L", "stop after so many")],
    ),
    Command(
        cwilf.sample,
        "examples.Sample",
        "draw avoiders uniformly at random",
        (
            Example(
                "One of length 1000, on a page with its plot:",
                "sample 2413 -n 1000 --seed 1 -o sample.html",
            ),
            Example("The plot alone:", "sample 132 -n 500 -o plot.svg"),
        ),
        [
            number("-n", "N", "their length"),
            number("--size", "S", "how many"),
            number("--seed", "X", "the same seed gives the same permutations"),
        ],
    ),
    Command(
        cwilf.waiting,
        "waiting.WaitingTime",
        "certify the mean and variance of the number of draws until an occurrence",
        (Example("Until three values rise:", "waiting 123"),),
        [DIGITS],
    ),
    Command(
        cwilf.clusters,
        "counts.Clusters",
        "give the cluster numbers, by powers of t - 1",
        (Example("Up to length 12:", "clusters 1324 -n 12"),),
        [N],
    ),
    Command(
        cwilf.moments,
        "moments.Moments",
        "prove formulas for the mean, variance, higher moments and covariances",
        (Example("Of the turning points, which are the peaks and the valleys:", "moments UD DU"),),
        [
            number("--order", "M", "the highest central moment"),
            Flag("--weights", "W", "such as 1,-1: the moments of that sum of occurrences"),
            number("-n", "N", "also give the values at this length"),
        ],
    ),
    Command(
        cwilf.independence,
        "independence.Independence",
        "test whether a series of data is independent, by its ordinal patterns",
        (
            Example("All patterns of three values, each and jointly:", "independence data.csv"),
            Example(
                "One column of a table, on a page with a chart:",
                "independence data.csv --column price -o report.html",
            ),
            Example("The test of turning points:", "independence data.csv UD DU --weights 1,1"),
        ),
        [
            Flag(
                "values",
                "FILE",
                "a text or CSV file with one value a row, in the order of time; - is standard "
                "input. Titles, dates and missing values are understood. With no PATTERN after "
                "it, all patterns of one length are tested, each and jointly",
            ),
            Flag(
                "--column",
                "C",
                "the name of the column, or its number from 1; needed only if several hold "
                "numbers. One is tested at a time",
            ),
            number(
                "--length",
                "K",
                "compare K values at a time, from 2 to 7; a series needs about 5 K! values or more",
            ),
            number(
                "--delay",
                "D",
                "compare values that are D rows apart, such as 12 for one month of each year; a "
                "slow drift shows only with a long delay",
            ),
            Flag(
                "--weights",
                "W",
                "test one weighted sum of the counts of the PATTERNs: '123 321 --weights 1,-1' "
                "compares the rises with the falls",
            ),
            Flag(
                "--ties",
                "HOW",
                "random puts equal values in a random order, which keeps the test valid; refuse "
                "stops at them",
            ),
            number("--seed", "X", "of that random order; the same seed gives the same result"),
            Flag("--decimal", "MARK", "point or comma, for a file that leaves this in doubt"),
            Flag(
                "--missing",
                "TEXT",
                "one more spelling of a missing value, such as -999; empty cells, NA, NaN, #N/A "
                "and the like are known",
            ),
        ],
    ),
    Command(
        cwilf.equation,
        "equations.Equations",
        "derive the functional equations of the generating series",
        (Example("As a script for Maple:", "equation 1324 --format maple"),),
        [
            method(),
            switch("--full", "keep all catalytic variables"),
            number("--all", "K", "the positive system in the weights of all patterns of length K"),
        ],
    ),
    Command(
        cwilf.theorem,
        "theorem.Theorem",
        "state a theorem that determines the counts, and prove it",
        (
            Example("With its proof:", "theorem 132 --proof"),
            Example(
                "For your own paper, with \\input{theorem} and \\ref{main}:",
                "theorem 1324 --proof --fragment --label main -o theorem.tex",
            ),
            Example("For a family with two parameters:", 'theorem "1..k,m..k+1"'),
            Example("For a family with one:", 'theorem "1,3..m,2"'),
            Example(
                "A certificate, which anyone can check with cwilf verify:",
                "theorem 132 -o certificate.json",
            ),
        ),
        [
            switch("--proof", "write the proof", "--proofs"),
            FULL,
            switch("--guess", "search the terms for more, and label it conjectured"),
        ],
    ),
    Command(
        cwilf.verify,
        "verification.Verification",
        "check a certificate from theorem, compare or classify, for every n",
        (Example("After cwilf theorem 132 -o certificate.json:", "verify certificate.json"),),
        [Flag("certificate", "FILE", "- is standard input")],
    ),
    Command(
        cwilf.asymptotics,
        "asymptotics.Asymptotics",
        "certify the constants in a(n) ~ amplitude * growth^n * n!",
        (Example("To 30 decimal places:", "asymptotics 2413 --digits 30"),),
        [DIGITS],
    ),
    Command(
        cwilf.classify,
        "classification.Classification",
        "find and rank the c-Wilf classes of one length",
        (Example("The patterns of length 4:", "classify 4"),),
        [LENGTH, SIZE, COMPARED],
    ),
    Command(
        cwilf.compare,
        "comparison.Comparison",
        "prove two patterns or sets equivalent, or find where they differ",
        (
            Example("Two patterns:", "compare 1342 1432"),
            Example("Two sets:", "compare 123 132 vs 321 231"),
        ),
        [COMPARED, switch("--proof", "write the proof in full", "--proofs")],
    ),
    Command(
        cwilf.book,
        "book.Book",
        "write the ranking and all theorems of one length",
        (Example("As one web page:", "book 3 --proofs -o book3.html"),),
        [
            LENGTH,
            SIZE,
            switch("--proofs", "write the proofs", "--proof"),
            FULL,
            number("-n", "N", "the last length (default 30, or more for single patterns)"),
        ],
    ),
]
COMMANDS = {command.name: command for command in _TABLE}
JOBS = (
    Example("Count the permutations that avoid 1324:", "count 1324 -n 20"),
    Example(
        "Check an OEIS b-file, and extend it as far as OEIS takes terms:",
        "count 1324 --check b113228.txt --max-digits 1000 -o b113228.txt",
    ),
    Example("Test whether a column of data is independent:", "independence data.csv"),
    Example(
        "Put a theorem and its proof into a LaTeX paper:",
        "theorem 1324 --proof --fragment -o theorem.tex",
    ),
)
