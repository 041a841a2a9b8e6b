"""A model's integer optimum on HiGHS, through MathOpt."""

from collections.abc import Mapping
from datetime import timedelta
from math import inf
from typing import NamedTuple

import numpy as np

from sawtwin.optimizers.deadline import Deadline
from sawtwin.optimizers.solvers.model import Model
from sawtwin.scenarios.stored.tables import Floats


class IntegerSolution(NamedTuple):
    """`values` is None where no solution was found. `bound` holds for this model, and is infinite if it has none."""

    values: Floats | None
    objective: float
    bound: float

    @property
    def is_optimal(self) -> bool:
        return self.values is not None and self.objective - self.bound <= 1e-6 * abs(self.objective) + 1e-9


def solve_integer(
    model: Model,
    deadline: Deadline,
    *,
    start: Mapping[int, float] | None = None,
    nodes: int | None = None,
    gap: float = 0.0,
    seed: int = 0,
) -> IntegerSolution:
    """`start` is a solution to begin from; the solver completes the variables that it leaves out."""
    # Imported here because most small scenarios are solved without it, in the time that it takes to load.
    from ortools.math_opt import model_pb2
    from ortools.math_opt.python import mathopt

    if deadline.passed:
        return IntegerSolution(None, inf, -inf)
    proto = model_pb2.ModelProto()
    proto.variables.ids.extend(range(len(model.costs)))
    proto.variables.lower_bounds.extend(model.lower)
    proto.variables.upper_bounds.extend(model.upper)
    proto.variables.integers.extend(model.is_integer)
    proto.objective.linear_coefficients.ids.extend(range(len(model.costs)))
    proto.objective.linear_coefficients.values.extend(cost / model.cost_unit for cost in model.costs)
    proto.linear_constraints.ids.extend(range(len(model.row_lower)))
    proto.linear_constraints.lower_bounds.extend(model.row_lower)
    proto.linear_constraints.upper_bounds.extend(model.row_upper)
    matrix = proto.linear_constraint_matrix
    entries = sorted(entry for entry in model.entries if entry[2])
    for target, index in ((matrix.row_ids, 0), (matrix.column_ids, 1), (matrix.coefficients, 2)):
        target.extend(entry[index] for entry in entries)
    program = mathopt.Model.from_model_proto(proto)
    variables = list(program.variables())
    hints = [mathopt.SolutionHint({variables[index]: value for index, value in start.items()})] if start else []
    parameters = mathopt.SolveParameters(
        time_limit=timedelta(seconds=max(deadline.remaining, 0.01)),
        node_limit=nodes,
        relative_gap_tolerance=gap,
        absolute_gap_tolerance=1e-7,
        random_seed=seed % 2**31,
    )
    try:
        result = mathopt.solve(
            program,
            mathopt.SolverType.HIGHS,
            params=parameters,
            model_params=mathopt.ModelSolveParameters(solution_hints=hints),
        )
    except (RuntimeError, AttributeError):  # MathOpt raises either when HiGHS stops in a state that it cannot name.
        return IntegerSolution(None, inf, -inf)
    if result.termination.reason == mathopt.TerminationReason.INFEASIBLE:
        return IntegerSolution(None, inf, inf)
    bound = result.termination.objective_bounds.dual_bound * model.cost_unit
    if not result.has_primal_feasible_solution():
        return IntegerSolution(None, inf, bound)
    values = np.array(result.variable_values(variables))
    values = np.where(model.is_integer, values.round(), values)
    return IntegerSolution(values, result.objective_value() * model.cost_unit, bound)
