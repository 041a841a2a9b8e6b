"""Shifts and breaks, which turn the twin's working time into real dates."""

import re
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from functools import cached_property
from itertools import count, groupby
from typing import Annotated, Literal, Self, get_args

from pydantic import AfterValidator, Field, NaiveDatetime, model_validator

from sawtwin.scenarios.stored.fields import Data

Weekday = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
_DAY = 24 * 60


def _minutes(window: str) -> range:
    """A window that ends before it starts runs past midnight."""
    match = re.fullmatch(r"([01]?[0-9]|2[0-3]):([0-5][0-9])\s*[-–]\s*([01]?[0-9]|2[0-4]):([0-5][0-9])", window)
    if not match:
        raise ValueError('should be a time window like "06:00-14:00"')
    start, end = (60 * int(match[hour]) + int(match[hour + 1]) for hour in (1, 3))
    return range(start, end if end > start else end + _DAY)


def _is_window(window: str) -> str:
    _minutes(window)
    return window


Window = Annotated[str, AfterValidator(_is_window)]


class Calendar(Data):
    """A shift belongs to the day on which it starts."""

    start: NaiveDatetime
    days: tuple[Weekday, ...] = Field(("mon", "tue", "wed", "thu", "fri"), min_length=1)
    shifts: tuple[Window, ...] = Field(("08:00-16:00",), min_length=1, max_length=24)
    breaks: tuple[Window, ...] = Field((), max_length=48)
    holidays: tuple[date, ...] = Field((), max_length=10_000)
    period_days: int = Field(7, strict=True, ge=1, le=366)

    @model_validator(mode="after")
    def _has_working_time(self) -> Self:
        if not self._stretches:
            raise ValueError("the breaks cover every shift; shorten them")
        if not 1970 <= self.start.year <= 3000:
            raise ValueError("start should be a date from 1970 to 3000")
        return self

    @cached_property
    def _stretches(self) -> list[tuple[int, int]]:
        """The unbroken stretches of a working day, in minutes after midnight."""
        resting = {minute % _DAY for window in self.breaks for minute in _minutes(window)}
        working = sorted({minute for window in self.shifts for minute in _minutes(window)})
        minutes = [minute for minute in working if minute % _DAY not in resting and minute < working[0] + _DAY]
        runs = [list(run) for _, run in groupby(enumerate(minutes), key=lambda entry: entry[1] - entry[0])]
        return [(run[0][1], run[-1][1] + 1) for run in runs]

    def _work_on(self, days_after_start: int) -> Iterator[tuple[datetime, float]]:
        day = self.start.date() + timedelta(days_after_start)
        if get_args(Weekday)[day.weekday()] in self.days and day not in self.holidays:
            midnight = datetime.combine(day, time())
            for start, end in self._stretches:
                begins = max(self.start, midnight + timedelta(minutes=start))
                if (seconds := (midnight + timedelta(minutes=end) - begins).total_seconds()) > 0:
                    yield begins, seconds

    def period_hours(self, periods: int) -> tuple[float, ...]:
        days = (range(period * self.period_days, (period + 1) * self.period_days) for period in range(periods))
        return tuple(sum(seconds for day in span for _, seconds in self._work_on(day)) / 3600 for span in days)

    def stretches(self, until: float) -> Iterator[tuple[float, datetime]]:
        """The start of each unbroken stretch of work, as working seconds and as a date, up to a working time."""
        worked = 0.0
        for day in count():
            for begins, seconds in self._work_on(day):
                yield worked, begins
                worked += seconds
                if worked > until or day > 36_500:
                    return

    def moment(self, working_seconds: float) -> datetime:
        *_, (worked, begins) = self.stretches(working_seconds)
        return begins + timedelta(seconds=round(working_seconds - worked))
