"""Run the examples of the manual. In their output, ... stands for any text."""

import doctest
import re
import shlex
import shutil
from pathlib import Path

import pytest

import cwilf
from cwilf import limits

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted((ROOT / "docs").glob("*.md"))]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_and_links(page, command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text, names = page.read_text("utf-8"), {}
    for target in re.findall(r"\]\((?!http)([^)#]+)", text):
        assert (page.parent / target).exists()
    for language, block in re.findall(r"```(console|pycon)\n(.*?)```", text, re.DOTALL):
        if language == "pycon":
            test = doctest.DocTestParser().get_doctest(block, names, page.name, None, 0)
            assert not doctest.DocTestRunner(optionflags=FLAGS).run(test, clear_globs=False).failed
            names = test.globs
            continue
        for example in re.split(r"^\$ ", block, flags=re.MULTILINE)[1:]:
            line, _, expected = example.partition("\n")
            program, *arguments = shlex.split(line, comments=True)
            if ".pdf" in line and not shutil.which("pdflatex"):
                continue
            code, output, message = command(*arguments)
            assert program == "cwilf" and bool(code) == expected.startswith("cwilf:")
            assert doctest.OutputChecker().check_output(expected, message + output, FLAGS), (
                line + "\n" + message + output
            )


def test_the_reference_states_each_limit():
    text = (ROOT / "docs/reference.md").read_text("utf-8").partition("## Limits")[2]
    for name, value in vars(limits).items():
        if name.isupper():
            assert f"| {value:,}" in text or f"| {value >> 20} MiB" in text, name


def test_the_picture_of_the_readme_is_what_cwilf_draws():
    picture = (ROOT / "docs/sample.svg").read_text("utf-8").strip()
    assert picture in cwilf.sample("123 132", n=600, seed=1).render("html")


def test_each_recipe_of_the_tutorial_runs(command):
    recipes = re.findall(
        r"\| `((?:count|distribution) .*)` \|", (ROOT / "docs/tutorial.md").read_text("utf-8")
    )
    assert len(recipes) >= 10 and not any(command(*shlex.split(r), "-n", 8)[0] for r in recipes)
