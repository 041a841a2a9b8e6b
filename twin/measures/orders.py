"""When each order was finished, and whether that was in time."""

from bisect import bisect_right
from collections import Counter
from datetime import date, datetime, timedelta

from sawtwin.scenarios.stored.dates import ON_THE_BELL
from sawtwin.scenarios.stored.fields import Data
from sawtwin.scenarios.stored.scenario import Scenario
from sawtwin.twin.floor.log import Event, EventLog
from sawtwin.twin.measures.totals import Totals


class OrderMeasures(Data):
    id: str
    customer: str
    #: A date where that is known, and otherwise a period's number. So is `finished`, which is None for never.
    due: int | date
    finished: int | date | None
    #: With the time of day, where the calendar has a start.
    finished_at: datetime | None
    #: In working time.
    finished_seconds: float | None
    late: bool
    #: The periods' ends at which it was due and unfinished.
    periods_late: int


def measure_orders(scenario: Scenario, log: EventLog, totals: Totals) -> tuple[OrderMeasures, ...]:
    if not scenario.orders:
        return ()
    dates, finishes = scenario.dates, _finishes(scenario, log)
    late = Counter(activity.order for activity, _, _ in totals.of(Event.ORDER_LATE))
    measured = []
    for order, due in zip(scenario.orders, scenario.tables.dues, strict=True):
        finished, moment, seconds = finishes.get(order.id, (None, None, None))
        measured.append(
            OrderMeasures(
                id=order.id,
                customer=order.customer,
                due=order.due if isinstance(order.due, date) else dates.end_of(due) or order.due,
                finished=finished,
                finished_at=moment,
                finished_seconds=seconds,
                late=order.id in late,
                periods_late=late[order.id],
            )
        )
    return tuple(measured)


def _finishes(scenario: Scenario, log: EventLog) -> dict[str, tuple[int | date, datetime | None, float]]:
    bells = [0.0, *log.ends[log.where(Event.PERIOD_END)].tolist()]
    stretches, rows = list(scenario.dates.stretches(bells[-1])), log.where(Event.ORDER_FINISHED)
    finishes: dict[str, tuple[int | date, datetime | None, float]] = {}
    for code, seconds in zip(log.codes[rows].tolist(), log.ends[rows].tolist(), strict=True):
        period, moment = log.activities[code].period, None
        day = scenario.dates.end_of(period)
        if stretches:
            # What comes in as a period begins does so in the morning, and not on the evening before.
            is_first_thing = seconds <= bells[period] < bells[period + 1]
            within = seconds + (ON_THE_BELL if is_first_thing else -ON_THE_BELL)
            worked, begins = stretches[max(0, bisect_right(stretches, within, key=lambda stretch: stretch[0]) - 1)]
            moment = begins + timedelta(seconds=round(seconds - worked))
            # A shift that runs past midnight still belongs to its period's last day.
            day = min(moment.date(), day or date.max)
        finishes[log.activities[code].order] = day or period + 1, moment, round(seconds, 6)
    return finishes
