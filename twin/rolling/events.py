"""What can happen to a shop, and how each event changes its state."""

from collections import Counter
from collections.abc import Iterable
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

from sawtwin.scenarios.checking.ledger import assemble
from sawtwin.scenarios.errors import InputError, suggest
from sawtwin.scenarios.geometry.placements import layout_of
from sawtwin.scenarios.stored.fields import MAX_COUNT, MAX_PERIODS, Count, Data, Hours, Id, PositiveCount
from sawtwin.twin.floor.cycle import steps_of
from sawtwin.twin.rolling.state import OpenOrder, ShopState, WorkDone

PeriodNumber = Annotated[int, Field(strict=True, ge=1, le=MAX_PERIODS)]
#: Events are applied by the thousand, and check their own values, so they copy the state without validating it again.
Changes = dict[str, Any]


def _known(name: str, known: Iterable[str], noun: str) -> None:
    if name not in (choices := list(known)):
        raise InputError(f'there is no {noun} "{name}"; {suggest(name, choices)}')


def _added(amounts: dict[str, int], name: str, quantity: int) -> dict[str, int]:
    if amounts[name] + quantity > MAX_COUNT:
        raise InputError(f'"{name}" would pass the limit of {MAX_COUNT:,} on hand; check the quantity')
    return amounts | {name: amounts[name] + quantity}


class _Event(Data):
    id: Id | None = Field(None, description="The sender's own id. An event that is sent again under it counts once.")


class OrderAdded(_Event):
    type: Literal["order_added"] = "order_added"
    order: Id
    item: Id = Field(description="A part or a product.")
    quantity: PositiveCount
    due: PeriodNumber | None = Field(None, description="By default, the present period.")

    def changes(self, state: ShopState) -> Changes:
        _known(self.item, state.inventory, "part or product")
        if any(order.id == self.order for order in state.orders):
            raise InputError(f'order "{self.order}" is open already; change it, or choose another id')
        order = OpenOrder(id=self.order, item=self.item, quantity=self.quantity, due=self.due or state.period)
        return {"orders": (*state.orders, order)}


class OrderChanged(_Event):
    type: Literal["order_changed"] = "order_changed"
    order: Id
    quantity: Count | None = Field(None, description="What is still to be delivered.")
    due: PeriodNumber | None = None

    def changes(self, state: ShopState) -> Changes:
        _known(self.order, (order.id for order in state.orders), "open order")
        if not (new := self.model_dump(include={"quantity", "due"}, exclude_none=True)):
            raise InputError("it changes nothing; give a quantity or a due period")
        orders = (order.replace(**new) if order.id == self.order else order for order in state.orders)
        return {"orders": tuple(order for order in orders if order.quantity)}


class OrderCancelled(_Event):
    type: Literal["order_cancelled"] = "order_cancelled"
    order: Id

    def changes(self, state: ShopState) -> Changes:
        return OrderChanged(order=self.order, quantity=0).changes(state)


