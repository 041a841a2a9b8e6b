"""Column generation on the whole model, so that a pattern pays for its position and for the stacks that it opens."""

from collections.abc import Iterator

import numpy as np

from sawtwin.optimizers.deadline import Deadline
from sawtwin.optimizers.papers.open_stacks.model import SequencedCutting
from sawtwin.optimizers.patterns.pricing import Quote, price_within_caps
from sawtwin.optimizers.problem.workshop import Column
from sawtwin.optimizers.solvers.linear import Relaxation
from sawtwin.optimizers.tuning import STACKS
from sawtwin.scenarios.stored.tables import Floats, Ints


class Prices:
    """The duals of the model's relaxation."""

    def __init__(self, program: SequencedCutting, duals: Floats) -> None:
        self._program, parts = program, len(program.runs.allowed)
        #: What a piece is worth, from (2), and what a stack costs at each position, from (8).
        self._pieces, self._stacks = np.zeros(parts), np.zeros((len(program.positions), parts))
        for part, row in program.demand_rows.items():
            self._pieces[part] = duals[row]
        for (part, k), row in program.stack_rows.items():
            self._stacks[k, part] = -duals[row]
        self._positions = [program.position_cost(k) - duals[row] for k, row in enumerate(program.position_rows)]
        self._scarcity = {stock: -duals[row] for stock, row in program.stock_rows.items()}

    def reduced_cost(self, column: Column) -> float:
        """Of cutting the pattern at its best position, once or as often as it may be."""
        each = self._scarcity.get(column.stock, 0) - column.profit(self._pieces)
        placing = (self._positions + self._stacks[:, list(column.counts)].sum(axis=1)).min()
        return float(placing + min(each, each * self._program.most_sheets(column)))

    def promising(self, k: int, sheets: int) -> Iterator[Column]:
        """For a run of so many sheets at position k. A part's charge is spread over the pieces that it may have."""
        runs, bill = self._program.runs, self._program.runs.bill
        caps = np.minimum(-(-bill.need // sheets), (bill.need + runs.allowed) // sheets)
        for stock in runs.stocks:
            pieces = np.minimum(caps, runs.capacities[stock] // bill.workshop.sizes)
            # The second knapsack knows how many pieces the first one took, and which parts are too many.
            for column in self._best(stock, k, sheets * pieces, caps):
                yield column
                by_worth = sorted(column.counts, key=lambda part: -self._pieces[part] * column.counts[part])
                pieces[by_worth], within = [column.counts[part] for part in by_worth], caps
                if len(by_worth) > runs.most_parts:
                    within = caps * np.isin(np.arange(len(caps)), by_worth[: bill.stack_limit])
                yield from self._best(stock, k, sheets * pieces, within)

    def _best(self, stock: int, k: int, pieces: Floats, caps: Ints) -> list[Column]:
        values = np.maximum(self._pieces - self._stacks[k] / np.maximum(pieces, 1), 0)
        return price_within_caps(self._program.runs.bill.workshop, Quote(stock, values, caps)).columns[:1]


def generate_in_sequence(program: SequencedCutting, deadline: Deadline) -> None:
    """Until no pattern is found that pays. The pricing is heuristic, so this proves no bound."""
    relaxation, positions = Relaxation(program.model), len(program.positions)
    lengths = np.unique(np.geomspace(1, max(program.runs.need.values()), STACKS.run_lengths).round()).astype(int)
    for turn in range(STACKS.pricing_rounds):
        if not (solution := relaxation.solve(deadline)):
            return
        prices, known = Prices(program, solution.duals), len(program.patterns)
        for index, sheets in enumerate(lengths.tolist()):
            for k in {0, (turn + index) % positions}:
                if deadline.passed:
                    return
                for column in prices.promising(k, sheets):
                    if prices.reduced_cost(column) < -1e-6:
                        program.add(column)
        if len(program.patterns) == known:
            return
