"""Three-stage patterns: a section may hold several pieces side by side, parted by cuts parallel to the rips."""

import numpy as np

from sawtwin.optimizers.patterns import knapsack
from sawtwin.optimizers.patterns.board import Board, Found
from sawtwin.optimizers.patterns.groups import Sections, best_groups, is_affordable
from sawtwin.optimizers.patterns.relaxed import relaxed_ceiling
from sawtwin.scenarios.geometry.layout import Section

MAX_STACK_WORK = 200_000_000


def best_three_stage(board: Board) -> Found:
    """Exact where the tables are small enough. Otherwise it finds nothing, and the ceiling is a relaxed one."""
    frame, items = board.frame, board.items
    lengths = np.unique(items.length)
    step = int(np.gcd.reduce(items.width + frame.kerf))
    sizes, room = (items.width + frame.kerf) // step, frame.room_across // step
    if len(lengths) * (len(sizes) + 100) * room > MAX_STACK_WORK:
        return _only_a_ceiling(board)

    # Every piece takes one cut to part it from the next, and one more if it is shorter than its section.
    spare = lengths[:, None] - items.length
    shorter = -np.inf if board.exact else items.value - 2 * board.recut
    values = np.where(spare == 0, items.value - board.recut, np.where(spare > 0, shorter, -np.inf))
    fills = np.array([knapsack.exact_fills(sizes, row, room) for row in values])
    fills[:, 0] = -np.inf
    flush = fills + board.recut
    narrower = np.full_like(fills, -np.inf) if board.exact else np.maximum.accumulate(fills, axis=1)
    worth = np.maximum(flush, narrower)

    # A strip is as wide as some section in it. With free cuts, it is one that no narrower strip matches.
    gains = flush > np.roll(narrower, 1, axis=1) if board.cuts_are_free else np.isfinite(flush)
    gains[:, 0] = False
    cells = np.flatnonzero(gains.any(axis=0))
    widths = cells * step - frame.kerf
    if not len(cells) or not is_affordable(board, widths, lengths):
        return _only_a_ceiling(board)

    def pieces(row: int, column: int) -> Section:
        cell = int(cells[row])
        if flush[column, cell] < narrower[column, cell]:
            cell = int(fills[column, :cell].argmax())
        table = np.append(0.0, fills[column, 1:])
        return tuple(map(items.piece, knapsack.trace_fill(table, sizes, values[column], cell)))

    return best_groups(board, Sections(widths, lengths, worth[:, cells].T, pieces))


def _only_a_ceiling(board: Board) -> Found:
    return Found([], min(relaxed_ceiling(board), board.ceiling_by_area(is_checkerboard=False)))
