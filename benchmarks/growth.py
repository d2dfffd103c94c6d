"""Time `asymptotics SET --digits 8` on seeded random sets of length 4, and count the statuses.

    python benchmarks/growth.py [SETS]

It draws sets of 4 to 16 patterns until so many (200 if not given) have a positive growth. Times are
processor seconds of all threads, without the start of the process. The 63 sets of length 3 follow.
"""

import random
import sys
import time
from collections import Counter
from itertools import combinations, permutations

import cwilf

DIGITS = 8


def patterns(k):
    return ["".join(p) for p in permutations("123456789"[:k])]


def timed(members):
    start = time.process_time()
    law = cwilf.asymptotics(members, digits=DIGITS)
    return law, time.process_time() - start


def report(title, results):
    print(f"\n{title}")
    statuses = Counter((law.status, law.growth_status) for law, _ in results)
    for (status, growth_status), count in sorted(statuses.items()):
        print(f"  {count:4}  status {status}, growth {growth_status}")
    times = sorted(seconds for _, seconds in results)
    print(f"  seconds: median {times[len(times) // 2]:.2f}, slowest {times[-1]:.2f}")
    for law, _ in results:
        if law.growth_status == "bounded":
            print(f"  only bounded: {law.patterns}, {law.growth_text()}")


def main(wanted):
    draw, results, positive = random.Random(0), [], 0
    while positive < wanted:
        members = sorted(draw.sample(patterns(4), draw.randint(4, 16)))
        law, seconds = timed(members)
        results.append((law, seconds))
        positive += law.growth_status in ("certified", "bounded")
        row = f"{seconds:6.2f} s  {law.status:12}  n = {law.n:3}  {law.growth_text():10}"
        print(row, "" if law.amplitudes else " no amplitude ", *members, flush=True)
    report(f"{len(results)} sets of length 4, {wanted} of them with a positive growth", results)
    short = (s for size in range(1, 7) for s in combinations(patterns(3), size))
    report("The 63 sets of length 3", list(map(timed, short)))


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 200)
