"""What the cutting formulations for bars have in common: each is built for one stock in one period."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence

from sawtwin.optimizers.problem.workshop import Batch, Column, Workshop
from sawtwin.scenarios.geometry.arranging import staged
from sawtwin.scenarios.geometry.layout import Piece
from sawtwin.scenarios.stored.tables import Floats, Ints

#: A block may have this many variables. Beyond that, building the model alone outlasts any usual time limit.
MAX_VARIABLES = 250_000


class TooLargeError(Exception):
    pass


class CuttingBlock(ABC):
    def __init__(self, workshop: Workshop, stock: int, caps: Ints) -> None:
        self.workshop, self.frame, self.caps = workshop, workshop.frames[stock][0], caps
        self.cost = workshop.scenario.stock_costs[stock]
        sizes = (workshop.lengths + self.frame.kerf).tolist()
        fitting = [part for part, cap in enumerate(caps.tolist()) if cap and sizes[part] <= self.frame.room_along]
        #: The room that each wanted part takes, longest first.
        self.sizes = {part: sizes[part] for part in sorted(fitting, key=lambda part: -sizes[part])}
        #: The pieces cut of each part, and the bars used.
        self.pieces: dict[int, dict[int, float]] = {part: {} for part in self.sizes}
        self.bars: dict[int, float] = {}

    @abstractmethod
    def start(self, batches: Sequence[Batch]) -> dict[int, float]:
        """These batches in the block's variables."""

    @abstractmethod
    def batches(self, values: Floats) -> Iterator[Batch]:
        """A whole-number solution as batches."""

    def column(self, parts: Sequence[int]) -> Column:
        sections = [(Piece(part, int(self.workshop.lengths[part]), 0),) for part in parts]
        return Column(self.workshop, staged(self.frame, [sections]))
