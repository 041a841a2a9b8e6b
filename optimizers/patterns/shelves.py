"""Patterns that need no search and nothing compiled, so that there is a plan from the first moment."""

import numpy as np

from sawtwin.optimizers.patterns.board import Items
from sawtwin.optimizers.patterns.grid_filling import fill_grid
from sawtwin.optimizers.problem.workshop import Workshop
from sawtwin.scenarios.geometry.arranging import checkerboard, staged
from sawtwin.scenarios.geometry.layout import Frame, Layout, Piece, Section
from sawtwin.scenarios.stored.tables import Ints


def homogeneous(workshop: Workshop, frame: Frame, piece: Piece, most: int) -> Layout:
    """A grid of one piece, of which there are at most `most`."""
    most = min(most, workshop.rules.max_pieces or most)
    along = min(most, frame.room_along // (piece.length + frame.kerf))
    across = 1 if frame.is_bar else frame.room_across // (piece.width + frame.kerf)
    full, rest = divmod(min(most, along * across), along)
    rows: list[list[Section]] = [[(piece,)] * along] * full
    if rest:
        rows.append([(piece,) if column < rest else () for column in range(along)])
    return (staged if frame.is_bar else checkerboard)(frame, rows)


def first_fit(workshop: Workshop, frame: Frame, items: Items, caps: Ints) -> Layout:
    """Widest pieces first, in strips as wide as their first piece."""
    wanted = caps.copy()
    knives = workshop.rules.max_pieces or int(caps.sum())
    lengths, widths = items.length + frame.kerf, items.width + frame.kerf
    # Narrow strips pack better, so a piece stands upright only when it must.
    usable = np.zeros(len(lengths), dtype=bool)
    usable[np.unique(items.part, return_index=True)[1]] = True
    if not (frame.is_bar or workshop.has_strips):
        return fill_grid(workshop, frame, items, caps, np.flatnonzero(usable)[::-1])
    strips: list[list[Section]] = []
    room_across = frame.room_across
    while knives and not (strips and frame.is_bar):
        fits = usable & (widths <= room_across)
        room, sections = frame.room_along, list[Section]()
        while knives and len(candidates := np.flatnonzero(fits & (lengths <= room) & (wanted[items.part] > 0))):
            item = int(candidates[-1])
            if not sections:
                fits &= widths == widths[item] if workshop.rules.exact else widths <= widths[item]
                room_across -= int(widths[item])
            count = min(knives, int(wanted[items.part[item]]), room // int(lengths[item]))
            sections += [(items.piece(item),)] * count
            wanted[items.part[item]] -= count
            room, knives = room - count * int(lengths[item]), knives - count
        if not sections:
            break
        strips.append(sections)
    return staged(frame, strips)
