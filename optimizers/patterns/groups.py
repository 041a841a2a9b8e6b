"""Exact pricing of staged patterns when cuts cost money.

Identical strips share their crosscuts, so a strip's cost depends on how many there are. For each width w and group
size k, one knapsack fills the strip with sections worth k times their value less one crosscut. A second knapsack
then chooses groups, each k × w wide.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from sawtwin.optimizers.patterns import knapsack
from sawtwin.optimizers.patterns.board import Board, Found
from sawtwin.scenarios.geometry.arranging import staged
from sawtwin.scenarios.geometry.layout import Section
from sawtwin.scenarios.stored.tables import Floats, Ints

#: Table cells that one exact pricing may fill: about a tenth of a second.
MAX_WORK = 600_000_000


class Sections(NamedTuple):
    """The best section for each strip width (row) and section length (column). -inf where there is none."""

    widths: Ints
    lengths: Ints
    values: Floats
    pieces: Callable[[int, int], Section]


def group_sizes(board: Board, widths: Ints) -> Ints:
    """Up to how many strips of each width are worth pricing as one group."""
    shared = board.tariff.second or board.tariff.strip_crosscut
    return board.frame.room_across // (widths + board.frame.kerf) if shared else np.ones_like(widths)


def is_affordable(board: Board, widths: Ints, lengths: Ints) -> bool:
    cells = knapsack.cells_for(lengths + board.frame.kerf, board.frame.room_along)
    return int(group_sizes(board, widths).sum()) * len(lengths) * max(cells, 200) <= MAX_WORK


def best_groups(board: Board, sections: Sections) -> Found:
    frame, tariff = board.frame, board.tariff
    most = group_sizes(board, sections.widths)
    row = np.repeat(np.arange(len(most)), most)
    strips = np.arange(len(row)) - np.repeat(most.cumsum() - most, most) + 1
    widths = sections.widths[row]

    crosscut_time = board.crosscut_time(sections.lengths, (strips * widths)[:, None])
    values = strips[:, None] * sections.values[row] - tariff.strip_crosscut - crosscut_time
    saved = crosscut_time if board.may_fill_length else None
    lengths = sections.lengths + frame.kerf
    worth = knapsack.best_values(lengths, values, frame.room_along, saved)
    worth -= board.group(strips * widths) + strips * (tariff.rip + board.rip_time(widths))

    sizes = strips * (widths + frame.kerf)
    order = np.argsort(sizes, kind="stable")
    rip_saved = board.rip_time(widths[order]) if board.may_fill_width else None
    best = knapsack.best_values(
        sizes[order], worth[order][None], frame.room_across, None if rip_saved is None else rip_saved[None]
    )
    chosen: list[list[Section]] = []
    for group in order[knapsack.best_fill(sizes[order], worth[order], frame.room_across, rip_saved)].tolist():
        fill = knapsack.best_fill(lengths, values[group], frame.room_along, None if saved is None else saved[group])
        chosen += [[sections.pieces(int(row[group]), column) for column in fill]] * int(strips[group])
    return Found([staged(frame, chosen)], float(best[0]) - board.base(is_checkerboard=False))
