"""Two-stage patterns, exact and non-exact (Gilmore and Gomory 1965)."""

import numpy as np

from sawtwin.optimizers.patterns import knapsack
from sawtwin.optimizers.patterns.board import Board, Found
from sawtwin.optimizers.patterns.groups import Sections, best_groups, is_affordable
from sawtwin.scenarios.geometry.arranging import staged
from sawtwin.scenarios.geometry.layout import Section


def best_two_stage(board: Board) -> Found:
    """Exact, unless cuts cost money and the parts are very many: then the ceiling is that of free cuts."""
    items = board.items
    widths, by_length = np.unique(items.width), np.argsort(items.length, kind="stable")
    if board.cuts_are_free or not is_affordable(board, widths, items.length):
        return by_value_alone(board)
    items = items.only(by_length)
    narrower = -np.inf if board.exact else items.value - board.recut
    spare = widths[:, None] - items.width
    values = np.where(spare == 0, items.value, np.where(spare > 0, narrower, -np.inf))
    return best_groups(board, Sections(widths, items.length, values, lambda _, item: (items.piece(item),)))


def by_value_alone(board: Board) -> Found:
    """The best strip of every width, from one pass over the pieces by rising width; then the best set of strips."""
    frame, items = board.frame, board.items
    lengths = items.length + frame.kerf
    is_new_width = np.diff(items.width, prepend=-1) > 0
    last_of_width = np.flatnonzero(np.append(is_new_width[1:], True))
    sizes = items.width[last_of_width] + frame.kerf
    cells = min(knapsack.MAX_CELLS, max(4096, 20_000_000 // len(lengths)))
    best = np.inf
    for loose in (True, False):
        ruler = knapsack.Ruler.of(lengths, frame.room_along, loose, cells)
        sweep = knapsack.Sweep(ruler, items.value, frame.room_along // lengths, is_new_width if board.exact else None)
        worth = sweep.best[last_of_width]
        if loose:
            best = knapsack.best_values(sizes, worth[None], frame.room_across)[0]
        chosen = knapsack.best_fill(sizes, worth, frame.room_across)
        strips: dict[int, list[Section]] = {
            strip: [(items.piece(item),) for item in sweep.solution(last_of_width[strip])] for strip in set(chosen)
        }
        layout = staged(frame, [strips[strip] for strip in chosen])
        if layout.fits:
            break
    return Found([layout], float(best) - board.least_cost(is_checkerboard=False))
