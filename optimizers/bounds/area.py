"""Bounds that need no solver."""

import numpy as np

from sawtwin.optimizers.problem.needs import Needs, economic_lots
from sawtwin.optimizers.problem.workshop import Workshop, common_step, rounded_up
from sawtwin.scenarios.stored.tables import Floats


def piece_costs(workshop: Workshop) -> Floats:
    """What each piece's own area costs, on the stock of its material that is cheapest by area."""
    costs = np.zeros(len(workshop.sizes))
    for parts, stocks in workshop.families:
        price = min(workshop.scenario.stock_costs[stock] / workshop.capacities[stock] for stock in stocks)
        costs[parts] = price * workshop.sizes[parts]
    return costs


def cost_step(workshop: Workshop) -> float:
    """What the cost of every plan is a multiple of; 0 where there is no such amount."""
    scenario, tables = workshop.scenario, workshop.scenario.tables
    rates = np.unique(np.concatenate([tables.holding_cost.ravel(), tables.setup_cost.ravel()])).tolist()
    prices = [*scenario.stock_costs, *workshop.tariff, *rates, scenario.costs.late_unit or 0]
    return 0.0 if workshop.tariff.second else common_step(prices)


def bound_by_area(workshop: Workshop, needs: Needs) -> float:
    """The material in the pieces themselves, with every product in its cheapest mode, plus the cheapest lots."""
    tables, costs = workshop.scenario.tables, piece_costs(workshop)
    gross = needs.gross(needs.latest_assemblies(costs)).sum(axis=0)
    with_products = costs @ (gross - tables.receipts[:, : len(costs)].sum(axis=0))
    own = (tables.demand - tables.receipts)[:, : len(costs)].sum(axis=0)
    by_material = 0.0
    for parts, stocks in workshop.families:
        step = common_step([workshop.scenario.stock_costs[stock] for stock in stocks])
        by_material += rounded_up(float(costs[parts] @ np.maximum(own[parts], 0)), step)
    bound = max(float(with_products), by_material)
    if not needs.may_be_late:
        in_no_product = ~needs.most_per_product.any(axis=0)
        bound += float(economic_lots(workshop.scenario, needs.parts)[1] @ in_no_product)
    return rounded_up(bound, cost_step(workshop))
