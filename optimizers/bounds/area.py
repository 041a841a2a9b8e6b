"""The bound that needs no solver: the pieces' own area in whole sheets, and the least that cutting them takes.

Every bound in this room holds for any plan that passes the checker and is not late without a price, under the
scenario's tariff. Periods are pooled, and the hours are no constraint.
"""

import numpy as np

from sawtwin.optimizers.bounds.material import Material
from sawtwin.optimizers.bounds.unavoidable import firm_pieces, may_be_cut, overheads
from sawtwin.optimizers.problem.needs import Needs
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
    prices += [workshop.late_order or 0]
    return 0.0 if workshop.tariff.second or workshop.credits_offcuts else common_step(prices)


def bound_by_area(workshop: Workshop, needs: Needs, *, within_hours: bool = False) -> float:
    """`within_hours` says that no work runs past the end of its period, which makes setups and holding dearer."""
    materials = materials_of(workshop, needs)
    return bound_on_plan(workshop, needs, materials, [one.bound_by_area for one in materials], within_hours)


def materials_of(workshop: Workshop, needs: Needs) -> list[Material]:
    pieces, allowed = firm_pieces(workshop, needs), may_be_cut(workshop, needs)
    families = [family._replace(parts=family.parts[allowed[family.parts]]) for family in workshop.families]
    return [Material(workshop, one, pieces[one.parts], workshop.tariff) for one in families if len(one.parts)]


def bound_on_plan(
    workshop: Workshop, needs: Needs, materials: list[Material], bounds: list[float], within_hours: bool
) -> float:
    """From a bound on the sheets and cycles of each material's firm pieces."""
    cutting = sum(bounds)
    if any(len(product.modes) > 1 for product in workshop.scenario.products):
        cutting = max(cutting, _in_cheapest_modes(workshop, needs, materials))
    if share := workshop.scenario.costs.offcut_credit if workshop.credits_offcuts else 0:
        # At most all that is not in a piece is kept, so that share of the stock is paid for by the pieces' area alone.
        cutting += share * (sum(_pieces_alone(workshop, material) for material in materials) - cutting)
    return rounded_up(cutting + overheads(workshop, needs, within_hours), cost_step(workshop))


def _pieces_alone(workshop: Workshop, material: Material) -> float:
    """The price of the firm pieces' own area, on the cheapest stock that there is."""
    scenario, cost = workshop.scenario, 0.0
    area = float(
        sum(scenario.parts[part].size * int(n) for part, n in zip(material.parts, material.pieces, strict=True))
    )
    sizes = {stock: float(scenario.stock[stock].size) for stock in material.stocks}
    for stock in sorted(sizes, key=lambda stock: scenario.stock_costs[stock] / sizes[stock]):
        sheets = min(max(area, 0) / sizes[stock], scenario.tables.stock_arrived[-1, stock])
        cost, area = cost + sheets * scenario.stock_costs[stock], area - sheets * sizes[stock]
    return cost


def _in_cheapest_modes(workshop: Workshop, needs: Needs, materials: list[Material]) -> float:
    """A part that only some modes take is not firm. Here it counts, but sheets are not whole."""
    costs, saved = np.zeros(len(workshop.sizes)), 0.0
    likely = needs.pieces_for(needs.latest_assemblies(piece_costs(workshop))).sum(axis=0)
    for material in materials:
        costs[material.parts], on_cheap_stock = material.marginal_costs(likely[material.parts])
        saved += on_cheap_stock
    net = needs.gross(needs.latest_assemblies(costs)) - workshop.scenario.tables.receipts[:, : len(costs)]
    return float(costs @ net.sum(axis=0)) - saved
