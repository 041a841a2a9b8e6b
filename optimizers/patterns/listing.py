"""Every pattern of a bar, where there are few."""

from math import inf

from sawtwin.optimizers.problem.workshop import Column, Family, Workshop
from sawtwin.scenarios.geometry.arranging import staged
from sawtwin.scenarios.geometry.layout import Piece, Section
from sawtwin.scenarios.stored.tables import Ints

_MOST_PARTS = 40
#: Listing gives up once it holds this many unfinished patterns for each one that may be kept.
_PARTIAL_PER_KEPT = 20


def list_bar_patterns(
    workshop: Workshop, family: Family, caps: Ints, most: int, only_full: bool
) -> list[Column] | None:
    """None for sheets, or beyond `most` patterns. A full pattern is one that no wanted piece can be added to."""
    parts = [part for part in family.parts.tolist() if caps[part]]
    if not workshop.is_bars(family) or len(parts) > _MOST_PARTS:
        return None
    pieces = sorted((Piece(part, int(workshop.lengths[part]), 0) for part in parts), key=lambda piece: -piece.length)
    knives = workshop.rules.max_pieces or int(caps[parts].sum())
    columns: list[Column] = []
    for stock in family.stocks:
        frame = workshop.frames[stock][0]
        # Each partial pattern, with its room and the smallest piece that it passed over.
        partial: list[tuple[tuple[Section, ...], int, float]] = [((), frame.room_along, inf)]
        for piece in pieces:
            size, wanted = piece.length + frame.kerf, int(caps[piece.part])
            if sum(min(wanted, room // size) + 1 for _, room, _ in partial) > _PARTIAL_PER_KEPT * most:
                return None
            partial = [
                (sections + ((piece,),) * count, room - count * size, size if count < wanted else passed)
                for sections, room, passed in partial
                for count in range(min(wanted, room // size, knives - len(sections)) + 1)
            ]
        kept = [
            sections for sections, room, passed in partial if not only_full or room < passed or len(sections) == knives
        ]
        if len(columns) + len(kept) > most:
            return None
        columns += [column for sections in kept if (column := workshop.column(staged(frame, [sections])))]
    return columns
