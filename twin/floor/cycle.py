"""One cycle of the saw, motion by motion."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from sawtwin.scenarios.geometry.layout import Group, Layout, Piece, cuts_to_free
from sawtwin.scenarios.saws.kinds import motions_of
from sawtwin.scenarios.saws.motions import Motions
from sawtwin.scenarios.stored.scenario import Scenario
from sawtwin.twin.floor.log import Event


class Step(NamedTuple):
    event: Event
    seconds: float
    #: The pieces that leave the saw after this step, as (part, count) for each sheet of the book.
    freed: tuple[tuple[int, int], ...] = ()
    #: The length of its cut, in ticks. A bar's has none.
    length: int = 0


def steps_of(scenario: Scenario, layout: Layout) -> list[Step]:
    """Load, rip, and then crosscut and recut group by group."""
    motions = motions_of(scenario, layout.frame)
    blade = _Blade(motions, layout)
    steps = [Step(Event.LOAD, motions.load), *blade.rips()]
    for index, group in enumerate(layout.groups):
        if (seconds := motions.next_group if index else motions.first_group) is not None:
            steps.append(Step(Event.GROUP, seconds))
        blade.crosscut(group, steps)
    return steps


class _Blade:
    def __init__(self, motions: Motions, layout: Layout) -> None:
        self._motions, self._layout, self._frame = motions, layout, layout.frame

    def rips(self) -> Iterator[Step]:
        frame = self._frame
        if frame.is_bar:
            return
        widths = [strip.width for strip in self._layout.strips]
        if frame.fills_width(widths):
            widths.pop()
        for width in [frame.near, *widths] if frame.near else widths:
            yield Step(Event.RIP, self._motions.rip.seconds(frame.length, width), (), frame.length)

    def _one_crosscut(self, group: Group, length: int) -> Step:
        span = group.width
        return Step(Event.CROSSCUT, self._motions.crosscut.seconds(span, length), (), span)

    def _recuts(self, piece: Piece, cuts: int, length: int, width: int) -> list[Step]:
        """Along its section to bring it to width, and across it to bring it to length."""
        is_ripped = cuts == 2 or piece.length == length or piece.width < width
        lengths = [length, piece.width] if is_ripped else [piece.width]
        return [Step(Event.RECUT, self._motions.recut, (), cut) for cut in lengths[:cuts]]

    def crosscut(self, group: Group, steps: list[Step]) -> None:
        frame = self._frame
        if frame.head:
            steps.append(self._one_crosscut(group, frame.head))
        at_the_edge = len(group.lengths) - 1 if frame.fills_length(group.lengths) else None
        for index, length in enumerate(group.lengths):
            if index != at_the_edge:
                steps.append(self._one_crosscut(group, length))
            ready = Counter(part for part, count in steps[-1].freed for _ in range(count))
            recuts: list[Step] = []
            for strip in group.strips:
                section = strip.sections[index]
                for piece, cuts in zip(section, cuts_to_free(section, length, strip.width, frame.kerf), strict=True):
                    if cuts:
                        recuts += self._recuts(piece, cuts, length, strip.width if len(section) == 1 else piece.width)
                    if len(section) > 1 or cuts:
                        recuts[-1] = recuts[-1]._replace(freed=(*recuts[-1].freed, (piece.part, 1)))
                    else:
                        ready[piece.part] += 1
            steps[-1] = steps[-1]._replace(freed=tuple(ready.items()))
            steps += recuts
