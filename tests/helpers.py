import os
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager
from itertools import permutations

import pytest
from hypothesis import strategies as st

CWILF = [sys.executable, "-m", "cwilf"]


def every(k):
    return ["".join(map(str, p)) for p in permutations(range(1, k + 1))]


def up_to(k):
    return [p for length in range(1, k + 1) for p in every(length)]


def needs(program):
    """Skip a test without this program, except in CI, which is to run every test."""
    skipped = not shutil.which(program) and os.environ.get("CI") != "true"
    return pytest.mark.skipif(skipped, reason=f"{program} is not installed")


def patterns(shortest=2, longest=5):
    return st.integers(shortest, longest).flatmap(lambda k: st.sampled_from(every(k)))


step_words = st.text("UD", min_size=1, max_size=4)
mixed_sets = st.lists(st.one_of(patterns(), patterns(3), step_words), min_size=1, max_size=4)
slow = pytest.mark.slow


@contextmanager
def started(*command):
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        try:
            yield process
        finally:
            process.kill()


def wait_for(condition):
    for _ in range(24_000):
        if condition():
            return
        time.sleep(0.005)
    pytest.fail("it never happened")


def shown_on_a_terminal(command, until):
    """What a command writes to a terminal on standard error, up to these bytes."""
    import pty

    ours, theirs = pty.openpty()
    shown = b""
    with subprocess.Popen(command, stderr=theirs, env=os.environ | {"TERM": "xterm"}) as process:
        os.close(theirs)
        try:
            while until not in shown:
                shown += os.read(ours, 1000)
        finally:
            process.kill()
            os.close(ours)
    return shown
