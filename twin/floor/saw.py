"""The saw, as a SimPy process."""

from collections.abc import Generator
from typing import TYPE_CHECKING, Any

import simpy

from sawtwin.twin.floor.log import Activity, Event
from sawtwin.twin.floor.work import Job, Stack

if TYPE_CHECKING:
    from sawtwin.twin.floor.shop import Floor

Process = Generator[simpy.Event, Any, None]


class Saw:
    def __init__(self, floor: "Floor", number: int) -> None:
        self._floor, self._number = floor, number
        self._job: Job | None = None
        #: How many of the cycle's deliveries are made.
        self._delivered = 0
        self._codes: dict[tuple[Job, int], tuple[list[int], list[tuple[int, int, int]]]] = {}

    def work(self) -> Process:
        floor = self._floor
        for period in range(floor.planned_periods):
            yield floor.period_begins[period]
            while book := floor.work.take_book(period):
                job, sheets = book
                is_new_pattern = self._job is not None and job is not self._job
                self._job, self._delivered = job, 0
                if is_new_pattern:
                    yield from self._spend(floor.scenario.saw.pattern_change_time, self._activity(job, Event.CHANGE))
                yield from self._cut_book(job, sheets)

    def _cut_book(self, job: Job, sheets: int) -> Process:
        """Load, rip, turn, crosscut, recut: each step takes its time, and the pieces that it frees are stacked."""
        floor, period = self._floor, job.period
        env, append = floor.env, floor.log.append
        in_place, outstanding = floor.stations.in_place, floor.work.outstanding[period]
        codes, yields = self._log_codes(job, sheets)
        now = env.now
        for (_, seconds, freed, _), code in zip(job.steps, codes, strict=True):
            yield simpy.Timeout(env, seconds)
            append((code, now, now := now + seconds))
            for part, count in freed:
                if (period, part) not in in_place:
                    yield from self._find_station(job, Stack(period, part))
                    now = env.now
                self._delivered += 1
                outstanding[part] = left = outstanding[part] - count * sheets
                if not left:
                    floor.close_stack(Stack(period, part))
        for code, part, count in yields:
            append((code, now, now))
            floor.finished[period][part] += count

    def _find_station(self, job: Job, stack: Stack) -> Process:
        """The saw waits while stacks are moved."""
        floor = self._floor
        for event, moved in floor.stations.make_place(stack, floor.next_use):
            activity = self._activity(job, event, floor.scenario.parts[moved.part].id)
            yield from self._spend(0 if event is Event.STACK_OPEN else floor.scenario.shop.stack_move_time, activity)

    def next_use(self, stack: Stack) -> int | None:
        """How many deliveries of the present cycle come before the next to this stack, if there is one."""
        job = self._job
        if job is None or job.period != stack.period or stack.part not in job.deliveries[self._delivered :]:
            return None
        return job.deliveries.index(stack.part, self._delivered) - self._delivered

    def _spend(self, seconds: float, activity: Activity) -> Process:
        env = self._floor.env
        start = env.now
        if seconds:
            yield env.timeout(seconds)
        self._floor.log.record(activity, start, env.now)

    def _activity(self, job: Job, event: Event, item: str = "", quantity: int = 0) -> Activity:
        return Activity(event, job.period, self._number, job.run, item, quantity)

    def _log_codes(self, job: Job, sheets: int) -> tuple[list[int], list[tuple[int, int, int]]]:
        """The log's code for each step, and for each part's pieces with the part and their number."""
        if (job, sheets) not in self._codes:
            scenario, code = self._floor.scenario, self._floor.log.code
            load = self._activity(job, Event.LOAD, scenario.stock[job.layout.frame.stock].id, sheets)
            self._codes[job, sheets] = (
                [code(load if step.event is Event.LOAD else self._activity(job, step.event)) for step in job.steps],
                [
                    (
                        code(self._activity(job, Event.PIECES, scenario.parts[part].id, count * sheets)),
                        part,
                        count * sheets,
                    )
                    for part, count in job.counts.items()
                ],
            )
        return self._codes[job, sheets]
