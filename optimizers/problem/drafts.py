"""A plan in the making, and what the planner's formulas say that it costs."""

from collections.abc import Iterator
from heapq import heapreplace
from math import inf
from typing import NamedTuple

import numpy as np

from sawtwin.optimizers.problem.waits import stack_moves
from sawtwin.optimizers.problem.workshop import Batch, Workshop
from sawtwin.scenarios.checking.ledger import Ledger
from sawtwin.scenarios.checking.stacks import peak_open_stacks
from sawtwin.scenarios.stored.fields import MAX_PERIODS
from sawtwin.scenarios.stored.plan import Assembly, Prediction
from sawtwin.scenarios.stored.scenario import Scenario
from sawtwin.scenarios.stored.tables import Ints

#: Seconds by which rounding may carry work past the end of its period.
_ON_THE_BELL = 1e-6


class Draft(NamedTuple):
    """Both lists go by period."""

    batches: list[list[Batch]]
    assemblies: list[list[Assembly]]


class Assessment(NamedTuple):
    prediction: Prediction
    #: Why the draft is no plan, if it is not.
    shortage: str | None
    #: What makes it a plan of last resort. Under `floor` that is the late units, if they have no price; otherwise it
    #: is 1 where work runs past the end of its period.
    fault: int

    @property
    def cost(self) -> float:
        costs = self.prediction
        total = costs.material_cost + costs.cutting_cost + costs.setup_cost + costs.holding_cost + costs.late_cost
        return float(f"{total:.13g}")


def busy_seconds(workshop: Workshop, batches: list[list[Batch]]) -> list[float]:
    """Each period's load on the saw. The very first run needs no pattern change."""
    seconds = [workshop.seconds_of(period) for period in batches]
    for period in [period for period, runs in enumerate(batches) if runs][:1]:
        seconds[period] -= workshop.first_changes(batches[period])
    return seconds


