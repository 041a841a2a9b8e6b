"""A plan in the making, and what the planner's formulas say that it costs."""

from collections.abc import Iterator
from math import inf
from typing import NamedTuple

import numpy as np

from sawtwin.optimizers.workshop import Batch, Workshop
from sawtwin.scenarios.fields import MAX_PERIODS
from sawtwin.scenarios.ledger import Ledger
from sawtwin.scenarios.plan import Assembly, Prediction
from sawtwin.scenarios.stacks import peak_open_stacks
from sawtwin.scenarios.tables import Ints


class Draft(NamedTuple):
    """Both lists go by period."""

    batches: list[list[Batch]]
    assemblies: list[list[Assembly]]


class Assessment(NamedTuple):
    prediction: Prediction
    #: Why the draft is no plan, if it is not.
    shortage: str | None

    @property
    def cost(self) -> float:
        costs = self.prediction
        total = costs.material_cost + costs.cutting_cost + costs.setup_cost + costs.holding_cost + costs.late_cost
        return float(f"{total:.13g}")


def busy_seconds(workshop: Workshop, batches: list[list[Batch]]) -> list[float]:
    """Each period's load on the saw. The very first run needs no pattern change."""
    seconds = [workshop.seconds_of(period) for period in batches]
    for period in [period for period, runs in enumerate(batches) if runs][:1]:
        seconds[period] -= workshop.scenario.saw.pattern_change_time
    return seconds


def assess(workshop: Workshop, draft: Draft, may_overrun: bool = False) -> Assessment:
    """`may_overrun` lets the last period's work go on past its end, at the price of lateness."""
    scenario, tables = workshop.scenario, workshop.scenario.tables
    everything = [batch for period in draft.batches for batch in period]
    seconds = busy_seconds(workshop, draft.batches)
    may_overrun &= seconds[-1] < MAX_PERIODS * tables.period_seconds[-1]
    shortages = list(_shortages(workshop, draft, seconds[:-1] if may_overrun else seconds))
    cut = [workshop.pieces_of(period) for period in draft.batches]
    setups = sum(float(tables.setup_cost[period] @ (pieces > 0)) for period, pieces in enumerate(cut))
    if may_overrun and seconds[-1] > tables.period_seconds[-1] > 0:
        cut[-1:] = _spread_over_extra_periods(workshop, draft.batches[-1], seconds[-1])
    ledger, holding, late = Ledger(scenario), 0.0, 0
    for period, pieces in enumerate(cut):
        balance = ledger.close_period(pieces, draft.assemblies[period] if period < scenario.periods else ())
        holding, late = holding + balance.holding_cost, late + int(balance.late.sum())
        must_deliver = scenario.costs.late_unit is None or period == len(cut) - 1
        if (must_deliver and balance.late.any()) or (ledger.waiting and period < scenario.periods - 1):
            shortages.append((period, f"period {period + 1} ends with its demand unmet"))
    material = sum(scenario.stock_costs[column.stock] * sheets for column, sheets in everything)
    prediction = Prediction(
        stock_used=sum(batch.sheets for batch in everything),
        material_cost=material,
        cutting_cost=max(0.0, workshop.cost_of(everything) - material),
        setup_cost=setups,
        holding_cost=holding,
        late_cost=late * (scenario.costs.late_unit or 0),
        saw_seconds=sum(seconds),
        peak_open_stacks=max(peak_open_stacks([batch.column.counts for batch in runs]) for runs in draft.batches),
    )
    return Assessment(prediction, min(shortages)[1] if shortages else None)


def _shortages(workshop: Workshop, draft: Draft, seconds: list[float]) -> Iterator[tuple[int, str]]:
    scenario, tables = workshop.scenario, workshop.scenario.tables
    used = np.zeros(len(scenario.stock))
    for period, batches in enumerate(draft.batches):
        for column, sheets in batches:
            used[column.stock] += sheets
        for stock in np.flatnonzero(used > tables.stock_arrived[period])[:1]:
            yield period, lack_of_stock(workshop, period, int(stock), used[stock])
        limit = scenario.rules.max_open_stacks
        if limit and (peak := peak_open_stacks([batch.column.counts for batch in batches])) > limit:
            yield period, f"period {period + 1} opens {peak} stacks; raise rules.max_open_stacks from {limit}"
    for period, load in enumerate(seconds):
        if load > tables.period_seconds[period] + 1e-6:
            yield period, lack_of_hours(workshop, period, load)


def lack_of_stock(workshop: Workshop, period: int, stock: int, needed: float) -> str:
    scenario = workshop.scenario
    name, arrived = scenario.stock[stock].id, scenario.tables.stock_arrived[period, stock]
    return (
        f'by period {period + 1} it takes {np.ceil(needed - 1e-6):.0f} of stock "{name}", and {arrived:.0f} are '
        f"available; raise stock.{name}.available or lower the demand"
    )


def lack_of_hours(workshop: Workshop, period: int, seconds: float) -> str:
    scenario = workshop.scenario
    allow_late = ", set costs.late_unit to allow lateness," if scenario.costs.late_unit is None else ""
    return (
        f"period {period + 1} takes {seconds / 3600:.4g} saw hours, and has "
        f"{scenario.tables.period_seconds[period] / 3600:.4g}; raise shop.period_hours{allow_late} or lower the demand"
    )


def _spread_over_extra_periods(workshop: Workshop, batches: list[Batch], load: float) -> list[Ints]:
    """The pieces finished in the last period and in each period like it that follows."""
    period_seconds = float(workshop.scenario.tables.period_seconds[-1])
    pieces: list[Ints] = []
    clock = load - workshop.seconds_of(batches)
    for column, sheets in batches:
        clock += workshop.scenario.saw.pattern_change_time
        while sheets:
            period = max(0, int((clock + column.seconds - 1e-6) // period_seconds))
            room = ((period + 1) * period_seconds + 1e-6 - clock) // column.seconds if column.seconds else inf
            done = Batch(column, int(min(sheets, max(room, 1) * column.book)))
            pieces += [np.zeros_like(workshop.lengths) for _ in range(period + 1 - len(pieces))]
            pieces[period] += workshop.pieces_of([done])
            clock, sheets = clock + done.cycles * column.seconds, sheets - done.sheets
    return pieces
