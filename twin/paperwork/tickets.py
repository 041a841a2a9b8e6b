"""A plan's runs as the operator meets them: whose pieces each one yields, and the stations that they go to."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from datetime import date
from typing import NamedTuple

from sawtwin.scenarios.checking.checker import check_fit
from sawtwin.scenarios.checking.ownership import Share, Shares, shares_of, stack_of, stacks_of
from sawtwin.scenarios.files.overrides import changed
from sawtwin.scenarios.geometry.layout import Layout
from sawtwin.scenarios.stored.items import Part, Stock
from sawtwin.scenarios.stored.orders import Order
from sawtwin.scenarios.stored.plan import Pattern, Plan, Run
from sawtwin.scenarios.stored.scenario import Scenario
from sawtwin.twin.floor.log import LEAVING, MOVES, Event
from sawtwin.twin.replay import replay


class Stack(NamedTuple):
    #: From 1. There are several where the stack has to make way during the run, and comes back elsewhere.
    stations: tuple[int, ...]
    is_finished: bool


class Pile(NamedTuple):
    """A run's pieces for one order, or for none."""

    order: Order | None
    pieces: int
    stack: Stack


class Yield(NamedTuple):
    part: Part
    each: int
    piles: list[Pile]

    @property
    def stack(self) -> Stack | None:
        """None where the pieces go to several, as they may when stacks go by order."""
        return self.piles[0].stack if len({pile.stack for pile in self.piles}) == 1 else None


class Ticket(NamedTuple):
    period: int
    run: Run
    pattern: Pattern
    layout: Layout
    stock: Stock
    book: int
    shares: Shares
    yields: list[Yield]
    #: For want of a station.
    stack_moves: int
    full_stacks: int

    @property
    def books(self) -> str:
        full, rest = divmod(self.run.count, self.book)
        return " + ".join([f"{full} × {self.book}"] * bool(full) + [f"1 × {rest}"] * bool(rest))

    @property
    def orders(self) -> list[Pile]:
        """Each order's pieces of all parts. Their stack is the order's only when stacks go by order."""
        joined: dict[str, Pile] = {}
        for order, pieces, stack in (pile for cut in self.yields for pile in cut.piles):
            if order:
                joined[order.id] = Pile(order, pieces + (joined[order.id].pieces if order.id in joined else 0), stack)
        return list(joined.values())


def due_of(scenario: Scenario, order: Order) -> date | int:
    """Its date where one is known, and otherwise its period's number."""
    return order.due if isinstance(order.due, date) else scenario.dates.end_of(order.due - 1) or order.due


def tickets_of(scenario: Scenario, plan: Plan) -> list[Ticket]:
    layouts, patterns = check_fit(scenario, plan), {pattern.id: pattern for pattern in plan.patterns}
    shares, (placed, moves) = shares_of(scenario, plan, layouts), _on_the_floor(scenario, plan)
    tickets = []
    for number, period in enumerate(plan.periods, start=1):
        last_run = {stack: run.id for run in period.runs for stack in stacks_of(scenario, shares[run.id])}
        station_of: dict[int, int] = {}
        for run in period.runs:
            pattern, layout, own = patterns[run.pattern], layouts[run.pattern], shares[run.id]
            stacks = {}
            for stack in stacks_of(scenario, own):
                stations = [station_of.get(stack, 0), *(station for moved, station in placed[run.id] if moved == stack)]
                stacks[stack] = Stack(tuple(dict.fromkeys(filter(None, stations))), last_run[stack] == run.id)
            station_of.update(placed[run.id])
            counts = Counter(scenario.part_index[placement.part] for placement in pattern.placements)
            yields = [Yield(scenario.parts[p], n, _piles(scenario, p, own[p], stacks)) for p, n in counts.items()]
            stock, book = scenario.stock[layout.frame.stock], scenario.book_sizes[layout.frame.stock]
            made_way = moves[run.id, Event.STACK_AWAY] + moves[run.id, Event.STACK_BACK]
            full = moves[run.id, Event.STACK_FULL]
            tickets.append(Ticket(number, run, pattern, layout, stock, book, own, yields, made_way, full))
    return tickets


def _on_the_floor(
    scenario: Scenario, plan: Plan
) -> tuple[Mapping[str, list[tuple[int, int]]], Counter[tuple[str, Event]]]:
    """By run, each stack that is placed with its station (0: away), and the moves of each kind.

    Paper takes the runs one after the other, so this is for one undisturbed saw whose pieces cannot overtake.
    """
    in_turn = {"variability": {}, "shop.saws": 1, "shop.operators": None, "shop.recut_saws": 0}
    log = replay(changed(scenario, in_turn), plan).log
    placed: defaultdict[str, list[tuple[int, int]]] = defaultdict(list)
    moves: Counter[tuple[str, Event]] = Counter()
    order_stacks = {order.id: stack_of(scenario, 0, number) for number, order in enumerate(scenario.orders)}
    for code in log.codes[log.where(Event.STACK_OPEN, *MOVES)].tolist():
        activity = log.activities[code]
        moves[activity.run, activity.event] += 1
        stack = order_stacks[activity.order] if activity.order else scenario.part_index[activity.item]
        placed[activity.run].append((stack, 0 if activity.event in LEAVING else activity.station))
    return placed, moves


def _piles(scenario: Scenario, part: int, shares: Iterable[Share], stacks: Mapping[int, Stack]) -> list[Pile]:
    pieces: Counter[int | None] = Counter()
    for share in shares:
        pieces[share.order] += share.quantity
    return [
        Pile(None if order is None else scenario.orders[order], count, stacks[stack_of(scenario, part, order)])
        for order, count in pieces.items()
    ]
