"""Putting strips and pieces into a layout, as tightly and with as few cuts as their sizes allow."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from itertools import groupby, zip_longest
from operator import itemgetter
from typing import TypeVar

from sawtwin.scenarios.geometry.layout import Frame, Group, Layout, Piece, Section, Strip, fills, section_width
from sawtwin.scenarios.stored.plan import Kind
from sawtwin.scenarios.stored.tables import Ints

_Thing = TypeVar("_Thing")


def bands(spans: Iterable[tuple[int, int, _Thing]]) -> list[list[_Thing]]:
    """Splits things wherever a cut can pass right through. Each comes with its start and its end, kerf included."""
    found: list[list[_Thing]] = []
    reach = 0
    for start, end, thing in sorted(spans, key=itemgetter(0)):
        if start >= reach or not found:
            found.append([thing])
        else:
            found[-1].append(thing)
        if end > reach:
            reach = end
    return found


def section_length(section: Section) -> int:
    return section[0].length if len(section) == 1 else max((piece.length for piece in section), default=0)


def group_of(sections: Sequence[Section], copies: int, kerf: int) -> Group:
    strip = Strip(max([section_width(section, kerf) for section in sections]), tuple(sections))
    return Group(tuple(map(section_length, sections)), (strip,) * copies)


def staged(frame: Frame, strips: Iterable[Sequence[Section]]) -> Layout:
    """A bar, two-stage or three-stage layout. Identical strips come to lie together, as one group."""
    copies: Counter[tuple[Section, ...]] = Counter()
    for sections, count in Counter(map(tuple, strips)).items():
        for strip in _ripped_apart([section for section in sections if section], frame.kerf):
            strip.sort(key=lambda section: (section_length(section), section), reverse=True)
            # The cut that the edge saves is worth most on the longest section.
            if frame.fills_length([section_length(section) for section in strip]):
                strip.reverse()
            copies[tuple(strip)] += count
    groups = [group_of(sections, count, frame.kerf) for sections, count in copies.items()]
    groups.sort(key=lambda group: group.strips[0], reverse=True)
    if frame.fills_width([strip.width for group in groups for strip in group.strips]):
        groups.reverse()
    stacked = any(len(section) > 1 for sections in copies for section in sections)
    kind: Kind = "bar" if frame.is_bar else "three-stage" if stacked else "two-stage"
    return Layout(frame, kind, tuple(groups))


def in_sequence(frame: Frame, strips: Sequence[Sequence[Section]]) -> Layout:
    """As `staged`, but with strips, sections and pieces in the order given, wherever the saw would keep to it."""
    copies = Counter(map(tuple, strips))
    stacked = [sections for sections in copies if any(len(section) > 1 for section in sections)]
    if any(len(_bands_of(sections, frame.kerf)) > 1 for sections in stacked):
        return staged(frame, strips)
    kind: Kind = "bar" if frame.is_bar else "three-stage" if stacked else "two-stage"
    return Layout(frame, kind, tuple(group_of(sections, count, frame.kerf) for sections, count in copies.items()))


def _bands_of(sections: Iterable[Sequence[Piece]], kerf: int) -> list[list[tuple[int, Piece]]]:
    """A strip's pieces, each with its section's number, parted wherever a cut passes all the sections."""
    spans = []
    for index, section in enumerate(sections):
        start = 0
        for piece in section:
            spans.append((start, start + piece.width + kerf, (index, piece)))
            start += piece.width + kerf
    return bands(spans)


def _ripped_apart(sections: list[Section], kerf: int) -> list[list[Section]]:
    """A third-stage cut that every section shares is a rip."""
    if all(len(section) == 1 for section in sections):
        return [sections] if sections else []
    longest_first = (sorted(section, reverse=True, key=lambda piece: (piece.length, piece)) for section in sections)
    strips = []
    for band in _bands_of(longest_first, kerf):
        stacks: dict[int, Section] = {}
        for index, piece in band:
            stacks[index] = (*stacks.get(index, ()), piece)
        strips.append(list(stacks.values()))
    return strips


def checkerboard(frame: Frame, rows: Iterable[Sequence[Section]]) -> Layout:
    """A checkerboard from its rows of cells. Empty rows and columns are closed up."""
    copies = Counter(tuple(row) for row in rows if any(row))
    lengths = [max(map(section_length, column)) for column in zip(*copies, strict=True)]
    order = sorted((index for index, length in enumerate(lengths) if length), key=lambda index: -lengths[index])
    if frame.fills_length([lengths[index] for index in order]):
        order.reverse()
    strips = []
    for row, count in copies.items():
        strips += [Strip(max(cell[0].width for cell in row if cell), tuple(row[index] for index in order))] * count
    strips.sort(reverse=not frame.fills_width([strip.width for strip in strips]))
    groups = (Group(tuple(lengths[index] for index in order), tuple(strips)),) if strips else ()
    return Layout(frame, "checkerboard", groups)


def as_checkerboard(layout: Layout) -> Layout | None:
    """The same strips with their sections lined up (Katsurayama, figure 7.3), if they then still fit."""
    if layout.kind != "two-stage":
        return None
    # Most layouts do not fit, which the lengths alone show in a fraction of the time.
    falling = [sorted(group.lengths, reverse=True) for group in layout.groups]
    longest = [max(column) for column in zip_longest(*falling, fillvalue=0)]
    if layout.frame.span(longest) > layout.frame.room_along:
        return None
    rows = [sorted(strip.sections, key=section_length, reverse=True) for strip in layout.strips]
    columns = len(longest)
    board = checkerboard(layout.frame, [row + [()] * (columns - len(row)) for row in rows])
    return board if board.fits else None


def turned(board: Layout) -> Layout:
    """The same checkerboard with the first cut in the other direction."""
    rows: list[list[Section]] = []
    for strip, copies in groupby(board.strips):
        row = [tuple(Piece(piece.part, piece.width, piece.length) for piece in cell) for cell in strip.sections]
        rows += [row for _ in copies]
    return checkerboard(board.frame.turned(), zip(*rows, strict=True))


def without(layout: Layout, unwanted: Mapping[int, int], exact: bool = False) -> Layout:
    """The layout with so many pieces of each part left uncut, taken from as few strips as possible.

    In an exact layout a section that would no longer be full goes as a whole, so more may be left out than was asked.
    """
    left = dict(unwanted)
    kerf = layout.frame.kerf
    rows: list[Sequence[Section]] = []
    for strip in reversed(layout.strips):
        row = []
        for section in reversed(strip.sections):
            kept = []
            for piece in section:
                if left.get(piece.part, 0) > 0:
                    left[piece.part] -= 1
                else:
                    kept.append(piece)
            rest = tuple(kept)
            row.append(rest if not exact or fills(rest, section_length(rest), strip.width, kerf) else ())
        rows.append(row[::-1])
    return (checkerboard if layout.kind == "checkerboard" else staged)(layout.frame, rows)


def within(layout: Layout, wanted: Ints, exact: bool = False) -> Layout:
    """The layout with no more of any part than is wanted."""
    excess = {part: count - int(wanted[part]) for part, count in layout.counts().items() if count > wanted[part]}
    return without(layout, excess, exact) if excess else layout
