"""An order: so many pieces of one material, to be cut in one period."""

from dataclasses import dataclass, replace
from functools import cached_property
from math import inf
from typing import NamedTuple

import numpy as np

from sawtwin.optimizers.columns.master import Master
from sawtwin.optimizers.patterns.board import Items
from sawtwin.optimizers.patterns.shelves import homogeneous
from sawtwin.optimizers.workshop import Batch, Column, Family, Workshop, common_step
from sawtwin.scenarios.tables import Floats, Ints


class Rank(NamedTuple):
    """Lower is better."""

    extra_stock: float
    overtime: float
    cost: float

    @property
    def is_feasible(self) -> bool:
        return not self.extra_stock and not self.overtime


@dataclass(frozen=True, eq=False)
class Order:
    workshop: Workshop
    family: Family
    need: Ints
    #: What may be used of each stock and of the saw's time; infinite where there is no limit.
    stock: Floats
    seconds: float = inf

    @cached_property
    def parts(self) -> Ints:
        return np.flatnonzero(self.need)

    @cached_property
    def stack_limit(self) -> int | None:
        """The limit on open stacks, where this order could break it."""
        limit = self.workshop.rules.max_open_stacks
        return limit if limit and limit < len(self.parts) else None

    @cached_property
    def cost_step(self) -> float:
        """What the cost of every solution is a multiple of; 0 where there is no such amount."""
        tariff, costs = self.workshop.tariff, self.workshop.scenario.stock_costs
        return 0.0 if tariff.second else common_step([*(costs[stock] for stock in self.family.stocks), *tariff])

    def stock_used(self, batches: list[Batch]) -> Floats:
        used = np.zeros(len(self.stock))
        for column, sheets in batches:
            used[column.stock] += sheets
        return used

    def after(self, batches: list[Batch]) -> "Order":
        """What is left to do."""
        workshop = self.workshop
        seconds = self.seconds - workshop.seconds_of(batches) if self.seconds < inf else inf
        need = np.maximum(self.need - workshop.pieces_of(batches), 0)
        return replace(self, need=need, stock=self.stock - self.stock_used(batches), seconds=seconds)

    def rank(self, batches: list[Batch]) -> Rank:
        workshop = self.workshop
        extra = float(np.maximum(self.stock_used(batches) - self.stock, 0).sum())
        overtime = max(0.0, round(workshop.seconds_of(batches) - self.seconds, 6)) if self.seconds < inf else 0.0
        return Rank(extra, overtime, float(f"{workshop.cost_of(batches):.12g}"))

    def master(self) -> Master:
        """The order's master program, with columns enough to have a solution."""
        master = Master(
            self.workshop, [self.family._replace(parts=self.parts)], self.stock[None], np.array([self.seconds])
        )
        master.caps[0] = self.need
        for part in self.parts.tolist():
            master.model.row_lower[master.supply[0, part]] = float(self.need[part])
        for column in single_part_columns(self.workshop, self.family, self.need):
            master.add(0, column)
        return master

    def bound_by_area(self) -> float:
        """The cost of the cheapest stock that has room for all the pieces, were they liquid."""
        return cost_of_area(self.workshop, self.family, float(self.workshop.sizes @ self.need), self.stock)


def cost_of_area(workshop: Workshop, family: Family, area: float, available: Floats) -> float:
    """Infinite if the stock has too little room."""
    scenario, capacities = workshop.scenario, workshop.capacities
    loading = workshop.tariff.second * scenario.saw.load_time
    price = {stock: scenario.stock_costs[stock] + loading / scenario.book_sizes[stock] for stock in family.stocks}
    cost, slack = 0.0, 1e-12 * area
    for stock in sorted(family.stocks, key=lambda stock: price[stock] / capacities[stock]):
        sheets = min(max(area, 0) / capacities[stock], available[stock])
        cost, area = cost + sheets * price[stock], area - sheets * capacities[stock]
    return cost if area <= slack else inf


def single_part_columns(workshop: Workshop, family: Family, caps: Ints) -> list[Column]:
    """For each wanted part, the fullest grid of it on each stock."""
    columns = []
    parts = family.parts[caps[family.parts] > 0]
    for stock in family.stocks:
        frame = workshop.frames[stock][0]
        items = Items.fitting(workshop, frame, parts, workshop.sizes)
        grids = (frame.room_along // (items.length + frame.kerf)) * (
            1 if frame.is_bar else frame.room_across // (items.width + frame.kerf)
        )
        fullest = {int(items.part[item]): item for item in np.argsort(grids, kind="stable").tolist()}
        for part, item in fullest.items():
            columns.append(workshop.column(homogeneous(workshop, frame, items.piece(item), int(caps[part]))))
    return [column for column in columns if column]
