"""Seeded changes to one formula, word or number of a certificate."""

import copy
import re

ADDED = [
    "z**120",
    "z**121*(t - 1)",
    "t*z**5",
    "0",
    "z - z",
    "t*(1/t) - 1",
    "t*(z*(z + 1/t) + 1) - t*z**2 - z - t",
    "0*(1/(z - z))",
    "(t - 2)/(t - 2) - 1",
    "sqrt(t**2) - t",
    "exp(z**120) - 1",
    "sin(z**120)",
    "Integral(s**119, (s, 0, z))",
    "z**120*hyper((), (1,), z)",
]


def leaves(value, path=()):
    if isinstance(value, dict | list):
        for key, inner in value.items() if isinstance(value, dict) else enumerate(value):
            yield from leaves(inner, (*path, key))
    else:
        yield path, value


def changed(data, path, value):
    data = place = copy.deepcopy(data)
    for key in path[:-1]:
        place = place[key]
    place[path[-1]] = value
    return data


def mutated(value, draw):
    if isinstance(value, bool):
        return not value
    if not isinstance(value, str):
        return (
            draw.choice([0, 1, 2]) if value is None else draw.choice([value + 1, value - 1, None])
        )
    tokens = re.findall(r"\*\*|[0-9]+|[a-z][a-z0-9]*|.", value) or [""]
    place, way = draw.randrange(len(tokens)), draw.randrange(5)
    if way == 0:
        return f"{value} + {draw.choice(ADDED)}"
    if way == 1:
        return f"({value})*(1 + {draw.choice(ADDED)})"
    if way == 2:
        other = draw.randrange(len(tokens))
        tokens[place], tokens[other] = tokens[other], tokens[place]
    elif tokens[place].isdigit():
        tokens[place] = str(abs(int(tokens[place]) + draw.choice([-1, 1, 120])))
    else:
        groups = ["+-", "*/", "KOxNn", ["z", "t", "x1", "y", "1", "m"], ["exp", "sin", "cos"]]
        tokens[place] = draw.choice(next((g for g in groups if tokens[place] in g), [""]))
    return "".join(tokens)


def mutants(data, draw, count, keys=None):
    """Each top-level key is as likely as any other, and each leaf within it."""
    by_key = [
        own for key in data if key in (keys or data) and (own := list(leaves(data[key], (key,))))
    ]
    for _ in range(count):
        path, value = draw.choice(draw.choice(by_key))
        if (new := mutated(value, draw)) != value:
            yield path, changed(data, path, new)
