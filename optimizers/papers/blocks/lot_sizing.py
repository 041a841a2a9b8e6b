"""The two lot-sizing formulations. Each gives X(i, t), the pieces of part i to cut in period t."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from sawtwin.optimizers.lots.balance import keep_balance
from sawtwin.optimizers.problem.needs import Needs
from sawtwin.optimizers.solvers.model import Model
from sawtwin.scenarios.stored.scenario import Scenario

#: A linear expression for each period and part.
Terms = dict[tuple[int, int], dict[int, float]]


class Lots(NamedTuple):
    pieces: Terms
    #: Y(i, t), by period and part.
    setup: dict[tuple[int, int], int]


def wagner_whitin(
    model: Model, scenario: Scenario, needs: Needs, uses: Mapping[tuple[int, int], dict[int, float]]
) -> Lots:
    """The classic form: inventory balances, and X ≤ (all the demand to come) × Y. `uses` go into products."""
    lots = Lots({}, {})
    for part in range(len(scenario.parts)):
        flows = [{built: -n for built, n in uses.get((period, part), {}).items()} for period in range(scenario.periods)]
        for period in np.flatnonzero(needs.most_cut[:, part]).tolist():
            most = needs.most_cut[period, part]
            cut = model.variable(upper=most, name=("X", part + 1, period + 1))
            lots.pieces[period, part], flows[period][cut] = {cut: 1}, 1
            if cost := scenario.tables.setup_cost[period, part]:
                setup = lots.setup[period, part] = model.binary(cost, ("Y", part + 1, period + 1))
                model.at_most({cut: 1, setup: -most}, 0, ("a_lot_needs_a_setup", part + 1, period + 1))
        keep_balance(model, scenario, part, flows)
    return lots


def eppen_martin(
    model: Model, scenario: Scenario, needs: Needs, uses: Mapping[tuple[int, int], dict[int, float]]
) -> Lots:
    """The shortest-path form: an arc zv(i, t, r) cuts in period t all that is due from t to r."""
    if uses:
        raise ValueError("a shortest path needs the demand to be known, and products make it a choice")
    lots, tables, periods = Lots({}, {}), scenario.tables, scenario.periods
    for part in range(len(scenario.parts)):
        demand, holding = needs.parts[:, part], tables.holding_cost[:, part]
        flow_is_conserved = [model.equal({}, t == 0, ("demand_is_met", part + 1, t + 1)) for t in range(periods)]
        for start in range(periods):
            pieces: dict[int, float] = {}
            lot = cost = 0.0
            for end in range(start, periods):
                lot, cost = lot + demand[end], cost + demand[end] * holding[start:end].sum()
                arc = model.variable(
                    cost, rows={flow_is_conserved[start]: 1}, name=("zv", part + 1, start + 1, end + 1)
                )
                if end + 1 < periods:
                    model.add_term(flow_is_conserved[end + 1], arc, -1)
                if lot:  # Periods without demand are passed without a setup.
                    pieces[arc] = lot
            if pieces:
                setup = lots.setup[start, part] = model.binary(
                    tables.setup_cost[start, part], ("Y", part + 1, start + 1)
                )
                model.at_most(dict.fromkeys(pieces, 1.0) | {setup: -1}, 0, ("a_lot_needs_a_setup", part + 1, start + 1))
                lots.pieces[start, part] = pieces
    _inventory_on_hand_is_held(model, scenario, needs)
    return lots


def _inventory_on_hand_is_held(model: Model, scenario: Scenario, needs: Needs) -> None:
    """The arcs cover net demand, so holding what was there already is a constant."""
    tables = scenario.tables
    held = (tables.receipts + needs.parts - tables.demand).cumsum(axis=0)
    model.equal({model.variable((held * tables.holding_cost).sum(), name=("one",)): 1}, 1, ("one_is_one",))