def capacity_needed(workshop: Workshop, batches: list[list[Batch]]) -> list[float]:
    """The same, counting a saw that has finished as busy until the last one has too."""
    saws, seconds = workshop.scenario.shop.saws, busy_seconds(workshop, batches)
    if saws == 1 or not workshop.hours_are_limited:
        return seconds
    has_worked, change = [False] * saws, workshop.scenario.saw.pattern_change_time
    for period, runs in enumerate(batches):
        free_at = [(0.0, saw) for saw in range(saws)]
        for batch in runs:
            # Whole rounds of the saws take every saw equally long, so only the first and last rounds are played out.
            rounds, is_set_up = max(0, batch.cycles // saws - 4), set[int]()
            for _ in range(batch.cycles - rounds * saws):
                clock, saw = free_at[0]
                heapreplace(
                    free_at, (clock + batch.column.seconds + change * (has_worked[saw] and saw not in is_set_up), saw)
                )
                has_worked[saw] = True
                is_set_up.add(saw)
            free_at = [(clock + rounds * batch.column.seconds, saw) for clock, saw in free_at]
        seconds[period] = saws * max(free_at)[0]
    return seconds


def waits_of(workshop: Workshop, batches: list[Batch]) -> list[float]:
    """The seconds that each of a period's runs waits for stacks to be moved."""
    if not workshop.stations:
        return [0.0] * len(batches)
    return [moves * workshop.scenario.shop.stack_move_time for moves in stack_moves(batches, workshop.stations)]


def assess(workshop: Workshop, draft: Draft) -> Assessment:
    scenario, tables = workshop.scenario, workshop.scenario.tables
    everything = [batch for period in draft.batches for batch in period]
    cut = [workshop.pieces_of(period) for period in draft.batches]
    holding, late, unmet = _keep_the_books(scenario, cut, draft.assemblies)
    shortages = [*_shortages(workshop, draft), *((t, f"period {t + 1} ends with its demand unmet") for t in unmet)]

    waits = [waits_of(workshop, period) for period in draft.batches]
    cutting, waiting = np.array(capacity_needed(workshop, draft.batches)), np.array(list(map(sum, waits)))
    overruns = bool((cutting + waiting > tables.saw_seconds + _ON_THE_BELL).any())
    late_price = scenario.costs.late_unit
    may_run_on = workshop.is_floor or late_price is not None
    may_run_on &= (cutting + waiting).sum() < MAX_PERIODS * scenario.seconds_in(scenario.periods)
    if overruns and may_run_on:
        finished = _finished_by_period(workshop, draft.batches, waits)
        holding, late, _ = _keep_the_books(scenario, finished, draft.assemblies)
    # Waits alone never make a draft no plan: the other cost models do not see them, and would accept it.
    if overruns and not (may_run_on and (late_price is not None or not late)):
        for period in np.flatnonzero(cutting > tables.saw_seconds + _ON_THE_BELL)[:1].tolist():
            shortages.append((period, lack_of_hours(workshop, period, cutting[period])))

    material = sum(scenario.stock_costs[column.stock] * sheets for column, sheets in everything)
    prediction = Prediction(
        stock_used=sum(batch.sheets for batch in everything),
        material_cost=material,
        cutting_cost=max(0.0, workshop.cost_of(everything) - material) + workshop.tariff.second * waiting.sum(),
        setup_cost=sum(float(tables.setup_cost[period] @ (pieces > 0)) for period, pieces in enumerate(cut)),
        holding_cost=holding,
        late_cost=late * (late_price or 0),
        saw_seconds=sum(busy_seconds(workshop, draft.batches)),
        peak_open_stacks=max(peak_open_stacks([batch.column.counts for batch in runs]) for runs in draft.batches),
        wait_seconds=waiting.sum(),
    )
    fault = late * (late_price is None) if workshop.is_floor and may_run_on else int(overruns)
    return Assessment(prediction, min(shortages)[1] if shortages else None, fault)


def _keep_the_books(
    scenario: Scenario, cut: list[Ints], assemblies: list[list[Assembly]]
) -> tuple[float, int, list[int]]:
    """The holding cost, the late units, and the periods that end short of something that may not be late."""
    ledger, holding, late, unmet = Ledger(scenario), 0.0, 0, []
    for period, pieces in enumerate(cut):
        balance = ledger.close_period(pieces, assemblies[period] if period < scenario.periods else ())
        holding, late = holding + balance.holding_cost, late + int(balance.late.sum())
        must_deliver = scenario.costs.late_unit is None or period == len(cut) - 1
        if (must_deliver and balance.late.any()) or ledger.waiting:
            unmet.append(period)
    return holding, late, unmet


def _shortages(workshop: Workshop, draft: Draft) -> Iterator[tuple[int, str]]:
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


def lack_of_stock(workshop: Workshop, period: int, stock: int, needed: float) -> str:
    scenario = workshop.scenario
    name, arrived = scenario.stock[stock].id, scenario.tables.stock_arrived[period, stock]
    return (
        f'by period {period + 1} the best attempt takes {np.ceil(needed - 1e-6):.0f} of stock "{name}", with '
        f"{arrived:.0f} available; raise stock.{name}.available or lower the demand"
    )


def lack_of_hours(workshop: Workshop, period: int, seconds: float) -> str:
    scenario = workshop.scenario
    allow_late = ", set costs.late_unit to allow lateness," if scenario.costs.late_unit is None else ""
    return (
        f"in period {period + 1} the best attempt takes {seconds / 3600:.4g} saw hours, of "
        f"{scenario.tables.saw_seconds[period] / 3600:.4g}; raise shop.period_hours{allow_late} or lower the demand"
    )


def _finished_by_period(workshop: Workshop, batches: list[list[Batch]], waits: list[list[float]]) -> list[Ints]:
    """When pieces are really made, once work that does not fit runs on. Several saws count as one that is faster."""
    scenario, pieces = workshop.scenario, [np.zeros_like(workshop.lengths) for _ in batches]
    saws, change = scenario.shop.saws, 0.0
    bells = np.cumsum([saws * scenario.seconds_in(period) for period in range(scenario.periods + MAX_PERIODS + 1)])
    clock = 0.0
    for planned, runs in enumerate(batches):
        clock = max(clock, bells[planned - 1]) if planned else 0.0
        for batch, wait in zip(runs, waits[planned], strict=True):
            (column, sheets), cycle = batch, batch.column.seconds + wait / batch.cycles
            clock, change = clock + change, scenario.saw.pattern_change_time
            while sheets:
                period = max(planned, int(np.searchsorted(bells, clock + cycle - _ON_THE_BELL)))
                room = (bells[period] + _ON_THE_BELL - clock) // cycle if cycle else inf
                done = Batch(column, int(min(sheets, max(room, 1) * column.book)))
                pieces += [np.zeros_like(workshop.lengths) for _ in range(period + 1 - len(pieces))]
                pieces[period] += workshop.pieces_of([done])
                clock, sheets = clock + done.cycles * cycle, sheets - done.sheets
    return pieces
