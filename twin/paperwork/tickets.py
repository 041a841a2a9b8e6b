"""A plan's runs as the operator meets them, each with the stations that its parts go to."""

from collections import Counter, defaultdict
from typing import NamedTuple

from sawtwin.scenarios.checking.checker import check_fit
from sawtwin.scenarios.files.overrides import changed
from sawtwin.scenarios.geometry.layout import Layout
from sawtwin.scenarios.stored.items import Part, Stock
from sawtwin.scenarios.stored.plan import Pattern, Plan, Run
from sawtwin.scenarios.stored.scenario import Scenario
from sawtwin.twin.floor.log import MOVES, Event
from sawtwin.twin.replay import replay


class Yield(NamedTuple):
    part: Part
    each: int
    #: From 1. There are several where the stack has to make way during the run, and comes back elsewhere.
    stations: list[int]
    is_finished: bool


class Ticket(NamedTuple):
    period: int
    run: Run
    pattern: Pattern
    layout: Layout
    stock: Stock
    book: int
    yields: list[Yield]
    stack_moves: int

    @property
    def books(self) -> str:
        full, rest = divmod(self.run.count, self.book)
        return " + ".join([f"{full} × {self.book}"] * bool(full) + [f"1 × {rest}"] * bool(rest))


def tickets_of(scenario: Scenario, plan: Plan) -> list[Ticket]:
    """Stations are those of the twin, for one saw on an undisturbed floor."""
    layouts, patterns = check_fit(scenario, plan), {pattern.id: pattern for pattern in plan.patterns}
    log = replay(changed(scenario, {"variability": {}, "shop.saws": 1}), plan).log
    placed: defaultdict[str, list[tuple[str, int]]] = defaultdict(list)
    moves: Counter[str] = Counter()
    for code in log.codes[log.where(Event.STACK_OPEN, *MOVES)].tolist():
        activity = log.activities[code]
        moves[activity.run] += activity.event in MOVES
        placed[activity.run].append((activity.item, 0 if activity.event is Event.STACK_AWAY else activity.station))
    tickets, station_of = [], dict[str, int]()
    for number, period in enumerate(plan.periods, start=1):
        last_run = {p.part: run.id for run in period.runs for p in patterns[run.pattern].placements}
        station_of.clear()
        for run in period.runs:
            pattern, layout = patterns[run.pattern], layouts[run.pattern]
            yields = []
            for name, each in Counter(placement.part for placement in pattern.placements).items():
                stations = [station_of.get(name, 0), *(station for part, station in placed[run.id] if part == name)]
                part = scenario.parts[scenario.part_index[name]]
                yields.append(Yield(part, each, list(dict.fromkeys(filter(None, stations))), last_run[name] == run.id))
            station_of.update(placed[run.id])
            stock, book = scenario.stock[layout.frame.stock], scenario.book_sizes[layout.frame.stock]
            tickets.append(Ticket(number, run, pattern, layout, stock, book, yields, moves[run.id]))
    return tickets
