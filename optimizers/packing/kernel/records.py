"""The packer's data, as records that compiled code changes in place.

Sizes are ticks, and include the kerf. A bar is a sheet of width 1.
"""

from typing import Any, NamedTuple

from sawtwin.optimizers.kernel.records import Record, Records, record_type

#: What one sheet may hold, and the sheets that one step may change.
MOST_PIECES, MOST_EDITS = 128, 32
#: The frame of a sheet that is not in use, the part of a piece that is taken out, and a number not yet given.
NONE = -1

#: Pieces are the pattern; strips and sections follow from them. `number` is scratch space for closing gaps.
PIECE = record_type("part length width strip section")
SECTION = record_type("strip length width number")
STRIP = record_type("length width number")
#: `room` adds up the squares of its free rectangles' areas, so it is greatest where they are few and large.
SHEET = record_type(
    "frame edited_in length free_width piece_count section_count strip_count",
    "free_area room",
    pieces=(PIECE, MOST_PIECES),
    sections=(SECTION, MOST_PIECES),
    strips=(STRIP, MOST_PIECES),
)
#: A stock in one direction.
FRAME = record_type("stock is_turned length width", "price area")
#: `worth` is its area in average pieces. `weight` is what it costs to leave a piece out, and grows while one is.
PART = record_type("length width may_turn", "area worth weight")
#: A piece that this step has in hand. The highest `rank` is placed first.
LOOSE = record_type("part", "rank")

#: `room_worth` and `price_worth` turn a sheet's room and price into the unit of weights.
RULES = record_type("stacks exact knives has_sizes", "room_worth price_worth")
#: `used` sheets have been opened at some time. `cost` is that of the open ones, and may not exceed `budget`.
#: The sheets were last cut down to it in the step `aimed_in`. `least_waiting` is the least worth that has waited
#: since they were last restocked, and was reached in the step `last_progress`.
TALLY = record_type(
    "step used edits loose waiting tried left_out aimed_in last_progress", "cost budget least_waiting warmth"
)


class State(NamedTuple):
    rules: Record
    tally: Record
    frames: Records
    parts: Records
    #: The last MOST_EDITS of them keep the edited sheets as they were.
    sheets: Records
    #: The sheets that are left of each stock.
    spare: Any
    #: The parts of the pieces that are on no sheet.
    waiting: Any
    #: Of this step: the sheets that it has edited, the pieces in hand, and the parts of those that found no place.
    edited: Any
    loose: Records
    left_out: Any
    #: Scratch space for two lists of frames.
    stockings: Any
