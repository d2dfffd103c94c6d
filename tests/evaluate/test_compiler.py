import os
import subprocess
import sys

import pytest
from helpers import CWILF

import cwilf
from cwilf.evaluate import routines
from cwilf.evaluate.compiler import Compiler

FIRST_USE_BY_MANY_THREADS = """
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier
from cwilf.evaluate.compiler import compiler

together = Barrier(8)

def first_use(_):
    together.wait()
    return compiler()

print(len(set(ThreadPoolExecutor(8).map(first_use, range(8)))))
"""


def test_threads_that_begin_together_share_one_compiler():
    assert subprocess.check_output([sys.executable, "-c", FIRST_USE_BY_MANY_THREADS]) == b"1\n"


def count(**environment):
    command = [*CWILF, "count", "25314", "-n", "200", "--format", "list"]
    return subprocess.run(command, capture_output=True, text=True, env=os.environ | environment)


def counts_rightly(**environment):
    done = count(**environment)
    assert list(map(int, done.stdout.split(","))) == cwilf.count("25314", n=200)
    return done.stderr


def test_an_empty_or_stale_cache_is_rebuilt(tmp_path):
    assert counts_rightly(CWILF_CACHE_DIR=str(tmp_path)) == ""
    first, second, third, *_ = files = sorted(tmp_path.iterdir())
    before = [file.read_bytes() for file in files]
    first.write_bytes(b"")
    second.write_bytes(before[1][:100])
    third.write_bytes(before[0])
    assert counts_rightly(CWILF_CACHE_DIR=str(tmp_path)) == ""
    assert [file.read_bytes() for file in files] == before


def test_no_changed_byte_and_no_truncated_file_of_the_cache_is_loaded(tmp_path, monkeypatch):
    monkeypatch.setenv("CWILF_CACHE_DIR", str(tmp_path))
    compiler = Compiler()
    compiler.address(routines.pascal, compiler.vectors(4))
    (file,) = tmp_path.iterdir()
    whole = file.read_bytes()
    assert whole.endswith(compiler._stored(file.name))
    for i in range(len(whole)):
        for damaged in (whole[:i], whole[:i] + bytes([whole[i] ^ 1]) + whole[i + 1 :]):
            file.write_bytes(damaged)
            assert compiler._stored(file.name) is None


def test_a_cache_that_cannot_be_written_is_done_without():
    assert counts_rightly(CWILF_CACHE_DIR=os.path.join(os.devnull, "cache")) == ""


@pytest.mark.skipif(os.name != "posix", reason="it sets the modes of a folder")
def test_a_cache_that_others_can_write_to_is_neither_read_nor_written(tmp_path, monkeypatch):
    tmp_path.chmod(0o775)
    assert "Other users can write" in counts_rightly(CWILF_CACHE_DIR=str(tmp_path))
    assert list(tmp_path.iterdir()) == []
    monkeypatch.setenv("CWILF_CACHE_DIR", str(tmp_path))
    assert Compiler().folder is None


@pytest.mark.parametrize("name", ["generic", "native"])
def test_a_named_processor_gets_the_same_terms(tmp_path, name):
    assert counts_rightly(CWILF_CPU=name, CWILF_CACHE_DIR=str(tmp_path)) == ""


def test_an_unknown_processor_is_refused_in_one_sentence():
    done = count(CWILF_CPU="pentium9")
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1)
    assert "pentium9" in done.stderr and "generic" in done.stderr
