"""Measure `independence`: how often it rejects, and its time and memory.

python benchmarks/series.py rates [TRIALS]
python benchmarks/series.py speed [VALUES...]
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

import cwilf
from cwilf.ordinal import testing

VALUES = 1_000  # in each simulated series
KINDS = {
    "independent normal": lambda x, rng: x,
    "rounded to whole numbers": lambda x, rng: x.round(),
    "30% missing": lambda x, rng: np.where(rng.random(len(x)) < 0.3, np.nan, x),
    "moving average, x(i) + 0.5 x(i - 1)": lambda x, rng: x[1:] + 0.5 * x[:-1],
}
# The least that any test of a file must do: NumPy's own reader, which takes nothing but numbers.
BASELINE = "import sys, numpy; numpy.loadtxt(sys.argv[1])"


def rates(trials=4_000):
    testing.EXACT_SECONDS = 0  # the joint test does not use the exact distributions
    print("| series | length 3 | length 4 |\n|---|---|---|")
    for name, make in KINDS.items():
        cells = []
        for length in (3, 4):
            rng = np.random.default_rng(length)
            series = (make(rng.normal(size=VALUES), rng) for _ in range(trials))
            chances = [cwilf.independence(x, length=length).joint.p for x in series]
            cells.append(f"{np.mean(np.array(chances) < 0.05):.1%}")
        print(f"| {name} | {' | '.join(cells)} |", flush=True)


def measure(*arguments):
    """The processor seconds and the peak megabytes of Python with these arguments."""
    child = subprocess.Popen([sys.executable, *arguments], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    assert status == 0
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def speed(*sizes):
    print("| values | file, MB | seconds | peak MB | time over that of `numpy.loadtxt` |")
    print("|---|---|---|---|---|")
    for size in sizes or (10**6, 10**7):
        rng = np.random.default_rng(0)
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "series.txt")
            with path.open("w") as file:
                for start in range(0, size, 10**5):
                    file.writelines(
                        f"{x}\n" for x in rng.normal(size=min(10**5, size - start)).tolist()
                    )
            seconds, memory = measure("-m", "cwilf", "independence", path, "--length", "4")
            ratio = seconds / measure("-c", BASELINE, path)[0]
            megabytes = path.stat().st_size / 2**20
        print(f"| {size:,} | {megabytes:.0f} | {seconds:.1f} | {memory:.0f} | {ratio:.1f} |")


if __name__ == "__main__":
    {"rates": rates, "speed": speed}[sys.argv[1]](*map(int, sys.argv[2:]))
