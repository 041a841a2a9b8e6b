"""One material over the whole horizon, and what its pieces must cost by their area."""

from functools import cached_property
from math import inf

import numpy as np

from sawtwin.optimizers.bounds.covering import Supply, cheapest_cover
from sawtwin.optimizers.patterns.board import Board
from sawtwin.optimizers.patterns.relaxed import least_sheet_cost
from sawtwin.optimizers.problem.costs import Tariff
from sawtwin.optimizers.problem.workshop import Family, Workshop
from sawtwin.scenarios.stored.tables import Floats, Ints


class Material:
    """Arrays go by the material's own `parts`, or by its `stocks`: those that have arrived and that a part fits."""

    def __init__(self, workshop: Workshop, family: Family, pieces: Ints, tariff: Tariff) -> None:
        self.workshop, self.tariff, self.parts, self.pieces = workshop, tariff, family.parts, pieces
        self.sizes = workshop.sizes[family.parts]
        arrived = workshop.scenario.tables.stock_arrived[-1]
        boards = {stock: self._boards(stock) for stock in family.stocks if arrived[stock]}
        self.stocks = [stock for stock in boards if boards[stock]]
        self.boards = [boards[stock] for stock in self.stocks]
        self.available: Floats = arrived[self.stocks]
        self.rooms = np.array([workshop.capacities[stock] for stock in self.stocks])
        self.prices = np.array([workshop.scenario.stock_costs[stock] for stock in self.stocks], dtype=float)
        #: The price, with loading and trimming.
        self.sheet_costs = np.array([min(map(least_sheet_cost, turns)) for turns in self.boards])

    def with_free_cuts(self) -> "Material":
        return Material(self.workshop, Family(self.parts, tuple(self.stocks)), self.pieces, Tariff())

    def _boards(self, stock: int) -> list[Board]:
        workshop = self.workshop
        turns = [Board.of(workshop, frame, self.parts, workshop.sizes, self.tariff) for frame in workshop.frames[stock]]
        return [board for board in turns if len(board.items.part)]

    def places(self, board: Board) -> Ints:
        """Where each of a board's items is among the parts."""
        return np.searchsorted(self.parts, board.items.part)

    @cached_property
    def cutting_costs(self) -> Floats:
        """What the saw's time for each piece costs at the least, beyond `sheet_costs`."""
        costs = np.full(len(self.parts), inf)
        for board in (board for turns in self.boards for board in turns) if self.tariff.second else ():
            np.minimum.at(costs, self.places(board), _shares_of_cuts(board))
        return np.where(costs < inf, costs, 0)

    @cached_property
    def bound_by_area(self) -> float:
        return self.least_paid(self.sheet_costs) + float(self.cutting_costs @ self.pieces)

    def least_paid(self, prices: Floats) -> float:
        """At these prices, the cheapest whole sheets with room and knives for the pieces. 0 if there are none."""
        bounds = [self.cover(prices, self.rooms, float(self.sizes @ self.pieces))]
        if knives := self.workshop.rules.max_pieces:
            bounds.append(self.cover(prices, np.full(len(prices), float(knives)), float(self.pieces.sum())))
        cheapest_fit = np.full(len(self.parts), inf)
        for price, turns in zip(prices, self.boards, strict=True):
            np.minimum.at(cheapest_fit, self.places(turns[0]), price)
        bound = max(*bounds, float(cheapest_fit[self.pieces > 0].max(initial=0)))
        return bound if bound < inf else 0.0

    def cover(self, prices: Floats, rooms: Floats, wanted: float) -> float:
        return cheapest_cover(map(Supply, prices.tolist(), rooms.tolist(), self.available.tolist()), wanted)

    def marginal_costs(self, pieces: Ints) -> tuple[Floats, float]:
        """What one more piece would cost beside these, and what the limited stock that is cheaper than that saves.

        Any pieces cost at least the first for each, less the second.
        """
        if not self.stocks:
            return np.zeros(len(self.parts)), 0.0
        rates = self.sheet_costs / self.rooms
        order = np.argsort(rates, kind="stable")
        held = (self.rooms * self.available)[order].cumsum()
        rate = rates[order[min(int(np.searchsorted(held, self.sizes @ pieces)), len(order) - 1)]]
        cheaper = rates < rate
        saved = ((rate - rates) * self.rooms)[cheaper] @ self.available[cheaper]
        return rate * self.sizes + self.cutting_costs, float(saved)


def _shares_of_cuts(board: Board) -> Floats:
    """Each item's part of the crosscut and the rip beside it. An edge that is not trimmed may save either."""
    frame, items = board.frame, board.items
    shares = np.zeros(len(items.part))
    if not board.may_fill_length:
        of_width = 1 if frame.is_bar else (items.width + frame.kerf) / frame.room_across
        shares += of_width * board.approach_time(items.length) + board.across * items.width
    if not frame.is_bar and not board.may_fill_width:
        # One piece of a section pays towards the rip. Each of the others takes a third-stage cut.
        shares += np.minimum(board.rip_time(items.width) * (items.length + frame.kerf) / frame.room_along, board.recut)
    return shares
