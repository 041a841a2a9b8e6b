"""The saw's hours that a shop has left, and the calendar that goes with them."""

from collections.abc import Sequence
from datetime import date, datetime, time, timedelta
from math import inf
from typing import Any

from sawtwin.scenarios.stored.calendar import Calendar, start_of, work_on
from sawtwin.scenarios.stored.scenario import Scenario
from sawtwin.twin.rolling.state import ShopState

_DAY = timedelta(days=1)
_NO_CAP = 24.0
#: Work that is left over has to go somewhere, so the last period keeps this share of a period's hours.
_NEVER_QUITE_CLOSED = 0.01


def seconds_left(state: ShopState, busy: Sequence[float]) -> list[float]:
    """Of one saw in each period from the present one, where the saws together are `busy` for so long."""
    scenario, saws = state.scenario, state.scenario.shop.saws
    seconds, down, backlog = [], state.seconds_down, state.seconds_worked
    for period, work in enumerate(busy, start=state.period - 1):
        length = scenario.seconds_in(period)
        lost, down = min(down, length), max(0.0, down - length)
        left = saws * length - lost - backlog - work
        seconds.append(max(0.0, left) / saws)
        backlog = max(0.0, -left)
    return seconds


def hours_and_calendar(state: ShopState, busy: Sequence[float]) -> tuple[list[float] | None, dict[str, Any] | None]:
    """`shop.period_hours` and `calendar`, for a scenario that begins now and has a period for each of `busy`."""
    scenario, first, calendar = state.scenario, state.period - 1, state.scenario.calendar
    seconds = seconds_left(state, busy)
    seconds[-1] = seconds[-1] or _NEVER_QUITE_CLOSED * scenario.seconds_in(first + len(busy))
    hours = None if inf in seconds else [left / 3600 for left in seconds]
    if not calendar:
        return hours, None
    ends = [end for period in range(len(busy)) if (end := scenario.dates.end_of(first + period))]
    if not calendar.start:
        # Past its last date such a calendar knows none, and a scenario has dates for all its periods or for none.
        return hours, {"period_ends": ends} if len(ends) == len(busy) else None
    elapsed = sum(map(scenario.seconds_in, range(first)))
    used = (state.seconds_worked + state.seconds_down) / scenario.shop.saws
    table = calendar.model_dump(exclude_unset=True, exclude={"period_days"})
    if not calendar.period_ends:
        return hours, table | {"start": scenario.dates.moment(elapsed + used)}
    now = scenario.dates.moment(elapsed + min(used, scenario.seconds_in(first))) or start_of(calendar)
    table |= {"start": _start(calendar, now, ends[0]), "period_ends": ends}
    caps = _daily_caps(Calendar.model_validate(table), seconds)
    caps = [min(cap, _own_cap(scenario, period)) for period, cap in enumerate(caps, start=first)]
    return (caps if min(caps) < _NO_CAP else None), table


def _start(calendar: Calendar, now: datetime, first_end: date) -> datetime:
    """A calendar cannot start after its first period's day, nor take up a night shift after midnight."""
    yesterday = now.date() - _DAY
    is_night = any(now < begins + timedelta(seconds=seconds) for begins, seconds in work_on(calendar, yesterday))
    return min(now, datetime.combine(min(first_end, yesterday if is_night else now.date()), time(23, 59, 59)))


def _own_cap(scenario: Scenario, period: int) -> float:
    if not isinstance(hours := scenario.shop.period_hours, tuple):
        return _NO_CAP if hours is None else hours
    return hours[period] if period < len(hours) else next(filter(None, reversed(hours)), 0)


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
