"""Good staged patterns that hold no more of a part than is wanted.

Bounds on the parts tie the strips together, and exact pricing is then out of reach. This heuristic prices every strip
width under what is still wanted, commits to the densest strip of the best combination, and repeats.
"""

from collections import Counter
from typing import NamedTuple

import numpy as np

from sawtwin.optimizers.patterns import knapsack
from sawtwin.optimizers.patterns.board import Board, Items
from sawtwin.scenarios.geometry.arranging import section_length, staged
from sawtwin.scenarios.geometry.layout import Layout, Section, section_width
from sawtwin.scenarios.stored.tables import Floats, Ints

_MOST_IN_A_STACK = 4
_SWEEP_WORK = 400_000


class _Stacks(NamedTuple):
    """Sections of one or more equal pieces, by rising width. Sizes include the kerf."""

    item: Ints
    pieces: Ints
    part: Ints
    length: Ints
    width: Ints
    value: Floats


def _stacks(board: Board, caps: Ints, three_stage: bool) -> _Stacks:
    frame, items = board.frame, board.items
    most = np.minimum(caps[items.part], frame.room_across // (items.width + frame.kerf))
    most = np.minimum(most, _MOST_IN_A_STACK if three_stage else 1)
    item = np.repeat(np.arange(len(most)), most)
    pieces = np.arange(len(item)) - np.repeat(most.cumsum() - most, most) + 1
    width = pieces * (items.width[item] + frame.kerf)
    value = pieces * items.value[item]
    if not board.cuts_are_free:
        crosscut = board.tariff.strip_crosscut + board.crosscut_time(items.length[item], width)
        # A piece is worth cutting for its own sake, however dear the cut.
        value = np.maximum(value - crosscut - board.recut * (pieces - 1), value / 10)
    order = np.argsort(width, kind="stable")
    item = item[order]
    return _Stacks(item, pieces[order], items.part[item], items.length[item] + frame.kerf, width[order], value[order])


class _Sheet:
    def __init__(self, board: Board, caps: Ints, three_stage: bool) -> None:
        self._board, self._three_stage = board, three_stage
        self._stacks = _stacks(board, caps, three_stage)
        self._wanted = caps.copy()
        self._room = board.frame.room_across
        self.strips: list[list[Section]] = []

    def _sweep(self, usable: Ints, room: int, values: Floats, by_width: bool) -> knapsack.Sweep:
        stacks = self._stacks
        ruler = knapsack.Ruler.of(stacks.length[usable], room, False, max(3000, _SWEEP_WORK // len(usable)))
        copies = self._wanted[stacks.part[usable]] // stacks.pieces[usable]
        restart = np.diff(stacks.width[usable], prepend=-1) > 0 if by_width else None
        return knapsack.Sweep(ruler, values, copies, restart)

    def add_strips(self) -> bool:
        """Commits to one or more strips. False when nothing else fits."""
        board, stacks = self._board, self._stacks
        usable = np.flatnonzero((stacks.width <= self._room) & (self._wanted[stacks.part] >= stacks.pieces))
        if not len(usable):
            return False
        sweep = self._sweep(usable, board.frame.room_along, stacks.value[usable], by_width=board.exact)
        widths = stacks.width[usable]
        ends = np.flatnonzero(np.append(widths[1:] > widths[:-1], True))
        worth = sweep.best[ends]
        if not board.cuts_are_free:
            handling = board.group(widths[ends]) + board.tariff.rip + board.rip_time(widths[ends])
            worth = np.maximum(worth - handling, worth / 10)
        ruler = knapsack.Ruler.of(widths[ends], self._room, False, 4000)
        chosen = knapsack.best_fill(ruler.sizes, worth, ruler.capacity)
        chosen.sort(key=lambda strip: -worth[strip] / widths[ends[strip]])
        solutions = {strip: usable[sweep.solution(ends[strip])].tolist() for strip in set(chosen)}
        for position, strip in enumerate(chosen):
            if position and not self._is_wanted(solutions[strip]):
                break
            self._commit(solutions[strip], int(widths[ends[strip]]))
        return bool(chosen)

    def _is_wanted(self, chosen: list[int]) -> bool:
        needed: Counter[int] = Counter()
        for stack in chosen:
            needed[int(self._stacks.part[stack])] += int(self._stacks.pieces[stack])
        return all(self._wanted[part] >= count for part, count in needed.items())

    def _commit(self, chosen: list[int], width: int) -> None:
        """One part may have been chosen in two guises. What exceeds its cap is dropped, and the gap filled again."""
        board, stacks = self._board, self._stacks
        room, sections = board.frame.room_along, []
        while chosen:
            dropped = False
            for stack in sorted(chosen, key=lambda stack: -stacks.value[stack] / stacks.length[stack]):
                part, pieces = stacks.part[stack], int(stacks.pieces[stack])
                if self._wanted[part] < pieces:
                    dropped = True
                    continue
                self._wanted[part] -= pieces
                room -= int(stacks.length[stack])
                sections.append((board.items.piece(stacks.item[stack]),) * pieces)
            chosen = self._refill(room, width) if dropped else []
        width = max(section_width(section, board.frame.kerf) for section in sections)
        if self._three_stage and not board.exact:
            sections = [self._topped_up(section, width) for section in sections]
        self.strips.append(sections)
        self._room -= width + board.frame.kerf

    def _refill(self, room: int, width: int) -> list[int]:
        stacks = self._stacks
        fits = stacks.width == width if self._board.exact else stacks.width <= width
        usable = np.flatnonzero(fits & (stacks.length <= room) & (self._wanted[stacks.part] >= stacks.pieces))
        if not len(usable):
            return []
        return list(usable[self._sweep(usable, room, stacks.value[usable], by_width=False).solution()])

    def _topped_up(self, section: Section, width: int) -> Section:
        items: Items = self._board.items
        kerf = self._board.frame.kerf
        while (gap := width - section_width(section, kerf) - kerf) >= items.width[0]:
            fits = (items.width <= gap) & (items.length <= section_length(section)) & (self._wanted[items.part] > 0)
            gains = np.where(fits, items.value - 2 * self._board.recut, 0)
            if gains[item := int(gains.argmax())] <= 0:
                break
            self._wanted[items.part[item]] -= 1
            section = (*section, items.piece(item))
        return section


def fill_sheet(board: Board, caps: Ints, three_stage: bool) -> Layout:
    sheet = _Sheet(board, caps, three_stage)
    while sheet.add_strips():
        pass
    return staged(board.frame, sheet.strips)
