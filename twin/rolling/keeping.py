"""Which of a plan's unfinished runs stay: those that can still be cut, and that somebody still wants."""

from collections import Counter
from collections.abc import Collection, Iterator

import numpy as np

from sawtwin.scenarios.checking.checker import cut_too_early
from sawtwin.scenarios.checking.ledger import parts_used
from sawtwin.scenarios.stored.plan import Assembly, Run
from sawtwin.scenarios.stored.scenario import Scenario
from sawtwin.scenarios.stored.tables import Ints
from sawtwin.twin.rolling.outlook import Outlook, Scheduled
from sawtwin.twin.rolling.pace import layout_as_cut
from sawtwin.twin.rolling.state import ShopState, periods_from

#: A frozen run gives up a sheet only if more than this share of its pieces, by area, is unwanted.
_WASTE_WORTH_A_CHANGE = 0.25


def still_possible(state: ShopState) -> list[Scheduled]:
    """Those whose patterns fit the saw as it now is, as far as their stock lasts. What is on a saw comes first."""
    scenario, patterns, running = state.scenario, state.patterns, state.clock.running
    ahead = [
        (0 if run.id in running else max(0, number - state.period), run) for number, run in state.unfinished_runs()
    ]
    fits = {name for name in {run.pattern for _, run in ahead} if layout_as_cut(scenario, patterns[name])}
    ahead = sorted(((t, run) for t, run in ahead if run.pattern in fits), key=lambda e: (e[0], e[1].id not in running))
    outlook, possible = Outlook(state, None, ahead), list[Scheduled]()
    limited = {patterns[run.pattern].stock for _, run in ahead} & state.stock.keys()
    left = {name: np.cumsum(outlook.arrivals(scenario.stock_index[name], [])) for name in limited}
    for period, run in ahead:
        if (name := patterns[run.pattern].stock) in left:
            run = run.model_copy(update={"count": min(run.count, int(left[name][period]))})
            left[name][period:] -= run.count
        possible += [(period, run)] * (run.count > 0)
    return possible


class Keeping:
    def __init__(self, state: ShopState, outlook: Outlook, scenario: Scenario) -> None:
        """`scenario` is the outlook's, with no run taken as given."""
        self._state, self._outlook, self._scenario = state, outlook, scenario
        self._areas = np.array([float(part.size) for part in scenario.parts])

    def frozen(self, ahead: list[Scheduled], frozen: Collection[str], named: Collection[str]) -> list[Scheduled]:
        """The frozen runs, without the sheets that are largely for nobody. Those that are `named` stay whole."""
        runs = [(period, run) for period, run in ahead if run.id in frozen]
        surplus, kept = self._surplus(runs, beyond_the_window=True), list[Scheduled]()
        for period, run in reversed(runs):
            parts, pieces = self._yield_of(run)
            areas, dropped = self._areas[parts], 0
            # Each of these is the number of the run's last sheets on which all pieces of some part are unwanted.
            for sheets in sorted({*(surplus[parts] // pieces).tolist()} if run.id not in named else ()):
                if (
                    sheets > 0
                    and (pieces * areas)[surplus[parts] >= sheets * pieces].sum()
                    > _WASTE_WORTH_A_CHANGE * pieces @ areas
                ):
                    dropped = min(sheets, run.count)
            surplus[parts] -= dropped * pieces
            kept += [(period, run.model_copy(update={"count": run.count - dropped}))] * (dropped < run.count)
        return kept[::-1]

    def still_wanted(
        self, ahead: list[Scheduled], frozen: list[Scheduled], were_frozen: Collection[str]
    ) -> list[Scheduled]:
        """The runs, the latest shortened first, so that none but the frozen makes pieces that nobody needs."""
        stay = {run.id: run for _, run in frozen}
        ahead = [(t, stay.get(run.id, run)) for t, run in ahead if run.id in stay or run.id not in were_frozen]
        ahead = self._not_too_early(ahead, stay)
        surplus, kept = self._surplus(ahead), list[Scheduled]()
        for period, run in reversed(ahead):
            parts, pieces = self._yield_of(run)
            dropped = 0 if run.id in stay else int(np.clip(np.ceil(surplus[parts] / pieces).max(), 0, run.count))
            surplus[parts] -= dropped * pieces
            kept += [(period, run.model_copy(update={"count": run.count - dropped}))] * (dropped < run.count)
        return kept[::-1]

    def _yield_of(self, run: Run) -> tuple[Ints, Ints]:
        """The parts on one sheet, and their pieces."""
        counts = self._outlook.pieces(run)
        return np.array(list(counts)), np.array(list(counts.values()))

    def _surplus(self, runs: list[Scheduled], beyond_the_window: bool = False) -> Ints:
        """By part, once these runs are cut and the orders are met."""
        state, tables, index = self._state, self._scenario.tables, self._scenario.part_index
        planned = [assembly for period in periods_from(state, state.period) for assembly in period.products]
        surplus = -parts_used(self._scenario, self._as_far_as_wanted([*state.waiting, *planned]))
        surplus += (tables.receipts - tables.demand).sum(axis=0)[: len(surplus)]
        for order in self._outlook.beyond_the_window if beyond_the_window else ():
            if order.item in index:
                surplus[index[order.item]] -= order.quantity - order.reserved
        for _, run in runs:
            parts, pieces = self._yield_of(run)
            surplus[parts] += pieces * run.count
        return surplus

    def _as_far_as_wanted(self, assemblies: list[Assembly]) -> Iterator[Assembly]:
        wanted = Counter({product.id: -self._state.inventory[product.id] for product in self._scenario.products})
        for order in self._state.orders:
            wanted[order.item] += order.quantity
        for assembly in assemblies:
            count = min(assembly.count, max(0, wanted[assembly.product]))
            wanted[assembly.product] -= count
            yield assembly.model_copy(update={"count": count})

    def _not_too_early(self, ahead: list[Scheduled], frozen: Collection[str]) -> list[Scheduled]:
        """Once an order is put off, its runs may come sooner than rules.max_periods_early allows."""
        cut = np.zeros((self._outlook.periods, len(self._scenario.parts)), dtype=np.int64)
        for period, run in ahead:
            parts, pieces = self._yield_of(run)
            cut[period, parts] += pieces * run.count
        periods = periods_from(self._state, self._state.period)[: len(cut)]
        early = {(t, item) for t, item, _ in cut_too_early(self._scenario, cut, [p.products for p in periods])}
        return [
            (period, run)
            for period, run in ahead
            if run.id in frozen or not any((period, part) in early for part in self._outlook.pieces(run))
        ]
