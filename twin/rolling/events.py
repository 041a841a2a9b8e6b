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
from sawtwin.scenarios.stored.orders import OrderLine
from sawtwin.twin.floor.cycle import seconds_a_cycle
from sawtwin.twin.rolling.state import OpenOrder, ShopState, WorkDone, reserve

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
        scenario, due = state.scenario, self.due or state.period
        goes_by_orders = scenario.orders or scenario.shop.stack_by == "order" or scenario.costs.late_order is not None
        line = OrderLine(item=self.item, quantity=self.quantity) if goes_by_orders else None
        order = OpenOrder(id=self.order, item=self.item, quantity=self.quantity, due=due, line=line)
        return {"orders": (*state.orders, order)}


class OrderChanged(_Event):
    type: Literal["order_changed"] = "order_changed"
    order: Id
    quantity: Count | None = Field(None, description="What is still to be delivered.")
    due: PeriodNumber | None = None
    item: Id | None = Field(
        None, description="What `quantity` counts, where the order has several.", exclude_if=lambda item: item is None
    )

    def changes(self, state: ShopState) -> Changes:
        _known(self.order, (order.id for order in state.orders), "open order")
        if self.quantity is None and self.due is None:
            raise InputError("it changes nothing; give a quantity or a due period")
        orders = list(state.orders)
        places = [place for place, order in enumerate(orders) if order.id == self.order]
        quantities = self._quantities([orders[place] for place in places])
        for place, quantity in zip(places, quantities, strict=True):
            orders[place] = orders[place].model_copy(
                update={"quantity": quantity, "due": self.due or orders[place].due}
            )
        return {"orders": tuple(order for order in orders if order.quantity)}

    def _quantities(self, lines: list[OpenOrder]) -> list[int]:
        """Where several lines have the item, the last ones shrink first, and the very last grows."""
        items, quantities = list(dict.fromkeys(line.item for line in lines)), [line.quantity for line in lines]
        if self.item and self.item not in items:
            raise InputError(f'order "{self.order}" has no open line for "{self.item}"; {suggest(self.item, items)}')
        if self.quantity and not self.item and len(items) > 1:
            raise InputError(
                f'order "{self.order}" has {len(items)} items; say which with `item`, such as "{items[0]}"'
            )
        if (left := self.quantity) is not None:
            meant = [place for place, line in enumerate(lines) if self.item in (None, line.item)]
            for place in meant:
                quantities[place] = left if place == meant[-1] else min(left, quantities[place])
                left -= quantities[place]
        return quantities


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
        cut = {part: each * sheets for part, each in Counter(piece.part for piece in pattern.placements).items()}
        for part, pieces in cut.items():
            inventory = _added(inventory, part, pieces)
        named = runs[self.run].orders
        cycles = -(-sheets // scenario.book_sizes[scenario.stock_index[pattern.stock]])
        seconds = cycles * seconds_a_cycle(scenario, layout_of(scenario, pattern))
        return {
            "inventory": inventory,
            "orders": tuple(reserve(state.orders_in_turn(), named, cut)) if named else state.orders,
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
        assembled = dict(zip(tables.item_ids, held.tolist(), strict=True))
        inventory, orders = _deliver(state.model_copy(update={"inventory": assembled}))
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


def _deliver(state: ShopState) -> tuple[dict[str, int], list[OpenOrder]]:
    """The inventory and the open orders, once what is due has left."""
    inventory, in_turn, orders = dict(state.inventory), state.orders_in_turn(), []
    free = dict(inventory)
    for order in in_turn:
        free[order.item] -= order.reserved
    for order in in_turn:
        if order.due > state.period:
            orders.append(order)
            continue
        delivered = min(order.quantity, order.reserved + free[order.item])
        free[order.item] -= delivered - order.reserved
        inventory[order.item] -= delivered
        if delivered < order.quantity:
            orders.append(order.model_copy(update={"quantity": order.quantity - delivered, "reserved": 0}))
    return inventory, orders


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
