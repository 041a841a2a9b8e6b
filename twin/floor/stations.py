"""The stack stations beside the saw."""

from collections.abc import Callable
from math import inf

from sawtwin.twin.floor.log import Event
from sawtwin.twin.floor.work import Stack


class Stations:
    """A station is never held while waiting for another, so no run can deadlock."""

    def __init__(self, count: int | None) -> None:
        self._count = count or inf
        self.in_place: set[Stack] = set()
        self._away: set[Stack] = set()

    def make_place(self, stack: Stack, next_use: Callable[[Stack], tuple[float, ...]]) -> list[tuple[Event, Stack]]:
        """Gives the stack a station, and says what that takes.

        The stack that is needed latest makes way, which gives the fewest moves (Belady 1966).
        """
        events = []
        if len(self.in_place) >= self._count:
            latest = max(self.in_place, key=lambda other: (next_use(other), other))
            self.in_place.remove(latest)
            self._away.add(latest)
            events.append((Event.STACK_AWAY, latest))
        events.append((Event.STACK_BACK if stack in self._away else Event.STACK_OPEN, stack))
        self._away.discard(stack)
        self.in_place.add(stack)
        return events

    def close(self, stack: Stack) -> None:
        self.in_place.discard(stack)
        self._away.discard(stack)
