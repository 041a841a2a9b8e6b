"""Products with alternative modes (da Silva, Lemos and de Araujo), here over several periods."""

from collections import defaultdict

import numpy as np

from sawtwin.optimizers.lots.balance import keep_balance
from sawtwin.optimizers.problem.needs import Needs
from sawtwin.optimizers.solvers.model import Model
from sawtwin.scenarios.stored.plan import Assembly
from sawtwin.scenarios.stored.scenario import Scenario
from sawtwin.scenarios.stored.tables import Floats


class AssemblyBlock:
    def __init__(self, model: Model, scenario: Scenario, needs: Needs) -> None:
        self._scenario, self._needs = scenario, needs
        #: Z: products assembled, by period, product and mode.
        self.built: dict[tuple[int, int, int], int] = {}
        #: b × Z: the pieces that they use up, by period and part.
        self.uses: defaultdict[tuple[int, int], dict[int, float]] = defaultdict(dict)
        for index, product in enumerate(scenario.products):
            flows: list[dict[int, float]] = [{} for _ in range(scenario.periods)]
            for period in np.flatnonzero(needs.most_built[:, index]).tolist():
                for number, mode in enumerate(product.modes):
                    name = "Z", index + 1, number + 1, period + 1
                    built = model.variable(upper=needs.most_built[period, index], integer=True, name=name)
                    self.built[period, index, number], flows[period][built] = built, 1
                    for part, count in mode.parts.items():
                        self.uses[period, scenario.part_index[part]][built] = count
            keep_balance(model, scenario, len(scenario.parts) + index, flows)
            all_built = {built: 1 for flow in flows for built in flow}
            model.equal(all_built, needs.products[:, index].sum(), ("products_are_built", index + 1))

    def start(self, assemblies: list[list[Assembly]]) -> dict[int, float]:
        """These assemblies in the block's variables."""
        values = dict.fromkeys(self.built.values(), 0.0)
        for period, planned in enumerate(assemblies):
            for assembly in planned:
                index = self._scenario.product_index[assembly.product]
                number = [mode.id for mode in self._scenario.products[index].modes].index(assembly.mode)
                values[self.built[period, index, number]] += assembly.count
        return values

    def assemblies(self, values: Floats) -> list[list[Assembly]]:
        """Fractions are rounded so that no product is later than in the solution."""
        scenario = self._scenario
        periods: list[list[Assembly]] = [[] for _ in range(scenario.periods)]
        for index, product in enumerate(scenario.products):
            owed = np.zeros(len(product.modes))
            for period in np.flatnonzero(self._needs.most_built[:, index]).tolist():
                owed += values[[self.built[period, index, number] for number in range(len(owed))]]
                counts = np.maximum(np.floor(owed + 1e-5), 0)
                while counts.sum() > max(0, np.ceil(owed.sum() - 1e-4)):
                    counts[counts.argmax()] -= 1
                while (owed - counts).sum() > 1e-4:
                    counts[(owed - counts).argmax()] += 1
                owed -= counts
                periods[period] += [
                    Assembly(product=product.id, mode=mode.id, count=int(count))
                    for mode, count in zip(product.modes, counts, strict=True)
                    if count
                ]
        return periods
