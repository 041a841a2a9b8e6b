"""What the saws and the clerk share: the clock, the log, the stations and the work that waits."""

from collections import Counter, defaultdict
from collections.abc import Generator
from typing import Any

import simpy

from sawtwin.scenarios.checking.ledger import Ledger
from sawtwin.scenarios.errors import InputError
from sawtwin.scenarios.geometry.layout import Layout
from sawtwin.scenarios.stored.scenario import Scenario
from sawtwin.twin.floor.chance import Chance
from sawtwin.twin.floor.cycle import steps_of
from sawtwin.twin.floor.log import REMAKE, Activity, Event, EventLog
from sawtwin.twin.floor.remakes import Remakes
from sawtwin.twin.floor.stations import Stations
from sawtwin.twin.floor.work import Cycle, FloorRun, Stack, WorkList

MAX_STEPS = 50_000_000
Process = Generator[simpy.Event, Any, None]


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
        #: The cycle that each saw is in.
        self.cycles = [Cycle() for _ in range(scenario.shop.saws)]
        self.period_done: defaultdict[int, simpy.Event] = defaultdict(self.env.event)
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
        soon = [turn for cycle in self.cycles if (turn := cycle.next_use(stack)) is not None]
        return (-1, min(soon)) if soon else self.work.next_use(stack)

    def close_stack(self, stack: Stack) -> None:
        self.stations.close(stack)
        self.log.record(
            Activity(Event.STACK_CLOSE, stack.period, item=self.scenario.parts[stack.part].id), self.env.now
        )
        del self.work.outstanding[stack.period][stack.part]
        if not self.work.outstanding[stack.period]:
            self.period_done[stack.period].succeed()
