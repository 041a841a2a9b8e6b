"""The outfeed table of one saw."""

import simpy

from sawtwin.twin.floor.floor import Floor, Process
from sawtwin.twin.floor.line.piles import Pile, Recut
from sawtwin.twin.floor.log import Activity, Event, Role, Who


class OutfeedTable:
    """It refuses nothing, so whoever brings a piece never waits. It only keeps its saw from going on."""

    def __init__(self, floor: Floor, saw: int) -> None:
        self._floor, self._who, self._room = floor, Who(Role.TABLE, saw), floor.scenario.shop.outfeed
        self._waiting = 0
        self._cleared: simpy.Event | None = None

    @property
    def is_overfull(self) -> bool:
        return self._waiting > self._room

    def until_cleared(self) -> Process:
        while self.is_overfull:
            self._cleared = self._floor.env.event()
            yield self._cleared

    def put(self) -> None:
        self._waiting += 1

    def take(self, piece: Pile | Recut) -> None:
        self._waiting -= 1
        if (now := self._floor.env.now) > piece.since:
            run = piece.batch.run
            self._floor.log.record(Activity(Event.ON_TABLE, run.period, None, run.id, who=self._who), piece.since, now)
        if self._cleared and not self.is_overfull:
            self._cleared.succeed()
            self._cleared = None
