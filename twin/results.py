"""What every result offers to the terminal, the report and the service: a sentence, a table, charts and JSON."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

from sawtwin.scenarios.stored.plan import Plan
from sawtwin.scenarios.stored.scenario import Scenario
from sawtwin.twin.floor.log import EventLog
from sawtwin.twin.measures.measures import Measures
from sawtwin.twin.measures.statistics import Estimate, Replications
from sawtwin.twin.wording.assumptions import assumptions_of


@dataclass(frozen=True, repr=False)
class Measured:
    """A plan that has been on the floor. `log` and `measures` are those of the first replication."""

    scenario: Scenario
    plan: Plan
    log: EventLog
    measures: Measures
    replications: Replications
    #: The number that people give its first period. A shop's outlook begins later than 1.
    first_period: int = 1


class Table(NamedTuple):
    """Text, ready to show. The first `labels` columns are names, and the others figures."""

    columns: Sequence[str]
    rows: Sequence[Sequence[str]]
    best_row: int | None = None
    labels: int = 1
    #: The rows that need attention.
    alerts: frozenset[int] = frozenset()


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
    #: The points of one place stand next to each other, so that equal ones do not hide each other.
    side_by_side: bool = False


Chart = Bars | Curves


class Result(ABC):
    scenario: Scenario
    heading: ClassVar[str]

    @property
    @abstractmethod
    def verdict(self) -> str:
        """The finding, in a plain sentence or two."""

    @property
    def assumptions(self) -> str:
        """The kerf, trim and saw that it rests on."""
        return assumptions_of(self.scenario)

    @property
    def notes(self) -> list[str]:
        return []

    @abstractmethod
    def table(self) -> Table: ...

    @abstractmethod
    def to_json(self) -> dict[str, Any]: ...

    def details(self) -> dict[str, Table]:
        """Further tables, by title: the orders and the materials."""
        return {}

    def charts(self) -> list[Chart]:
        return []

    def replays(self) -> Mapping[str, Measured]:
        """The replays that the report shows in detail, by name."""
        return {}

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self.verdict}>"


def amount(cost: float, currency: str = "") -> str:
    figure = f"{cost:,.2f}" if abs(cost) >= 0.1 or not cost else f"{cost:.2g}"
    return f"{figure} {currency}" if currency else figure


def show_cost(cost: Estimate, currency: str = "") -> str:
    return f"{amount(cost.mean)} ± {amount(cost.margin, currency)}" if cost.margin else amount(cost.mean, currency)


def in_currency(title: str, currency: str) -> str:
    return f"{title} ({currency})" if currency else title
