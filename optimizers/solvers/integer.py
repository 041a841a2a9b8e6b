"""A model's integer optimum, by default on HiGHS."""

from collections.abc import Mapping
from math import inf
from time import monotonic
from typing import NamedTuple

import numpy as np

from sawtwin.optimizers.deadline import Deadline
from sawtwin.optimizers.solvers.choice import DEFAULT_SOLVER, SOLVERS
from sawtwin.optimizers.solvers.model import Model
from sawtwin.optimizers.solvers.process import ask_solver
from sawtwin.optimizers.solvers.process_main import Question
from sawtwin.scenarios.stored.tables import Floats

#: HiGHS looks at the clock only now and then, so it is told to stop early: by this share, and at most these seconds.
_MARGIN, _MOST_MARGIN = 0.05, 0.5


class IntegerSolution(NamedTuple):
    """`values` is None where no solution was found. `bound` holds for this model, and is infinite if it has none."""

    values: Floats | None
    objective: float
    bound: float


def solve_integer(
    model: Model,
    deadline: Deadline,
    *,
    start: Mapping[int, float] | None = None,
    nodes: int | None = None,
    gap: float = 0.0,
    seed: int = 0,
    solver: str = DEFAULT_SOLVER,
) -> IntegerSolution:
    """`start` is a solution to begin from; the solver completes the variables that it leaves out."""
    if not (seconds := deadline.remaining):
        return IntegerSolution(None, inf, -inf)
    question = Question(
        solver=SOLVERS[solver].kind,
        stop_at=monotonic() + seconds - min(_MARGIN * seconds, _MOST_MARGIN),
        costs=[float(cost / model.cost_unit) for cost in model.costs],
        lower=model.lower,
        upper=model.upper,
        is_integer=model.is_integer,
        row_lower=model.row_lower,
        row_upper=model.row_upper,
        entries=model.entries,
        start={int(variable): float(value) for variable, value in (start or {}).items()},
        nodes=nodes,
        gap=gap,
        seed=seed,
    )
    found, objective, bound = ask_solver(question, deadline)
    if not (SOLVERS[solver].knows_fractions or all(model.is_integer)):
        bound = -inf  # It has put the other variables on a grid, which may have cut off the optimum.
    values = None if found is None else np.where(model.is_integer, np.round(found), found)
    return IntegerSolution(values, objective * model.cost_unit, bound * model.cost_unit)
