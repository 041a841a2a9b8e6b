"""What a replay measured. Everything here is read from the event log."""

from collections import Counter, defaultdict
from collections.abc import Callable
from decimal import Decimal

import numpy as np

from sawtwin.scenarios.stored.fields import Data
from sawtwin.scenarios.stored.scenario import Scenario
from sawtwin.twin.floor.log import CUTS, MOVES, WORK, Activity, Event, EventLog, Total


class PeriodMeasures(Data):
    """The saw's figures are for the runs planned in the period; the others hold at its end."""

    stock_used: int
    saw_seconds: float
    peak_open_stacks: int
    end_seconds: float
    inventory: dict[str, int]
    product_inventory: dict[str, int]
    late: dict[str, int]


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


class _Totals:
    def __init__(self, log: EventLog) -> None:
        self._by_event: defaultdict[Event, list[Total]] = defaultdict(list)
        for total in log.totals():
            self._by_event[total.activity.event].append(total)

    def of(self, *events: Event) -> list[Total]:
        return [total for event in events for total in self._by_event[event]]

    def rows(self, *events: Event) -> int:
        return sum(total.rows for total in self.of(*events))

    def seconds(self, *events: Event) -> float:
        return sum(total.seconds for total in self.of(*events))

    def quantities(self, event: Event) -> Counter[str]:
        found: Counter[str] = Counter()
        for activity, rows, _ in self.of(event):
            found[activity.item] += activity.quantity * rows
        return found

    def priced(self, event: Event, price: Callable[[Activity], float]) -> float:
        return float(sum(price(activity) * rows for activity, rows, _ in self.of(event)))


def measure(scenario: Scenario, log: EventLog) -> Measures:
    totals, tables, last = _Totals(log), scenario.tables, scenario.periods - 1
    column = {item: index for index, item in enumerate(tables.item_ids)}
    stock, late = totals.quantities(Event.LOAD), totals.quantities(Event.LATE).total()
    working, waiting, down = totals.seconds(*WORK), totals.seconds(*MOVES), totals.seconds(Event.REPAIR)
    rejected = totals.quantities(Event.REJECT)
    costs = {
        "material_cost": sum(scenario.stock_costs[scenario.stock_index[name]] * count for name, count in stock.items()),
        "saw_cost": (scenario.costs.saw_hour or 0) * (working + waiting + down) / 3600,
        "setup_cost": totals.priced(Event.STACK_OPEN, lambda a: tables.setup_cost[min(a.period, last), column[a.item]]),
        "holding_cost": totals.priced(
            Event.INVENTORY, lambda a: a.quantity * tables.holding_cost[min(a.period, last), column[a.item]]
        ),
        "late_cost": (scenario.costs.late_unit or 0) * late,
    }
    costs["total_cost"] = sum(costs.values())
    periods = _periods(scenario, log, totals)
    return Measures(
        stock_used=stock.total(),
        stock_by_id=dict(stock),
        waste_percent=round(_waste_percent(scenario, stock, totals.quantities(Event.PIECES) - rejected), 6),
        cycles=totals.rows(Event.LOAD),
        cuts=totals.rows(*CUTS),
        saw_seconds=round(working, 6),
        wait_seconds=round(waiting, 6),
        down_seconds=round(down, 6),
        breakdowns=totals.rows(Event.REPAIR),
        rejected_pieces=rejected.total(),
        makespan_seconds=round(float(log.ends[log.where(*WORK, *MOVES, Event.REPAIR)].max(initial=0)), 6),
        peak_open_stacks=max(period.peak_open_stacks for period in periods),
        stack_moves=totals.rows(*MOVES),
        inventory_units=totals.quantities(Event.INVENTORY).total(),
        late_units=late,
        periods=periods,
        **{name: float(f"{cost:.12g}") for name, cost in costs.items()},
    )


def _waste_percent(scenario: Scenario, stock: Counter[str], pieces: Counter[str]) -> float:
    """By area for sheets and by length for bars. Where there are both, they weigh by their numbers."""
    waste = 0.0
    for is_bar in (False, True):
        used = [entry for entry in scenario.stock if (entry.width is None) == is_bar and stock[entry.id]]
        kept = sum(
            (part.size * pieces[part.id] for part in scenario.parts if (part.width is None) == is_bar), Decimal(0)
        )
        if used:
            share = sum(stock[entry.id] for entry in used) / stock.total()
            waste += share * float(1 - kept / sum(entry.size * stock[entry.id] for entry in used))
    return 100 * waste


def _periods(scenario: Scenario, log: EventLog, totals: _Totals) -> tuple[PeriodMeasures, ...]:
    ends = log.ends[log.where(Event.PERIOD_END)].tolist()
    stock, seconds, peaks = np.zeros((3, len(ends)))
    for activity, rows, spent in totals.of(*WORK):
        stock[activity.period] += activity.quantity * rows
        seconds[activity.period] += spent
    changes, open_after = log.open_stacks()
    for code, stacks in zip(log.codes[changes].tolist(), open_after.tolist(), strict=True):
        period = log.activities[code].period
        peaks[period] = max(peaks[period], stacks)
    held: defaultdict[tuple[Event, int], dict[str, int]] = defaultdict(dict)
    for activity, _, _ in totals.of(Event.INVENTORY, Event.LATE):
        held[activity.event, activity.period][activity.item] = activity.quantity
    return tuple(
        PeriodMeasures(
            stock_used=int(stock[period]),
            saw_seconds=round(seconds[period], 6),
            peak_open_stacks=int(peaks[period]),
            end_seconds=round(end, 6),
            inventory={part.id: held[Event.INVENTORY, period].get(part.id, 0) for part in scenario.parts},
            product_inventory={item.id: held[Event.INVENTORY, period].get(item.id, 0) for item in scenario.products},
            late=held[Event.LATE, period],
        )
        for period, end in enumerate(ends)
    )
