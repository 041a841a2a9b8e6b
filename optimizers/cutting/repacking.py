"""Improving the last sheets: moving single pieces between sheets, to empty one or to gather the offcut."""

import numpy as np

from sawtwin.optimizers.columns.bill import Bill
from sawtwin.optimizers.cutting import repacking_kernel as kernel
from sawtwin.optimizers.patterns.surplus import merged
from sawtwin.optimizers.problem.workshop import Batch, Column
from sawtwin.scenarios.geometry.arranging import staged
from sawtwin.scenarios.geometry.layout import Piece
from sawtwin.scenarios.stored.tables import Ints

_MOST_PIECES = 160


def fill_of(bill: Bill, column: Column) -> float:
    return column.worth(bill.workshop.sizes) / bill.workshop.capacities[column.stock]


def can_repack(bill: Bill, column: Column) -> bool:
    workshop = bill.workshop
    if column.layout.kind != "bar" and not workshop.has_strips:
        return False
    stacked = any(len(section) > 1 for strip in column.layout.strips for section in strip.sections)
    return sum(column.counts.values()) <= _MOST_PIECES and not (stacked and workshop.rules.exact)


def take_sheets(
    bill: Bill, batches: list[Batch], random: np.random.Generator, pieces: int = _MOST_PIECES, noise: float = 0.1
) -> tuple[list[Column], list[Batch]]:
    """Some sheets to work on, the emptier the likelier, and the batches without them."""
    tickets = [
        (fill_of(bill, column) + noise * random.random(), index)
        for index, (column, sheets) in enumerate(batches)
        if can_repack(bill, column)
        for _ in range(min(sheets, 4))
    ]
    taken, left = list[Column](), [batch.sheets for batch in batches]
    for _, index in sorted(tickets):
        if pieces <= 0 and len(taken) > 1:
            break
        taken.append(batches[index].column)
        pieces -= sum(taken[-1].counts.values())
        left[index] -= 1
    return taken, merged([Batch(batch.column, sheets) for batch, sheets in zip(batches, left, strict=True)])


def repack(
    bill: Bill, sheets: list[Column], loose: Ints, steps: int, random: np.random.Generator
) -> tuple[list[Batch], Ints]:
    """These sheets, holding as much of the `loose` pieces as could be fitted in; and the pieces that are then loose."""
    workshop, rules = bill.workshop, bill.workshop.rules
    first = workshop.frames[sheets[0].stock][0]
    kerf, is_bar = first.kerf, first.is_bar
    parts = np.repeat(np.arange(len(loose)), loose).tolist()
    count = len(parts) + sum(sum(column.counts.values()) for column in sheets) + 1
    states = np.zeros((3, 6, count), dtype=np.int64)
    state = states[0]
    state[kernel.SECTION] = -1
    rooms = np.empty((2, len(sheets)))
    strips = sections = 0
    for sheet, column in enumerate(sheets):
        frame = column.layout.frame
        across = state[kernel.ACROSS, sheet] = int(not frame.along_length)
        rooms[across, sheet], rooms[1 - across, sheet] = frame.room_along, 1 if is_bar else frame.room_across
        for strip in column.layout.strips:
            state[kernel.SHEET, strips] = sheet
            for section in filter(None, strip.sections):
                state[kernel.STRIP, sections] = strips
                for piece in section:
                    state[: kernel.STRIP, len(parts)] = (
                        sections,
                        piece.length + kerf,
                        1 if is_bar else piece.width + kerf,
                    )
                    parts.append(piece.part)
                sections += 1
            strips += 1
    widths = np.ones(len(parts)) if is_bar else workshop.widths[parts] + kerf
    sizes = np.array([workshop.lengths[parts] + kerf, widths, workshop.may_turn[parts]], dtype=np.int64)
    three_stage = "three-stage" in rules.patterns and not rules.exact and not is_bar
    flags = np.array([three_stage, rules.exact, len(workshop.frames[first.stock]) > 1, rules.max_pieces or count])
    heat = 10 ** random.uniform(-3, -1.8)
    kernel.improve(
        states, sizes, rooms, flags, np.empty((6, count)), np.empty(count), heat, steps, int(random.integers(2**31))
    )

    contents: list[dict[int, dict[int, list[Piece]]]] = [{} for _ in sheets]
    still_loose = np.zeros_like(loose)
    for part, (section_id, length, width) in zip(parts, state[: kernel.STRIP].T.tolist(), strict=False):
        if section_id < 0:
            still_loose[part] += 1
        else:
            strip_id = int(state[kernel.STRIP, section_id])
            places = contents[state[kernel.SHEET, strip_id]].setdefault(strip_id, {})
            places.setdefault(section_id, []).append(Piece(part, length - kerf, 0 if is_bar else width - kerf))
    batches = []
    for sheet, (old, content) in enumerate(zip(sheets, contents, strict=True)):
        frame = old.layout.frame
        frame = frame.turned() if frame.along_length == bool(state[kernel.ACROSS, sheet]) else frame
        if new := workshop.column(staged(frame, [list(map(tuple, strip.values())) for strip in content.values()])):
            batches.append(Batch(new, 1))
    return batches, still_loose
