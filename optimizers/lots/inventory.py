"""Lot sizing for the default planner: inventory, lateness, and setups in the facility-location form."""

import numpy as np

from sawtwin.optimizers.lots.assembly import AssemblyBlock
from sawtwin.optimizers.lots.balance import Levels, keep_balance
from sawtwin.optimizers.problem.needs import Needs
from sawtwin.optimizers.solvers.model import Model
from sawtwin.scenarios.stored.plan import Assembly
from sawtwin.scenarios.stored.scenario import Scenario
from sawtwin.scenarios.stored.tables import Floats, Ints

#: A demand is tied to the setups of this many periods before it. Older pieces come from inventory, which is weaker
#: but keeps the program linear in the horizon (Van Vyve and Wolsey 2006).
_WINDOW = 8


class InventoryBlock:
    def __init__(self, model: Model, scenario: Scenario, needs: Needs, assembly: AssemblyBlock) -> None:
        self._model, self._scenario, self._needs = model, scenario, needs
        #: X and Y, by period and part.
        self.cut: dict[tuple[int, int], int] = {}
        self.setup: dict[tuple[int, int], int] = {}
        for part in range(len(scenario.parts)):
            flows = [
                {built: -count for built, count in assembly.uses[t, part].items()} for t in range(scenario.periods)
            ]
            for period in np.flatnonzero(needs.most_cut[:, part]).tolist():
                self.cut[period, part] = model.variable(upper=needs.most_cut[period, part])
                flows[period][self.cut[period, part]] = 1
            levels = keep_balance(model, scenario, part, flows)
            if scenario.tables.setup_cost[:, part].any():
                self._cutting_takes_a_setup(part)
                self._each_demand_comes_from_a_setup(part, levels)

    def _cutting_takes_a_setup(self, part: int) -> None:
        for period in np.flatnonzero(self._needs.most_cut[:, part]).tolist():
            setup = self.setup[period, part] = self._model.binary(self._scenario.tables.setup_cost[period, part])
            self._model.at_most({self.cut[period, part]: 1, setup: -self._needs.most_cut[period, part]}, 0)

    def _each_demand_comes_from_a_setup(self, part: int, levels: Levels) -> None:
        """As tight as Eppen and Martin's shortest path where a part has only its own demand."""
        model, periods = self._model, self._scenario.periods
        shares: list[dict[int, float]] = [{} for _ in range(periods)]
        for due in np.flatnonzero(self._needs.parts[:, part]).tolist():
            demand, first = self._needs.parts[due, part], max(0, due - _WINDOW)
            sources = {levels.held[first - 1]: 1.0} if first else {}
            last = min(periods - 1, due + _WINDOW) if levels.late else due
            if last in levels.late:
                sources[levels.late[last]] = 1
            for period in range(first, last + 1):
                share = model.variable()
                sources[share] = shares[period][share] = 1
                model.at_most({share: 1, self.setup[period, part]: -demand}, 0)
            model.at_least(sources, demand)
            if due in levels.late:
                made_late = {share: 1.0 for terms in shares[due + 1 : last + 1] for share in terms if share in sources}
                model.at_most(made_late | {levels.late[due]: -1}, 0)
        for period, terms in enumerate(shares):
            if terms:
                model.at_most(terms | {self.cut[period, part]: -1}, 0)

    def pieces(self, values: Floats, assemblies: list[list[Assembly]]) -> Ints:
        cut = np.zeros(self._needs.most_cut.shape)
        for (period, part), variable in self.cut.items():
            cut[period, part] = values[variable]
        return self._needs.whole_pieces(cut, assemblies)
