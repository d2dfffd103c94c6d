"""The pieces of JSON that several kinds of claim write, in the shapes that the checker reads."""

from cwilf.checker import shapes
from cwilf.equations.functional import Functional
from cwilf.equations.holonomic import Ode
from cwilf.formulas.tree import Equation
from cwilf.formulas.writer import written


def equation_json(equation: Equation) -> shapes.EquationData:
    """The two sides, in SymPy's syntax."""
    return {"lhs": written(equation.lhs), "rhs": written(equation.rhs)}


def ode_json(ode: Ode) -> shapes.OdeData:
    """A differential equation without its initial values."""
    return {"coefficients": list(map(written, ode.coefficients)), "rhs": written(ode.rhs)}


def initial_value_problem_json(ode: Ode) -> shapes.InitialValueProblemData:
    """A differential equation with its initial values."""
    return {**ode_json(ode), "initial": list(map(written, ode.initial))}


def system_json(functional: Functional) -> shapes.SystemData:
    """A transfer system, whose states are named after the unknowns of its equations."""
    system, weight = functional.system, functional.weight
    return {
        "method": system.method,
        "states": [
            {
                "name": unknown.name,
                "gaps": list(unknown.gaps),
                "endings": [
                    {"entries": list(entries), "steps": steps, "marked": [r + 1 for r in ranks]}
                    for entries, steps, ranks in state.endings
                ],
            }
            for state, unknown in zip(system.states, functional.unknowns, strict=True)
        ],
        "seeds": [
            {"state": s.state, "gaps": list(s.gaps), "weight": written(weight(s.weight))}
            for s in system.seeds
        ],
        "transitions": [
            {"source": source, "target": target, "word": letters, "weight": written(weight(factor))}
            for source, target, letters, factor in system.transitions
        ],
    }
