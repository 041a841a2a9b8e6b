"""A layout as PTX rows: a tree of cuts, parent first, numbered in the order in which the twin makes them."""

from collections.abc import Collection, Iterator
from itertools import groupby
from typing import NamedTuple

from sawtwin.scenarios.geometry.layout import Group, Layout, Section, Strip
from sawtwin.scenarios.ptx.records import WASTE


class Row(NamedTuple):
    function: int
    #: In ticks.
    size: int
    repeats: int
    sequence: int
    #: How many of its piece one sheet gives.
    each: int = 0
    part: int | None = None
    #: Its size along and across the strips, where the piece is kept.
    offcut: tuple[int, int] | None = None


class Rows:
    def __init__(self, layout: Layout, kept: Collection[tuple[int, int]], with_trims: bool) -> None:
        """`with_trims` gives the leading trims rows of their own."""
        self._layout, self._frame, self._kept, self._with_trims = layout, layout.frame, kept, with_trims
        self._last_turn = len(layout.strips)

    def __iter__(self) -> Iterator[Row]:
        frame, rip = self._frame, 1
        yield from self._trim(1, frame.near)
        for group in self._layout.groups:
            crosscut = self._turns(len(group.lengths))
            for strip, copies in ((strip, len(list(same))) for strip, same in groupby(group.strips)):
                yield Row(1, strip.width, copies, rip)
                yield from self._strip(group, strip, copies, crosscut)
                rip += copies
        across = frame.room_across - frame.kerf - frame.span([strip.width for strip in self._layout.strips])
        if (rest := (frame.room_along - frame.kerf, across)) in self._kept:
            yield Row(WASTE + 1, across, 1, 0, 1, offcut=rest)

    def _turns(self, cuts: int) -> int:
        """The first of so many numbers."""
        self._last_turn += cuts
        return self._last_turn - cuts + 1

    def _trim(self, stage: int, trim: int) -> Iterator[Row]:
        if self._with_trims and trim:
            kerf = self._frame.kerf
            yield Row(WASTE + stage, trim - kerf, 1, 0) if trim > kerf else Row(WASTE + stage, trim, 0, 0)

    def _strip(self, group: Group, strip: Strip, copies: int, crosscut: int) -> Iterator[Row]:
        frame = self._frame
        yield from self._trim(2, frame.head)
        for (length, section), same in groupby(zip(group.lengths, strip.sections, strict=True)):
            count = len(list(same))
            if not section:
                yield from (Row(2, length, 1, crosscut + turn) for turn in range(count))
            elif section[0][1:] == (length, strip.width):
                yield Row(2, length, count, crosscut, copies * count, section[0].part)
            else:
                yield Row(2, length, count, crosscut)
                yield from self._section(section, length, copies * count)
            crosscut += count
        if (end := (frame.room_along - frame.kerf - frame.span(group.lengths), strip.width)) in self._kept:
            yield Row(WASTE + 2, end[0], 1, 0, copies, offcut=end)

    def _section(self, section: Section, length: int, copies: int) -> Iterator[Row]:
        for piece, count in ((piece, len(list(same))) for piece, same in groupby(section)):
            if piece.length == length:
                yield Row(3, piece.width, count, self._turns(count), copies * count, piece.part)
            else:
                yield Row(3, piece.width, count, self._turns(count))
                yield Row(4, piece.length, 1, self._turns(1), copies * count, piece.part)
