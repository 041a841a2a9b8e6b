"""One cycle of the saw, motion by motion (Katsurayama 2001, chapter 5)."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from sawtwin.scenarios.geometry.layout import Group, Layout, Piece, cuts_to_free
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
    blade = _Blade(scenario, layout)
    steps = [Step(Event.LOAD, scenario.saw.load_time), *blade.rips()]
    for index, group in enumerate(layout.groups):
        if index:
            steps.append(Step(Event.GROUP, scenario.saw.group_time))
        blade.crosscut(group, steps)
    return steps


class _Blade:
    def __init__(self, scenario: Scenario, layout: Layout) -> None:
        self._saw, self._layout, self._frame = scenario.saw, layout, layout.frame
        ticks_a_second = [
            speed / 60 / scenario.metres_per_tick for speed in (self._saw.rip_speed, self._saw.cross_speed)
        ]
        self._speed_along, self._speed_across = ticks_a_second[:: 1 if layout.frame.along_length else -1]

    def _turn_while_moving(self, seconds: float) -> float:
        """The blade turns round (γ) while it travels to the next cut, and the slower of the two decides."""
        return max(seconds, self._saw.rotation_time)

    def rips(self) -> Iterator[Step]:
        frame = self._frame
        if frame.is_bar:
            return
        widths = [strip.width for strip in self._layout.strips]
        if frame.fills_width(widths):
            widths.pop()
        for width in [frame.near, *widths] if frame.near else widths:
            seconds = self._turn_while_moving(width / self._speed_across) + frame.length / self._speed_along
            yield Step(Event.RIP, seconds, (), frame.length)

    def _one_crosscut(self, group: Group, length: int) -> Step:
        if self._frame.is_bar:
            return Step(Event.CROSSCUT, length / self._speed_along + self._saw.bar_cut_time)
        seconds = self._turn_while_moving(length / self._speed_along) + group.width / self._speed_across
        return Step(Event.CROSSCUT, seconds, (), group.width)

    def _recuts(self, piece: Piece, cuts: int, length: int, width: int) -> list[Step]:
        """Along its section to bring it to width, and across it to bring it to length."""
        is_ripped = cuts == 2 or piece.length == length or piece.width < width
        lengths = [length, piece.width] if is_ripped else [piece.width]
        return [Step(Event.RECUT, self._saw.recut_time, (), cut) for cut in lengths[:cuts]]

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
