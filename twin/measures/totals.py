"""The event log, summed by what its rows say."""

from collections import Counter, defaultdict
from collections.abc import Callable

from sawtwin.twin.floor.log import Activity, Event, EventLog, Role, Total


class Totals:
    def __init__(self, log: EventLog) -> None:
        self._by_event: defaultdict[Event, list[Total]] = defaultdict(list)
        for total in log.totals():
            self._by_event[total.activity.event].append(total)

    def of(self, *events: Event) -> list[Total]:
        return [total for event in events for total in self._by_event[event]]

    def by(self, role: Role, *events: Event) -> list[Total]:
        """Of events that a saw, an operator or a recut saw may do."""
        return [total for total in self.of(*events) if (who.role if (who := total.activity.who) else Role.SAW) is role]

    def rows(self, *events: Event) -> int:
        return sum(total.rows for total in self.of(*events))

    def seconds(self, role: Role, *events: Event) -> float:
        return sum(total.seconds for total in self.by(role, *events))

    def quantities(self, event: Event) -> Counter[str]:
        found: Counter[str] = Counter()
        for activity, rows, _ in self.of(event):
            found[activity.item] += activity.quantity * rows
        return found

    def priced(self, event: Event, price: Callable[[Activity], float]) -> float:
        return float(sum(price(activity) * rows for activity, rows, _ in self.of(event)))
