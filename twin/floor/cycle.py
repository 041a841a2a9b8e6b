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
    #: The sections that leave for a recut saw after this step, each as the cuts that it needs there.
    sections: tuple[tuple["Step", ...], ...] = ()

    @property
    def recuts(self) -> list["Step"]:
        """The cuts that it leaves to a recut saw."""
        return [cut for section in self.sections for cut in section]

    @property
    def leaving(self) -> tuple[tuple[int, int], ...]:
        """`freed`, and then the pieces of its sections."""
        return (*self.freed, *(pile for cut in self.recuts for pile in cut.freed)) if self.sections else self.freed


def steps_of(scenario: Scenario, layout: Layout) -> list[Step]:
    """The main saw's steps: load, rip, and then crosscut group by group. It recuts too, unless a recut saw does."""
    motions = motions_of(scenario, layout.frame)
    blade = _Blade(motions, layout, bool(scenario.shop.recut_saws))
    steps = [Step(Event.LOAD, motions.load), *blade.rips()]
    for index, group in enumerate(layout.groups):
        if (seconds := motions.next_group if index else motions.first_group) is not None:
            steps.append(Step(Event.GROUP, seconds))
        blade.crosscut(group, steps)
    return steps


def seconds_a_cycle(scenario: Scenario, layout: Layout) -> float:
    """For each saw while all cut this pattern, at the pace of the slowest resource. Stack moves are left out."""
    steps, shop = steps_of(scenario, layout), scenario.shop
    paces = [sum(step.seconds for step in steps)]
    if shop.operators:
        paces.append(sum(layout.counts().values()) * shop.piece_time * shop.saws / shop.operators)
    if shop.recut_saws:
        paces.append(sum(cut.seconds for step in steps for cut in step.recuts) * shop.saws / shop.recut_saws)
    return max(paces)


class _Blade:
    def __init__(self, motions: Motions, layout: Layout, has_a_recut_saw: bool) -> None:
        self._motions, self._layout, self._frame = motions, layout, layout.frame
        self._has_a_recut_saw = has_a_recut_saw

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
            sections = list(steps[-1].sections)
            for strip in group.strips:
                section = strip.sections[index]
                for piece, cuts in zip(section, cuts_to_free(section, length, strip.width, frame.kerf), strict=True):
                    if cuts:
                        recuts += self._recuts(piece, cuts, length, strip.width if len(section) == 1 else piece.width)
                    if len(section) > 1 or cuts:
                        recuts[-1] = recuts[-1]._replace(freed=(*recuts[-1].freed, (piece.part, 1)))
                    else:
                        ready[piece.part] += 1
                if recuts and self._has_a_recut_saw:
                    sections.append(tuple(recuts))
                    recuts.clear()
            steps[-1] = steps[-1]._replace(freed=tuple(ready.items()), sections=tuple(sections))
            steps += recuts
