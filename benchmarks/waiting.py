"""Time `waiting`, with 20 digits, on seeded random step words and on pairs of length 6.

    python benchmarks/waiting.py [TRIALS]

Times are processor seconds of all threads, without the start of the process.
"""

import random
import sys
import time

import cwilf

RULES = [
    "UDUDUDUDUDUDU DUDUDUDUDUDUD",
    "UUUUUUUUUUUUUU DDDDDDDDDDDDDD",
    "UUUUU DDDDD UDUDUDUDUDUDU DUDUDUDUDUDUD",
]
OVERLAPPING = ["132546 214365", "142536 415263", "135246 246135", "254136 413652", "153624 361425"]


def report(title, questions):
    times = []
    for members in questions:
        start = time.process_time()
        wait = cwilf.waiting(members)
        times.append(time.process_time() - start)
        print(f"{times[-1]:6.2f} s  n = {wait.n:3}  mean {wait.mean:.3f}  {members}", flush=True)
    print(f"{title}: median {sorted(times)[len(times) // 2]:.2f} s, slowest {max(times):.2f} s\n")


def main(trials):
    draw = random.Random(0)

    def words():
        shortest = draw.choice([4, 10, 14])
        return ("".join(draw.choices("UD", k=draw.randint(shortest, 14))) for _ in range(10))

    def pair():
        return ("".join(draw.sample("123456", 6)) for _ in range(2))

    report("Step words", [*RULES, *(" ".join(words()) for _ in range(trials))])
    report("Pairs of length 6", [*OVERLAPPING, *(" ".join(pair()) for _ in range(trials))])


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 12)
