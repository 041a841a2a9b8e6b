"""What every result offers to the terminal, the report and the service: a sentence, a table, charts and JSON."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple

from sawtwin.scenarios.stored.scenario import Scenario

if TYPE_CHECKING:
    from sawtwin.twin.replay import Replay


class Table(NamedTuple):
    """Text, ready to show. The first `labels` columns are names, and the others figures."""

    columns: Sequence[str]
    rows: Sequence[Sequence[str]]
    best_row: int | None = None
    labels: int = 1


class Bars(NamedTuple):
    """Stacked bars, one for each name."""

    title: str
    axis: str
    names: Sequence[str]
    series: dict[str, list[float]]


class Point(NamedTuple):
    x: float | str
    y: float
    #: Half the width of the 95 % confidence interval.
    margin: float | None = None
    label: str = ""


class Curves(NamedTuple):
    title: str
    x_axis: str
    y_axis: str
    series: dict[str, list[Point]]
    joined: bool = True


Chart = Bars | Curves


class Result(ABC):
    scenario: Scenario
    heading: ClassVar[str]

    @property
    @abstractmethod
    def verdict(self) -> str:
        """The finding, in a plain sentence or two."""

    @property
    def notes(self) -> list[str]:
        return []

    @abstractmethod
    def table(self) -> Table: ...

    @abstractmethod
    def to_json(self) -> dict[str, Any]: ...

    def charts(self) -> list[Chart]:
        return []

    def replays(self) -> "dict[str, Replay]":
        """The replays that the report shows in detail, by name."""
        return {}

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self.verdict}>"


def amount(cost: float) -> str:
    return f"{cost:,.2f}" if abs(cost) >= 0.1 or not cost else f"{cost:.2g}"
