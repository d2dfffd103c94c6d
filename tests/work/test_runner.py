import errno
import json
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from helpers import CWILF, started, wait_for

import cwilf
from cwilf.evaluate import primes, tuned
from cwilf.work import machine

LONG = ["count", "2413", "-n", "600", "--format", "list"]
UNAWARE_OF_THE_CAP = """
import re, sys
from cwilf.cli.main import run
from cwilf.work import machine
machine.memory = lambda: 2**40
run(sys.argv[1:])
print(re.search(r"VmHWM:\\s+(\\d+)", open("/proc/self/status").read())[1], file=sys.stderr)
"""
pytestmark = pytest.mark.filterwarnings("ignore:.*from the checkpoint")


@pytest.fixture(scope="module")
def plain():
    return subprocess.run([*CWILF, *LONG], capture_output=True, check=True).stdout


def units(folder):
    return sorted(folder.glob("*.unit"))


@pytest.mark.parametrize(("how", "code"), [(signal.SIGKILL, -9), (signal.SIGINT, 130)])
def test_a_stopped_run_resumes(tmp_path, plain, how, code):
    command = [*CWILF, *LONG, "--jobs", "1", "--checkpoint", tmp_path]
    with started(*command) as process:
        wait_for(lambda: units(tmp_path))
        process.send_signal(how)
        output, message = process.communicate()
    assert (process.returncode, output) == (code, b"")
    assert (b"resume" in message) == (how == signal.SIGINT)
    stored = len(units(tmp_path))
    again = subprocess.run(command, capture_output=True)
    assert again.stdout == plain and f"{stored} of ".encode() in again.stderr
    assert stored < len(units(tmp_path))


def test_two_runs_share_a_folder(tmp_path, plain):
    command = [*CWILF, *LONG, "--checkpoint", tmp_path]
    with started(*command) as first, started(*command) as second:
        assert first.communicate()[0] == second.communicate()[0] == plain
    assert sorted(tmp_path.iterdir()) == units(tmp_path)


def test_damaged_and_foreign_files_are_never_used(tmp_path):
    expected = cwilf.count("1423", n=300, checkpoint=tmp_path / "a")
    cwilf.count("1342", n=300, checkpoint=tmp_path / "b")
    first, second, third, *_ = units(tmp_path / "a")
    first.write_bytes(first.read_bytes()[:-1] + b"!")
    second.write_bytes(b"")
    shutil.copy(units(tmp_path / "b")[0], third)
    with pytest.warns(UserWarning) as notes:
        assert cwilf.count("1423", n=300, checkpoint=tmp_path / "a") == expected
    text = " ".join(str(note.message) for note in notes)
    assert (text.count("is damaged"), text.count("another job")) == (2, 1)


def test_a_full_disk_keeps_what_was_stored(tmp_path, monkeypatch):
    def fsync(descriptor):
        if units(tmp_path):
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", fsync)
        with pytest.raises(cwilf.InputError, match="No space left.*kept"):
            cwilf.count("1423", n=300, checkpoint=tmp_path)
    assert len(list(tmp_path.iterdir())) == 1
    assert cwilf.count("1423", n=300, checkpoint=tmp_path) == cwilf.count("1423", n=300)


def test_stored_checkpoints_still_open(tmp_path, monkeypatch):
    shutil.copytree(
        Path(__file__).parent.parent / "samples/checkpoint-1", tmp_path, dirs_exist_ok=True
    )
    before = units(tmp_path)
    jobs = [
        lambda **where: cwilf.count("1423", n=30, **where),
        lambda **where: cwilf.count("UDU", n=30, exactly=1, **where),
        lambda **where: cwilf.distribution("2413", n=12, **where).rows,
        lambda **where: [(c.terms, c.growth) for c in cwilf.classify(3, **where).classes],
    ]
    expected = [job() for job in jobs]
    monkeypatch.setattr(primes, "primes", lambda *_: pytest.fail("a unit was computed again"))
    assert [job(checkpoint=tmp_path) for job in jobs] == expected
    assert units(tmp_path) == before


def test_memory_is_kept_by_fewer_threads_and_then_by_narrower_batches(command):
    def plan(memory):
        flags = ["--dry-run", "--format=json", "--jobs", 8, "--max-memory", memory]
        return json.loads(command("count", 2413, "-n", 2000, *flags)[1])

    free, tight, tightest = map(plan, ("8G", "450M", "230M"))
    assert (free["threads"], tight["threads"], tightest["threads"]) == (8, 2, 1)
    assert free["units"] == tight["units"] < tightest["units"] and tightest["memory"] <= 230 * 2**20


@pytest.mark.skipif(sys.platform != "linux", reason="other systems do not enforce this")
def test_max_memory_holds_under_a_real_cap(command):
    import resource

    # Eight primes at once would take 256 MB for the arrays alone.
    arguments, cap = ["count", "246135", "-n", "200"], 200 * 2**20
    done = subprocess.run(
        [sys.executable, "-c", UNAWARE_OF_THE_CAP, *arguments, "--max-memory", str(cap)],
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_DATA, (cap, cap)),
    )
    assert done.stdout == command(*arguments)[1] and int(done.stderr) * 1024 < cap


def test_a_checkpoint_is_used_whichever_method_made_it(tmp_path, monkeypatch):
    for stored, resumed in (("cluster", "auto"), ("positive", "cluster")):
        terms = cwilf.count("UDU", n=80, method=stored, checkpoint=tmp_path / stored)
        with monkeypatch.context() as patch:
            patch.setattr(tuned, "residues", lambda *_: pytest.fail("a unit was computed again"))
            assert cwilf.count("UDU", n=80, method=resumed, checkpoint=tmp_path / stored) == terms


def test_helper_processes_give_the_same_classes_as_one_thread():
    assert cwilf.classify(6, jobs=2) == cwilf.classify(6, jobs=1)


def test_a_refusal_names_the_largest_n_that_fits(command):
    arguments = ("count", 362514, "--max-memory", "1G", "--dry-run", "-n")
    code, _, message = command(*arguments, 5000)
    largest = int(message.split()[-1].rstrip("."))
    assert (code, command(*arguments, largest)[0], command(*arguments, largest + 1)[0]) == (2, 0, 2)


def test_the_limits_of_a_cgroup_are_read(tmp_path):
    (tmp_path / "proc/self").mkdir(parents=True)
    (tmp_path / "proc/self/cgroup").write_text("0::/outer/inner\n")
    (inner := tmp_path / "sys/fs/cgroup/outer/inner").mkdir(parents=True)
    (inner / "memory.max").write_text("max\n")
    (inner / "cpu.max").write_text("50000 100000\n")
    (inner.parent / "memory.max").write_text("123456789\n")
    assert (machine.memory(tmp_path), machine.cores(tmp_path)) == (123456789, 1)
    (inner / "memory.high").write_text("100000000\n")
    assert machine.memory(tmp_path) == 100000000


@pytest.mark.skipif(sys.platform != "linux", reason="other systems do not enforce these")
def test_ulimit_and_affinity_are_kept():
    import resource

    def restrict():
        resource.setrlimit(resource.RLIMIT_AS, (2**31, 2**31))
        os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})

    def run(*more):
        return subprocess.run(
            [*CWILF, "count", "2413", *more], capture_output=True, preexec_fn=restrict
        )

    assert b"threads  1" in run("-n", "1000", "--dry-run").stdout
    assert b"largest n" in run("-n", "16000").stderr
    assert run("-n", "300").returncode == 0
