"""The orders against their due dates, as places on one axis of working time, in per cent."""

from collections import defaultdict, deque
from itertools import groupby
from typing import Any

import numpy as np

from sawtwin.twin.board import in_due_order, show_finish, show_status, show_when, standing_of
from sawtwin.twin.floor.log import Event, EventLog
from sawtwin.twin.results import Measured

#: A label needs about this much of the axis.
_LABEL_WIDTH = 13


def orders_timeline(replay: Measured) -> dict[str, Any]:
    scenario, measures, begun = replay.scenario, replay.measures, _first_loads(replay.log)
    bells = [period.end_seconds for period in measures.periods]
    end = max(bells[max(scenario.tables.dues)], *(order.finished_seconds or 0 for order in measures.orders), 1)
    rows, chances = [], replay.replications.orders_on_time
    for number in in_due_order(scenario):
        order, due = measures.orders[number], bells[scenario.tables.dues[number]]
        finish = end if order.finished_seconds is None else order.finished_seconds
        start = min(begun.get(order.id, finish), finish)
        places = {"start": start, "finish": finish, "due": due}
        rows.append(
            {name: round(100 * seconds / end, 2) for name, seconds in places.items()}
            | {
                "order": order,
                "is_late": order.late and standing_of(chances[number]) != "on time",
                "story": f"Due {show_when(replay, order.due)}, finished {show_finish(replay, order)}: "
                + show_status(order),
            }
        )
    ticks: list[tuple[float, str]] = []
    for seconds, label in _days(replay, end) or _periods(replay, bells):
        place = round(100 * seconds / end, 2)
        if ticks and place == ticks[-1][0]:
            ticks.pop()
        if place <= 100 - _LABEL_WIDTH / 2 and (not ticks or place - ticks[-1][0] >= _LABEL_WIDTH):
            ticks.append((place, label))
    return {"rows": rows, "ticks": ticks}


def _days(replay: Measured, end: float) -> list[tuple[float, str]]:
    """Where the work of each date begins."""
    days = groupby(replay.scenario.dates.stretches(end), key=lambda stretch: stretch[1].date())
    return [(next(own)[0], f"{day:%a} {day.day} {day:%b}") for day, own in days]


def _periods(replay: Measured, bells: list[float]) -> list[tuple[float, str]]:
    names = [replay.scenario.dates.name(period, replay.first_period) for period in range(len(bells))]
    return list(zip([0.0, *bells], names, strict=False))


def _first_loads(log: EventLog) -> dict[str, float]:
    """When the first book with each order's pieces was loaded. A saw may load the next before they are stacked."""
    rows = np.flatnonzero(log.where(Event.LOAD, Event.PIECES))
    loaded: defaultdict[tuple[int | None, str], deque[float]] = defaultdict(deque)
    last_made, since = None, 0.0
    first: dict[str, float] = {}
    for code, start in zip(log.codes[rows].tolist(), log.starts[rows].tolist(), strict=True):
        activity = log.activities[code]
        if activity.event is Event.LOAD:
            loaded[activity.saw, activity.run].append(start)
            last_made = None
            continue
        # A book's rows come together, and at one moment.
        if (made := (activity.saw, activity.run, start)) != last_made and (loads := loaded[made[:2]]):
            last_made, since = made, loads.popleft()
        first.setdefault(activity.order, since)
    return first
