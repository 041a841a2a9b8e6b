"""The floor: the saws, the stations, and the clerk who closes each period.

The clock counts working seconds. With limited hours a period ends on time, and unfinished work runs into the next;
without, a period ends when its work is done.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from itertools import count
from math import inf

import numpy as np
import simpy

from sawtwin.scenarios.checking.ledger import Balance, Ledger
from sawtwin.scenarios.errors import InputError
from sawtwin.scenarios.geometry.layout import Layout
from sawtwin.scenarios.stored.plan import Assembly
from sawtwin.scenarios.stored.scenario import Scenario
from sawtwin.twin.floor.chance import Chance
from sawtwin.twin.floor.cycle import steps_of
from sawtwin.twin.floor.log import REMAKE, Activity, Event, EventLog
from sawtwin.twin.floor.remakes import Remakes
from sawtwin.twin.floor.saw import Process, Saw
from sawtwin.twin.floor.stations import Stations
from sawtwin.twin.floor.work import FloorRun, Stack, WorkList

MAX_STEPS = 50_000_000
MAX_EXTRA_PERIODS = 10_000
#: A cycle that ends on the bell, give or take rounding, belongs to the period that is ending.
_ON_THE_BELL = 1e-5
#: Called as each period begins. It may release runs, and gives the period's assemblies; None once the plan is over.
Office = Callable[[int], Sequence[Assembly] | None]


class Floor:
    def __init__(self, scenario: Scenario, chance: Chance) -> None:
        self.scenario, self.chance = scenario, chance
        self.env, self.log, self.ledger = simpy.Environment(), EventLog(), Ledger(scenario)
        self.stations, self.work, self.remakes = Stations(scenario.shop.stack_stations), WorkList(), Remakes(scenario)
        self.period_begins: defaultdict[int, simpy.Event] = defaultdict(self.env.event)
        #: Pieces that the clerk has not booked yet, by the period that they were planned in and by part.
        self.finished: defaultdict[int, Counter[int]] = defaultdict(Counter)
        #: Rejected pieces for which there was no stock left, by part.
        self.lost: Counter[int] = Counter()
        self._saws = [Saw(self, number) for number in range(scenario.shop.saws)]
        self._period_done: defaultdict[int, simpy.Event] = defaultdict(self.env.event)
        self._steps = 0

    def release(self, name: str, period: int, layout: Layout, sheets: int) -> FloorRun:
        """Hands a run to the floor, to be cut once its period has begun."""
        run = self._queue(name, period, layout, sheets)
        self.work.expect(run)
        self.remakes.reserve(period, layout, run.counts, sheets)
        return run

    def _queue(self, name: str, period: int, layout: Layout, sheets: int) -> FloorRun:
        run = FloorRun(
            name, period, layout, steps_of(self.scenario, layout), self.scenario.book_sizes[layout.frame.stock], sheets
        )
        self._steps += len(run.steps) * -(-sheets // run.book)
        if self._steps > MAX_STEPS:
            raise InputError(f"the plan has more than {MAX_STEPS:,} saw steps, which is the twin's limit; split it")
        self.work.add(run)
        return run

    def run(self, office: Office) -> EventLog:
        for saw in self._saws:
            self.env.process(saw.work())
        clerk = self.env.process(self._keep_the_books(office))
        self.env.run()
        if not clerk.processed or self.stations.in_place:
            raise RuntimeError("the simulation stopped before the work was finished")
        return self.log

    def next_book(self, period: int) -> tuple[FloorRun, int] | None:
        """Saws take books from one queue, so they share even a single run."""
        if book := self.work.take_book(period):
            return book
        for layout, sheets in self.remakes.runs(period):
            self._queue(REMAKE, period, layout, sheets)
        for part, pieces in self.remakes.wanted.pop(period).items():
            self.lost[part] += pieces
            self.work.outstanding[period][part] -= pieces
            if not self.work.outstanding[period][part]:
                self.close_stack(Stack(period, part))
        return self.work.take_book(period)

    def foresee_rejects(self, run: FloorRun, sheets: int) -> dict[int, int]:
        """The book's bad pieces, by part. Their stacks stay open for the replacements."""
        if not self.scenario.variability.reject_rate:
            return {}
        rejects = {
            part: bad for part, pieces in run.counts.items() if (bad := self.chance.rejects(part, pieces * sheets))
        }
        if rejects:
            self.work.outstanding[run.period].update(rejects)
            self.remakes.wanted[run.period].update(rejects)
        return rejects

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

    def _keep_the_books(self, office: Office) -> Process:
        horizon, demand, bell = self.scenario.periods, self.chance.final_demand(), 0.0
        for period in count():
            assemblies = office(period)
            if period >= horizon:
                if assemblies is None and not self.finished and not any(self.work.outstanding.values()):
                    return
                if period > horizon + MAX_EXTRA_PERIODS:
                    raise InputError("shop.period_hours is far too small for this plan's work; raise it, or remove it")
            self.period_begins[period].succeed()
            bell += self.scenario.seconds_in(period)
            if bell < inf:
                yield self.env.timeout(max(0, bell - self.env.now))
                while self.env.peek() <= bell + _ON_THE_BELL:
                    yield self.env.timeout(self.env.peek() - self.env.now)
            elif self.work.outstanding[period]:
                yield self._period_done[period]
            cut = np.zeros(len(self.scenario.parts), dtype=np.int64)
            for planned in [planned for planned in self.finished if planned <= period]:
                for part, pieces in self.finished.pop(planned).items():
                    cut[part] += pieces
            self._record(self.ledger.close_period(cut, assemblies or (), demand[min(period, len(demand) - 1)]), period)

    def _record(self, balance: Balance, period: int) -> None:
        now, ids = self.env.now, self.scenario.tables.item_ids
        for assembly in balance.assembled:
            self.log.record(Activity(Event.ASSEMBLE, period, item=assembly.product, quantity=assembly.count), now)
        for event, amounts in ((Event.INVENTORY, balance.inventory), (Event.LATE, balance.late)):
            for item in np.flatnonzero(amounts).tolist():
                self.log.record(Activity(event, period, item=ids[item], quantity=int(amounts[item])), now)
        self.log.record(Activity(Event.PERIOD_END, period), now)
