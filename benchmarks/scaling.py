"""For each length: how many classes have each number of axes, and what the hardest reaches.

python benchmarks/scaling.py
"""

import subprocess
import sys
import time
from collections import Counter

import cwilf
from cwilf.counting.choice import avoiding
from cwilf.counting.estimates import by_tuned_evaluator
from cwilf.counting.plan import Plan
from cwilf.counting.question import Question
from cwilf.work import machine

SECONDS, MINUTE = 8, 60


def reach(plan):
    """The largest n that is estimated to take `SECONDS`."""
    n = 50
    while by_tuned_evaluator(plan, n).total_seconds(machine.cores()) < SECONDS:
        n += n // 50
    return n


def main():
    print("| length | classes with 0, 1, 2, 3 axes | hardest | n | s | n in a minute |")
    print("|---" * 6 + "|")
    for length in range(4, 8):
        members = [c.members[0] for c in cwilf.classify(length).classes]
        plans = {member: Plan(Question(avoiding(member)), 1000) for member in members}
        axes = Counter(plan.system.axes for plan in plans.values())
        widest = [member for member, plan in plans.items() if plan.system.axes == max(axes)]
        hardest = min(widest, key=lambda member: reach(plans[member]))
        n, start = reach(plans[hardest]), time.perf_counter()
        command = [sys.executable, "-m", "cwilf", "count", str(hardest), "-n", str(n)]
        subprocess.run(command, stdout=subprocess.DEVNULL, check=True)
        seconds = time.perf_counter() - start
        # The cells grow as n^(d + 1), and the primes as n.
        minute = n * (MINUTE / seconds) ** (1 / (max(axes) + 2))
        counts = ", ".join(str(axes[d]) for d in range(max(max(axes), 3) + 1))
        print(
            f"| {length} | {counts} | {hardest} | {n} | {seconds:.1f} | {minute:.0f} |", flush=True
        )


if __name__ == "__main__":
    main()
