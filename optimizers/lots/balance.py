"""Inventory balance: what was in stock, plus what is made, less what is due."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from sawtwin.optimizers.solvers.model import Model
from sawtwin.scenarios.stored.scenario import Scenario
from sawtwin.scenarios.stored.tables import Floats


class Levels(NamedTuple):
    """Variables by period. `late` has the periods in which lateness is allowed."""

    held: list[int]
    late: dict[int, int]


def keep_balance(model: Model, scenario: Scenario, item: int, flows: Sequence[Mapping[int, float]]) -> Levels:
    """S(t − 1) + X(t) − S(t) = d(t), where `flows` are X. Everything is delivered by the last period."""
    tables, price = scenario.tables, scenario.costs.late_unit
    levels, most_held = Levels([], {}), _most_held(scenario, item, flows)
    for period, flow in enumerate(flows):
        levels.held.append(
            model.variable(tables.holding_cost[period, item], most_held[period], name=("S", item + 1, period + 1))
        )
        terms = {**flow, levels.held[period]: -1.0}
        if period:
            terms[levels.held[period - 1]] = 1
        newly_late: dict[int, float] = {levels.late[period - 1]: -1} if period - 1 in levels.late else {}
        if price is not None and period < len(flows) - 1:
            levels.late[period] = model.variable(price)
            newly_late[levels.late[period]] = 1
            # Only demand can be late: pieces cannot be borrowed for an assembly.
            model.at_most(newly_late, tables.demand[period, item])
        due = tables.demand[period, item] - tables.receipts[period, item]
        model.equal(terms | newly_late, due, ("inventory_balances", item + 1, period + 1))
    return levels


def _most_held(scenario: Scenario, item: int, flows: Sequence[Mapping[int, float]]) -> Floats:
    """What falls due within `max_periods_early`. There is no limit on what goes into products, or has a surplus."""
    rules, tables = scenario.rules, scenario.tables
    is_used_up = any(count < 0 for flow in flows for count in flow.values())
    if rules.max_periods_early is None or rules.max_surplus or is_used_up:
        return np.full(len(flows), np.inf)
    short = (tables.demand - tables.receipts)[:, item].cumsum()
    soon = np.minimum(np.arange(len(flows)) + rules.max_periods_early, len(flows) - 1)
    return np.asarray(np.maximum.accumulate(np.maximum(short, 0))[soon] - short, dtype=float)
