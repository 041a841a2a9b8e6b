"""A shop between two events, as plain data."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal

import numpy as np
from pydantic import Field

from sawtwin.scenarios.files.documents import StoredScenario
from sawtwin.scenarios.stored.fields import Data
from sawtwin.scenarios.stored.orders import OrderLine
from sawtwin.scenarios.stored.plan import Assembly, Pattern, Plan, Run
from sawtwin.scenarios.stored.scenario import Scenario


def _absent_unless_set(default: object) -> Any:
    return Field(default, exclude_if=lambda value: value == default)


class OpenOrder(Data):
    """What is still to be delivered of one item. The lines of an order share its id. Periods count from 1."""

    id: str
    item: str
    quantity: int
    due: int
    customer: str = _absent_unless_set("")
    #: As the customer ordered it. An item's own demand has none.
    line: OrderLine | None = _absent_unless_set(None)
    #: Pieces in inventory that were cut by runs which name this order, and that no other order may have.
    reserved: int = _absent_unless_set(0)


class WorkDone(Data):
    """The sheets cut of a run, and the period in which the last of them was."""

    sheets: int
    period: int


class ShopState(Data):
    format: Literal[1] = 1
    scenario: StoredScenario
    period: int = 1
    inventory: dict[str, int]
    #: What is on hand of each limited stock.
    stock: dict[str, int]
    orders: tuple[OpenOrder, ...]
    work_done: dict[str, WorkDone] = Field(default_factory=dict)
    #: The saw time, summed over the saws, that this period has lost to work done and that is lost to breakdowns.
    seconds_worked: float = 0
    seconds_down: float = 0
    #: Assemblies of closed periods that still wait for parts.
    waiting: tuple[Assembly, ...] = ()
    late_units: int = 0
    #: The current plan, from period 1, finished runs included.
    plan: Plan | None = None
    #: The highest numbers given to a run and a pattern, so that no id is ever used twice.
    last_run: int = 0
    last_pattern: int = 0

    @property
    def patterns(self) -> dict[str, Pattern]:
        return {pattern.id: pattern for pattern in self.plan.patterns} if self.plan else {}

    def orders_in_turn(self) -> list[OpenOrder]:
        """In the order in which they get pieces. None keeps more reserved than it wants, or than there is."""
        free, orders = dict(self.inventory), []
        for order in sorted(self.orders, key=lambda order: (order.due, order.line is None)):
            reserved = min(order.reserved, order.quantity, free[order.item])
            free[order.item] -= reserved
            orders.append(order if reserved == order.reserved else order.model_copy(update={"reserved": reserved}))
        return orders

    def sheets_done(self, run: str) -> int:
        return self.work_done[run].sheets if run in self.work_done else 0

    def planned_runs(self) -> list[tuple[int, Run]]:
        periods = enumerate(self.plan.periods if self.plan else (), start=1)
        return [(number, run) for number, period in periods for run in period.runs]

    def unfinished_runs(self) -> list[tuple[int, Run]]:
        """Each with the period that it is planned in, and with the count that is left."""
        left = ((number, run, run.count - self.sheets_done(run.id)) for number, run in self.planned_runs())
        return [(number, run.model_copy(update={"count": count})) for number, run, count in left if count > 0]


def open_shop(scenario: Scenario) -> ShopState:
    """The shop at the start of period 1. An item's own demand becomes an order with the id `item@period`."""
    tables, orders = scenario.tables, []
    for due, number, column, quantity, line, _ in tables.ordered:
        if quantity and number is not None:
            order, name = scenario.orders[number], tables.item_ids[column]
            orders.append(
                OpenOrder(id=order.id, item=name, quantity=quantity, due=due + 1, customer=order.customer, line=line)
            )
    orders += [
        OpenOrder(
            id=order_id(item := tables.item_ids[column], row + 1),
            item=item,
            quantity=int(tables.own_demand[row, column]),
            due=row + 1,
        )
        for row, column in np.argwhere(tables.own_demand).tolist()
    ]
    arrived = zip(scenario.stock, tables.stock_arrived[0].tolist(), strict=True)
    return ShopState(
        scenario=scenario,
        inventory=dict(zip(tables.item_ids, tables.receipts[0].tolist(), strict=True)),
        stock={stock.id: int(count) for stock, count in arrived if stock.available is not None},
        orders=tuple(orders),
    )


def reserve(orders: Sequence[OpenOrder], named: Sequence[str], pieces: Mapping[str, int]) -> list[OpenOrder]:
    """The orders after a run's pieces, by part, have gone to those that it names, as far as they want them."""
    left, after = dict(pieces), list(orders)
    for name in named:
        for place, order in enumerate(after):
            if order.id == name and (taken := min(left.get(order.item, 0), order.quantity - order.reserved)) > 0:
                after[place] = order.model_copy(update={"reserved": order.reserved + taken})
                left[order.item] -= taken
    return after


def order_id(item: str, period: int) -> str:
    return f"{item}@{period}"
