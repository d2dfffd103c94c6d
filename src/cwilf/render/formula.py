"""Read a formula in SymPy's syntax into a tree. Nothing is evaluated, and depth is limited."""

import re
from typing import NamedTuple

from cwilf.errors import InputError, LimitError, excerpt

DEPTH = 40
RELATIONS = ("<=", ">=", "!=", "->", "=", "<", ">", "~")
_TOKEN = re.compile(r"\*\*|->|[<>!]=|\.\.\.|[0-9]+(?:\.[0-9]+)?|[A-Za-z][A-Za-z0-9_]*'*|\S")


class Node(NamedTuple):
    """Its kind is number, name, call, index, applied, tuple, power, sum, product or relation."""

    kind: str
    text: str = ""
    parts: tuple["Node", ...] = ()
    signs: tuple[str, ...] = ()  # the operator before each part of a sum, product or relation


def read(text: str) -> Node:
    tokens = ["", *reversed(_TOKEN.findall(text))]

    def take(*expected: str) -> str:
        return tokens.pop() if tokens[-1] in expected else ""

    def chain(level: int, depth: int) -> Node:
        if level == 3:
            return power(depth + 1)
        kind, signs, first = (
            ("relation", RELATIONS, ""),
            ("sum", ("+", "-"), "+"),
            ("product", ("*", "/"), "*"),
        )[level]
        before = [take("-") or first if kind == "sum" else first]
        parts = [chain(level + 1, depth)]
        while sign := take(*signs):
            before.append(sign)
            parts.append(chain(level + 1, depth))
        return parts[0] if before == [first] else Node(kind, "", tuple(parts), tuple(before))

    def power(depth: int) -> Node:
        if depth > DEPTH:
            raise LimitError(f"A formula nests more than {DEPTH} deep.")
        base = atom(depth)
        return Node("power", "", (base, power(depth + 1))) if take("**") else base

    def listed(closer: str, depth: int) -> tuple[tuple[Node, ...], bool]:
        items, comma = [], True
        while comma and tokens[-1] != closer:
            items.append(chain(0, depth))
            comma = bool(take(","))
        if not take(closer):
            raise InputError(f"{excerpt(text)} is no formula.")
        return tuple(items), comma

    def atom(depth: int) -> Node:
        if take("("):
            items, comma = listed(")", depth)
            return items[0] if len(items) == 1 and not comma else Node("tuple", "", items)
        if not re.match(r"[A-Za-z0-9]|\.\.\.", tokens[-1]):
            raise InputError(f"{excerpt(text)} is no formula.")
        word = tokens.pop()
        if word[0].isdigit():
            return Node("number", word)
        if opener := take("(", "["):
            items, _ = listed(")" if opener == "(" else "]", depth)
            node = Node("call" if opener == "(" else "index", word, items)
            if opener == "[" and take("("):
                return Node("applied", "", (node, Node("tuple", "", listed(")", depth)[0])))
            return node
        return Node("name", word)

    tree = chain(0, 0)
    if len(tokens) > 1:
        raise InputError(f"{excerpt(text)} is no formula.")
    return tree


def names(node: Node) -> set[str]:
    """The variables and functions in a formula."""
    own = {node.text} if node.kind in ("name", "call", "index") else set()
    return own.union(*map(names, node.parts))


def needs_brackets(part: Node, whole: Node) -> bool:
    order = ("relation", "sum", "product", "power")
    return part.kind in order and order.index(part.kind) <= order.index(whole.kind)
