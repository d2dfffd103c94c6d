"""The members of a family, and its first parameters, with none of cwilf's code."""

from itertools import product

import sympy


def member(family, values):
    """The entries, or None where a run would have a negative length."""
    entries = []
    for item in family.split(","):
        first, last = (sympy.sympify(end) for end in (item.split("..") * 2)[:2])
        step = 1 if (last - first).subs({"k": 10**4, "m": 10**8}) >= 0 else -1
        first, last = int(first.subs(values)), int(last.subs(values))
        if (last - first) * step < -1:
            return None
        entries += range(first, last + step, step)
    return tuple(entries)


def points(data, size):
    """The values that meet the conditions of a certificate, from the least: `size` of them."""
    if "parameter" in data:
        return [{"m": data["parameter"]["from"] + i} for i in range(size)]
    met = sympy.lambdify(sympy.symbols("k m"), list(map(sympy.sympify, data["conditions"])))
    pairs = sorted((m, k) for k, m in product(range(-3, 20), repeat=2) if all(met(k, m)))
    return [{"k": k, "m": m} for m, k in pairs[:size]]
