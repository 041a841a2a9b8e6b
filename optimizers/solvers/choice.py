"""The integer solvers that come with OR-Tools."""

from typing import NamedTuple


class Solver(NamedTuple):
    #: As MathOpt names it.
    kind: str
    knows_fractions: bool = True


SOLVERS = {"highs": Solver("HIGHS"), "scip": Solver("GSCIP"), "cp-sat": Solver("CP_SAT", knows_fractions=False)}
DEFAULT_SOLVER = "highs"
