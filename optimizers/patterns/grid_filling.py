"""A checkerboard within the caps: when one part runs out, its cells go to others, and the grid stretches for them."""

import numpy as np

from sawtwin.optimizers.patterns.board import Items
from sawtwin.optimizers.problem.workshop import Workshop
from sawtwin.scenarios.geometry.arranging import checkerboard
from sawtwin.scenarios.geometry.layout import Frame, Group, Layout, Piece, Section
from sawtwin.scenarios.stored.tables import Ints

#: A row that has to widen by more than this share wastes so much beside its pieces that a new row is tried first.
_SLIGHTLY = 0.1


def fill_grid(
    workshop: Workshop, frame: Frame, items: Items, caps: Ints, turns: Ints, lines: Group | None = None
) -> Layout:
    """The parts of the items `turns` choose their cells in that order. The grid begins with the cuts of `lines`."""
    grid, wanted = _Grid(frame, workshop.rules.exact, lines or Group((), ())), caps.copy()
    knives = workshop.rules.max_pieces or int(caps.sum())
    while knives and len(turns := turns[wanted[items.part[turns]] > 0]):
        part = int(items.part[turns[0]])
        ways = [items.piece(item) for item in np.flatnonzero(items.part == part).tolist()]
        if placed := grid.place(ways, min(knives, int(wanted[part]))):
            wanted[part], knives = wanted[part] - placed, knives - placed
        else:
            turns = grid.having_room(items, turns)
    return checkerboard(frame, grid.rows)


class _Grid:
    """Sizes include the kerf. The last row and the last column have size 0, and stand for those yet to be opened."""

    def __init__(self, frame: Frame, exact: bool, lines: Group) -> None:
        self._frame, self._exact = frame, exact
        self._widths = [*(strip.width + frame.kerf for strip in lines.strips), 0]
        self._lengths = [*(length + frame.kerf for length in lines.lengths), 0]
        self.rows: list[list[Section]] = [[()] * len(self._lengths) for _ in self._widths]

    @property
    def _spare(self) -> tuple[int, int]:
        return self._frame.room_across - sum(self._widths), self._frame.room_along - sum(self._lengths)

    def place(self, ways: list[Piece], most: int) -> int:
        """Puts pieces in the row where the grid grows least, across and then along. Says how many."""
        kerf, (spare_width, spare_length) = self._frame.kerf, self._spare
        choices = [
            (growth > _SLIGHTLY * width > 0, growth, *cell, width, row, piece)
            for piece in ways
            for row, width in enumerate(self._widths)
            if self._takes(width, piece.width + kerf, spare_width)
            if (cell := self._best_cell(row, piece.length + kerf, spare_length))
            for growth in [max(0, piece.width + kerf - width)]
        ]
        if not choices:
            return 0
        *_, column, _, row, piece = min(choices)
        self._put(piece, row, column)
        alike = [
            c for c, length in enumerate(self._lengths) if length == self._lengths[column] and not self.rows[row][c]
        ]
        for other in alike[: most - 1]:
            self.rows[row][other] = (piece,)
        return min(most, 1 + len(alike))

    def _takes(self, line: int, size: int, spare: int) -> bool:
        return line == size if self._exact and line else size <= line + spare

    def _best_cell(self, row: int, size: int, spare: int) -> tuple[int, int, int] | None:
        """The growth, length and number of the row's free column that suits a piece best."""
        if self.rows[row].count(()) == 1 and size > spare:
            return None
        cells = enumerate(zip(self._lengths, self.rows[row], strict=True))
        return min(
            (
                (max(0, size - line), line, c)
                for c, (line, cell) in cells
                if not cell and self._takes(line, size, spare)
            ),
            default=None,
        )

    def _put(self, piece: Piece, row: int, column: int) -> None:
        self._widths[row] = max(self._widths[row], piece.width + self._frame.kerf)
        self._lengths[column] = max(self._lengths[column], piece.length + self._frame.kerf)
        self.rows[row][column] = (piece,)
        if self._lengths[-1]:
            self._lengths.append(0)
            for cells in self.rows:
                cells.append(())
        if self._widths[-1]:
            self._widths.append(0)
            self.rows.append([()] * len(self._lengths))

    def having_room(self, items: Items, turns: Ints) -> Ints:
        """The turns of the parts that still fit somewhere, either way round."""
        widths, lengths = items.width + self._frame.kerf, items.length + self._frame.kerf
        (spare_width, spare_length), fits = self._spare, np.zeros(len(widths), dtype=bool)
        for width, cells in zip(self._widths, self.rows, strict=True):
            free = [length for length, cell in zip(self._lengths, cells, strict=True) if not cell]
            if self._exact:
                across = widths == width if width else widths <= spare_width
                fits |= across & (np.isin(lengths, free) | (lengths <= spare_length))
            else:
                fits |= (widths <= width + spare_width) & (lengths <= max(free) + spare_length)
        return turns[np.isin(items.part[turns], items.part[fits], kind="table")]
