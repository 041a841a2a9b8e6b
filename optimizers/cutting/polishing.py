"""Among equally cheap solutions: less saw time and fewer patterns, then the largest offcut."""

import numpy as np

from sawtwin.optimizers.columns.bill import Bill
from sawtwin.optimizers.cutting import repacking
from sawtwin.optimizers.cutting.cutter import Cutter
from sawtwin.optimizers.cutting.sequential import ValueCorrection
from sawtwin.optimizers.cutting.warm_up import is_compiled
from sawtwin.optimizers.deadline import Deadline
from sawtwin.optimizers.patterns.surplus import merged
from sawtwin.optimizers.problem.workshop import Batch, Workshop
from sawtwin.optimizers.search.finishing import in_cutting_order
from sawtwin.scenarios.checking.stacks import peak_open_stacks

#: Among equally cheap plans, one more pattern counts as this much saw time.
_SECONDS_A_PATTERN = 60


def polish(cutter: Cutter, deadline: Deadline, random: np.random.Generator) -> None:
    bill = cutter.bill

    def keep(batches: list[Batch]) -> None:
        """Only where nothing that matters more gets worse."""
        if bill.after(batches).need.any() or bill.rank(batches) > cutter.rank:
            return
        if bill.stack_limit:
            batches = in_cutting_order(batches, deadline, effort=20_000)
            if peak_open_stacks([batch.column.counts for batch in batches]) > bill.stack_limit:
                return
        cutter.best, cutter.rank = batches, bill.rank(batches)

    if not bill.workshop.tariff.second and len(bill.parts) <= 60:
        for batches in _quicker_solutions(bill, cutter.best, deadline, random):
            if _effort(bill.workshop, batches) < _effort(bill.workshop, cutter.best):
                keep(batches)
    for pieces in (40, 80, 25):
        sheets, others = repacking.take_sheets(bill, cutter.best, random, pieces, noise=0)
        if sheets and not deadline.passed and is_compiled(wait=deadline):
            count = sum(sum(column.counts.values()) for column in sheets)
            repacked, _ = repacking.repack(bill, sheets, np.zeros_like(bill.need), min(4_000, 150 * count), random)
            if largest_offcut(bill, repacked) > largest_offcut(bill, cutter.best):
                keep(merged(others + repacked))


def _effort(workshop: Workshop, batches: list[Batch]) -> float:
    quickest = [Batch(workshop.quickest(column), sheets) for column, sheets in batches]
    return workshop.seconds_of(quickest) + _SECONDS_A_PATTERN * len(batches)


def _quicker_solutions(
    bill: Bill, best: list[Batch], deadline: Deadline, random: np.random.Generator
) -> list[list[Batch]]:
    """Passes that put a token price on the saw's time: over the whole bill, and over all but its long runs."""
    correction = ValueCorrection(bill, random)
    correction.second_price = 1e-5 * bill.workshop.cost_unit
    heads = [[], [batch for batch in best if batch.sheets > 2]] if len(best) > 2 and not bill.stack_limit else [[]]
    return [merged(correction.one_pass(deadline.share(0.3), head)) for head in heads]


def largest_offcut(bill: Bill, batches: list[Batch]) -> int:
    return max(
        (length * max(width, 1) for batch in batches for length, width in batch.column.layout.offcuts()), default=0
    )
