"""Where the twin cuts a pattern otherwise than its file. A plan holds where the pieces lie, and not the waste."""

from collections import Counter
from collections.abc import Iterator
from decimal import Decimal

from sawtwin.scenarios.errors import counted, some_of
from sawtwin.scenarios.geometry.layout import Layout
from sawtwin.scenarios.ptx.cuts import Cut, Tree
from sawtwin.scenarios.ptx.records import Record
from sawtwin.scenarios.stored.lengths import show
from sawtwin.scenarios.stored.scenario import Scenario


def crosscut_groups(tree: Tree) -> int:
    """Strips that are cut together share their SEQUENCE. Without one, all that have the same sections are."""
    return len({(_sections(strip), _turn(strip)) for strip in set(tree.strips())})


def _sections(strip: Cut) -> tuple[Decimal, ...]:
    # A repeated waste cut counts once, so that no number in a file can make this list long.
    cuts = [cut for cut in strip.inner if not cut.is_waste]
    return tuple(cut.size for cut in cuts for _ in range(cut.repeats if cut.pieces else 1))


def _turn(strip: Cut) -> int:
    return next((cut.row.whole("SEQUENCE", 0) for cut in strip.inner if not cut.is_waste), 0)


def departures(scenario: Scenario, tree: Tree, layout: Layout, rounding: Decimal) -> Iterator[str]:
    length, strips = scenario.grid.length, list(tree.strips())
    listed, ripped = sorted(strip.size for strip in strips), sorted(length(strip.width) for strip in layout.strips)
    if len(listed) != len(ripped) or any(abs(a - b) > rounding for a, b in zip(listed, ripped, strict=True)):
        ours, theirs = (
            some_of([show(width) for width in Counter(one) - Counter(other)]) or "nothing more"
            for one, other in ((ripped, listed), (listed, ripped))
        )
        yield f"rips strips to their pieces' width ({ours} for the file's {theirs}), which may save a recut"
    if (groups := crosscut_groups(tree)) != len(layout.groups) and all(strip.inner for strip in strips):
        yield f"crosscuts in {counted(len(layout.groups), 'group')} of strips, where the file has {groups}"
    if layout.kind != "checkerboard" and any(map(_has_a_gap, [tree.sheet, *set(strips)])):
        yield "leaves out the cuts of waste between pieces"


def _has_a_gap(piece: Cut) -> bool:
    """Before the last part, and other than a leading trim."""
    last = max((place for place, cut in enumerate(piece.inner) if cut.pieces), default=0)
    return any(not cut.pieces and (place or not cut.is_waste) for place, cut in enumerate(piece.inner[:last]))


def other_books(pattern: Record, cycles: int) -> Iterator[str]:
    sheets, book = pattern.whole("QTY_RUN"), pattern.whole("MAX_BOOK", 0)
    if (listed := pattern.whole("QTY_CYCLES", 0) or (book and -(-sheets // book))) and listed != cycles:
        yield f"takes {counted(cycles, 'cycle')}, where the file has {listed}"
