"""The saw's hours that a shop has left, and the calendar that goes with them."""

from collections.abc import Sequence
from datetime import datetime, time, timedelta
from math import inf
from typing import Any

from sawtwin.scenarios.stored.calendar import Calendar, start_of, work_on
from sawtwin.scenarios.stored.plan import Run
from sawtwin.twin.rolling.effects.time import working_seconds
from sawtwin.twin.rolling.pace import nominal_seconds, pace_of
from sawtwin.twin.rolling.state import ShopState
from sawtwin.twin.rolling.timetable import Timetable, working_day_of

_DAY = timedelta(days=1)
_NO_CAP = 24.0
#: Work that is left over has to go somewhere, so the last period keeps this share of a period's hours.
_NEVER_QUITE_CLOSED = 0.01
#: In periods: how far to look for one that has hours.
_LONGEST_CLOSURE = 60
#: In seconds: enough to get past the end of a shift.
_A_MOMENT = 0.01


class Hours:
    def __init__(self, state: ShopState) -> None:
        self._state, self._saws, self.timetable = state, state.scenario.shop.saws, Timetable(state)
        #: Of all saws. The runs that are on them are reckoned whole, so their time so far is given back.
        self._worked = max(0.0, state.seconds_worked - sum(seconds_on_the_saw(state).values()))
        #: The working time, from the present period's beginning, at which the work that is left begins.
        self.start = (self._worked + state.seconds_down) / self._saws

    def seconds_left(self, busy: Sequence[float]) -> list[float]:
        """Of one saw in each period from the present one, where the saws together are `busy` for so long."""
        seconds, down, backlog = [], self._state.seconds_down, self._worked
        for ahead, work in enumerate(busy):
            length = self.timetable[ahead].seconds
            lost, down = min(down, length), max(0.0, down - length)
            left = self._saws * length - lost - backlog - work
            seconds.append(max(0.0, left) / self._saws)
            backlog = max(0.0, -left)
        return seconds

    def and_calendar(self, busy: Sequence[float]) -> tuple[list[float] | None, dict[str, Any] | None]:
        """`shop.period_hours` and `calendar`, for a scenario that begins now and has a period for each of `busy`."""
        timetable, calendar, seconds = self.timetable, self._state.scenario.calendar, self.seconds_left(busy)
        if not seconds[-1]:
            following = (timetable[ahead].seconds for ahead in range(len(busy), len(busy) + _LONGEST_CLOSURE))
            seconds[-1] = _NEVER_QUITE_CLOSED * next(filter(None, following), 3600)
        hours = None if inf in seconds else [left / 3600 for left in seconds]
        if not calendar:
            return hours, None
        ends = [end for ahead in range(len(busy)) if (end := timetable[ahead].end)]
        if not calendar.start:
            # Past its last date such a calendar knows none, and a scenario has dates for all its periods or for none.
            return hours, {"period_ends": ends} if len(ends) == len(busy) else None
        table = calendar.model_dump(exclude_unset=True, exclude={"period_days"})
        if not calendar.period_ends:
            return hours, table | {"start": self._moment(self.start)}
        now = self._moment(min(self.start, timetable[0].seconds))
        # A calendar cannot start after its first period's day, nor take up a night shift after midnight.
        start = min(now, datetime.combine(min(ends[0], working_day_of(calendar, now)), time(23, 59, 59)))
        table |= {"start": start, "period_ends": ends}
        caps = _daily_caps(Calendar.model_validate(table), seconds)
        caps = [min(cap, timetable.hours_in(timetable[ahead].row)) for ahead, cap in enumerate(caps)]
        return (caps if min(caps) < _NO_CAP else None), table

    def _moment(self, working_seconds: float) -> datetime:
        """At which work goes on after so long: the next morning, rather than that evening."""
        moment = self.timetable.moment_after(working_seconds + _A_MOMENT)
        return moment or start_of(self._state.scenario.calendar or Calendar())


def seconds_on_the_saw(state: ShopState) -> dict[str, float]:
    """How long each started run has been at its unreported sheets, but no longer than they should take."""
    clock, found = state.clock, {}
    for _, run in state.unfinished_runs() if clock.running else ():
        if (begun := clock.running.get(run.id)) and begun.since and clock.now:
            whole = pace_of(clock.timings).factor * seconds_of(state, run)
            found[run.id] = min(max(0.0, working_seconds(state, begun.since, clock.now)), whole)
    return found


def seconds_of(state: ShopState, run: Run) -> float:
    """At a pace of 1: as the twin expected it or, if it did not, by the saw's own steps."""
    each = state.expected.sheet_seconds.get(run.id) if state.expected else None
    return run.count * each if each else nominal_seconds(state.scenario, state.patterns[run.pattern], 0, run.count)


def _daily_caps(calendar: Calendar, seconds: Sequence[float]) -> list[float]:
    """Where periods have dates, `period_hours` caps each of their days. These caps leave each its `seconds`."""
    caps, first = [], start_of(calendar).date()
    for end, wanted in zip(calendar.period_ends, seconds, strict=True):
        days = (first + offset * _DAY for offset in range((end - first).days + 1))
        caps.append(_cap([sum(worked for _, worked in work_on(calendar, day)) for day in days], wanted))
        first = end + _DAY
    return caps


def _cap(days: Sequence[float], wanted: float) -> float:
    # A start is rounded to the second.
    if sum(days) > wanted + 1:
        for shorter, length in enumerate(sorted(days)):
            if length >= (even := wanted / (len(days) - shorter)):
                return even / 3600
            wanted -= length
    return _NO_CAP
