"""The things that a scenario can ask for and a method may not support."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from sawtwin.optimizers.problem.costs import Tariff
from sawtwin.scenarios.stored.scenario import Scenario


class Feature(NamedTuple):
    keys: str
    is_used: Callable[[Scenario], object]


def _several_sizes(scenario: Scenario) -> bool:
    return len({(stock.material, stock.width is None) for stock in scenario.stock}) < len(scenario.stock)


FEATURES = {
    "bars": Feature("parts without a width", lambda s: any(part.width is None for part in s.parts)),
    "sheets": Feature("parts with a width", lambda s: any(part.width for part in s.parts)),
    "materials": Feature("more than one material", lambda s: len({part.material for part in s.parts}) > 1),
    "stock sizes": Feature("more than one stock of a material", _several_sizes),
    "limited stock": Feature("stock.available", lambda s: np.isfinite(s.tables.stock_arrived).any()),
    "periods": Feature("lists by period", lambda s: s.periods > 1),
    "setups": Feature("parts.setup_cost", lambda s: s.tables.setup_cost.any()),
    "inventory": Feature("initial_stock, incoming", lambda s: s.tables.receipts.any()),
    "products": Feature("products", lambda s: s.products),
    "open stacks": Feature("rules.max_open_stacks", lambda s: s.rules.max_open_stacks),
    "stacks by order": Feature(
        'rules.max_open_stacks with shop.stack_by = "order"',
        lambda s: s.rules.max_open_stacks and s.shop.stack_by == "order" and s.orders,
    ),
    "early limit": Feature(
        "rules.max_periods_early",
        lambda s: s.rules.max_periods_early is not None and s.rules.max_periods_early < s.periods - 1,
    ),
    "knives": Feature("rules.max_pieces", lambda s: s.rules.max_pieces),
    "hours": Feature("shop.period_hours", lambda s: np.isfinite(s.tables.period_seconds).any()),
    "lateness": Feature("costs.late_unit", lambda s: s.costs.late_unit is not None and s.periods > 1),
    "fixed cost": Feature('costs.model = "fixed"', lambda s: Tariff.of(s.costs).non_checkerboard),
    "per-cut cost": Feature('costs.model = "per-cut"', lambda s: Tariff.of(s.costs).prices_cuts),
    "saw-time cost": Feature(
        'costs.model = "saw-time", the default with saw_hour', lambda s: Tariff.of(s.costs).second
    ),
    "floor cost": Feature('costs.model = "floor"', lambda s: s.costs.model == "floor"),
}


def features_of(scenario: Scenario) -> list[str]:
    return [name for name, feature in FEATURES.items() if feature.is_used(scenario)]
