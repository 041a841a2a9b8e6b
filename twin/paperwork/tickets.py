"""A plan's runs as the operator meets them: whose pieces each one yields, and the stations that they go to."""

from collections import Counter, deque
from collections.abc import Iterable, Mapping
from datetime import date
from typing import NamedTuple

from sawtwin.scenarios.checking.checker import check_fit
from sawtwin.scenarios.checking.ownership import Share, Shares, shares_of, stack_of, stacks_of, take_pieces
from sawtwin.scenarios.geometry.layout import Layout
from sawtwin.scenarios.stored.items import Part, Stock
from sawtwin.scenarios.stored.orders import Order
from sawtwin.scenarios.stored.plan import Pattern, Plan, Run
from sawtwin.scenarios.stored.scenario import Scenario
from sawtwin.twin.floor.log import LEAVING, Event
from sawtwin.twin.paperwork.moves import Move, moves_by_run


class Stack(NamedTuple):
    #: Each station that it is put on in the run, from 1, after the number of the sheet from which that holds.
    places: tuple[tuple[int, int], ...]
    is_finished: bool

    @property
    def stations(self) -> tuple[int, ...]:
        """There are several where the stack has to make way during the run, and comes back elsewhere."""
        return tuple(dict.fromkeys(station for _, station in self.places))

    def station_for(self, sheet: int) -> int:
        return next((station for since, station in reversed(self.places) if since <= sheet), self.places[0][1])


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
        alike = {(pile.stack.stations, pile.stack.is_finished) for pile in self.piles}
        return self.piles[0].stack if len(alike) == 1 else None


class Ticket(NamedTuple):
    period: int
    #: The period's last day.
    end: date | None
    #: Its count is that of the sheets on this ticket.
    run: Run
    #: The run's sheets that come before those.
    done: int
    pattern: Pattern
    layout: Layout
    stock: Stock
    book: int
    shares: Shares
    yields: list[Yield]
    moves: list[Move]

    @property
    def sheets(self) -> range:
        """Their numbers in the run."""
        return range(self.done + 1, self.done + self.run.count + 1)

    @property
    def noun(self) -> str:
        return "sheet" if self.stock.width else "bar"

    @property
    def stack_moves(self) -> int:
        """For want of a station."""
        return sum(move.event in (Event.STACK_AWAY, Event.STACK_BACK) for move in self.moves)

    @property
    def full_stacks(self) -> int:
        return sum(move.event is Event.STACK_FULL for move in self.moves)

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


def tickets_of(scenario: Scenario, plan: Plan, done: Mapping[str, int] | None = None) -> list[Ticket]:
    """`done` has the sheets of each run that were cut before this plan was made."""
    layouts, patterns = check_fit(scenario, plan), {pattern.id: pattern for pattern in plan.patterns}
    shares, moves = shares_of(scenario, plan, layouts), moves_by_run(scenario, plan, done := done or {})
    tickets = []
    for number, period in enumerate(plan.periods, start=1):
        last_run = {stack: run.id for run in period.runs for stack in stacks_of(scenario, shares[run.id])}
        station_of: dict[int, int] = {}
        for run in period.runs:
            pattern, layout, own = patterns[run.pattern], layouts[run.pattern], shares[run.id]
            stacks = {
                stack: Stack(_places(stack, station_of.get(stack), moves[run.id]), last_run[stack] == run.id)
                for stack in stacks_of(scenario, own)
            }
            station_of |= {move.stack: 0 if move.event in LEAVING else move.station for move in moves[run.id]}
            counts = Counter(scenario.part_index[placement.part] for placement in pattern.placements)
            yields = [Yield(scenario.parts[p], n, _piles(scenario, p, own[p], stacks)) for p, n in counts.items()]
            stock, book = scenario.stock[layout.frame.stock], scenario.book_sizes[layout.frame.stock]
            end, before = scenario.dates.end_of(number - 1), done.get(run.id, 0)
            tickets.append(Ticket(number, end, run, before, pattern, layout, stock, book, own, yields, moves[run.id]))
    return tickets


def rest_of(scenario: Scenario, ticket: Ticket, done: int) -> Ticket | None:
    """What is left when so many of the run's sheets are cut. Every piece keeps its owner and its station."""
    if (gone := done - ticket.done) <= 0 or gone >= ticket.run.count:
        return ticket if gone <= 0 else None
    shares, yields = {}, []
    for cut in ticket.yields:
        part = scenario.part_index[cut.part.id]
        left, pieces = deque(ticket.shares[part]), Counter[str]()
        for share in take_pieces(left, cut.each * gone):
            pieces["" if share.order is None else scenario.orders[share.order].id] += share.quantity
        piles = [pile._replace(pieces=pile.pieces - pieces[pile.order.id if pile.order else ""]) for pile in cut.piles]
        shares[part] = list(left)
        yields.append(cut._replace(piles=[pile for pile in piles if pile.pieces]))
    run, moves = ticket.run.replace(count=ticket.run.count - gone), [m for m in ticket.moves if m.sheets[-1] > done]
    return ticket._replace(run=run, done=done, shares=shares, yields=yields, moves=moves)


def _places(stack: int, station: int | None, moves: Iterable[Move]) -> tuple[tuple[int, int], ...]:
    """`station` is where it stands as the run begins."""
    put = ((move.sheets[0], move.station) for move in moves if move.stack == stack and move.event not in LEAVING)
    return (*([(0, station)] if station else []), *put)


def _piles(scenario: Scenario, part: int, shares: Iterable[Share], stacks: Mapping[int, Stack]) -> list[Pile]:
    pieces: Counter[int | None] = Counter()
    for share in shares:
        pieces[share.order] += share.quantity
    return [
        Pile(None if order is None else scenario.orders[order], count, stacks[stack_of(scenario, part, order)])
        for order, count in pieces.items()
    ]
