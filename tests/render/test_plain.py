import os
import re
import subprocess

import pytest
from helpers import CWILF
from hypothesis import given
from hypothesis import strategies as st

import cwilf
from cwilf.formulas.reader import read
from cwilf.render import plain
from cwilf.render.document import Display, Document, Table

NUMBERS = st.integers(1, 110).flatmap(lambda size: st.integers(10**size, 10 ** (size + 1)))
CELLS = st.lists(NUMBERS.map(str) | st.sampled_from(["a", "word"]), max_size=3).map(" ".join)
ROWS = st.integers(1, 6).flatmap(
    lambda count: st.lists(st.lists(CELLS, min_size=count, max_size=count), min_size=1, max_size=4)
)


@given(ROWS, st.integers(20, 130))
def test_a_table_fits_and_splits_no_number_that_fits_a_line(rows, width):
    text = plain.text(Document("", [Table(["head"] * len(rows[0]), rows)]), width)
    assert max(map(len, text.splitlines())) <= width
    rejoined = re.sub(r"\\\n *", "", text).split()
    for word in " ".join(map(" ".join, rows)).split():
        assert word in (text.split() if len(word) <= width else rejoined)


def test_a_formula_breaks_before_its_outermost_terms():
    formula = read("y = (a + b + c)*(d + e) - (a + b + c + d + e)*f + g")
    assert plain.text(Document("", [Display(formula)]), 40).strip("\n").splitlines() == [
        "    y = (a + b + c) (d + e)",
        "        − (a + b + c + d + e) f + g",
    ]


@pytest.mark.parametrize("width", [20, 47, 80])
def test_results_fit_and_lose_nothing(width):
    for result in (cwilf.theorem("1324", proof=True), cwilf.theorem("2413"), cwilf.moments("UD")):
        text, wide = result.render(width=width), result.render(width=10**6)
        assert max(map(len, text.splitlines())) <= width
        assert not re.search(r"\*|Integral|Sum\(|Derivative", text)
        assert set(wide.split()) <= set(re.sub(r"\\\n *", "", text).split()) | {"====="}


def test_a_long_permutation_wraps_in_text_alone():
    text = cwilf.avoiders("21", n=40).render(width=30)
    assert max(map(len, text.splitlines())) <= 30
    assert text.split()[-40:] == [str(entry) for entry in range(1, 41)]
    assert cwilf.avoiders("21", n=40).render("list", width=30).count("\n") == 1


@pytest.mark.parametrize("columns, width", [("50", 50), ("", 80), ("wide", 80), ("0", 80)])
def test_the_width_is_columns_or_else_80(command, monkeypatch, columns, width):
    monkeypatch.setenv("COLUMNS", columns)
    assert max(map(len, command("count", 132, "-n", 70)[1].splitlines())) == width


@pytest.mark.skipif(os.name != "posix", reason="it needs a pseudo-terminal")
def test_the_width_of_a_terminal_is_used(monkeypatch):
    import termios

    monkeypatch.delenv("COLUMNS", raising=False)
    ours, theirs = os.openpty()
    termios.tcsetwinsize(theirs, (24, 61))
    with open(theirs, "w") as terminal, monkeypatch.context() as patch:
        patch.setattr("sys.stdout", terminal)
        assert plain.terminal_width() == 61
    os.close(ours)


def test_a_narrow_encoding_gets_the_ascii_notation():
    settings = os.environ | {"PYTHONIOENCODING": "cp1252"}
    done = subprocess.run([*CWILF, "theorem", "2413"], env=settings, capture_output=True)
    assert b"w(z) = 1 - z - int_0^1 int_0^b h(a, b) da db" in done.stdout
    assert done.stdout.isascii() and b"\\" not in done.stdout
