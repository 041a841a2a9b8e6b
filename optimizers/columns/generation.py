"""The column generation loop (Gilmore and Gomory 1961), with a bound that holds whenever it stops."""

from collections.abc import Sequence
from itertools import count
from math import inf
from typing import NamedTuple

import numpy as np

from sawtwin.optimizers.columns.master import Master, Slot
from sawtwin.optimizers.deadline import Deadline
from sawtwin.optimizers.patterns.pricing import Pricer, Quote
from sawtwin.optimizers.solvers.linear import LinearSolution
from sawtwin.scenarios.stored.tables import Floats

_TOLERANCE = 1e-7
#: The weight of the duals so far in their moving average, which is used beyond so many parts.
_SMOOTHING, _PARTS_UNSMOOTHED = 0.7, 25
#: A large bill needs many patterns, so a round prices once more for every so many parts, up to a limit.
_PARTS_A_PRICING, _MOST_FURTHER_PRICINGS = 15, 20


class Generated(NamedTuple):
    solution: LinearSolution
    #: A lower bound over every pattern that the pricers could have found.
    bound: float

    @property
    def is_closed(self) -> bool:
        """Whether the solution is the optimum over all those patterns."""
        return self.solution.objective - self.bound <= 1e-6 * abs(self.solution.objective) + 1e-12


def generate(
    master: Master, pricers: Sequence[Pricer], deadline: Deadline, *, rounds: int | None = None, enough: float = -inf
) -> Generated | None:
    """Adds columns until none pays, the objective is down to `enough`, or rounds or time run out.

    A pricer is asked only when those before it find nothing. None means that not even one solve finished.
    """
    pricing = _Pricing(master, deadline)
    result = None
    for done in count():
        # A solve that is under way may run a little over, so that there is a solution to return.
        if (solution := master.relaxation.solve(deadline if result else deadline.share(2))) is None:
            break
        result = Generated(solution, pricing.bound)
        if done == rounds or solution.objective <= enough or deadline.passed:
            break
        found = pricing.smoothed(solution, pricers[0]) or any(pricing.at_duals(solution, pricer) for pricer in pricers)
        result = Generated(solution, min(pricing.bound, solution.objective))
        if not found or result.is_closed:
            break
    return result


def bound_from(master: Master, solution: LinearSolution, pricer: Pricer, deadline: Deadline) -> float:
    """The bound that one round of pricing gives at this solution. No column is added."""
    pricing = _Pricing(master, deadline, adds=False)
    pricing.at_duals(solution, pricer)
    return pricing.bound


class _Pricing:
    def __init__(self, master: Master, deadline: Deadline, adds: bool = True) -> None:
        self._master, self._deadline, self._adds = master, deadline, adds
        self._centres: dict[tuple[int, int], Floats] = {}
        self.bound = -inf

    def smoothed(self, solution: LinearSolution, pricer: Pricer) -> bool:
        """Prices at a moving average of the duals, which starts from value by area. Many parts make duals erratic."""
        master, workshop = self._master, self._master.workshop
        found = False
        for slot in master.slots:
            quote = master.quote(solution, slot)
            if np.count_nonzero(quote.caps) > _PARTS_UNSMOOTHED and not self._deadline.passed:
                by_area = workshop.sizes * (quote.values @ quote.caps) / (workshop.sizes @ quote.caps)
                centre = _SMOOTHING * self._centres.get(slot.key, by_area) + (1 - _SMOOTHING) * quote.values
                self._centres[slot.key] = centre
                found |= self._add_from(pricer, slot, quote, centre, master.scarcity(solution, slot))[0]
        return found

    def at_duals(self, solution: LinearSolution, pricer: Pricer) -> bool:
        """Prices every slot, and raises the Lagrangian bound.

        No sheet gains more than its ceiling, and a plan of cost z has at most z / cost sheets of a stock.
        """
        master = self._master
        found, per_cost, on_free_stock = False, 0.0, 0.0
        for slot in master.slots:
            if self._deadline.passed:
                return found
            quote, scarcity = master.quote(solution, slot), master.scarcity(solution, slot)
            added, ceiling = self._add_from(pricer, slot, quote, quote.values, scarcity)
            found |= added
            if (gain := ceiling - scarcity) > 1e-11 * master.workshop.cost_unit:
                if cost := master.workshop.scenario.stock_costs[slot.stock]:
                    per_cost = max(per_cost, gain / cost)
                else:
                    on_free_stock += gain * max(1, min(master.arrived[slot.key], quote.caps.sum()))
        if per_cost < inf:
            self.bound = max(self.bound, (solution.objective - on_free_stock) / (1 + per_cost))
        return found

    def _add_from(
        self, pricer: Pricer, slot: Slot, quote: Quote, values: Floats, scarcity: float
    ) -> tuple[bool, float]:
        """Adds the best patterns at `values`, then the best of the parts that they leave out, while they pay."""
        master, workshop = self._master, self._master.workshop
        caps, found, ceilings = quote.caps.copy(), False, []
        threshold = scarcity + _TOLERANCE * workshop.cost_unit
        for _ in range(1 + min(int(np.count_nonzero(caps)) // _PARTS_A_PRICING, _MOST_FURTHER_PRICINGS)):
            columns, ceiling = pricer(workshop, quote._replace(values=values, caps=caps))
            ceilings.append(ceiling)
            if not self._adds:
                break
            paying = [column for column in columns if column.profit(quote.values, quote.second_price) > threshold]
            added = [master.add(slot.period, column) for column in paying]
            found |= any(variable is not None for variable in added)
            if not paying or self._deadline.passed:
                break
            caps[list(paying[0].counts)] = 0
        return found, ceilings[0]
