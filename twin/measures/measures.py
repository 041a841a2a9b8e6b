"""What a replay measured. Everything here is read from the event log."""

from collections import Counter, defaultdict

import numpy as np

from sawtwin.scenarios.stored.fields import Data
from sawtwin.scenarios.stored.scenario import Scenario
from sawtwin.twin.floor.log import CUTS, MOVES, TIMED, WORK, Event, EventLog, Role
from sawtwin.twin.measures.materials import MaterialMeasures, measure_materials, tidy
from sawtwin.twin.measures.orders import OrderMeasures, measure_orders
from sawtwin.twin.measures.resources import pieces_on_tables, share_of_time
from sawtwin.twin.measures.totals import Totals


class PeriodMeasures(Data):
    """The saw's figures are for the runs planned in the period; the others hold at its end."""

    stock_used: int
    saw_seconds: float
    peak_open_stacks: int
    end_seconds: float
    inventory: dict[str, int]
    product_inventory: dict[str, int]
    late: dict[str, int]
    late_orders: int = 0


class Measures(Data):
    format: int = 1
    stock_used: int
    stock_by_id: dict[str, int]
    waste_percent: float
    cycles: int
    cuts: int
    saw_seconds: float
    wait_seconds: float
    down_seconds: float
    makespan_seconds: float
    peak_open_stacks: int
    stack_moves: int
    breakdowns: int
    rejected_pieces: int
    #: Pieces and products in stock at the periods' ends, summed over the periods. `late_units` is counted likewise.
    inventory_units: int
    late_units: int
    material_cost: float
    saw_cost: float
    setup_cost: float
    holding_cost: float
    late_cost: float
    total_cost: float
    periods: tuple[PeriodMeasures, ...]
    late_orders: int = 0
    offcut_credit: float = 0
    #: The waste without the offcuts that are kept. Like `cut_length`, it is None in what release 0.1 stored.
    net_waste_percent: float | None = None
    #: In metres, with a book's cuts counted once.
    cut_length: float | None = None
    materials: tuple[MaterialMeasures, ...] = ()
    orders: tuple[OrderMeasures, ...] = ()
    #: The stacks that left at their height with more to come. Each is one of the `stack_moves`.
    full_stacks: int = 0
    #: The part of `wait_seconds` for which saws stood because of the line behind them.
    blocked_seconds: float = 0
    #: On any one saw's table.
    peak_waiting_pieces: int = 0
    #: Stack moves included.
    operator_seconds: float = 0
    recut_saw_seconds: float = 0
    #: Shares of the makespan, from 0 to 1. A saw is in use unless it is blocked or has no work. None in older files.
    saw_use: float | None = None
    operator_use: float = 0
    recut_saw_use: float = 0


def measure(scenario: Scenario, log: EventLog) -> Measures:
    totals, tables, prices, last = Totals(log), scenario.tables, scenario.costs, scenario.periods - 1
    column = {item: index for index, item in enumerate(tables.item_ids)}
    stock, materials = measure_materials(scenario, totals)
    late, orders = totals.quantities(Event.LATE).total(), measure_orders(scenario, log, totals)
    working, down = totals.seconds(Role.SAW, *WORK), totals.seconds(Role.SAW, Event.REPAIR)
    moving, blocked = totals.seconds(Role.SAW, *MOVES), totals.seconds(Role.SAW, Event.BLOCKED)
    stacking = totals.seconds(Role.OPERATOR, Event.STACK_PIECE, *MOVES)
    recutting = totals.seconds(Role.RECUT_SAW, Event.RECUT, *MOVES)
    waiting, makespan = moving + blocked, float(log.ends[log.where(*TIMED)].max(initial=0))
    setups = dict.fromkeys((activity.period, activity.item) for activity, _, _ in totals.of(Event.PIECES))
    costs = {
        "material_cost": stock.material_cost,
        "saw_cost": (prices.saw_hour or 0) * (working + waiting + down) / 3600,
        "setup_cost": sum(tables.setup_cost[min(period, last), column[part]] for period, part in setups),
        "holding_cost": totals.priced(
            Event.INVENTORY, lambda a: a.quantity * tables.holding_cost[min(a.period, last), column[a.item]]
        ),
        "late_cost": (prices.late_unit or 0) * late + (prices.late_order or 0) * totals.rows(Event.ORDER_LATE),
    }
    costs |= {"total_cost": sum(costs.values()) - stock.offcut_credit, "offcut_credit": stock.offcut_credit}
    periods = _periods(scenario, log, totals)
    return Measures(
        stock_used=stock.stock_used,
        stock_by_id=stock.stock_by_id,
        waste_percent=stock.waste_percent,
        cycles=totals.rows(Event.LOAD),
        cuts=totals.rows(*CUTS),
        saw_seconds=round(working, 6),
        wait_seconds=round(waiting, 6),
        down_seconds=round(down, 6),
        breakdowns=totals.rows(Event.REPAIR),
        rejected_pieces=totals.quantities(Event.REJECT).total(),
        makespan_seconds=round(makespan, 6),
        peak_open_stacks=max(period.peak_open_stacks for period in periods),
        stack_moves=totals.rows(*MOVES),
        inventory_units=totals.quantities(Event.INVENTORY).total(),
        late_units=late,
        periods=periods,
        late_orders=sum(order.late for order in orders),
        net_waste_percent=stock.net_waste_percent,
        cut_length=stock.cut_length,
        materials=materials,
        orders=orders,
        full_stacks=totals.rows(Event.STACK_FULL),
        blocked_seconds=round(blocked, 6),
        peak_waiting_pieces=max((int(pieces.max()) for _, pieces in pieces_on_tables(log).values()), default=0),
        operator_seconds=round(stacking, 6),
        recut_saw_seconds=round(recutting, 6),
        saw_use=share_of_time(working + moving + down, scenario.shop.saws, makespan),
        operator_use=share_of_time(stacking, scenario.shop.operators, makespan),
        recut_saw_use=share_of_time(recutting, scenario.shop.recut_saws, makespan),
        **{name: tidy(cost) for name, cost in costs.items()},
    )


def _periods(scenario: Scenario, log: EventLog, totals: Totals) -> tuple[PeriodMeasures, ...]:
    ends = log.ends[log.where(Event.PERIOD_END)].tolist()
    stock, seconds, peaks = np.zeros((3, len(ends)))
    for activity, rows, spent in totals.by(Role.SAW, *WORK):
        stock[activity.period] += activity.quantity * rows
        seconds[activity.period] += spent
    changes, open_after = log.open_stacks()
    for code, stacks in zip(log.codes[changes].tolist(), open_after.tolist(), strict=True):
        period = log.activities[code].period
        peaks[period] = max(peaks[period], stacks)
    held: defaultdict[tuple[Event, int], dict[str, int]] = defaultdict(dict)
    for activity, _, _ in totals.of(Event.INVENTORY, Event.LATE):
        held[activity.event, activity.period][activity.item] = activity.quantity
    late_orders = Counter(activity.period for activity, _, _ in totals.of(Event.ORDER_LATE))
    return tuple(
        PeriodMeasures(
            stock_used=int(stock[period]),
            saw_seconds=round(seconds[period], 6),
            peak_open_stacks=int(peaks[period]),
            end_seconds=round(end, 6),
            inventory={part.id: held[Event.INVENTORY, period].get(part.id, 0) for part in scenario.parts},
            product_inventory={item.id: held[Event.INVENTORY, period].get(item.id, 0) for item in scenario.products},
            late=held[Event.LATE, period],
            late_orders=late_orders[period],
        )
        for period, end in enumerate(ends)
    )
