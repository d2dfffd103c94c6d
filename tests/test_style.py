import ast
import re
from pathlib import Path

SOURCES = {p: p.read_text("utf-8") for p in (Path(__file__).parent.parent / "src").rglob("*.py")}


def lines_of_code(function):
    """Its lines without its docstring, which may be as long as teaching needs."""
    first = function.body[0]
    docstring = first.end_lineno - first.lineno + 1 if ast.get_docstring(function) else 0
    return function.end_lineno - function.lineno + 1 - docstring


def test_no_function_is_longer_than_60_lines():
    nodes = [node for text in SOURCES.values() for node in ast.walk(ast.parse(text))]
    functions = [node for node in nodes if isinstance(node, ast.FunctionDef)]
    assert [f.name for f in functions if lines_of_code(f) > 60] == []


def test_any_stays_at_the_edge_of_untyped_libraries():
    lines = [line for text in SOURCES.values() for line in text.splitlines()]
    assert len([line for line in lines if re.search(r"\bAny\b", line)]) <= 60
