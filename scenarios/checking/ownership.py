"""Whose piece it is. The planner, the twin and the labels all ask here.

A piece goes to the orders that its run names, and otherwise to the earliest due date, then to the order listed first.
An item's own demand comes after the orders of its period. What is in inventory or comes in is given out likewise, as
its period begins. A piece for an assembly is due when that is, and belongs to the order that the product will go to.
"""

from collections import defaultdict, deque
from collections.abc import Iterable, Mapping, Sequence
from math import inf
from typing import NamedTuple

import numpy as np

from sawtwin.scenarios.checking.ledger import parts_used
from sawtwin.scenarios.geometry.layout import Layout
from sawtwin.scenarios.stored.orders import OrderLine
from sawtwin.scenarios.stored.plan import Assembly, Plan
from sawtwin.scenarios.stored.scenario import Scenario
from sawtwin.scenarios.stored.tables import Wanted


class Share(NamedTuple):
    """So many pieces in a row. Those for an item's own demand, and a surplus, have no order."""

    order: int | None
    #: It names a product where the pieces go into one.
    line: OrderLine | None
    quantity: int


#: Each part's pieces of one run, in the order in which they are cut.
Shares = dict[int, list[Share]]


class Owners:
    """Gives pieces out. Tell it of each period as it begins, and then of its runs in their order."""

    def __init__(
        self, scenario: Scenario, assemblies: Sequence[Sequence[Assembly]], dues: Sequence[int] | None = None
    ) -> None:
        """`assemblies` go by period. `dues` stand in for the orders' own periods, where some are put off."""
        self._scenario, tables = scenario, scenario.tables
        wanted = [entry._replace(due=dues[entry.order or 0]) for entry in tables.ordered] if dues else tables.ordered
        own = [Wanted(t, None, i, int(tables.own_demand[t, i])) for t, i in np.argwhere(tables.own_demand).tolist()]
        self._open = _queues([*wanted, *own])
        #: The products that each period's assemblies make, by their item's number.
        self.assembled: list[Shares] = []
        if scenario.products:
            self._open = _queues([*self._for_assemblies(assemblies), *(e for q in self._open.values() for e in q)])

    def _for_assemblies(self, assemblies: Sequence[Sequence[Assembly]]) -> list[Wanted]:
        scenario, wanted = self._scenario, []
        for product, count in enumerate(scenario.tables.receipts[0, len(scenario.parts) :].tolist()):
            self.take(len(scenario.parts) + product, count)
        for period, planned in enumerate(assemblies):
            self.assembled.append(defaultdict(list))
            for assembly in planned:
                item = len(scenario.parts) + scenario.product_index[assembly.product]
                self.assembled[-1][item] += (shares := self.take(item, assembly.count))
                each = parts_used(scenario, [assembly.model_copy(update={"count": 1})])
                wanted += [
                    Wanted(period, order, part, count * int(each[part]), line, is_for_assembly=True)
                    for order, line, count in shares
                    for part in np.flatnonzero(each).tolist()
                ]
        return wanted

    def begin_period(self, period: int) -> Shares:
        """Gives out the parts that come in without being cut."""
        if period >= self._scenario.periods:
            return {}
        receipts = self._scenario.tables.receipts[period, : len(self._scenario.parts)]
        return {part: self.take(part, int(receipts[part])) for part in np.flatnonzero(receipts).tolist()}

    def take(self, item: int, count: int, named: Sequence[int] = ()) -> list[Share]:
        queue, shares = self._open[item], []
        turns = {order: turn for turn, order in enumerate(named)}
        first = sorted((turns[e.order], place) for place, e in enumerate(queue) if e.order in turns) if named else []
        for _, place in first:
            if taken := min(count, (wanted := queue[place]).quantity):
                queue[place], count = wanted._replace(quantity=wanted.quantity - taken), count - taken
                shares.append(Share(wanted.order, wanted.line, taken))
        while count and queue:
            wanted = queue.popleft()
            if taken := min(count, wanted.quantity):
                shares.append(Share(wanted.order, wanted.line, taken))
            if taken < wanted.quantity:
                queue.appendleft(wanted._replace(quantity=wanted.quantity - taken))
            count -= taken
        return shares + [Share(None, None, count)] * (count > 0)

    def run(self, counts: Mapping[int, int], sheets: int, named: Sequence[int] = ()) -> Shares:
        return {part: self.take(part, each * sheets, named) for part, each in counts.items()}

    def waiting_for(self, item: int) -> list[Wanted]:
        """What is still wanted of an item, in the order in which it will be given out."""
        return [wanted for wanted in self._open[item] if wanted.quantity]


def _queues(wanted: Iterable[Wanted]) -> defaultdict[int, deque[Wanted]]:
    queues: defaultdict[int, deque[Wanted]] = defaultdict(deque)
    # Products are assembled before demand leaves.
    for entry in sorted(wanted, key=lambda e: (e.due, not e.is_for_assembly, inf if e.order is None else e.order)):
        queues[entry.item].append(entry)
    return queues


def take_pieces(shares: deque[Share], pieces: int) -> list[Share]:
    """Removes the first so many."""
    taken = []
    while pieces:
        order, line, quantity = shares.popleft()
        if quantity > pieces:
            shares.appendleft(Share(order, line, quantity - pieces))
        taken.append(Share(order, line, min(quantity, pieces)))
        pieces -= taken[-1].quantity
    return taken


def shares_of(scenario: Scenario, plan: Plan, layouts: Mapping[str, Layout]) -> dict[str, Shares]:
    """Of every run, by its id."""
    owners, shares = Owners(scenario, [period.products for period in plan.periods]), {}
    number = {order.id: index for index, order in enumerate(scenario.orders)}
    counts = {name: layout.counts() for name, layout in layouts.items()}
    for period, work in enumerate(plan.periods):
        owners.begin_period(period)
        for run in work.runs:
            # An order that has been cancelled since wants nothing.
            named = [number[name] for name in run.orders if name in number]
            shares[run.id] = owners.run(counts[run.pattern], run.count, named)
    return shares


def stack_of(scenario: Scenario, part: int, order: int | None) -> int:
    """The number of the stack that a piece goes on: its part's or, after all the parts', its order's."""
    return part if order is None or scenario.shop.stack_by == "part" else len(scenario.parts) + order


def stacks_of(scenario: Scenario, shares: Shares) -> set[int]:
    return {stack_of(scenario, part, share.order) for part, own in shares.items() for share in own}
