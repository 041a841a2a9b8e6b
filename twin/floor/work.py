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
class Job:
    """A run, as the floor knows it."""

    run: str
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


class WorkList:
    def __init__(self) -> None:
        self._waiting: defaultdict[int, deque[Job]] = defaultdict(deque)
        #: The pieces that each stack has yet to receive, by period and part.
        self.outstanding: defaultdict[int, Counter[int]] = defaultdict(Counter)

    def add(self, job: Job) -> None:
        self._waiting[job.period].append(job)

    def expect(self, job: Job) -> None:
        for part, count in job.counts.items():
            self.outstanding[job.period][part] += count * job.sheets_left

    def take_book(self, period: int) -> tuple[Job, int] | None:
        """The next cycle of that period: its run, and how many sheets it cuts."""
        if not (jobs := self._waiting[period]):
            return None
        job = jobs[0]
        sheets = min(job.book, job.sheets_left)
        job.sheets_left -= sheets
        if not job.sheets_left:
            jobs.popleft()
        return job, sheets

    def next_use(self, stack: Stack) -> tuple[float, int]:
        """How soon a book that is still waiting adds to the stack: the run's place in line, then the delivery's."""
        for position, job in enumerate(self._waiting[stack.period]):
            if stack.part in job.counts:
                return position, job.deliveries.index(stack.part)
        return inf, 0
