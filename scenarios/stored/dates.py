"""Between periods, working time and real dates. Periods count from 0, and go on past the horizon."""

from bisect import bisect_left
from collections.abc import Iterator
from datetime import date, datetime, timedelta
from itertools import count, islice
from math import inf
from typing import NamedTuple

from sawtwin.scenarios.stored.calendar import MAX_DAYS, Calendar, start_of, work_on

_DAY_NAMES = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
#: A moment this close to the end of a stretch of work belongs to it, and not to the next.
ON_THE_BELL = 1e-3


class _Span(NamedTuple):
    seconds: float
    end: date | None


def show_date(day: date) -> str:
    return f"{_DAY_NAMES[day.weekday()]} {day.isoformat()}"


class Dates:
    def __init__(self, calendar: Calendar | None, hours: float | tuple[float, ...] | None, periods: int) -> None:
        self._ends = calendar.period_ends if calendar else ()
        #: None unless it says when work is done.
        self._calendar = calendar if calendar and calendar.start else None
        if hours is None and self._calendar and not self._ends:
            hours = self._calendar.period_hours(periods)
        self._hours = hours if isinstance(hours, tuple) else (inf if hours is None else hours,) * periods
        self._spans: list[_Span] = []

    def seconds_in(self, period: int) -> float:
        """One saw's working time; infinite where there is no limit."""
        return self._span(period).seconds if self._calendar else 3600 * self._hours_in(period)

    def end_of(self, period: int) -> date | None:
        if self._calendar:
            return self._span(period).end
        return self._ends[period] if period < len(self._ends) else None

    def name(self, period: int, first_period: int = 1) -> str:
        """Its last day where that is known, and otherwise its number, counted from `first_period`."""
        end = self.end_of(period)
        if end and end in (self.end_of(period + 1), self.end_of(period - 1) if period else None):
            return f"{show_date(end)}, period {period + first_period}"
        return show_date(end) if end else f"period {period + first_period}"

    def stretches(self, until: float) -> Iterator[tuple[float, datetime]]:
        """The start of each unbroken stretch of work, as working seconds and as a date, up to a working time."""
        worked = 0.0
        for _, stretches in islice(self._days(), MAX_DAYS if self._calendar else 0):
            for begins, seconds in stretches:
                yield worked, begins
                if (worked := worked + seconds) > until:
                    return

    def moment(self, working_seconds: float, ends_work: bool = False) -> datetime | None:
        """With `ends_work`, the end of a day is that evening and not the next morning."""
        for worked, begins in list(self.stretches(working_seconds - ON_THE_BELL * ends_work))[-1:]:
            return begins + timedelta(seconds=round(working_seconds - worked))
        return None

    def _hours_in(self, period: int) -> float:
        """Past the horizon, as in the last period that had any."""
        return self._hours[period] if period < len(self._hours) else next(filter(None, reversed(self._hours)), 0)

    def _span(self, period: int) -> _Span:
        if period >= len(spans := self._spans):
            spans = self._spans = list(islice(self._all_spans(), 2 * period + len(self._hours)))
        return spans[period] if period < len(spans) else _Span(0, None)

    def _days(self) -> Iterator[tuple[date, list[tuple[datetime, float]]]]:
        """Every day from the start. Where periods have dates, `period_hours` caps each of their days."""
        assert self._calendar
        first = start_of(self._calendar).date()
        for day in (first + timedelta(offset) for offset in range((date.max - first).days - 1)):
            left = 3600 * self._hours_in(bisect_left(self._ends, day)) if self._ends else inf
            stretches = []
            for begins, seconds in work_on(self._calendar, day):
                stretches += [(begins, min(seconds, left))] * (left > 0)
                left -= seconds
            yield day, stretches

    def _all_spans(self) -> Iterator[_Span]:
        days = ((day, sum(seconds for _, seconds in stretches)) for day, stretches in self._days())
        return self._dated_spans(days) if self._ends else self._spans_of_hours(days)

    def _dated_spans(self, days: Iterator[tuple[date, float]]) -> Iterator[_Span]:
        """Past the horizon, each working day is a period."""
        assert self._calendar
        so_far, ends, start = 0.0, set(self._ends), start_of(self._calendar).date()
        yield from (_Span(0, end) for end in self._ends if end < start)
        for day, seconds in days:
            so_far += seconds
            if day in ends or (day > self._ends[-1] and (so_far or not any(self._hours))):
                yield _Span(so_far, day)
                so_far = 0.0

    def _spans_of_hours(self, days: Iterator[tuple[date, float]]) -> Iterator[_Span]:
        """Without dates of their own, periods end on the day on which their hours are up."""
        days, day, ahead = islice(days, MAX_DAYS), None, 0.0
        for period in count():
            ahead -= (seconds := 3600 * self._hours_in(period))
            while ahead < -ON_THE_BELL:
                day, worked = next(days, (None, inf))
                ahead += worked
            yield _Span(seconds, day)
