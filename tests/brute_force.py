"""Exhaustive answers to tiny problems. Nothing here uses the optimizers."""

from collections import Counter
from functools import cache
from itertools import product
from math import inf

from sawtwin.scenarios.geometry.arranging import checkerboard, staged
from sawtwin.scenarios.geometry.layout import Frame, Piece


def multisets(things, size_of, room):
    """Every non-empty selection with repeats that fits the room."""
    for index, thing in enumerate(things):
        if size_of(thing) <= room:
            yield (thing,)
            for rest in multisets(things[index:], size_of, room - size_of(thing)):
                yield (thing, *rest)


def every_layout(scenario, kind):
    """With whole-number sizes, and the first cut along the length."""
    frame = Frame.of(scenario, 0)
    kerf, pieces = frame.kerf, set()
    for index, part in enumerate(scenario.parts):
        sides = int(part.length), int(part.width or 0)
        pieces |= {Piece(index, *turn) for turn in ([sides, sides[::-1]] if part.rotate and part.width else [sides])}
    pieces = sorted(pieces)
    if kind == "checkerboard":
        layouts = _checkerboards(frame, pieces)
    else:

        def width(section):
            return sum(piece.width + kerf for piece in section)

        sections = [(piece,) for piece in pieces]
        if kind == "three-stage":
            sections = list(multisets(pieces, lambda piece: piece.width + kerf, frame.room_across))
        strips = list(multisets(sections, lambda section: max(p.length for p in section) + kerf, frame.room_along))
        sheets = [[strip] for strip in strips]
        if kind != "bar":
            sheets = multisets(strips, lambda strip: max(map(width, strip)), frame.room_across)
        layouts = (staged(frame, sheet) for sheet in sheets)
    return {layout for layout in layouts if layout.groups and (layout.is_exact() or not scenario.rules.exact)}


def _checkerboards(frame, pieces):
    def divisions(sizes, room):
        return multisets(sorted(set(sizes)), lambda size: size + frame.kerf, room)

    for widths in divisions((piece.width for piece in pieces), frame.room_across):
        for lengths in divisions((piece.length for piece in pieces), frame.room_along):
            cells = list(product(widths, lengths))
            choices = [[(), *((p,) for p in pieces if p.width <= w and p.length <= length)] for w, length in cells]
            for filled in product(*choices):
                yield checkerboard(frame, [filled[row:][: len(lengths)] for row in range(0, len(cells), len(lengths))])


def bar_patterns(length, sizes, knives=inf):
    """Each pattern's count of each size."""
    found = multisets(range(len(sizes)), sizes.__getitem__, length)
    return [tuple(Counter(pattern)[i] for i in range(len(sizes))) for pattern in found if len(pattern) <= knives]


def fewest_bars(length, sizes, knives=inf):
    """A function from a demand to the fewest bars that cut it."""
    patterns = bar_patterns(length, sizes, knives)

    @cache
    def bars(demand):
        rests = (tuple(d - n for d, n in zip(demand, pattern, strict=True)) for pattern in patterns)
        return 1 + min(bars(rest) for rest in rests if min(rest) >= 0) if any(demand) else 0

    return bars


def fewest_moves(deliveries, stations):
    @cache
    def moves(position, placed):
        if position == len(deliveries):
            return 0
        part = deliveries[position]
        back = part not in placed and part in deliveries[:position]
        options = [(0, placed)] if part in placed or len(placed) < stations else [(1, placed - {p}) for p in placed]
        still_open = frozenset(deliveries[position + 1 :])
        return back + min(away + moves(position + 1, (rest | {part}) & still_open) for away, rest in options)

    return moves(0, frozenset())
