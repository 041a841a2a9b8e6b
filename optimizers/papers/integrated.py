"""Integrated models for bars, composed of a lot-sizing block and a cutting block.

The six of the lot-sizing paper are Wagner-Whitin or Eppen-Martin, with Kantorovich or arc flow, plain or reduced.
The arc-flow model with alternative modes (da Silva, Lemos and de Araujo, 1-7) adds the assembly block.
"""

from collections.abc import Callable
from functools import partial
from math import inf

import numpy as np

from sawtwin.optimizers.bounds.area import bound_by_area, cost_step
from sawtwin.optimizers.cutting.cells import starting_cells
from sawtwin.optimizers.deadline import Deadline
from sawtwin.optimizers.lots.assembly import AssemblyBlock
from sawtwin.optimizers.papers.blocks.arc_flow import ArcFlow
from sawtwin.optimizers.papers.blocks.assignment import Assignment, check_size
from sawtwin.optimizers.papers.blocks.cutting import CuttingBlock, TooLargeError
from sawtwin.optimizers.papers.blocks.lot_sizing import eppen_martin, wagner_whitin
from sawtwin.optimizers.patterns.surplus import without_surplus
from sawtwin.optimizers.problem.drafts import Draft
from sawtwin.optimizers.problem.needs import Needs
from sawtwin.optimizers.problem.workshop import Workshop, rounded_up
from sawtwin.optimizers.search.search import Search
from sawtwin.optimizers.solvers.integer import solve_integer
from sawtwin.optimizers.solvers.linear import Relaxation
from sawtwin.optimizers.solvers.model import Model
from sawtwin.scenarios.stored.tables import Floats, Ints

NOT_IMPROVED = "The solver did not improve on the heuristic plan that it started from."
_TOO_LARGE = "The model is too large to build, so this is the heuristic plan that it would have started from."
Cutting = Callable[[Model, Workshop, int, Ints], CuttingBlock]
_LOT_SIZING = {"ww": wagner_whitin, "em": eppen_martin}
_CUTTING: dict[str, Cutting] = {
    "kt": partial(Assignment, relaxed=False),
    "vc": partial(ArcFlow, reduction="none"),
    "vccr": partial(ArcFlow, reduction="order"),
    "vc-by-demand": partial(ArcFlow, reduction="demand"),
}


class Integrated:
    def __init__(self, workshop: Workshop, needs: Needs, lot_sizing: str, cutting: Cutting, deadline: Deadline) -> None:
        self._workshop, self._needs, scenario = workshop, needs, workshop.scenario
        self.model = model = Model(workshop.cost_unit, build_by=deadline)
        self._assembly = AssemblyBlock(model, scenario, needs)
        self._lots = _LOT_SIZING[lot_sizing](model, scenario, needs, self._assembly.uses)
        self._blocks: dict[tuple[int, int], CuttingBlock] = {}
        for period, most in enumerate(needs.most_cut):
            for family in workshop.families:
                caps = np.zeros_like(most)
                caps[family.parts] = most[family.parts]
                self._blocks |= {(period, stock): cutting(model, workshop, stock, caps) for stock in family.stocks}
        self._cutting_covers_the_lots()
        self._bars_have_arrived()

    def _cutting_covers_the_lots(self) -> None:
        for (period, part), lot in self._lots.pieces.items():
            terms = {variable: -pieces for variable, pieces in lot.items()}
            for stock in range(len(self._workshop.frames)):
                if block := self._blocks.get((period, stock)):
                    terms |= block.pieces.get(part, {})
            self.model.at_least(terms, 0)

    def _bars_have_arrived(self) -> None:
        for period, stock in self._blocks:
            if (arrived := self._workshop.scenario.tables.stock_arrived[period, stock]) < inf:
                self.model.at_most({bar: 1 for t in range(period + 1) for bar in self._blocks[t, stock].bars}, arrived)

    def start(self, draft: Draft) -> dict[int, float]:
        values = self._assembly.start(draft.assemblies)
        for (period, stock), block in self._blocks.items():
            values |= block.start([batch for batch in draft.batches[period] if batch.column.stock == stock])
        cut = [self._workshop.pieces_of(batches) for batches in draft.batches]
        return values | {setup: float(cut[period][part] > 0) for (period, part), setup in self._lots.setup.items()}

    def draft(self, values: Floats) -> Draft:
        lots = np.zeros(self._needs.most_cut.shape)
        for (period, part), terms in self._lots.pieces.items():
            lots[period, part] = sum(values[variable] * pieces for variable, pieces in terms.items())
        assemblies = self._assembly.assemblies(values)
        batches = []
        for period, need in enumerate(self._needs.whole_pieces(lots, assemblies)):
            cut = [batch for (t, _), block in self._blocks.items() if t == period for batch in block.batches(values)]
            batches.append(without_surplus(self._workshop, cut, need))
        return Draft(batches, assemblies)


def search_integrated(search: Search, lot_sizing: str, cutting: str) -> None:
    workshop, needs = search.workshop, Needs(search.scenario)
    search.prove(bound_by_area(workshop, needs, within_hours=True))
    starting_cells(search, needs)
    starting_cost, step = search.cost, cost_step(workshop)
    search.notes = [NOT_IMPROVED]
    try:
        for_relaxation = partial(Assignment, relaxed=True) if cutting == "kt" else _CUTTING[cutting]
        integrated = Integrated(workshop, needs, lot_sizing, for_relaxation, search.deadline)
        if relaxed := Relaxation(integrated.model, incremental=False).solve(search.deadline.share(0.8)):
            search.relaxation = relaxed.objective
            search.prove(rounded_up(relaxed.objective, step))
        if search.is_proven or search.deadline.passed:
            return
        if cutting == "kt":
            check_size(workshop, needs.most_cut)
            integrated = Integrated(workshop, needs, lot_sizing, _CUTTING[cutting], search.deadline)
    except TimeoutError:
        return
    except TooLargeError:
        search.notes = [_TOO_LARGE]
        return
    start = integrated.start(search.best[0]) if search.best else None
    solution = solve_integer(integrated.model, search.deadline.share(0.95), start=start, seed=search.options.seed)
    if solution.values is not None:
        search.offer(integrated.draft(solution.values))
    if 0 < solution.bound < inf:
        search.prove(rounded_up(solution.bound, step))
    if search.cost < starting_cost:
        search.notes = []
