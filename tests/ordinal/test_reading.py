"""A series is read as it was saved, or refused with its cause."""

import io
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cwilf import InputError
from cwilf.ordinal import columns
from cwilf.ordinal.columns import Options, read_series
from cwilf.ordinal.series import from_values

VALUES = [2.5, -1.25, None, 1030.0, 7.0, 0.125]


def ranks(values):
    order = sorted({value for value in values if value is not None})
    return [None if value is None else order.index(value) for value in values]


def ranks_of(series):
    pairs = zip(series.levels.tolist(), series.present, strict=True)
    return ranks([level if present else None for level, present in pairs])


@pytest.fixture
def read(tmp_path):
    def call(text, encoding="utf-8", **options):
        path, call.notes = tmp_path / "data.csv", []
        path.write_bytes(text.encode(encoding))
        series, call.column = read_series(path, Options(**options), call.notes.append)
        return ranks_of(series)

    return call


DATES = pd.date_range("2024-01-01", periods=6)


@pytest.mark.parametrize("name", [None, "price"])
@pytest.mark.parametrize("index", [None, DATES, DATES + pd.Timedelta("1h"), [9, 4, 7, 20, 3, 1]])
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"index": False},
        {"sep": "\t"},
        {"sep": " "},
        {"sep": ";", "decimal": ","},
        {"decimal": ","},
        {"quoting": 1, "na_rep": "NULL"},
        {"lineterminator": "\r\r\n", "float_format": "%.6e"},
    ],
)
def test_as_pandas_saves_it(read, name, index, options):
    assert read(pd.Series(VALUES, index, name=name).to_csv(**options)) == ranks(VALUES)


@pytest.mark.parametrize("header", ["", "time value"])
@pytest.mark.parametrize("delimiter", [" ", ",", "\t"])
def test_as_numpy_saves_it(read, header, delimiter):
    values, text = np.array(VALUES, float), io.StringIO()
    np.savetxt(text, np.column_stack([range(6), values]), delimiter=delimiter, header=header)
    assert read(text.getvalue()) == ranks(VALUES)


