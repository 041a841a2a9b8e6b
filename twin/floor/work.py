"""The work that waits for the saw: runs in order, handed out a book at a time."""

from collections import Counter, defaultdict, deque
from dataclasses import dataclass
from math import inf
from typing import NamedTuple

from sawtwin.scenarios.geometry.layout import Layout
from sawtwin.twin.floor.cycle import Step


class Stack(NamedTuple):
    """A part has a stack of its own in each period that it is planned in."""

    period: int
    part: int


@dataclass(eq=False)
class FloorRun:
    """A run, as the floor knows it."""

    id: str
    period: int
    layout: Layout
    steps: list[Step]
    book: int
    sheets_left: int
    sheets_cut: int = 0

    def __post_init__(self) -> None:
        self.counts = self.layout.counts()
        #: Every delivery of one cycle, in order.
        self.deliveries = [part for step in self.steps for part, _ in step.freed]


@dataclass(slots=True)
class Cycle:
    """The book that a saw is cutting, or cut last."""

    run: FloorRun | None = None
    #: How many of its deliveries are made.
    delivered: int = 0

    def next_use(self, stack: Stack) -> int | None:
        """How many deliveries of the cycle come before the next to this stack, if there is one."""
        run = self.run
        if run is None or run.period != stack.period or stack.part not in run.deliveries[self.delivered :]:
            return None
        return run.deliveries.index(stack.part, self.delivered) - self.delivered


class WorkList:
    def __init__(self) -> None:
        self._waiting: defaultdict[int, deque[FloorRun]] = defaultdict(deque)
        #: The pieces that each stack has yet to receive, by period and part.
        self.outstanding: defaultdict[int, Counter[int]] = defaultdict(Counter)

    def add(self, run: FloorRun) -> None:
        self._waiting[run.period].append(run)

    def expect(self, run: FloorRun) -> None:
        for part, count in run.counts.items():
            self.outstanding[run.period][part] += count * run.sheets_left

    def take_book(self, period: int) -> tuple[FloorRun, int] | None:
        """The next cycle of that period: its run, and how many sheets it cuts."""
        if not (runs := self._waiting[period]):
            return None
        run = runs[0]
        sheets = min(run.book, run.sheets_left)
        run.sheets_left -= sheets
        if not run.sheets_left:
            runs.popleft()
        return run, sheets

    def next_use(self, stack: Stack) -> tuple[float, int]:
        """How soon a book that is still waiting adds to the stack: the run's place in line, then the delivery's."""
        for position, run in enumerate(self._waiting[stack.period]):
            if stack.part in run.counts:
                return position, run.deliveries.index(stack.part)
        return inf, 0
