"""A scenario's values by period, spelt out as arrays."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from math import ceil, inf
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from sawtwin.scenarios.stored.scenario import Part, Product, Scenario

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]


class Tables:
    """Rows are periods. Columns are items, which are the parts and then the products, or else stock."""

    def __init__(self, scenario: Scenario) -> None:
        self._periods = scenario.periods
        parts = scenario.parts
        items: list[Part | Product] = [*parts, *scenario.products]
        self.item_ids = [item.id for item in items]
        self.demand = _scaled(self._quantities([item.demand for item in items]), scenario.demand_factor)
        self.holding_cost = self._rates([item.holding_cost for item in items])
        self.setup_cost = self._rates([part.setup_cost for part in parts])
        #: What comes into inventory without being cut: initial stock and incoming pieces.
        self.receipts = self._quantities([part.incoming for part in parts] + [0] * len(scenario.products))
        self.receipts[0] += [item.initial_stock for item in items]
        arrivals = self._quantities([stock.available or 0 for stock in scenario.stock])
        #: All that has arrived by each period; infinite where stock is unlimited.
        self.stock_arrived: Floats = np.where(
            [stock.available is None for stock in scenario.stock], inf, arrivals.cumsum(axis=0)
        )
        hours = scenario.shop.period_hours
        if hours is None and scenario.calendar:
            hours = scenario.calendar.period_hours(self._periods)
        #: One saw's working time in each period; infinite where there is no limit.
        self.period_seconds: Floats = self._rates([inf if hours is None else hours])[:, 0] * 3600
        #: The same for all the saws together.
        self.saw_seconds: Floats = self.period_seconds * scenario.shop.saws

    def _quantities(self, values: Sequence[int | tuple[int, ...]]) -> Ints:
        """A single quantity falls in the first period."""
        table = np.zeros((self._periods, len(values)), dtype=np.int64)
        for column, value in enumerate(values):
            table[slice(None) if isinstance(value, tuple) else 0, column] = value
        return table

    def _rates(self, values: Sequence[float | tuple[float, ...]]) -> Floats:
        """A single rate holds in every period."""
        table = np.zeros((self._periods, len(values)))
        for column, value in enumerate(values):
            table[:, column] = value
        return table


def _scaled(demand: Ints, factor: float) -> Ints:
    # As a fraction, because 100 × 1.1 rounds up to 111 in floats.
    exact = Fraction(str(factor))
    distinct, places = np.unique(demand, return_inverse=True)
    return np.array([ceil(exact * count) for count in distinct.tolist()], dtype=np.int64)[places].reshape(demand.shape)
