"""The question that every generator answers: these pieces at these values, on this stock, at these prices per cut."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sawtwin.optimizers.problem.costs import Tariff, seconds_per_tick
from sawtwin.optimizers.problem.workshop import Workshop
from sawtwin.scenarios.geometry.layout import Frame, Layout, Piece
from sawtwin.scenarios.stored.tables import Floats, Ints


class Found(NamedTuple):
    """A generator's answer. No layout of its kind has a higher profit (values less all costs) than `ceiling`."""

    layouts: list[Layout]
    ceiling: float


NOTHING = Found([], -np.inf)


class Items(NamedTuple):
    """The parts in every orientation that fits, by rising width."""

    part: Ints
    length: Ints
    width: Ints
    value: Floats

    @classmethod
    def fitting(cls, workshop: Workshop, frame: Frame, parts: Ints, values: Floats) -> "Items":
        length, width = workshop.lengths[parts], workshop.widths[parts]
        if not frame.along_length:
            length, width = width, length
        turn = workshop.may_turn[parts] & (length != width)
        part = np.concatenate([parts, parts[turn]])
        length, width = np.concatenate([length, width[turn]]), np.concatenate([width, length[turn]])
        fits = np.flatnonzero((length + frame.kerf <= frame.room_along) & (width + frame.kerf <= frame.room_across))
        order = fits[np.lexsort((length[fits], width[fits]))]
        return cls(part[order], length[order], width[order], values[part[order]])

    def only(self, chosen: Ints | NDArray[np.bool_]) -> "Items":
        return Items(self.part[chosen], self.length[chosen], self.width[chosen], self.value[chosen])

    def piece(self, item: int) -> Piece:
        return Piece(int(self.part[item]), int(self.length[item]), int(self.width[item]))


@dataclass(frozen=True)
class Board:
    """One stock in one direction. The cost of a layout is a sum over its cuts, which makes exact pricing possible."""

    workshop: Workshop
    frame: Frame
    items: Items
    #: Here `second` is the price to one sheet of a full book.
    tariff: Tariff

    @classmethod
    def of(cls, workshop: Workshop, frame: Frame, parts: Ints, values: Floats, tariff: Tariff) -> "Board":
        shared = tariff._replace(second=tariff.second / workshop.scenario.book_sizes[frame.stock])
        return cls(workshop, frame, Items.fitting(workshop, frame, parts, values), shared)

    @property
    def exact(self) -> bool:
        return self.workshop.rules.exact

    @property
    def cuts_are_free(self) -> bool:
        return not any(self.tariff[1:])

    @property
    def recut(self) -> float:
        return self.tariff.recut + self.tariff.second * self.workshop.scenario.saw.recut_time

    @property
    def across(self) -> float:
        """What a crosscut costs for each tick of its group's width."""
        return self.tariff.second * seconds_per_tick(self.workshop.scenario, self.frame)[1]

    @property
    def may_fill_length(self) -> bool:
        """Whether ending a strip at the edge saves anything."""
        return self.tariff.second > 0 and not self.frame.tail

    @property
    def may_fill_width(self) -> bool:
        return self.tariff.second > 0 and not self.frame.far

    def rip_time(self, widths: Ints) -> Floats:
        """The cost of the time to rip strips. The last strip saves it by ending at the edge."""
        along, across = seconds_per_tick(self.workshop.scenario, self.frame)
        turning = self.workshop.scenario.saw.rotation_time
        return np.asarray(self.tariff.second * (np.maximum(widths * across, turning) + self.frame.length * along))

    def approach_time(self, lengths: Ints) -> Floats:
        """The cost of a crosscut's time, apart from the travel `across`."""
        saw, (along, _) = self.workshop.scenario.saw, seconds_per_tick(self.workshop.scenario, self.frame)
        if self.frame.is_bar:
            return self.tariff.second * (lengths * along + saw.bar_cut_time)
        return np.asarray(self.tariff.second * np.maximum(lengths * along, saw.rotation_time))

    def group(self, widths: Ints) -> Floats:
        """What a group of this width costs before its first section: handling, and trimming its end."""
        cost = np.full(len(widths), self.tariff.second * self.workshop.scenario.saw.group_time)
        if self.frame.head:
            cost += self.approach_time(np.array([self.frame.head])) + self.across * widths
        return cost

    def base(self, is_checkerboard: bool) -> float:
        """Stock, loading and the first trim. It gives back the ρ and the group time that the first strip is spared."""
        scenario, tariff = self.workshop.scenario, self.tariff
        cost = scenario.stock_costs[self.frame.stock] + tariff.second * (
            scenario.saw.load_time - scenario.saw.group_time
        )
        if self.frame.is_bar:
            return cost - tariff.rip
        if self.frame.near:
            cost += float(self.rip_time(np.array([self.frame.near]))[0])
        return cost - tariff.rip + (0 if is_checkerboard else tariff.non_checkerboard)

    def least_cost(self, is_checkerboard: bool) -> float:
        """No layout costs less."""
        return self.base(is_checkerboard) + self.tariff.rip + float(self.group(np.zeros(1, dtype=np.int64))[0])

    def ceiling_by_area(self, is_checkerboard: bool) -> float:
        """A ceiling for any kind of layout: the whole sheet at the best value per area."""
        frame, items = self.frame, self.items
        area = (items.length + frame.kerf).astype(float) * (items.width + frame.kerf)
        worth = float((items.value / area).max()) * frame.room_along * frame.room_across
        return worth - self.least_cost(is_checkerboard)
