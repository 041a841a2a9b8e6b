"""The floor: the saw, the stations, and the clerk who closes each period.

The clock counts working seconds. With `period_hours` a period ends on time, and unfinished work runs into the next;
without, a period ends when its work is done.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping
from itertools import count
from math import inf

import numpy as np
import simpy

from sawtwin.scenarios.errors import InputError
from sawtwin.scenarios.layout import Layout
from sawtwin.scenarios.ledger import Ledger
from sawtwin.scenarios.plan import Plan
from sawtwin.scenarios.scenario import Scenario
from sawtwin.twin.floor.cycle import steps_of
from sawtwin.twin.floor.log import Activity, Event, EventLog
from sawtwin.twin.floor.saw import Process, Saw
from sawtwin.twin.floor.stations import Stations
from sawtwin.twin.floor.work import Job, Stack, WorkList

MAX_STEPS = 50_000_000
MAX_EXTRA_PERIODS = 10_000
#: A cycle that ends on the bell, give or take rounding, belongs to the period that is ending.
_ON_THE_BELL = 1e-5


class Floor:
    def __init__(self, scenario: Scenario, plan: Plan, layouts: Mapping[str, Layout]) -> None:
        self.scenario, self._plan = scenario, plan
        self.env, self.log = simpy.Environment(), EventLog()
        self.stations = Stations(scenario.shop.stack_stations)
        self.work = WorkList()
        self.planned_periods = max(len(plan.periods), scenario.periods)
        self.period_begins = [self.env.event() for _ in range(self.planned_periods)]
        #: Pieces that the clerk has not booked yet, by the period that they were planned in and by part.
        self.finished: defaultdict[int, Counter[int]] = defaultdict(Counter)
        self._saws = [Saw(self, 0)]
        self._period_done = [self.env.event() for _ in range(self.planned_periods)]
        self._take_on(layouts)

    def _take_on(self, layouts: Mapping[str, Layout]) -> None:
        steps = {name: steps_of(self.scenario, layout) for name, layout in layouts.items()}
        total = 0
        for period, planned in enumerate(self._plan.periods):
            for run in planned.runs:
                layout = layouts[run.pattern]
                job = Job(
                    run.id, period, layout, steps[run.pattern], self.scenario.book_sizes[layout.frame.stock], run.count
                )
                self.work.add(job)
                self.work.expect(job)
                total += len(job.steps) * -(-run.count // job.book)
        if total > MAX_STEPS:
            raise InputError(f"the plan has {total:,} saw steps, and the twin replays up to {MAX_STEPS:,}; split it")

    def run(self) -> EventLog:
        for saw in self._saws:
            self.env.process(saw.work())
        clerk = self.env.process(self._keep_the_books())
        self.env.run()
        if not clerk.processed or self.stations.in_place:
            raise RuntimeError("the simulation stopped before the work was finished")
        return self.log

    def next_use(self, stack: Stack) -> tuple[float, ...]:
        """Orders stacks by how soon they are needed."""
        soon = [turn for saw in self._saws if (turn := saw.next_use(stack)) is not None]
        return (-1, min(soon)) if soon else self.work.next_use(stack)

    def close_stack(self, stack: Stack) -> None:
        self.stations.close(stack)
        self.log.record(
            Activity(Event.STACK_CLOSE, stack.period, item=self.scenario.parts[stack.part].id), self.env.now
        )
        del self.work.outstanding[stack.period][stack.part]
        if not self.work.outstanding[stack.period]:
            self._period_done[stack.period].succeed()

    def _keep_the_books(self) -> Process:
        lengths = self.scenario.tables.period_seconds.tolist()
        spare_length = next((length for length in reversed(lengths) if length), 0)
        ledger, bell = Ledger(self.scenario), 0.0
        for period in count():
            if period < self.planned_periods:
                self.period_begins[period].succeed()
            elif not self.finished and not any(self.work.outstanding.values()):
                return
            elif period > self.planned_periods + MAX_EXTRA_PERIODS or not spare_length:
                raise InputError("shop.period_hours is far too small for this plan's work; raise it, or remove it")
            bell += lengths[period] if period < len(lengths) else spare_length
            if bell < inf:
                yield self.env.timeout(max(0, bell - self.env.now))
                while self.env.peek() <= bell + _ON_THE_BELL:
                    yield self.env.timeout(self.env.peek() - self.env.now)
            elif self.work.outstanding[period]:
                yield self._period_done[period]
            self._close_period(ledger, period)

    def _close_period(self, ledger: Ledger, period: int) -> None:
        cut = np.zeros(len(self.scenario.parts), dtype=np.int64)
        for planned in [planned for planned in self.finished if planned <= period]:
            for part, pieces in self.finished.pop(planned).items():
                cut[part] += pieces
        assemblies = self._plan.periods[period].products if period < len(self._plan.periods) else ()
        balance, now, ids = ledger.close_period(cut, assemblies), self.env.now, self.scenario.tables.item_ids
        for assembly in balance.assembled:
            self.log.record(Activity(Event.ASSEMBLE, period, item=assembly.product, quantity=assembly.count), now)
        for event, amounts in ((Event.INVENTORY, balance.inventory), (Event.LATE, balance.late)):
            for item in np.flatnonzero(amounts).tolist():
                self.log.record(Activity(event, period, item=ids[item], quantity=int(amounts[item])), now)
        self.log.record(Activity(Event.PERIOD_END, period), now)
