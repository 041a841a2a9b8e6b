"""What must be cut and assembled, once inventory and incoming pieces are counted."""

import numpy as np

from sawtwin.scenarios.checking.ledger import parts_used
from sawtwin.scenarios.stored.plan import Assembly
from sawtwin.scenarios.stored.scenario import Scenario
from sawtwin.scenarios.stored.tables import Floats, Ints


def net_of(demand: Ints, receipts: Ints) -> Ints:
    """The least that must be added in each period for the demand to be met on time."""
    return np.diff(np.maximum.accumulate(np.maximum((demand - receipts).cumsum(axis=0), 0)), axis=0, prepend=0)


def _from_each_period_on(amounts: Ints, may_be_late: bool) -> Ints:
    ahead = amounts[::-1].cumsum(axis=0)[::-1]
    return np.tile(ahead[0], (len(amounts), 1)) if may_be_late else ahead


class Needs:
    """Arrays go by period, and then by part or by product."""

    def __init__(self, scenario: Scenario, may_be_late: bool = False) -> None:
        """Anything may be late where `late_unit` is set."""
        self._scenario, tables, parts = scenario, scenario.tables, len(scenario.parts)
        self.may_be_late = may_be_late or scenario.costs.late_unit is not None
        net = net_of(tables.demand, tables.receipts)
        self.parts, self.products = net[:, :parts], net[:, parts:]
        #: The most of each part that a product can take, over its modes.
        self.most_per_product = np.zeros((len(scenario.products), parts), dtype=np.int64)
        for index, product in enumerate(scenario.products):
            for mode in product.modes:
                for name, count in mode.parts.items():
                    part = scenario.part_index[name]
                    self.most_per_product[index, part] = max(count, self.most_per_product[index, part])
        self.most_built = _from_each_period_on(self.products, self.may_be_late)
        #: No plan without a surplus cuts more than this in a period.
        self.most_cut: Ints = _from_each_period_on(self.parts, self.may_be_late)
        if scenario.products:
            # Inventory that goes into a product is no longer there for the demand that it seemed to cover.
            gross = _from_each_period_on(tables.demand[:, :parts], self.may_be_late)
            in_products = self.most_built @ self.most_per_product
            self.most_cut = np.where(self.most_per_product.any(axis=0), gross + in_products, self.most_cut)

    @property
    def has_choices(self) -> bool:
        modes = any(len(product.modes) > 1 for product in self._scenario.products)
        return modes or self._scenario.periods > 1

    def latest_assemblies(self, piece_costs: Floats) -> list[list[Assembly]]:
        """Each product when it is due, in the mode whose pieces cost least."""
        scenario = self._scenario
        modes = [
            min(
                product.modes,
                key=lambda mode: sum(piece_costs[scenario.part_index[p]] * n for p, n in mode.parts.items()),
            )
            for product in scenario.products
        ]
        return [
            [
                Assembly(product=product.id, mode=mode.id, count=count)
                for product, mode, count in zip(scenario.products, modes, due.tolist(), strict=True)
                if count
            ]
            for due in self.products
        ]

    def gross(self, assemblies: list[list[Assembly]]) -> Ints:
        used = np.array([parts_used(self._scenario, period) for period in assemblies])
        return used + self._scenario.tables.demand[:, : used.shape[1]]

    def pieces_for(self, assemblies: list[list[Assembly]]) -> Ints:
        """Each piece in the period when it is needed."""
        return net_of(self.gross(assemblies), self._scenario.tables.receipts[:, : len(self._scenario.parts)])

    def whole_pieces(self, cut: Floats, assemblies: list[list[Assembly]]) -> Ints:
        """Whole pieces, no later than in `cut` and in time for these assemblies, that sum to what is needed."""
        tables, parts = self._scenario.tables, len(self._scenario.parts)
        on_time = self.pieces_for(assemblies).cumsum(axis=0)
        for_assembly = net_of(self.gross(assemblies) - tables.demand[:, :parts], tables.receipts[:, :parts])
        least = for_assembly.cumsum(axis=0) if self.may_be_late else on_time
        so_far = np.clip(np.ceil(cut.cumsum(axis=0) - 1e-3).astype(np.int64), least, on_time[-1])
        so_far[-1] = on_time[-1]
        return np.diff(np.maximum.accumulate(so_far), axis=0, prepend=0)


def economic_lots(scenario: Scenario, needed: Ints) -> tuple[Ints, Floats]:
    """For each part alone, the lots with the least setup and holding cost (Wagner and Whitin 1958), and that cost."""
    tables, (periods, parts) = scenario.tables, needed.shape
    if not tables.setup_cost.any():
        return needed, np.zeros(parts)
    held_until = np.vstack([np.zeros(parts), tables.holding_cost[:, :parts].cumsum(axis=0)])
    least, starts = np.zeros((periods + 1, parts)), np.zeros((periods, parts), dtype=np.int64)
    holding, size = np.zeros((periods, parts)), np.zeros((periods, parts))
    for end in range(periods):
        lots = slice(0, end + 1)
        holding[lots] += needed[end] * (held_until[end] - held_until[lots])
        size[lots] += needed[end]
        costs = least[lots] + holding[lots] + tables.setup_cost[lots] * (size[lots] > 0)
        if (lead := scenario.rules.max_periods_early) is not None:
            too_early = np.ix_(np.arange(max(0, end - lead)), needed[end] > 0)
            costs[too_early] = holding[too_early] = np.inf
        starts[end] = end - costs[::-1].argmin(axis=0)
        least[end + 1] = costs.min(axis=0)
    cut, start = np.zeros_like(needed), starts[-1]
    for period in reversed(range(periods)):
        start = np.where(start > period, starts[period], start)
        cut[start, np.arange(parts)] += needed[period]
    return cut, least[-1]
