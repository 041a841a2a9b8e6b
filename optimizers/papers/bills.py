"""What the single-period methods share: one order for each material, a plan to start from, and whole sheets."""

from collections.abc import Callable

from sawtwin.optimizers.columns.bill import Order
from sawtwin.optimizers.columns.master import Master
from sawtwin.optimizers.cutting.cells import starting_cells
from sawtwin.optimizers.cutting.sequential import first_fit_decreasing
from sawtwin.optimizers.deadline import Deadline
from sawtwin.optimizers.patterns.surplus import without_surplus
from sawtwin.optimizers.problem.bounds import bound_by_area
from sawtwin.optimizers.problem.drafts import Draft, assess
from sawtwin.optimizers.problem.needs import Needs
from sawtwin.optimizers.problem.workshop import Batch, rounded_up
from sawtwin.optimizers.search.search import Search
from sawtwin.optimizers.solvers.integer import solve_integer
from sawtwin.optimizers.solvers.linear import LinearSolution


class Orders:
    def __init__(self, search: Search) -> None:
        self._search = search
        needs = Needs(search.scenario)
        search.prove(bound_by_area(search.workshop, needs))
        cells = starting_cells(search, needs)
        self.solutions = {cutter.order: cutter.best for cutter in cells.cutters.values()}
        self._assemblies = cells.allocation.assemblies
        costs = assess(search.workshop, cells.draft).prediction
        self._unavoidable = costs.setup_cost + costs.holding_cost
        self._bounds: dict[Order, float] = {}
        self._relaxations: dict[Order, float] = {}

    def solve_each(self, solve: Callable[[Order, Deadline], None]) -> None:
        for position, order in enumerate(list(self.solutions)):
            solve(order, self._search.deadline.share(1 / (len(self.solutions) - position)))

    def offer(self, order: Order, batches: list[Batch], even_if_dearer: bool = False) -> None:
        """Completes the batches by first fit, and leaves their surplus uncut."""
        batches = without_surplus(order.workshop, batches + first_fit_decreasing(order.after(batches)), order.need)
        if even_if_dearer or order.rank(batches) <= order.rank(self.solutions[order]):
            self.solutions[order] = batches
            everything = [batch for solution in self.solutions.values() for batch in solution]
            self._search.offer(Draft([everything], self._assemblies), even_if_dearer)

    def prove(self, order: Order, bound: float, is_relaxation: bool) -> None:
        self._bounds[order] = rounded_up(max(bound, 0), order.cost_step)
        self._search.prove(self._unavoidable + sum(self._bounds.values()))
        if is_relaxation:
            self._relaxations[order] = bound
            if len(self._relaxations) == len(self.solutions):
                self._search.relaxation = self._unavoidable + sum(self._relaxations.values())

    def solve_over_columns(self, order: Order, master: Master, relaxed: LinearSolution, deadline: Deadline) -> None:
        """Whole sheets: first the linear solution rounded down, then branch and bound over the columns at hand."""
        self.offer(
            order, [Batch(column, int(x + 1e-6)) for _, column, x in master.used(relaxed.values) if x > 1 - 1e-6]
        )
        if order.rank(self.solutions[order]).cost > self._bounds.get(order, 0):
            values = solve_integer(master.in_whole_sheets()[0], deadline, gap=1e-5).values
            if values is not None:
                self.offer(order, master.batches(values)[0])
