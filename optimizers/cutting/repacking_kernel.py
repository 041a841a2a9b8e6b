"""Ruin and recreate on sheets of strips, sections and pieces, compiled (after Gardeyn and Wauters 2022).

Each step takes some pieces out and puts every loose piece where it spoils the least room. Room is valued by the
square of its area, so that small gaps are used up and large ones are kept. Sizes include the kerf.
"""

import numpy as np

from sawtwin.optimizers.patterns.kernels import compiled
from sawtwin.scenarios.stored.tables import Floats, Ints

# Rows of a state: by piece (a loose one has section -1), by section, by strip, and by sheet.
SECTION, LENGTH, WIDTH, STRIP, SHEET, ACROSS = range(6)
# Rows of the tally that follows from a state.
_SECTION_LENGTH, _SECTION_WIDTH, _STRIP_LENGTH, _STRIP_WIDTH, _SHEET_WIDTH, _SHEET_PIECES = range(6)
# Entries of the rules.
THREE_STAGE, EXACT, EITHER_DIRECTION, KNIVES = range(4)
_BLINK = 0.03


@compiled
def _tally(state: Ints, pieces: int, rooms: Floats, tally: Floats) -> float:
    """Fills the tally, and returns the value of the room that is left."""
    count = state.shape[1]
    for row in range(6):
        for index in range(count):
            tally[row, index] = 0.0
    for piece in range(pieces):
        section = state[SECTION, piece]
        if section >= 0:
            tally[_SECTION_LENGTH, section] = max(tally[_SECTION_LENGTH, section], state[LENGTH, piece])
            tally[_SECTION_WIDTH, section] += state[WIDTH, piece]
            tally[_SHEET_PIECES, state[SHEET, state[STRIP, section]]] += 1
    for section in range(count):
        if tally[_SECTION_LENGTH, section]:
            strip = state[STRIP, section]
            tally[_STRIP_LENGTH, strip] += tally[_SECTION_LENGTH, section]
            tally[_STRIP_WIDTH, strip] = max(tally[_STRIP_WIDTH, strip], tally[_SECTION_WIDTH, section])
    room = 0.0
    for strip in range(count):
        if tally[_STRIP_WIDTH, strip]:
            sheet = state[SHEET, strip]
            tally[_SHEET_WIDTH, sheet] += tally[_STRIP_WIDTH, strip]
            area = (rooms[state[ACROSS, sheet], sheet] - tally[_STRIP_LENGTH, strip]) * tally[_STRIP_WIDTH, strip]
            room += area * area
    for sheet in range(rooms.shape[1]):
        across = state[ACROSS, sheet]
        area = (rooms[1 - across, sheet] - tally[_SHEET_WIDTH, sheet]) * rooms[across, sheet]
        room += area * area
    return room


@compiled
def _insert(state: Ints, piece: int, sizes: Ints, rooms: Floats, rules: Ints, tally: Floats) -> None:
    """Puts the piece in a new strip, a new section, or beside the pieces of a section, wherever costs least."""
    count, sheets = state.shape[1], rooms.shape[1]
    least, best_section, best_strip, best_sheet, best_side = np.inf, -1, -1, -1, 0
    for place in range(sheets + count * (1 + rules[THREE_STAGE])):
        section = strip = -1
        section_length = section_width = strip_length = strip_width = 0.0
        if place >= sheets + count:
            section = place - sheets - count
            section_length, section_width = tally[_SECTION_LENGTH, section], tally[_SECTION_WIDTH, section]
            if not section_length:
                continue
            strip = state[STRIP, section]
        elif place >= sheets:
            strip = place - sheets
        sheet = place
        if strip >= 0:
            strip_length, strip_width = tally[_STRIP_LENGTH, strip], tally[_STRIP_WIDTH, strip]
            if not strip_length:
                continue
            sheet = state[SHEET, strip]
        across = state[ACROSS, sheet]
        full_length, free_width = rooms[across, sheet], rooms[1 - across, sheet] - tally[_SHEET_WIDTH, sheet]
        for turn in range(1 + sizes[2, piece]):
            side = across ^ turn
            length = strip_length + max(0.0, sizes[side, piece] - section_length)
            width = max(strip_width, section_width + sizes[1 - side, piece])
            if length > full_length or width - strip_width > free_width or tally[_SHEET_PIECES, sheet] >= rules[KNIVES]:
                continue
            if rules[EXACT] and strip >= 0 and sizes[1 - side, piece] != strip_width:
                continue
            sheet_before, sheet_after = free_width * full_length, (free_width - width + strip_width) * full_length
            strip_before, strip_after = (full_length - strip_length) * strip_width, (full_length - length) * width
            loss = sheet_before**2 - sheet_after**2 + strip_before**2 - strip_after**2
            if loss < least and np.random.random() > _BLINK:
                least, best_section, best_strip, best_sheet, best_side = loss, section, strip, sheet, side
    if best_sheet < 0:
        return
    if best_strip < 0:
        best_strip = 0
        while tally[_STRIP_LENGTH, best_strip]:
            best_strip += 1
    if best_section < 0:
        best_section = 0
        while tally[_SECTION_LENGTH, best_section]:
            best_section += 1
    state[SECTION, piece], state[STRIP, best_section], state[SHEET, best_strip] = best_section, best_strip, best_sheet
    state[LENGTH, piece], state[WIDTH, piece] = sizes[best_side, piece], sizes[1 - best_side, piece]
    longer = max(0.0, state[LENGTH, piece] - tally[_SECTION_LENGTH, best_section])
    tally[_SECTION_LENGTH, best_section] += longer
    tally[_STRIP_LENGTH, best_strip] += longer
    tally[_SECTION_WIDTH, best_section] += state[WIDTH, piece]
    wider = max(0.0, tally[_SECTION_WIDTH, best_section] - tally[_STRIP_WIDTH, best_strip])
    tally[_STRIP_WIDTH, best_strip] += wider
    tally[_SHEET_WIDTH, best_sheet] += wider
    tally[_SHEET_PIECES, best_sheet] += 1


