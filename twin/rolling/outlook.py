"""What lies ahead of a shop, as an ordinary scenario whose first period is the present one."""

from collections import Counter
from collections.abc import Sequence
from math import inf
from typing import Any

import numpy as np

from sawtwin.scenarios.files.documents import scenario_data, scenario_from
from sawtwin.scenarios.geometry.placements import layout_of
from sawtwin.scenarios.stored.plan import Run
from sawtwin.scenarios.stored.scenario import Scenario
from sawtwin.twin.floor.cycle import steps_of
from sawtwin.twin.rolling.state import ShopState

#: A run, and its period counted from the present one as 0.
Scheduled = tuple[int, Run]


class Outlook:
    def __init__(self, state: ShopState, window: int | None, kept: Sequence[Scheduled]) -> None:
        """It reaches to the last order, or `window` periods ahead, and at least as far as the runs that are `kept`."""
        self._state, scenario, now = state, state.scenario, state.period
        horizon = max([now, scenario.periods, *(order.due for order in state.orders)]) - now + 1
        self.periods = max([min(horizon, window or horizon), *(period + 1 for period, _ in kept)])
        #: The scenario's row for each period ahead. Past its end, the last period's rates hold.
        self._rows = np.minimum(np.arange(now - 1, now - 1 + self.periods), scenario.periods - 1)
        self._column = {item: index for index, item in enumerate(scenario.tables.item_ids)}
        self.demand = np.zeros((self.periods, len(self._column)), dtype=np.int64)
        for order in state.orders:
            if order.due - now < min(self.periods, window or self.periods):
                self.demand[max(0, order.due - now), self._column[order.item]] += order.quantity

    def pieces(self, run: Run) -> Counter[int]:
        """What one sheet of the run yields, by part."""
        index = self._state.scenario.part_index
        return Counter(index[placement.part] for placement in self._state.patterns[run.pattern].placements)

    def scenario(self, taken: Sequence[Scheduled] = ()) -> Scenario:
        """Runs that are `taken` as given appear as incoming pieces, and have had their stock, hours and setups."""
        state, base, tables = self._state, self._state.scenario, self._state.scenario.tables
        is_new = np.diff(self._rows, prepend=self._rows[0])[:, None] > 0
        incoming, setups = tables.receipts[self._rows] * is_new, tables.setup_cost[self._rows]
        for _, run in state.planned_runs():
            if run.id in state.work_done and state.work_done[run.id].period == state.period:
                setups[0, list(self.pieces(run))] = 0
        for period, run in taken:
            for part, pieces in self.pieces(run).items():
                incoming[period, part] += pieces * run.count
                setups[period, part] = 0
        data: dict[str, Any] = scenario_data(base) | {"demand_factor": 1, "variability": {}, "variants": []}
        for column, item in enumerate([*data["parts"], *data.get("products", ())]):
            item["demand"], item["initial_stock"] = self.demand[:, column].tolist(), state.inventory[item["id"]]
            item["holding_cost"] = tables.holding_cost[self._rows, column].tolist()
            if column < len(base.parts):
                item["setup_cost"], item["incoming"] = setups[:, column].tolist(), incoming[:, column].tolist()
        for column, stock in enumerate(data["stock"]):
            if stock["id"] in state.stock:
                stock["available"] = self._arrivals(column, taken)
        self._set_hours(data, taken)
        return scenario_from(data)

    def _arrivals(self, column: int, taken: Sequence[Scheduled]) -> list[int]:
        state = self._state
        arrived, name = state.scenario.tables.stock_arrived[self._rows, column], state.scenario.stock[column].id
        free = state.stock[name] + arrived - arrived[0]
        for period, run in taken:
            free[period:] -= run.count * (state.patterns[run.pattern].stock == name)
        free = np.maximum(np.minimum.accumulate(free[::-1])[::-1], 0)
        return list(np.diff(free, prepend=0).astype(int).tolist())

    def _set_hours(self, data: dict[str, Any], taken: Sequence[Scheduled]) -> None:
        state, scenario = self._state, self._state.scenario
        saws, first = scenario.shop.saws, state.period - 1
        if scenario.seconds_in(first) == inf:
            return
        busy = np.zeros(self.periods)
        for period, run in taken:
            layout = layout_of(scenario, state.patterns[run.pattern])
            cycles = -(-run.count // scenario.book_sizes[layout.frame.stock])
            busy[period] += cycles * sum(step.seconds for step in steps_of(scenario, layout))
            busy[period] += scenario.saw.pattern_change_time * (min(saws, cycles) + (period == 0))
        hours, down, backlog = [], state.seconds_down, state.seconds_worked
        for period, work in enumerate(busy.tolist()):
            length = scenario.seconds_in(first + period)
            lost, down = min(down, length), max(0.0, down - length)
            left = saws * length - lost - backlog - work
            hours.append(max(0.0, left) / saws / 3600)
            backlog = max(0.0, -left)
        # Work that is left over has to go somewhere, so the last period is never quite closed.
        hours[-1] = hours[-1] or scenario.seconds_in(first + self.periods) / 3600 / 100
        data.setdefault("shop", {})["period_hours"] = hours
        if scenario.calendar:
            elapsed = sum(map(scenario.seconds_in, range(first))) + (state.seconds_worked + state.seconds_down) / saws
            data["calendar"] = {key: value for key, value in data["calendar"].items() if key != "period_days"}
            data["calendar"]["start"] = scenario.calendar.moment(elapsed).isoformat()
