"""One material's linear program over relaxed patterns. It only suggests multipliers; the bound is the Lagrangian's.

Many parts make duals erratic, so each is kept in a box that grows when it is in the way (du Merle et al. 1999), and
patterns are priced between the duals and the best multipliers so far (Wentges 1997).
"""

from collections.abc import Iterator
from math import inf

import numpy as np

from sawtwin.optimizers.bounds.lagrangian import Lagrangian, Multipliers, Offer
from sawtwin.optimizers.bounds.material import Material
from sawtwin.optimizers.deadline import Deadline
from sawtwin.optimizers.solvers.linear import LinearSolution, Relaxation
from sawtwin.optimizers.solvers.model import Model

#: How far from the best multipliers towards the duals patterns are priced.
_STRIDE = 0.3
#: Half a box's width, as a share of the part's cost by area. It starts near the waste of a good plan.
_FIRST_BOX = 0.03
_BOX_GROWTH = 3
#: A value beyond this means that the stock does not suffice, or that nothing can be priced.
_WIDEST_BOX = 1e5
#: Boxes grow once the gap is below this share of the worth of the pieces that pass through their walls.
_GAP_TO_GROW = 0.05
#: A gap that no reader of the bound would notice.
_CLOSE_ENOUGH = 2e-4
_TOLERANCE = 1e-7


class Program:
    def __init__(self, material: Material) -> None:
        self._material, self._lagrangian = material, Lagrangian(material)
        self._model = model = Model(material.workshop.cost_unit)
        self._relaxation = Relaxation(model)
        self._needed = np.flatnonzero(material.pieces)
        self._demand_rows = {part: model.at_least({}, material.pieces[part]) for part in self._needed.tolist()}
        self._stock_rows = [model.at_most({}, sheets) for sheets in self._lagrangian.most_sheets]
        #: No plan pays less for its sheets.
        self.least_paid = material.least_paid(material.prices)
        self._paid_row = model.at_least({}, self.least_paid / model.cost_unit)
        #: The price of the sheets, by variable.
        self._prices: dict[int, float] = {}
        for stock, cost in enumerate(material.sheet_costs):
            self._add(Offer(stock, {}, cost), None)  # Empty sheets, so that there is a solution.
        values = material.marginal_costs(material.pieces)[0] * (material.pieces > 0)
        self._best, self._best_bound = Multipliers(values, 0.0), -inf
        self._scales = np.where(values > 0, values, model.cost_unit * material.sizes / material.rooms.max())
        self._boxes = np.full(len(values), _FIRST_BOX)
        self._walls = {part: self._walls_around(part) for part in self._demand_rows}
        #: What the sheets of the last solution cost; infinite if it did not cut every piece.
        self.paid = inf

    def require_paying(self, least_paid: float) -> None:
        self.least_paid = least_paid
        self._relaxation.set_row(self._paid_row, least_paid / self._model.cost_unit, inf)

    def rounds(self, deadline: Deadline) -> Iterator[float]:
        """After each round, the least that a plan pays for the material's sheets and their cycles."""
        goes_on = True
        while goes_on:
            goes_on = self._improve(deadline)
            yield max(self._best_bound, self._material.bound_by_area)

    def _improve(self, deadline: Deadline) -> bool:
        """False when there is no more to gain, or no more time."""
        if self._best_bound == -inf:
            self._price(self._best, None, deadline)
        if deadline.passed or (solution := self._relaxation.solve(deadline)) is None:
            return False
        duals = self._multipliers(solution)
        bought, sold = solution.values[np.array(list(self._walls.values()))].T
        pressed = self._needed[(bought > _TOLERANCE) | ((sold > _TOLERANCE) & (duals.values[self._needed] > 0))]
        paid = sum(price * solution.values[variable] for variable, price in self._prices.items())
        self.paid = inf if bought.max() > _TOLERANCE else float(paid)
        found = any(self._price(at, solution, deadline) for at in (self._best.towards(duals, _STRIDE), duals))
        gap = solution.objective - self._best_bound
        is_closed = not found or gap <= _CLOSE_ENOUGH * solution.objective
        if is_closed or gap <= _GAP_TO_GROW * ((bought + sold) @ self._scales[self._needed]):
            for part in pressed.tolist():
                self._grow_box(part)
        return (not is_closed or len(pressed) > 0) and self._boxes.max() < _WIDEST_BOX

    def _multipliers(self, solution: LinearSolution) -> Multipliers:
        values = np.zeros(len(self._boxes))
        values[self._needed] = np.maximum(solution.duals[list(self._demand_rows.values())], 0)
        return Multipliers(values, max(0.0, float(solution.duals[self._paid_row]) / self._model.cost_unit))

    def _price(self, at: Multipliers, solution: LinearSolution | None, deadline: Deadline) -> bool:
        bound, offers = self._lagrangian.evaluate(at, self.least_paid, deadline)
        if bound > self._best_bound:
            self._best, self._best_bound = at, bound
        distinct = {(offer.stock, frozenset(offer.counts.items())): offer for offer in reversed(offers)}
        return sum(self._add(offer, solution) for offer in distinct.values()) > 0

    def _add(self, offer: Offer, solution: LinearSolution | None) -> bool:
        """Unless it would not improve the solution."""
        unit, price = self._model.cost_unit, float(self._material.prices[offer.stock])
        rows = {self._demand_rows[part]: float(n) for part, n in offer.counts.items() if part in self._demand_rows}
        rows |= {self._stock_rows[offer.stock]: 1, self._paid_row: price / unit}
        if solution and sum(solution.duals[row] * n for row, n in rows.items()) - offer.cost <= 10 * _TOLERANCE * unit:
            return False
        self._prices[self._model.variable(offer.cost, rows=rows)] = price
        return True

    def _walls_around(self, part: int) -> tuple[int, int]:
        """Pieces can be bought at the top of the box and sold at its bottom."""
        row, value, half = self._demand_rows[part], self._best.values[part], self._boxes[part] * self._scales[part]
        buying = self._model.variable(value + half, rows={row: 1})
        return buying, self._model.variable(-max(0, value - half), rows={row: -1})

    def _grow_box(self, part: int) -> None:
        for wall in self._walls[part]:
            self._relaxation.set_upper(wall, 0)
        self._boxes[part] *= _BOX_GROWTH
        self._walls[part] = self._walls_around(part)
