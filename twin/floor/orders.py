"""The order book: whose the pieces of each run are, and what each order still lacks."""

from collections import Counter, defaultdict, deque
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain

from sawtwin.scenarios.checking.ownership import Owners, Share, Shares, take_pieces
from sawtwin.scenarios.stored.plan import Assembly
from sawtwin.scenarios.stored.scenario import Scenario
from sawtwin.twin.floor.log import Activity, Event, EventLog


class OrderBook:
    def __init__(self, scenario: Scenario, log: EventLog, assemblies: Sequence[Sequence[Assembly]]) -> None:
        """`assemblies` are the plan's, by period. They say which pieces are for products."""
        self._scenario, self._log, self._period = scenario, log, 0
        self._number = {order.id: number for number, order in enumerate(scenario.orders)}
        #: The parts that come in without being cut, for each period that `_parts` has been told of.
        self._receipts: list[Shares] = []
        self._lost: defaultdict[int, deque[Share]] = defaultdict(deque)
        #: The pieces and products that each unfinished order lacks.
        self._missing = Counter(dict.fromkeys(range(len(scenario.orders)), 0))
        if scenario.orders:
            # Products are given out as they are really assembled, which may be later than planned.
            self._parts, self._products = Owners(scenario, assemblies), Owners(scenario, ())
            for item in range(len(scenario.tables.item_ids)):
                for wanted in self._products.waiting_for(item):
                    if wanted.order is not None:
                        self._missing[wanted.order] += wanted.quantity

    def id_of(self, order: int | None) -> str:
        return "" if order is None else self._scenario.orders[order].id

    def give_out(self, period: int, counts: Mapping[int, int], sheets: int, named: Sequence[str]) -> Shares:
        """The shares of the next run in the plan. Pieces that were lost before it was planned are made up first."""
        if not self._scenario.orders:
            return {part: [Share(None, None, each * sheets)] for part, each in counts.items()}
        self._receive_until(period)
        first, shares = [self._number[name] for name in named if name in self._number], {}
        for part, each in counts.items():
            made_up = min(each * sheets, sum(share.quantity for share in self._lost[part]))
            shares[part] = take_pieces(self._lost[part], made_up)
            shares[part] += self._parts.take(part, each * sheets - made_up, first)
        return shares

    def lose(self, part: int, shares: Iterable[Share]) -> None:
        self._lost[part] += shares

    def _receive_until(self, period: int) -> None:
        while len(self._receipts) <= period:
            self._receipts.append(self._parts.begin_period(len(self._receipts)))

    def begin_period(self, period: int, now: float) -> None:
        self._period = period
        if self._missing:
            self._receive_until(period)
            self.count_pieces(self._receipts[period], {}, now)
            for order in [order for order, missing in self._missing.items() if not missing]:
                self._count(order, 0, now)

    def count_pieces(self, made: Shares, rejects: Shares, now: float) -> None:
        """Those for a product do not count: the product will."""
        for sign, pieces in ((-1, rejects), (1, made)):
            for order, line, quantity in chain.from_iterable(pieces.values()):
                if line and line.item in self._scenario.part_index:
                    self._count(order, sign * quantity, now)

    def end_period(self, assembled: Iterable[Assembly], now: float) -> None:
        scenario = self._scenario
        for assembly in assembled if self._missing else ():
            item = len(scenario.parts) + scenario.product_index[assembly.product]
            for share in self._products.take(item, assembly.count):
                self._count(share.order, share.quantity, now)
        for order in self._missing:
            if scenario.tables.dues[order] <= self._period:
                self._log.record(Activity(Event.ORDER_LATE, self._period, order=self.id_of(order)), now)

    def _count(self, order: int | None, quantity: int, now: float) -> None:
        if order is not None and order in self._missing:
            self._missing[order] -= quantity
            if not self._missing[order]:
                del self._missing[order]
                self._log.record(Activity(Event.ORDER_FINISHED, self._period, order=self.id_of(order)), now)
