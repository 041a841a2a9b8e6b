"""The stock book: what is in inventory and what is late, period by period."""

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from sawtwin.scenarios.stored.plan import Assembly
from sawtwin.scenarios.stored.scenario import Scenario
from sawtwin.scenarios.stored.tables import Ints


class Balance(NamedTuple):
    """The books at a period's end. Arrays run over the items: parts, then products."""

    inventory: Ints
    late: Ints
    assembled: tuple[Assembly, ...]
    holding_cost: float


def parts_used(scenario: Scenario, assemblies: Iterable[Assembly]) -> Ints:
    used = np.zeros(len(scenario.parts), dtype=np.int64)
    for assembly in assemblies:
        product = scenario.products[scenario.product_index[assembly.product]]
        for part, count in next(mode for mode in product.modes if mode.id == assembly.mode).parts.items():
            used[scenario.part_index[part]] += count * assembly.count
    return used


def assemble(
    scenario: Scenario, inventory: Ints, assemblies: Iterable[Assembly]
) -> tuple[list[Assembly], list[Assembly]]:
    """Turns parts into products, in `inventory` itself. Returns what was assembled, and what waits for parts."""
    parts, done, waiting = inventory[: len(scenario.parts)], [], []
    for assembly in assemblies:
        each = parts_used(scenario, [assembly.model_copy(update={"count": 1})])
        count = min(assembly.count, int((parts[each > 0] // each[each > 0]).min()))
        parts -= count * each
        inventory[len(parts) + scenario.product_index[assembly.product]] += count
        if count:
            done.append(assembly.model_copy(update={"count": count}))
        if count < assembly.count:
            waiting.append(assembly.model_copy(update={"count": assembly.count - count}))
    return done, waiting


class Ledger:
    """At a period's end pieces come in, products are assembled, and then demand leaves.

    An assembly that lacks parts waits for them. Demand that cannot be met is late until it is delivered.
    """

    def __init__(self, scenario: Scenario) -> None:
        self._scenario = scenario
        self._period = 0
        self._inventory = np.zeros(len(scenario.tables.item_ids), dtype=np.int64)
        self._late = np.zeros_like(self._inventory)
        self.waiting: list[Assembly] = []

    def close_period(self, cut: Ints, assemblies: Iterable[Assembly] = (), demand: Ints | None = None) -> Balance:
        """Books the next period. `demand` stands in for the scenario's; past the horizon there is none."""
        tables, period = self._scenario.tables, self._period
        self._period += 1
        self._inventory[: len(cut)] += cut
        if period < self._scenario.periods:
            self._inventory += tables.receipts[period]
            self._late += tables.demand[period] if demand is None else demand
        assembled, self.waiting = assemble(self._scenario, self._inventory, [*self.waiting, *assemblies])
        delivered = np.minimum(self._inventory, self._late)
        self._inventory -= delivered
        self._late -= delivered
        holding = float(tables.holding_cost[min(period, self._scenario.periods - 1)] @ self._inventory)
        return Balance(self._inventory.copy(), self._late.copy(), tuple(assembled), holding)

    def withdraw(self, assemblies: Iterable[Assembly]) -> None:
        """Takes these off the waiting list."""
        left: Counter[tuple[str, str]] = Counter()
        for sign, listed in ((1, self.waiting), (-1, assemblies)):
            for assembly in listed:
                left[assembly.product, assembly.mode] += sign * assembly.count
        self.waiting = [Assembly(product=product, mode=mode, count=count) for (product, mode), count in (+left).items()]
