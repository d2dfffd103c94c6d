"""The table of kinds, the choice of what to print, and the manual's recipe for a new kind."""

import json
import pickle
import re
import sys
from importlib import import_module
from pathlib import Path

import pytest
from helpers import slow

import cwilf
from cwilf.checker import shapes
from cwilf.checker.kinds import KINDS
from cwilf.theorems import statement
from cwilf.theorems.claim import Findings, Request, Scope
from cwilf.work.runner import Runner

MANUAL = Path(__file__).parents[2] / "docs" / "code.md"
SUBJECTS = [
    ("1324", None),
    ("2143", None),
    ("123 231 312", None),
    ("132 1324", None),
    ("UDD", None),
    (("DD", "^D"), None),
    ((), "(UD)*U?"),
    ("1,m,2..m-1", None),
]


def printed(result):
    return " ".join(str(result).split())


def test_a_new_kind_is_two_files_and_a_name_in_the_table(tmp_path, monkeypatch):
    sources = re.findall(r"```python\n(.*?)```", MANUAL.read_text("utf-8"), re.DOTALL)
    for side, source in zip(("theorems", "checker"), sources, strict=True):
        (folder := tmp_path / side).mkdir()
        (folder / "short.py").write_text(source)
        package = import_module(f"cwilf.{side}.claims")
        monkeypatch.setattr(package, "__path__", [*package.__path__, str(folder)])
    monkeypatch.setitem(KINDS, "patterns", (*KINDS["patterns"], "short"))
    try:
        assert "the count of the short permutations" in printed(cwilf.theorem("1324"))
        theorem = cwilf.theorem("1324", proof=True, full=True)
        assert "For n < 4, we have a(n) = n!." in printed(theorem)
        assert "They have no room" in printed(theorem)
        assert "short permutations" in cwilf.verify(theorem).steps
        with pytest.raises(cwilf.CheckError, match="a pattern is shorter"):
            cwilf.verify(theorem.to_json() | {"all_avoid_below": 5})
    finally:
        for side in ("theorems", "checker"):
            sys.modules.pop(f"cwilf.{side}.claims.short", None)


@pytest.mark.parametrize(("members", "steps"), SUBJECTS)
def test_the_certificate_holds_every_claim_whatever_is_printed(members, steps):
    short, full = (cwilf.theorem(members, steps=steps, proof=True, full=f) for f in (False, True))
    data = json.loads(pickle.loads(pickle.dumps(short)).render("json"))
    assert data == full.to_json() and not cwilf.verify(data).unchecked
    assert data["format"] == shapes.earliest_format(data)
    choice = statement.choose(short._findings, False)
    assert all(claim.to_json().keys() <= data.keys() and claim.to_json() for claim in choice.shown)
    rivals = [c for c in (*choice.shown, *choice.longer) if c.scope == Scope.DISTRIBUTION]
    assert choice.shown[0].size() == min(claim.size() for claim in rivals)
    assert "--full" in str(short) and "--full" not in str(full)
    assert len(str(short)) < len(str(full))


@pytest.mark.parametrize(("members", "steps"), SUBJECTS)
def test_each_key_that_a_kind_writes_is_read_by_the_check_of_that_kind(members, steps):
    findings = Findings(cwilf.theorem(members, steps=steps)._findings.subject)
    for kind in KINDS[findings.subject.name]:
        derive = import_module(f"cwilf.theorems.claims.{kind}").derive
        claims = list(derive(findings, Request(Runner())))
        read = shapes.keys_of(import_module(f"cwilf.checker.claims.{kind}").Keys)
        assert {key for claim in claims for key in claim.to_json()} <= set(read), kind
        findings = findings.with_claims(*claims)


@pytest.mark.parametrize(
    ("members", "shown", "named"),
    [
        ("132", "w''(z) = z (t − 1) w'(z)", "the integral form"),
        ("1324", "w⁽⁵⁾(z)", "the algebraic equation"),
        ("125346", "c(z/(1 + (t − 1) z³))", "the differential equation"),
        ("1423", "c(z/(1 − (t − 1) z²))", "the integral form"),
    ],
)
def test_a_short_claim_is_shown_and_a_long_one_named(members, shown, named, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    theorem = cwilf.theorem(members)
    stated, _, advice = printed(theorem).partition("--full")
    assert shown in stated and named in advice and f"the consecutive pattern {members}." in stated
    assert members != "125346" or len(str(theorem).splitlines()) <= 24


@pytest.mark.parametrize("members", ["1", "12 21", "123 132 213 231 312 321"])
def test_every_claim_of_a_trivial_set_is_set_in_every_format(members):
    theorem = cwilf.theorem(members, proof=True, full=True)
    assert all(theorem.render(format) for format in theorem.formats)


@pytest.mark.parametrize("length", [4, pytest.param(5, marks=slow)])
def test_a_book_chooses_as_a_theorem_does(length):
    book = cwilf.book(length, n=12)
    text = printed(book)
    for theorem in book.theorems:
        assert re.search(r"Theorem \(proved\).*?(?= Avoiders, from)", printed(theorem))[0] in text
