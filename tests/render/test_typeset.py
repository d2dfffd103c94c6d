import re
import subprocess

import pytest
from helpers import every, needs

import cwilf
from cwilf.formulas.reader import read
from cwilf.render import pdf, typeset
from cwilf.render.document import Display, Document, Heading, Paragraph, Table

pytestmark = [needs("pdflatex"), needs("pdftotext")]


def text_of(result, tmp_path):
    """What stands within the page, without the numbers of the pages."""
    if isinstance(result, Document):
        (tmp_path / "a.pdf").write_bytes(pdf.compiled(result))
    else:
        result.save(tmp_path / "a.pdf")
    page = ["-x", "0", "-y", "0", "-W", "595", "-H", "785"]
    command = ["pdftotext", "-layout", *page, tmp_path / "a.pdf", "-"]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


def test_every_number_of_a_long_triangle_can_be_read_back(tmp_path):
    result = cwilf.distribution("132", n=110)
    body = re.sub(r"\bn +row\b", "", text_of(result, tmp_path).partition("occurrences.")[2])
    found = re.findall("[0-9]+", re.sub(r"\\\s+", "", body))
    assert found == [str(number) for n, row in enumerate(result.rows) for number in (n, *row)]


def test_a_term_longer_than_a_page_can_be_read_back(tmp_path):
    table = Table(("$n$", "$a(n)$"), [("0", str(7**5000)), ("1", str(7**5001))])
    body = re.sub(r"\bn +a\(n\)", "", text_of(Document("", [table]), tmp_path))
    assert re.sub(r"\\\s+", "", body).split() == ["0", str(7**5000), "1", str(7**5001)]


def test_a_wide_table_is_cut_so_that_each_header_stands_apart(tmp_path):
    result = cwilf.distribution(every(4), n=5, joint=True)
    lines = text_of(result, tmp_path).splitlines()
    headers = {name for line in lines if line.split()[:2] == ["row", "n"] for name in line.split()}
    assert headers == {"row", "n", *every(4), "count"}


def test_an_indexed_unknown_may_have_a_partial_derivative(tmp_path):
    result = cwilf.equation("4312 231")
    assert "(g_{1})_{x_{2}}" in result.render("latex") and "<msub>" in result.render("html")
    assert "g1" in text_of(result, tmp_path)


def test_what_would_fall_off_the_page_is_refused():
    formula = read(f"z**({' + '.join('z' * 99)})")
    with pytest.raises(cwilf.InputError, match="would not fit"):
        pdf.compiled(Document("", [Display(formula)]))


def test_a_book_has_a_table_of_contents(tmp_path):
    pages = text_of(cwilf.book(3, n=10), tmp_path).split("\f")
    title, page = re.search(r"(Class 2: 132)[ .]+(\d+)", pages[0].partition("Contents")[2]).groups()
    assert pages[int(page) - 1].strip().startswith(title)


def test_only_the_worded_digits_of_a_theorem_are_set_upright():
    statement = [Paragraph("For 132 and $n > 2$,", "Theorem."), Paragraph("and for 1,10,2.")]
    source = typeset.source(Document("", [*statement, Heading("Proof"), Paragraph("By 231.")]))
    assert r"For \textup{132} and $n > 2$," in source and r"\textup{1,10,2}." in source
    assert "By 231." in source
