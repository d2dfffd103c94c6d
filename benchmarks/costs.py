"""Measure the times in `cwilf.work.costs` again, and print each beside its present value.

python benchmarks/costs.py

Each job below is chosen so that one constant governs its time. The constant is scaled until the
estimate of that job would equal its measured time.
"""

import contextlib
import io
import json
import os
import subprocess
import sys
import tempfile
import time
from itertools import permutations

import cwilf
from cwilf.cli.main import run
from cwilf.counting.choice import Recipe, avoiding, follow
from cwilf.evaluate import loops
from cwilf.evaluate.compiler import Compiler
from cwilf.evaluate.schedule import schedule
from cwilf.systems.separators import with_fewest_tracked
from cwilf.work import costs

ALL_THREE = " ".join("".join(p) for p in permutations("123"))
GOVERNED = {
    "START": "count 12 -n 1",
    "BRUTE_WINDOW": "count 132 -n 9 --method brute",
    "EQUATION_LETTER": "equation --all 6",
    "EXACT_VISIT": "count 1243 1342 1324 -n 150",
    "EXACT_TERM": f"distribution --joint {ALL_THREE} -n 22",
    "LLVM_START": "count 2413 -n 120",
    "VISIT": "count 2413 -n 700 --jobs 1",
    "SERIES_BIT": "count 132 -n 2500",
    "RESIDUE": "distribution 132 -n 300 --jobs 1",
    "CLASSIFY_LETTER": "classify 7 --jobs 1",
}


def timed(function, *arguments, **keywords):
    start = time.perf_counter()
    function(*arguments, **keywords)
    return time.perf_counter() - start


def estimate(line):
    with contextlib.redirect_stdout(io.StringIO()) as output:
        run([*line.split(), "--dry-run", "--format", "json"])
    return json.loads(output.getvalue())["seconds"]


def fitted(name, line):
    """An estimate is linear in each constant, so two of them give the value that fits."""
    command = [sys.executable, "-m", "cwilf", *line.split()]
    seconds = min(timed(subprocess.run, command, stdout=subprocess.DEVNULL) for _ in range(2))
    value, before = getattr(costs, name), estimate(line)
    setattr(costs, name, value * 1.2)
    slope = (estimate(line) - before) / (0.2 * value)
    setattr(costs, name, value)
    return value + (seconds - before) / slope if slope else float("nan")


def direct():
    weights, recipe = avoiding(cwilf.parse("2514736")), Recipe("cluster", "identity")
    choice = follow(weights, recipe)
    derivation = timed(follow, weights, recipe)
    yield "DERIVE_LETTER", derivation / sum(len(t.interleaving) for t in choice.plain.transitions)
    yield "SEPARATOR_DERIVATIONS", timed(with_fewest_tracked, choice.plain) / derivation
    yield "SCHEDULE_EDGE", timed(schedule, choice.network, 30, 1) / len(choice.network.edges)
    shapes = {nest.shape for nest in schedule(choice.network, 60, 9).programs[-1].nests}
    with tempfile.TemporaryDirectory() as empty:
        os.environ["CWILF_CACHE_DIR"], compiler = empty, Compiler()
        yield (
            "COMPILE_NEST",
            sum(timed(compiler.address, loops.nest, s, compiler.vectors(8)) for s in shapes)
            / len(shapes),
        )


def main():
    print(f"{'constant':24}{'now':>10}{'measured':>10}")
    measured = [(name, fitted(name, line)) for name, line in GOVERNED.items()]
    for name, value in [*measured, *direct()]:
        print(f"{name:24}{getattr(costs, name):10.2g}{value:10.2g}")


if __name__ == "__main__":
    main()
