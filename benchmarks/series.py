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

from cwilf.ordinal.joint import joint_test
from cwilf.ordinal.series import from_values
from cwilf.ordinal.windows import Windows

VALUES = 1_000  # in each simulated series
KINDS = {
    "independent normal": lambda x, rng: x,
    "rounded to whole numbers": lambda x, rng: x.round(),
    "30% missing": lambda x, rng: np.where(rng.random(len(x)) < 0.3, np.nan, x),
    "moving average, x(i) + 0.5 x(i - 1)": lambda x, rng: x[1:] + 0.5 * x[:-1],
}
# The least that any test of a file must do: NumPy's own reader, which takes nothing but numbers.
BASELINE = "import sys, numpy; numpy.loadtxt(sys.argv[1])"


def rate(make, size, length, trials):
    """How often the joint test rejects at the 5% level. The tests of each pattern are left out."""
    rng, rejected = np.random.default_rng(length), 0
    for _ in range(trials):
        windows = Windows(from_values(make(rng.normal(size=size), rng)), delay=1, seed=0)
        rejected += joint_test(windows.counts(length), length, windows.pieces).p < 0.05
    return f"{rejected / trials:.1%}"


def rates(trials=4_000):
    print("| series | length 3 | length 4 |\n|---|---|---|")
    for name, make in KINDS.items():
        print(f"| {name} | {rate(make, VALUES, 3, trials)} | {rate(make, VALUES, 4, trials)} |")
    plain = KINDS["independent normal"]
    shortest = f"{rate(plain, 32, 3, trials)} | {rate(plain, 123, 4, trials)}"
    print(f"| independent, and just long enough: 32 and 123 values | {shortest} |")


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
