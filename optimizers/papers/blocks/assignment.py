"""Cutting as assignment (Kantorovich 1960): which pieces come from which bar."""

from collections.abc import Iterator, Sequence

import numpy as np

from sawtwin.optimizers.columns.bill import Bill
from sawtwin.optimizers.cutting.first_fit import first_fit_decreasing
from sawtwin.optimizers.papers.blocks.cutting import MAX_VARIABLES, CuttingBlock, TooLargeError
from sawtwin.optimizers.problem.workshop import Batch, Family, Workshop
from sawtwin.optimizers.solvers.model import Model
from sawtwin.scenarios.stored.tables import Floats, Ints


def check_size(workshop: Workshop, most_cut: Ints) -> None:
    """Refuses by area alone what would take seconds to build before it proved too large."""
    bars = most_cut @ workshop.sizes / max(workshop.capacities)
    if bars @ np.count_nonzero(most_cut, axis=1) / len(workshop.families) > MAX_VARIABLES:
        raise TooLargeError


class Assignment(CuttingBlock):
    """With `relaxed`, one bar stands for all: they are alike, so the linear relaxation has the same value."""

    def __init__(self, model: Model, workshop: Workshop, stock: int, caps: Ints, relaxed: bool) -> None:
        super().__init__(workshop, stock, caps)
        bars = 1 if relaxed else self._enough_bars(stock)
        if len(model.costs) + bars * len(self.sizes) > MAX_VARIABLES:
            raise TooLargeError
        self._slots: list[tuple[int, dict[int, int]]] = []
        room = self.frame.room_along
        for _ in range(bars):
            is_used = model.variable(self.cost) if relaxed else model.binary(self.cost)  # y(k, t)
            counts = {part: model.variable(integer=True) for part in self.sizes}  # h(i, k, t)
            pieces_fit_the_bar = {counts[part]: size for part, size in self.sizes.items()}
            model.at_most(pieces_fit_the_bar | {is_used: -room}, 0)
            self.bars[is_used] = 1
            for part, count in counts.items():
                self.pieces[part][count] = 1
            self._slots.append((is_used, counts))

    def _enough_bars(self, stock: int) -> int:
        """K: first fit cuts all that could ever be wanted here from this many, so no optimum needs more."""
        parts, need = np.array(list(self.sizes), dtype=np.int64), np.zeros_like(self.caps)
        need[parts] = self.caps[parts]
        bill = Bill(self.workshop, Family(parts, (stock,)), need, np.full(stock + 1, np.inf))
        return sum(batch.sheets for batch in first_fit_decreasing(bill))

    def start(self, batches: Sequence[Batch]) -> dict[int, float]:
        columns = (column for column, bars in batches for _ in range(bars))
        values: dict[int, float] = {}
        for is_used, counts in self._slots:
            column = next(columns, None)
            values[is_used] = column is not None
            values |= {count: column.counts.get(part, 0) if column else 0 for part, count in counts.items()}
        return values

    def batches(self, values: Floats) -> Iterator[Batch]:
        for _, counts in self._slots:
            if parts := [part for part, count in counts.items() for _ in range(int(values[count]))]:
                yield Batch(self.column(parts), 1)
