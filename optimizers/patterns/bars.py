"""The best pattern for a bar: one knapsack."""

import numpy as np

from sawtwin.optimizers.patterns import knapsack
from sawtwin.optimizers.patterns.board import NOTHING, Board, Found
from sawtwin.scenarios.geometry.arranging import staged
from sawtwin.scenarios.stored.tables import Ints


def best_bar(board: Board, caps: Ints | None = None) -> Found:
    """Exact under the knife limit, and with no more of a part than its cap."""
    frame, items, knives = board.frame, board.items, board.workshop.rules.max_pieces
    sizes, room = items.length + frame.kerf, frame.room_along
    time = board.approach_time(items.length)
    values = items.value - board.tariff.strip_crosscut - time
    bonuses = time if board.may_fill_length else None
    chosen: list[int] = []
    if caps is None:
        chosen = knapsack.best_fill(sizes, values, room, bonuses)
        best = float(knapsack.best_values(sizes, values[None], room, None if bonuses is None else bonuses[None])[0])
    if caps is not None or (knives and len(chosen) > knives):
        # These knapsacks know nothing of the cut that the edge saves, so the ceiling allows for it.
        best = 0.0 if bonuses is None else float(bonuses.max())
        useful = np.flatnonzero(values > 0)
        if not len(useful):
            return Found([], best - board.least_cost(False))
        copies = room // sizes[useful] if caps is None else caps[items.part[useful]]
        chosen, bound = knapsack.best_bounded(sizes[useful], values[useful], copies, room)
        if knives and len(chosen) > knives:
            chosen, bound = knapsack.best_few(sizes[useful], values[useful], copies, room, knives)
        chosen, best = useful[chosen].tolist(), best + bound
    layouts = [staged(frame, [[(items.piece(item),) for item in chosen]])] if chosen else NOTHING.layouts
    return Found(layouts, best - board.least_cost(False))
