"""The command, as a process of its own, under a full disk, a cap on memory and a terminal."""

import json
import os
import subprocess
import sys

import pytest
from helpers import CWILF, shown_on_a_terminal, slow

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="they use Linux's limits")
MEGABYTE = 2**20
# A search that no estimate foresaw, in place of the work of a command.
ENDLESS = """
import cwilf.counting.entries
from cwilf.cli.main import main

def endless(*_):
    kept = []
    while True:
        {step}

cwilf.counting.entries.entry = endless
main()
"""


def finished(*command, **options):
    """The exit code and the messages of a process."""
    options = {"stdout": subprocess.DEVNULL} | options
    done = subprocess.run(command, stderr=subprocess.PIPE, text=True, **options)
    return done.returncode, done.stderr


@pytest.mark.parametrize("unbuffered", ["", "1"])
@pytest.mark.parametrize("line", ["", "--format json", "--format bfile", "--help"])
def test_a_full_disk_is_an_error(tmp_path, unbuffered, line):
    import resource

    with open(tmp_path / "out", "w") as file:
        code, message = finished(
            *CWILF,
            *f"count 132 -n 60 {line}".split(),
            stdout=file,
            env=os.environ | {"PYTHONUNBUFFERED": unbuffered, "PYTHONDONTWRITEBYTECODE": "1"},
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000)),
        )
    assert (code, message) == (2, "cwilf: Cannot write the whole result: File too large.\n")


def test_a_closed_standard_output_is_an_error():
    code, message = finished(*CWILF, "count", "132", preexec_fn=lambda: os.close(1))
    assert code == 2 and "closed" in message


def test_a_job_that_outgrows_its_estimate_is_ended():
    script = ENDLESS.format(step="kept.append(str(len(kept)))")
    code, message = finished(sys.executable, "-c", script, "count", "12", "--max-memory", "99M")
    assert code == 2 and "more than the 99 MB" in message


@slow
def test_a_dry_run_that_finds_no_answer_says_so():
    command = [sys.executable, "-c", ENDLESS.format(step="pass"), "count", "12", "--dry-run"]
    done = subprocess.run([*command, "--format=json"], capture_output=True, check=True, timeout=60)
    assert json.loads(done.stdout)["seconds"] is None


def test_work_with_no_measure_shows_on_a_terminal():
    command = [sys.executable, "-c", ENDLESS.format(step="pass"), "count", "12"]
    shown = shown_on_a_terminal(command, until=b"so far")
    assert b"Working" in shown


HEAVY = {
    "count": "246135 -n 160",
    "distribution": "2413 -n 130",
    "avoiders": "2413 -n 10 --format json",
    "sample": "123 321 -n 3000 --size 300",
    "waiting": "2413 --digits 150",
    "clusters": "1423 -n 400",
    "moments": "123456 --order 12",
    "independence": "data.txt --length 6",
    "equation": "--all 6",
    "theorem": "2413 --guess",
    "verify": "lists.json",
    "asymptotics": "132 --digits 3000",
    "classify": "7",
    "compare": "154263 165243 -n 200",
    "book": "5 --proofs",
}


def test_every_command_has_a_heavy_job():
    from cwilf.cli.commands import COMMANDS

    assert HEAVY.keys() == COMMANDS.keys()


@slow
@pytest.mark.parametrize("megabytes", [80, 200])
@pytest.mark.parametrize("name", HEAVY)
def test_each_command_keeps_within_a_cap_or_says_that_it_cannot(tmp_path, name, megabytes):
    (tmp_path / "lists.json").write_text("[" + "[]," * 4_000_000 + "[]]")
    (tmp_path / "data.txt").write_text("".join(f"{i * i % 999983}\n" for i in range(500_000)))
    # A new process begins with the peak of its parent, so a small one stands between.
    between = "import resource, subprocess, sys; code = subprocess.call(sys.argv[1:]); "
    between += "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss, file=sys.stderr); "
    command = [*CWILF, name, *HEAVY[name].split(), "--max-memory", f"{megabytes}M"]
    code, message = finished(sys.executable, "-c", f"{between}exit(code)", *command, cwd=tmp_path)
    *notes, peak = message.splitlines()
    assert code == 0 or (code == 2 and "MB" in notes[-1]) or name == "verify"
    # Between two looks of the watch, a job may pass its cap by a little.
    assert int(peak) * 1024 < (megabytes + (12 if code else 0)) * MEGABYTE
