"""What an experiment is: tasks of some size, and the tables and conclusions that are drawn from them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from sawtwin.scenarios.stored.scenario import Scenario
from sawtwin.twin.results import Chart

#: Labels and figures by name. A figure that is not known is None, or absent.
Row = dict[str, Any]


class Size(NamedTuple):
    classes: tuple[str, ...]
    time_limit: float
    instances: int = 1
    seed: int = 0
    gap: float = 0.0
    solver: str | None = None

    @property
    def seeds(self) -> range:
        return range(self.seed, self.seed + self.instances)


class Task(NamedTuple):
    """It may run in another process. Its labels and its figures together are a trial."""

    labels: Row
    run: Callable[[], Row]


class Column(NamedTuple):
    name: str
    #: None for text.
    decimals: int | None = 2
    #: Where a table's title or the neighbouring column says the rest of the name.
    heading: str = ""

    def show(self, row: Row) -> str:
        if (value := row.get(self.name)) is None:
            return "–"
        return str(value) if self.decimals is None else f"{value:z,.{self.decimals}f}"


def published_name(name: str) -> str:
    return f"{name}, published"


def beside_the_paper(name: str, decimals: int = 2, heading: str = "") -> tuple[Column, Column]:
    return Column(name, decimals, heading), Column(published_name(name), decimals, "Paper")


class View(NamedTuple):
    """Some of the columns and rows, as all of them would fit no screen."""

    title: str
    columns: Sequence[Column]
    shows: Callable[[Row], bool] = lambda _: True


class Conclusion(NamedTuple):
    claim: str
    #: None where this run has no figures to judge it by.
    reproduced: bool | None = None
    evidence: str = "this run has no figures for it"

    def __str__(self) -> str:
        mark = {True: "Reproduced", False: "Not reproduced", None: "Not tested"}[self.reproduced]
        return f"{mark}: {self.claim} ({self.evidence})."


@dataclass(frozen=True, kw_only=True)
class Experiment:
    summary: str
    #: Every class, and those that are run unless others are asked for.
    classes: tuple[str, ...]
    default: Size
    #: The parts of `Size` that mean something here.
    options: tuple[str, ...] = Size._fields
    #: The scenario, or one like those, that the figures are of.
    scenario: Callable[[Size], Scenario]
    tasks: Callable[[Size], list[Task]]
    #: What a task takes, where it does not run up to the time limit.
    seconds_a_task: float | None = None
    #: From the trials to the rows of the tables.
    tabulate: Callable[[list[Row]], list[Row]] = list
    conclude: Callable[[list[Row]], list[Conclusion]]
    #: The first is the main table.
    views: Sequence[View]
    #: From the rows.
    charts: Callable[[list[Row]], list[Chart]]
    notes: tuple[str, ...] = ()

    @property
    def columns(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(column.name for view in self.views for column in view.columns))
