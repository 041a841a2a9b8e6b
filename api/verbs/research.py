"""Verbs for looking inside the planner: single patterns, sequencing, the methods, and the thesis's experiments."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from sawtwin.api.verbs.files import ScenarioLike, load
from sawtwin.optimizers.deadline import Deadline
from sawtwin.optimizers.methods import METHODS, Method
from sawtwin.optimizers.papers.experiments import EXPERIMENTS, Experiment
from sawtwin.optimizers.patterns.single import BestPatterns, best_patterns
from sawtwin.optimizers.search.options import DEFAULT_TIME_LIMIT, Options
from sawtwin.optimizers.sequencing.stacks import Sequenced
from sawtwin.optimizers.sequencing.stacks import sequence as sequence_patterns
from sawtwin.scenarios.errors import InputError, suggest
from sawtwin.scenarios.files.matrices import parts_by_pattern, read_matrix
from sawtwin.scenarios.stored.scenario import Scenario
from sawtwin.twin.results import Chart, Curves, Point, Result, Table


def pattern(
    scenario: ScenarioLike,
    *,
    generator: str | None = None,
    k: int = 1,
    max_part_types: int | None = None,
    time_limit: float = DEFAULT_TIME_LIMIT,
) -> BestPatterns:
    """The most valuable single pattern or, for bars, the `k` most valuable."""
    if k < 1 or (max_part_types is not None and max_part_types < 1):
        raise InputError(f"k = {k}, max_part_types = {max_part_types}: give whole numbers from 1")
    return best_patterns(
        load(scenario), generator, k, max_part_types, Deadline(Options(time_limit=time_limit).time_limit)
    )


def sequence(matrix: Sequence[Sequence[int]] | str | Path, *, time_limit: float = DEFAULT_TIME_LIMIT) -> Sequenced:
    """Orders patterns for the fewest open stacks. `matrix` has a 0/1 row for each pattern, or is a file of them."""
    deadline = Deadline(Options(time_limit=time_limit).time_limit)
    rows = read_matrix(Path(matrix)) if isinstance(matrix, str | Path) else matrix
    return sequence_patterns(parts_by_pattern(rows), deadline)


def methods() -> dict[str, Method]:
    """Every planning method, with what it supports."""
    return dict(METHODS)


@dataclass(frozen=True, repr=False)
class ExperimentResult(Result):
    scenario: Scenario
    experiment: Experiment
    rows: list[tuple[float, ...]]

    heading = "An experiment of Katsurayama (2001), run again"

    @property
    def verdict(self) -> str:
        return self.experiment.summary

    def table(self) -> Table:
        rows = [[f"{value:.4f}" if value < 1 else f"{value:.3f}" for value in row] for row in self.rows]
        return Table(self.experiment.columns, rows, labels=0)

    def charts(self) -> list[Chart]:
        columns, inputs = self.experiment.columns, 1 + (self.experiment.columns[1] == "σ")
        places: list[float | str] = [row[0] if inputs == 1 else f"{row[0]:g}, {row[1]:g}" for row in self.rows]
        series = {
            columns[index]: [Point(x, row[index]) for x, row in zip(places, self.rows, strict=True)]
            for index in self.experiment.compared
        }
        return [Curves("Cost of the linear relaxation", ", ".join(columns[:inputs]), "Cost, in sheets", series)]

    def to_json(self) -> dict[str, Any]:
        return {"format": 1, "rows": [dict(zip(self.experiment.columns, row, strict=True)) for row in self.rows]}


def experiment(name: str) -> ExperimentResult:
    """Runs one of the thesis's experiments on the furniture order."""
    if name not in EXPERIMENTS:
        raise InputError(f'there is no experiment "{name}"; {suggest(name, EXPERIMENTS)}')
    scenario = load("furniture", {"costs": {}})
    return ExperimentResult(scenario, EXPERIMENTS[name], list(EXPERIMENTS[name].rows(scenario)))