@compiled
def _ruin(state: Ints, pieces: int) -> None:
    """Loosens a few pieces, sections, strips or sheets."""
    for _ in range(1 + int(4 * np.random.random())):
        chosen, draw = int(pieces * np.random.random()), np.random.random()
        section = state[SECTION, chosen]
        if section < 0:
            continue
        strip = state[STRIP, section]
        state[SECTION, chosen] = -1
        for piece in range(pieces if draw > 0.35 else 0):
            own = state[SECTION, piece]
            if own >= 0 and (
                own == section
                or (draw > 0.55 and state[STRIP, own] == strip)
                or (draw > 0.93 and state[SHEET, state[STRIP, own]] == state[SHEET, strip])
            ):
                state[SECTION, piece] = -1


@compiled
def _copy(source: Ints, target: Ints) -> None:
    for row in range(6):
        for index in range(source.shape[1]):
            target[row, index] = source[row, index]


@compiled
def improve(
    states: Ints,
    sizes: Ints,
    rooms: Floats,
    rules: Ints,
    tally: Floats,
    keys: Floats,
    heat: float,
    steps: int,
    seed: int,
) -> None:
    """Anneals `states[0]` towards less loose area, then more room. It stops once loose pieces have all found a place.

    `sizes` has each piece's length, width and whether it may turn; `rooms` has each sheet's length and width.
    """
    np.random.seed(seed)
    best, current, trial = states[0], states[1], states[2]
    pieces, unit = sizes.shape[1], rooms[0, 0] * rooms[1, 0]
    _copy(best, current)
    least_loose = least_energy = energy = np.inf
    for step in range(steps):
        _copy(current, trial)
        if step:
            _ruin(trial, pieces)
            _tally(trial, pieces, rooms, tally)
            for sheet in range(rooms.shape[1] * rules[EITHER_DIRECTION]):
                if not tally[_SHEET_PIECES, sheet]:
                    trial[ACROSS, sheet] = np.random.random() < 0.5
            noise, side = np.random.random() ** 2, np.random.random()
            for piece in range(pieces):
                keys[piece] = 0.0
                if trial[SECTION, piece] < 0:
                    size = float(sizes[0, piece]) * (sizes[1, piece] if side < 0.7 else 1)
                    keys[piece] = (size if side < 0.85 else sizes[1, piece]) * (1 - noise * np.random.random())
            while True:
                largest = 0
                for piece in range(pieces):
                    largest = piece if keys[piece] > keys[largest] else largest
                if keys[largest] <= 0:
                    break
                keys[largest] = 0.0
                _insert(trial, largest, sizes, rooms, rules, tally)
        loose = 0.0
        for piece in range(pieces):
            if trial[SECTION, piece] < 0:
                loose += sizes[0, piece] / unit * sizes[1, piece]
        trial_energy = loose - 0.3 * _tally(trial, pieces, rooms, tally) / unit**2
        if loose < least_loose - 1e-12 or (loose <= least_loose + 1e-12 and trial_energy < least_energy):
            _copy(trial, best)
            if not loose and 0 < least_loose < np.inf:
                return
            least_loose, least_energy = loose, trial_energy
        if trial_energy < energy - heat * (1 - step / steps) * np.log(1 - np.random.random()):
            _copy(trial, current)
            energy = trial_energy
