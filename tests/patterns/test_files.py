import io
import sys

import pytest

import cwilf
from cwilf.patterns.files import read_patterns


def read(tmp_path, text, header=False):
    (file := tmp_path / "set.csv").write_text(text, "utf-8")
    notes = []
    return list(map(str, read_patterns(file, header, notes.append))), " ".join(notes)


@pytest.mark.parametrize(
    ("text", "skipped"),
    [
        ("pattern\n1324\n2413\n", "'pattern'"),
        ("My patterns, 2026-01-05\n\nID\n1324\n2413\n", "'ID'"),
        ("0\n1324\n2413\n", "line 1"),
        ("0,1,2,3\n1,3,2,4\n2,4,1,3\n", "line 1"),
        ("0,1,2,3\n1.0,3.0,2.0,4.0\n2.0,4.0,1.0,3.0\n", "line 1"),
        (",0,1,2,3\n0,1,3,2,4\n1,2,4,1,3\n", "index"),
        ("\t0\t1\t2\t3\n7\t0\t2\t1\t3\n9\t1\t3\t0\t2\n", "index"),
        ("0,1,3,2,4\n1,2,4,1,3\n", "index"),
        ("   0  1  2  3\n0  1  3  2  4\n1  2  4  1  3\n", "index"),
        ("0    1324\n1    2413\ndtype: int64\n", "dtype"),
        ('"","V1","V2","V3","V4"\n"1",1,3,2,4\n"2",2,4,1,3\n', "index"),
        ('"V1" "V2" "V3" "V4"\n"1" 1 3 2 4\n"2" 2 4 1 3\n', "index"),
        ('"";"x"\n"1";"1324"\n"2";"2413"\n', "index"),
        (
            "     [,1] [,2] [,3] [,4]\n[1,]    1    3    2    4\n[2,]    2    4    1    3\n",
            "labels",
        ),
        ('count,pattern\n12,"(1, 3, 2, 4)"\n21,"(2, 4, 1, 3)"\n', "columns but"),
        ("| a | b | c | d |\n|---|---|---|---|\n| 1 | 3 | 2 | 4 |\n| 2 | 4 | 1 | 3 |\n", "line 2"),
        ("1324,has an ODE\n2413,no ODE is known\n", "remarks"),
        ("1,3,2,4,has an ODE\n2,4,1,3,no ODE is known\n", "remarks"),
        ("1,3,2,4,has an ODE; see Noy, 2003\n2,4,1,3,\n", "remarks"),
        ('1324;"an ODE, of order 4"\n2413\n', "remarks"),
        ("1324  has an ODE\n2413  has none, so far\n", "remarks"),
        ("a,b,c,d,remark\n1,3,2,4,A113228\n2,4,1,3,A201693\n", "remarks"),
        ("0,1324,known\n1,2413,open\n", "index"),
        ('1324,"has an ODE\nof order 4"\n2413,open\n', "remarks"),
        ("first,1324\nsecond,2413\n", "names"),
        ("sep=;\n1,0;3,0;2,0;4,0\n2,0;4,0;1,0;3,0\n", "sep"),
        ("```text\n1324\n2413\n```\n", "fence"),
        (',1324\n,""\n,2413\n', "empty"),
        ('{"n": 5, "patterns": ["1324", [2, 4, 1, 3]]}', "'n'"),
        ('[{"a": 1, "b": 3, "c": 2, "d": 4}, {"a": 2, "b": 4, "c": 1, "d": 3}]', ""),
        ("[\n  [1, 3, 2, 4],\n  [2, 4, 1, 3]\n]\n", ""),
        ('[["1", "3", "2", "4"], ["2", "4", "1", "3"]]', ""),
        ("[[1 3 2 4]\n [2 4 1 3]]\n", ""),
        ("array([[1., 3., 2., 4.],\n       [2., 4., 1., 3.]])\n", ""),
        ("[1 3 2 4]\n[2 4 1 3]\n", ""),
        ("(np.int64(0), np.int64(2), np.int64(1), np.int64(3))\n(1, 3, 0, 2)\n", ""),
        ("1.0e+00 3.0e+00 2.0e+00 4.0e+00\n2.0e+00 4.0e+00 1.0e+00 3.0e+00\n", ""),
    ],
)
def test_tables_give_their_patterns_and_name_what_is_skipped(tmp_path, text, skipped):
    names, notes = read(tmp_path, text)
    assert names == ["1324", "2413"] and skipped in notes and bool(notes) == bool(skipped)


def test_a_first_row_that_may_be_a_header_is_a_pattern_unless_it_is_declared(tmp_path):
    names, notes = read(tmp_path, "0,1,2\n0,2,1\n")
    assert names == ["123", "132"] and "--header" in notes
    assert read(tmp_path, "0,1,2\n0,2,1\n", header=True)[0] == ["132"]
    assert read(tmp_path, "1,2,3\n1,3,2\n") == (["123", "132"], "")


@pytest.mark.parametrize(
    "row",
    ["l324", "l32", "13z4", "1325", "UDX", "up,dwon", "pattern 1324", "NaN", "#N/A", "1,#REF!,2"]
    + ["1,,3,2", "12'3", "---", "-,-,-,-", "1,3,x,4", "123 avoiders"],
)
@pytest.mark.parametrize("line", [1, 2])
def test_a_row_that_may_be_a_mistyped_pattern_is_never_skipped(tmp_path, row, line):
    with pytest.raises(cwilf.InputError, match=f"Line {line} "):
        read(tmp_path, "123\n" * (line - 1) + f"{row}\n2413\n")


def test_a_word_in_a_column_of_entries_is_no_remark(tmp_path):
    with pytest.raises(cwilf.InputError, match="Line 1 .*'four'"):
        read(tmp_path, "1,3,2,four\n2,4,1,3\n")


def test_a_short_pattern_with_a_remark_is_no_title(tmp_path):
    assert read(tmp_path, "UD,a peak\n12,a rise\n1,3,2,one more\n")[0] == ["UD", "12", "132"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_any_encoding_and_line_end_is_read(tmp_path, encoding, newline):
    lines = ["# é", '"1,4,2,3",,', "", "  0213, # from 0", '"UUD"', "2;1;3;"]
    (file := tmp_path / "set.csv").write_bytes(newline.join(lines).encode(encoding))
    assert list(map(str, read_patterns(file, note=print))) == ["1423", "1324", "UUD", "213"]


@pytest.mark.parametrize("line", ["pattern", "1325", "123,12"])
def test_a_bad_line_is_named(tmp_path, line):
    (file := tmp_path / "set.txt").write_text(f"123\n\n{line}\n")
    with pytest.raises(cwilf.InputError, match="Line 3 "):
        read_patterns(file)


def test_a_dash_reads_standard_input(command, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(b"123\r\n321\r\n")))
    assert command("count", "--file", "-", "-n", 5, "--format", "list")[1] == "1, 1, 2, 4, 10, 32\n"


@pytest.mark.parametrize("separator", [" ", "  ", "\t", ";", ",", ", "])
def test_rows_of_numbers_are_read_with_any_separator(tmp_path, separator):
    rows = [separator.join(entries) for entries in ("1324", "10", "2413")]
    assert read(tmp_path, "\n".join(rows)) == (["1324", "21", "2413"], "")
