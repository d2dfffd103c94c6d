import io
import sys

import pytest
from helpers import patterns
from hypothesis import given
from hypothesis import strategies as st

import cwilf
from cwilf.patterns.files import read_patterns
from cwilf.patterns.parse import join_arguments

TEN = "1,3,2,5,4,7,6,9,8,10"


@pytest.mark.parametrize(
    ("forms", "names"),
    [
        (["1324", "1,3,2,4", "1 3 2 4", "[1,3,2,4]", "(1, 3, 2, 4)", "{1,3,2,4}"], ["1324"]),
        (["0213", "Perm((0, 2, 1, 3))", "1324 1324", "１３２４"], ["1324"]),
        (["132547698(10)", TEN, TEN.replace(",", " ")], [TEN]),
        (["1..4", "0..3"], ["1234"]),
        (["4..1"], ["4321"]),
        (["123 321", "123,321", "123, 321", "{123,321}", "{[1,2,3],[3,2,1]}"], ["123", "321"]),
        (["[[1,2,3],[3,2,1]]", "{{1,2,3},{3,2,1}}", "1,2,3 3,2,1"], ["123", "321"]),
        (["UUD", "uud", "up,up,down"], ["UUD"]),
        (["UD 123"], ["UD", "123"]),
        (["12 21"], ["12", "21"]),
        (["1"], ["1"]),
    ],
)
def test_forms_quoted_or_split_by_the_shell(forms, names):
    for form in forms:
        assert cwilf.parse(form).names == names
        assert cwilf.parse(join_arguments(form.split())).names == names


def test_python_values():
    assert cwilf.parse([0, 2, 1, 3]) == cwilf.parse(1324) == cwilf.parse([(1, 3, 2, 4)])
    assert cwilf.parse(range(3)).names == ["123"]
    assert cwilf.parse("0,2,3,1", argsort=True).names == ["1423"]


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ("1-3-2", "dashes"),
        ("13-2", "dashes"),
        ("1224", "repeats"),
        ("101", "repeats"),
        ("1325", "reduction is 1324"),
        ("[1,2", "brackets"),
        ("", "No pattern"),
        ("abc", "no pattern"),
        ("1..101", "limit"),
        ("1..99999999999", "limit"),
        ([1.0, 2.0], "no pattern"),
        ({1, 2, 3}, "no order"),
    ],
)
def test_refusals_name_the_cause(typed, cause):
    with pytest.raises(cwilf.InputError, match=cause):
        cwilf.parse(typed)


@given(st.text("0123456789UDud,;.-()[]{} \n\x00é", max_size=14))
def test_any_text_is_read_back_or_refused(text):
    try:
        found = cwilf.parse(text)
    except cwilf.InputError as error:
        assert "\n" not in str(error)
    else:
        assert cwilf.parse(str(found)) == found == cwilf.parse(found.names)


@given(patterns(1, 6))
def test_symmetries(name):
    (p,) = cwilf.parse(name)
    assert p.reverse().reverse() == p.complement().complement() == p.inverse().inverse() == p
    assert p.overlaps() == p.reverse().overlaps() == p.complement().overlaps()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_files_as_people_save_them(tmp_path, encoding, newline):
    lines = ["# é", '"1,4,2,3",,', "", "  0213, # from 0", '"UUD"', "2;1;3;"]
    (file := tmp_path / "set.csv").write_bytes(newline.join(lines).encode(encoding))
    assert list(map(str, read_patterns(file))) == ["1423", "1324", "UUD", "213"]


@pytest.mark.parametrize("line", ["pattern", "1325", "123,12"])
def test_a_bad_line_is_named(tmp_path, line):
    (file := tmp_path / "set.txt").write_text(f"123\n\n{line}\n")
    with pytest.raises(cwilf.InputError, match="Line 3 "):
        read_patterns(file)


def test_standard_input(command, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(b"123\r\n321\r\n")))
    assert command("count", "--file", "-", "-n", 5, "--format", "list")[1] == "1, 1, 2, 4, 10, 32\n"