@pytest.mark.parametrize(
    "text",
    [
        '"","x"\n"1",2.5\n"2",-1.25\n"3",NA\n"4",1030\n"5",7\n"6",0.125\n',
        '"";"x"\n"1";2,5\n"2";-1,25\n"3";NA\n"4";1030\n"5";7\n"6";0,125\n',
        '"x"\n"1" 2.5\n"2" -1.25\n"3" NA\n"4" 1030\n"5" 7\n"6" 0.125\n',
        '"x"\n"1" 2,5\n"2" -1,25\n"3" NA\n"4" 1030\n"5" 7\n"6" 0,125\n',
        "2,5\r\n-1,25\r\n\r\n1030\r\n7\r\n0,125\r\n\r\n",
        "level\n2,5\n-1,25\n#N/A\n1.030,0\n7,0\n0,125",
        "2.5\r−1.25\r.\r1,030.0\r7\r.125\r",
        "Sales, 2024,\n,\nday,sum\nMon,$2.50\nTue,($1.25)\nWed,-\n"
        'Thu,"$1,030"\nFri,$7\nSat,$0.12\n,\n',
        "sep=;\nyear;rate\n;%\n1990;2,5 %\n1991;-1,25 %\n1992\n"
        "1993;1\u00a0030 %\n1994;7 %\n1995;0,1 %",
        "date,x\n20240101,2.5\n20240108,-1.25\n20240115,\n20240122,1030\n20240129,7\n20240205,.1\n",
        "| i | x |\n|--|--|\n| 1 | 2.5 |\n| 2 | -1.25 |\n| 3 | |\n"
        "| 4 | 1030 |\n| 5 | 7 |\n| 6 | 0 |",
        "  1    2.5\n  2  -1.25\n  3    nan\n  4   1030\n  5      7\n  6  0.125\n",
        "2.5, -1.25, NA, 1030, 7, 0.125\n",
        "2,5 -1,25 NA 1030 7 0,125",
        "2,5;-1,25;;1030;7;0,125",
        "[\n 2.5,\n -1.25,\n null,\n 1030,\n 7,\n 0.125\n]\n",
        'x,remark\n2.5,"a\nb"\n-1.25,\n,none\n1030,"3, or so"\n7,\n0.125,ok\n',
        'remark,x\n"a\nb",2.5\n,-1.25\nc,\nd,1030\ne,7\nf,0.125\n',
        'Report\n""\nx\n２．５\n1.25-\n""\n1030\n7\n0.125\n',
        "```csv\nStation 4, daily\nx\n2,5\n-1,25\nNA\n1030,0\n7,0\n0,125\n```\n",
        "2,5, -1,25, NA, 1030, 7, 0,125",
        'day "CO2, ppm"\nMo 2,5\nTu -1,25\nWe NA\nTh 1030,0\nFr 7,0\nSa 0,125\n',
        "i,x\n1,2.5\n2,-1.25\n3,\n4,1030\n5,7\n6,0.125\nTotal,1038.375\n",
        "3\n-inf\nnan\nInf\n1e999\n1e-999\n",
        "9007199254740993\n-1\nNA\n" + "9" * 5000 + "\n9007199254740994\n9007199254740992\n",
        "0.10000000000000000002\n0.1\nNA\n2\n1.0\n0.10000000000000000001\n",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_as_r_and_spreadsheets_save_it(read, text, encoding):
    assert read(text, encoding) == ranks(VALUES)


def test_the_temperatures():
    path = Path(__file__).with_name("temperatures.csv")
    notes = []
    series, column = read_series(path, Options(), notes.append)
    assert notes == ["Skipped 1 line of title or remarks, above the data."]
    assert column == (2, "temperature", 2) and series.levels[:2].tolist() == [19.5, 22.5]
    assert np.flatnonzero(~series.present).tolist() == [17, 41] and len(series.present) == 60


@pytest.mark.parametrize(
    ("text", "cause", "options", "values"),
    [
        ("a,b\n5,3\n2,8\n7,1\n", r"1 \('a'\), 2 \('b'\) all", {"column": "B"}, [3, 8, 1]),
        ("0,1\n5,3\n2,8\n7,1\n", "all hold numbers", {"column": 2}, [3, 8, 1]),
        ("5,3\n2,8\n7,1\n", "one number or two columns", {"decimal": ","}, [5.3, 2.8, 7.1]),
        ("5,3\n2,8\n7,1\n", "one number or two", {"column": 2}, [3, 8, 1]),
        ("Lake, daily\nMo 5,3\nTu 2,8\nWe 7,1\n", "one number or two", {"decimal": ","}, [5, 2, 7]),
        ("d;x\na;1.234\nb;987\nc;2\n", "thousands", {"decimal": ","}, [1234, 987, 2]),
        ("d;x\na;1,234\nb;987\nc;2\n", "thousands", {"decimal": ","}, [1.234, 987, 2]),
        ("0\n0.5\n-0.7\n0.2\n", "name that pandas", {"column": "0"}, [0.5, -0.7, 0.2]),
        ("0\n0.5\n-0.7\n0.2\n", "name that pandas", {"column": "1"}, [0, 0.5, -0.7, 0.2]),
        ("x\n4\nbad\n2\n", "Line 3 has 'bad'", {"missing": "bad"}, [4, None, 2]),
    ],
)
def test_a_doubt_is_named_and_an_option_settles_it(read, text, cause, options, values):
    with pytest.raises(InputError, match=cause):
        read(text)
    assert read(text, **options) == ranks(values)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "no number"),
        ("x\n1.5x\n2\n3\n4\n", "Line 2 has '1.5x'"),
        ("d;x\n2024-01-01;error\n2024-01-02;3\n2024-01-03;1\n", "Line 2 has 'error'"),
        ("x\nabout 1.5\n2\n3\n4\n", "Line 2 has 'about 1.5'"),
        ("x\n2\n#####\n3\n4\n", "Line 3 has '#####'"),
        ("x\n5\n1_0\n3\n", "Line 3"),
        ("d;x\na;1.5\nb;2,5\nc;3.5\n", "Line 3 has '2,5', but the decimal mark"),
        ("x\n5%\n0.2\n7%\n", "line 2 has %, and line 3 has none"),
        ("d,x\na,1.5\nb,2,5\nc,3\nd,1\n", "Line 3 does not have 2 cells"),
        ("a 5.5\nb 3.5\n7.5\nd 1.5\ne 2.5\n", "Line 3 does not have 2 cells"),
        ("day,x\n1,19 kg\n2,17 kg\n3,18 kg\n", "No column holds numbers"),
        ("d,x\na,4\nb,2\nSubtotal,6\nc,3\nd,1\n", "Line 4 is a total"),
        ('d,x\na,4\nb,"2\nc,3\nd,1\n', "quotation mark"),
        ('x,d\n4,a\n2,"b\n3,c\n1,d\n', "quotation mark"),
        ("PK\x03\x04\n1\n2\n", "save the sheet as CSV"),
    ],
)
def test_damage_is_refused(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


@pytest.mark.parametrize(
    ("text", "note", "values"),
    [
        ("d,x\na,4\nb,2\nc,3\nTotal,9\n\nSource: a survey\n", "'Total,9'", [4, 2, 3]),
        ("d,x\na,4\n\nb,2\n# moved\nc,3\n", "line 3, which is empty or a comment", [4, 2, 3]),
        ("x\n4\n-999\n3\n", "--missing -999", [4, -999, 3]),
        ("0\n5\n3\n", "first 0 is read as a value", [0, 5, 3]),
    ],
)
def test_nothing_is_skipped_or_guessed_in_silence(read, text, note, values):
    assert read(text) == ranks(values) and note in " ".join(read.notes)


def test_a_code_for_missing_is_a_number(read):
    assert read("x\n4\n-999.0\n3\n", missing="-999") == [1, None, 0] and not read.notes


def test_a_long_file_is_read_in_parts(read, monkeypatch):
    for name, size in ("_BLOCK", 7), ("_STRETCH", 16), ("_SAMPLE", 10):
        monkeypatch.setattr(columns, name, size)
    values = [2**60 + (i * 37) % 41 if i % 9 else None for i in range(1, 101)]
    text = "i,x\n" + "".join(f"{i},{value}\n" for i, value in enumerate(values))
    assert read(text) == ranks(values)
    with pytest.raises(InputError, match="Line 102 has '12a'"):
        read(text + "100,12a\n")


NEAR = st.integers(-3, 3).flatmap(
    lambda i: st.sampled_from(
        [i, i / 2, 2**53 + i, 10**400 + i, -(10**400), 1 + Fraction(i, 10**30), Decimal(i) / 10]
    )
)


@given(st.lists(NEAR | st.none() | st.floats(allow_nan=False)))
def test_the_order_of_any_numbers_is_kept(values):
    assert ranks_of(from_values(values)) == ranks(values)


@pytest.mark.parametrize(
    "values",
    [
        iter([5, float("nan"), 3]),
        np.array([5, np.nan, 3], np.float32),
        np.array([[5], [np.nan], [3]]),
        np.ma.array([2**62 + 1, 0, 2**62], mask=[0, 1, 0]),
        [np.uint64(2**64 - 1), Decimal("NaN"), np.uint64(2**64 - 2)],
        pd.Series([5, None, 3], index=[2, 1, 0]),
        pd.Series([2**62 + 1, None, 2**62], dtype="Int64"),
        pd.DataFrame({"x": pd.array([2**62 + 1, None, 2**62], dtype="Int64")}),
    ],
)
def test_the_containers_of_a_program(values):
    assert ranks_of(from_values(values)) == [1, None, 0]


@pytest.mark.parametrize(
    "values", [5, {1, 2}, {1: 2}, ["1", "2"], [1j], [[1, 2]], np.ones((3, 2)), pd.Series(DATES)]
)
def test_what_is_no_series_is_refused(values):
    with pytest.raises(InputError):
        from_values(values)