class RunFinished(_Event):
    type: Literal["run_finished"] = "run_finished"
    run: Id
    count: PositiveCount | None = Field(None, description="The sheets or bars cut. By default, all that were left.")

    def changes(self, state: ShopState) -> Changes:
        runs = {run.id: run for _, run in state.planned_runs()}
        _known(self.run, runs, "run")
        left = runs[self.run].count - state.sheets_done(self.run)
        sheets, pattern = self.count or left, state.patterns[runs[self.run].pattern]
        if not 0 < sheets <= left:
            raise InputError(f"run {self.run} has {left} left to cut; report no more than that")
        if sheets > state.stock.get(pattern.stock, sheets):
            raise InputError(
                f'{state.stock[pattern.stock]} of "{pattern.stock}" are on hand; report stock_received first'
            )
        inventory, scenario = state.inventory, state.scenario
        for part, pieces in Counter(placement.part for placement in pattern.placements).items():
            inventory = _added(inventory, part, pieces * sheets)
        cycles = -(-sheets // scenario.book_sizes[scenario.stock_index[pattern.stock]])
        seconds = cycles * sum(step.seconds for step in steps_of(scenario, layout_of(scenario, pattern)))
        return {
            "inventory": inventory,
            "stock": _added(state.stock, pattern.stock, -sheets) if pattern.stock in state.stock else state.stock,
            "work_done": state.work_done
            | {self.run: WorkDone(sheets=state.sheets_done(self.run) + sheets, period=state.period)},
            "seconds_worked": state.seconds_worked + seconds + scenario.saw.pattern_change_time,
        }


class PiecesRejected(_Event):
    type: Literal["pieces_rejected"] = "pieces_rejected"
    part: Id
    quantity: PositiveCount

    def changes(self, state: ShopState) -> Changes:
        _known(self.part, state.scenario.part_index, "part")
        if self.quantity > (held := state.inventory[self.part]):
            raise InputError(
                f'{held} of "{self.part}" are in inventory, not {self.quantity}; report their run as finished first'
            )
        return {"inventory": _added(state.inventory, self.part, -self.quantity)}


class StockReceived(_Event):
    """Stock beyond the scenario's own arrivals, which come in by themselves as their periods begin."""

    type: Literal["stock_received"] = "stock_received"
    stock: Id
    quantity: PositiveCount

    def changes(self, state: ShopState) -> Changes:
        _known(self.stock, state.scenario.stock_index, "stock")
        if self.stock not in state.stock:
            raise InputError(
                f'stock "{self.stock}" is unlimited, so it is not counted; give it `available` in the scenario'
            )
        return {"stock": _added(state.stock, self.stock, self.quantity)}


class SawDown(_Event):
    """One saw is out of work for so many working hours, which may reach into later periods."""

    type: Literal["saw_down"] = "saw_down"
    hours: Hours

    def changes(self, state: ShopState) -> Changes:
        return {"seconds_down": state.seconds_down + 3600 * self.hours}


class PeriodClosed(_Event):
    """The plan's products are assembled, orders that are due leave, and the next period's stock arrives."""

    type: Literal["period_closed"] = "period_closed"

    def changes(self, state: ShopState) -> Changes:
        scenario, tables, now = state.scenario, state.scenario.tables, state.period
        if now >= MAX_PERIODS:
            raise InputError(f"a shop has at most {MAX_PERIODS:,} periods; open a new one")
        held = np.array([state.inventory[item] for item in tables.item_ids])
        planned = state.plan.periods[now - 1].products if state.plan and now <= len(state.plan.periods) else ()
        _, waiting = assemble(scenario, held, [*state.waiting, *planned])
        inventory, orders = dict(zip(tables.item_ids, held.tolist(), strict=True)), []
        for order in sorted(state.orders, key=lambda order: order.due):
            delivered = min(order.quantity, inventory[order.item]) if order.due <= now else 0
            inventory[order.item] -= delivered
            if delivered < order.quantity:
                orders.append(order.model_copy(update={"quantity": order.quantity - delivered}))
        stock = dict(state.stock)
        if now < scenario.periods:
            inventory = {
                item: inventory[item] + int(n) for item, n in zip(tables.item_ids, tables.receipts[now], strict=True)
            }
            for name in stock:
                stock[name] += int(np.diff(tables.stock_arrived[now - 1 : now + 1, scenario.stock_index[name]])[0])
        return {
            "period": now + 1,
            "inventory": inventory,
            "stock": stock,
            "orders": tuple(orders),
            "waiting": tuple(waiting),
            "late_units": state.late_units + sum(order.quantity for order in orders if order.due <= now),
            "seconds_worked": 0.0,
            "seconds_down": max(
                0.0,
                state.seconds_down - max(0.0, scenario.seconds_in(now - 1) - state.seconds_worked / scenario.shop.saws),
            ),
        }


ShopEvent = Annotated[
    OrderAdded | OrderChanged | OrderCancelled | RunFinished | PiecesRejected | StockReceived | SawDown | PeriodClosed,
    Field(discriminator="type"),
]


def after(state: ShopState, events: Iterable[ShopEvent]) -> ShopState:
    """The state after all the events. If one cannot apply, InputError says which, and none has."""
    for number, event in enumerate(events, start=1):
        try:
            state = state.model_copy(update=event.changes(state))
        except InputError as error:
            name = f'"{event.id}"' if event.id else number
            raise InputError(f"event {name} ({event.type}): {error}") from None
    return state
