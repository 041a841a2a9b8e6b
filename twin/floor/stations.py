"""The stack stations beside the saw."""

from collections.abc import Callable
from heapq import heappop, heappush
from math import inf

from sawtwin.twin.floor.log import Event
from sawtwin.twin.floor.work import Stack


class Stations:
    """A station is never held while waiting for another, so no run can deadlock."""

    def __init__(self, count: int | None) -> None:
        self._count = count or inf
        #: The station of each stack that has one, counted from 1.
        self.in_place: dict[Stack, int] = {}
        self._away: set[Stack] = set()
        self._free: list[int] = []

    @property
    def are_all_taken(self) -> bool:
        return len(self.in_place) >= self._count

    def is_open(self, stack: Stack) -> bool:
        return stack in self.in_place or stack in self._away

    def make_place(
        self, stack: Stack, next_use: Callable[[Stack], tuple[float, ...]]
    ) -> list[tuple[Event, Stack, int]]:
        """Gives the stack a station, and says what that takes.

        The stack that is needed latest makes way, which gives the fewest moves (Belady 1966).
        """
        events = []
        if not self.are_all_taken:
            station = heappop(self._free) if self._free else len(self.in_place) + 1
        else:
            latest = max(self.in_place, key=lambda other: (next_use(other), other))
            station = self.in_place.pop(latest)
            self._away.add(latest)
            events.append((Event.STACK_AWAY, latest, station))
        events.append((Event.STACK_BACK if stack in self._away else Event.STACK_OPEN, stack, station))
        self._away.discard(stack)
        self.in_place[stack] = station
        return events

    def close(self, stack: Stack) -> None:
        if stack in self.in_place:
            heappush(self._free, self.in_place.pop(stack))
        self._away.discard(stack)
