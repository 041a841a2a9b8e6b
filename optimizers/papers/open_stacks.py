"""Cutting and sequencing in one model (Teixeira and Poldi, 1-13), over generated columns.

It minimises bars + the positions used in the sequence + the stacks open at each position. As printed, (3)-(5) let a
stack close and open again, and (8) uses a piece count where it needs a 0 or 1. Here each stack opens once.
"""

from collections import defaultdict
from collections.abc import Sequence

from sawtwin.optimizers.columns.bill import Bill
from sawtwin.optimizers.columns.generation import generate
from sawtwin.optimizers.columns.master import Master
from sawtwin.optimizers.deadline import Deadline
from sawtwin.optimizers.papers.bills import Bills
from sawtwin.optimizers.patterns.pricing import price_exactly, price_quickly
from sawtwin.optimizers.problem.workshop import Batch
from sawtwin.optimizers.search.finishing import in_cutting_order
from sawtwin.optimizers.search.options import NOT_IMPROVED
from sawtwin.optimizers.search.search import Search
from sawtwin.scenarios.checking.stacks import open_stacks
from sawtwin.scenarios.stored.tables import Floats

_MOST_PLACES = 150_000


class SequencedCutting:
    def __init__(self, bill: Bill, master: Master, positions: int) -> None:
        self._bill, self._positions = bill, range(positions)
        self.model = master.in_whole_sheets()[0]
        self._columns = {count: column for count, (_, column) in master.columns.items()}
        #: x(j, k): pattern j is cut in position k, at a cost of k. W(i, k): the stack of part i is open then.
        self._placed = {(count, k): self.model.binary(k + 1) for count in self._columns for k in self._positions}
        self._is_open = {(part, k): self.model.binary(1) for part in bill.parts.tolist() for k in self._positions}
        self._a_position_holds_one_pattern()
        self._a_pattern_is_placed_once_if_it_is_cut()
        self._cutting_a_part_keeps_its_stack_open()
        self._each_stack_opens_once()
        self._stacks_are_few_enough()

    def _a_position_holds_one_pattern(self) -> None:
        """(6)"""
        for k in self._positions:
            self.model.at_most({self._placed[count, k]: 1 for count in self._columns}, 1)

    def _a_pattern_is_placed_once_if_it_is_cut(self) -> None:
        """(7), (9) and (10), with v(j) written as the sum of x(j, k)."""
        for count, column in self._columns.items():
            places = [self._placed[count, k] for k in self._positions]
            most = max(-(-int(self._bill.need[part]) // each) for part, each in column.counts.items())
            self.model.at_most(dict.fromkeys(places, 1), 1)
            self.model.at_most(dict.fromkeys(places, 1) | {count: -1}, 0)
            self.model.at_least(dict.fromkeys(places, most) | {count: -1}, 0)

    def _cutting_a_part_keeps_its_stack_open(self) -> None:
        """(8), summed over the patterns, which (6) allows."""
        holding = defaultdict(list)
        for count, column in self._columns.items():
            for part in column.counts:
                holding[part].append(count)
        for (part, k), is_open in self._is_open.items():
            self.model.at_most({self._placed[count, k]: 1 for count in holding[part]} | {is_open: -1}, 0)

    def _each_stack_opens_once(self) -> None:
        """(3) and (4), corrected: P(i, k) ≥ W(i, k) − W(i, k − 1), and the P(i, k) of a part sum to at most 1."""
        for part in self._bill.parts.tolist():
            openings = [self.model.variable() for _ in self._positions]
            for k, opening in enumerate(openings):
                was_open = {self._is_open[part, k - 1]: 1} if k else {}
                self.model.at_least({opening: 1, self._is_open[part, k]: -1} | was_open, 0)
            self.model.at_most(dict.fromkeys(openings, 1), 1)

    def _stacks_are_few_enough(self) -> None:
        """(5)"""
        for k in self._positions if self._bill.stack_limit else ():
            self.model.at_most(
                {self._is_open[part, k]: 1 for part in self._bill.parts.tolist()}, self._bill.stack_limit or 0
            )

    def start(self, batches: Sequence[Batch]) -> dict[int, float]:
        variable = {column.key: count for count, column in self._columns.items()}
        values = dict.fromkeys([*self._columns, *self._placed.values()], 0.0)
        for k, (column, sheets) in enumerate(batches):
            values[variable[column.key]], values[self._placed[variable[column.key], k]] = sheets, 1
        return values

    def batches(self, values: Floats) -> list[Batch]:
        placed = sorted((k, count) for (count, k), variable in self._placed.items() if values[variable])
        return [Batch(self._columns[count], int(values[count])) for _, count in placed]


def paper_objective(bill: Bill, batches: list[Batch]) -> float:
    """(1)"""
    positions = len(batches) * (len(batches) + 1) // 2
    return bill.workshop.cost_of(batches) + positions + sum(open_stacks([batch.column.counts for batch in batches]))


def search_open_stacks(search: Search) -> None:
    bills, totals = Bills(search), []
    search.notes = [NOT_IMPROVED]

    def solve(bill: Bill, deadline: Deadline) -> None:
        master, start = bill.master(), in_cutting_order(bills.solutions[bill], deadline.share(0.1))
        if result := generate(master, [price_quickly, price_exactly], deadline.share(0.4)):
            bills.prove(bill, result.bound, is_relaxation=result.is_closed)
        for batch in start:
            master.add(0, batch.column)
        totals.append(paper_objective(bill, start))
        # The paper has a position for every pattern. Positions cost money, so a solution uses few of them.
        positions = max(len(start), len(bill.parts))
        if positions * len(master.columns) > _MOST_PLACES:
            return
        program = SequencedCutting(bill, master, positions)
        solution = search.solve(program.model, deadline.share(0.95), program.start(start))
        if solution.values is not None and solution.objective < totals[-1] - 1e-6:
            bills.offer(bill, program.batches(solution.values), even_if_dearer=True)
            totals[-1], search.notes = solution.objective, []

    bills.solve_each(solve)
    search.notes.append(f"The model's own objective, with positions and open stacks, is {sum(totals):.6g}.")
