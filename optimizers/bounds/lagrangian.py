"""From any values of one material's parts, a true bound on its cost, and the patterns that would lower that cost."""

from dataclasses import replace
from itertools import islice
from math import ceil
from typing import NamedTuple

import numpy as np

from sawtwin.optimizers.bounds.material import Material
from sawtwin.optimizers.deadline import Deadline
from sawtwin.optimizers.patterns.bars import best_bar
from sawtwin.optimizers.patterns.board import Board
from sawtwin.optimizers.patterns.relaxed import RelaxedBoard, RelaxedPattern, Rulers, least_sheet_cost
from sawtwin.optimizers.problem.workshop import Column
from sawtwin.scenarios.stored.tables import Floats

#: Tracing this many patterns takes about as long as filling the tables that they come from.
_PATTERNS_A_BOARD = 12
#: A few offcuts change the bound little, and get this share of the effort that unlimited stock does.
_LEAST_EFFORT = 0.1


class Multipliers(NamedTuple):
    #: What a piece of each of the material's parts is worth.
    values: Floats
    #: The share of a sheet's price that is as good as spent, because whole sheets cost a known amount.
    discount: float

    def towards(self, other: "Multipliers", share: float) -> "Multipliers":
        values = self.values + share * (other.values - self.values)
        return Multipliers(values, self.discount + share * (other.discount - self.discount))


class Offer(NamedTuple):
    """A relaxed pattern. Its stock and parts are numbered within the material."""

    stock: int
    counts: dict[int, int]
    cost: float


class Lagrangian:
    def __init__(self, material: Material) -> None:
        self._material = material
        self._place = {part: place for place, part in enumerate(material.parts.tolist())}
        #: Only sheets with a piece that is needed count towards the bound.
        self.most_sheets: Floats = np.minimum(material.available, material.pieces.sum())
        self._areas = material.sizes * material.pieces
        self._efforts = np.clip(self.most_sheets * material.rooms / self._areas.sum(), _LEAST_EFFORT, 1)
        self._rulers: dict[tuple[int, bool], Rulers | None] = {}

    def evaluate(self, at: Multipliers, least_paid: float, deadline: Deadline) -> tuple[float, list[Offer]]:
        """`least_paid` is a bound on the price of the sheets. The bound is 0 if time runs out."""
        material, offers = self._material, []
        ceilings = np.full(len(material.stocks), -np.inf)
        for stock, turns in enumerate(material.boards):
            for board in turns:
                if deadline.passed:
                    return 0.0, []
                valued = replace(board, items=board.items._replace(value=at.values[material.places(board)]))
                ceiling, patterns = self._price_bar(valued) if board.frame.is_bar else self._price_sheet(valued, stock)
                ceilings[stock] = max(ceilings[stock], ceiling)
                for pattern in patterns:
                    counts = {self._place[part]: count for part, count in pattern.counts.items()}
                    worth = sum(at.values[place] * count for place, count in counts.items())
                    offers.append(Offer(stock, counts, float(worth - pattern.profit)))
        worth = at.values @ material.pieces + at.discount * least_paid
        return self._bound(float(worth), ceilings + at.discount * material.prices), offers

    def _bound(self, worth: float, gains: Floats) -> float:
        """A plan costs its worth less its sheets' gains, and that holds with all multipliers scaled down too.

        At a scale t, a sheet gains at most t × gain - (1 - t) × its least cost. The best t is 1 or one at which a stock
        stops gaining. With one unlimited stock that is Farley's bound; limited or free stock just gives up its gains.
        """
        costs = self._material.sheet_costs
        scales = np.append(costs[gains > 0] / (gains + costs)[gains > 0], 1.0)
        scaled_gains = np.maximum(np.outer(scales, gains + costs) - costs, 0)
        return float((scales * worth - scaled_gains @ self.most_sheets).max())

    def _price_sheet(self, board: Board, stock: int) -> tuple[float, list[RelaxedPattern]]:
        effort, key = float(self._efforts[stock]), (stock, board.frame.along_length)
        if key not in self._rulers:
            self._rulers[key] = Rulers.of(board, self._areas[self._material.places(board)], effort)
        if (rulers := self._rulers[key]) is None:
            return board.ceiling_by_area(is_checkerboard=True), []
        relaxed = RelaxedBoard(board, rulers)
        return relaxed.ceiling, list(islice(relaxed.patterns(), ceil(effort * _PATTERNS_A_BOARD)))

    def _price_bar(self, board: Board) -> tuple[float, list[RelaxedPattern]]:
        """Bars need no relaxing. A piece that is not needed has no worth, so patterns keep within the needs."""
        material, workshop = self._material, board.workshop
        caps, values = np.zeros_like(workshop.lengths), np.zeros(len(workshop.lengths))
        caps[material.parts], values[board.items.part] = material.pieces, board.items.value
        layouts, ceiling = best_bar(board, caps)
        patterns = []
        for column in (Column(workshop, layout) for layout in layouts):
            cost = column.cost if any(material.tariff) else least_sheet_cost(board)
            patterns.append(RelaxedPattern(column.counts, column.worth(values) - cost))
        return ceiling, patterns
