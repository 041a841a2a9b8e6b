"""The question that every generator answers: these pieces at these values, on this stock, at these prices per cut."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sawtwin.optimizers.problem.costs import Tariff
from sawtwin.optimizers.problem.workshop import Workshop
from sawtwin.scenarios.geometry.layout import Frame, Layout, Piece
from sawtwin.scenarios.saws.motions import Motions, Stroke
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
    motions: Motions

    @classmethod
    def of(cls, workshop: Workshop, frame: Frame, parts: Ints, values: Floats, tariff: Tariff) -> "Board":
        shared = tariff._replace(second=tariff.second / workshop.scenario.book_sizes[frame.stock])
        return cls(workshop, frame, Items.fitting(workshop, frame, parts, values), shared, workshop.motions(frame))

    @property
    def exact(self) -> bool:
        return self.workshop.rules.exact

    @property
    def cuts_are_free(self) -> bool:
        return not any(self.tariff[1:])

    @property
    def recut(self) -> float:
        return self.tariff.recut + self.tariff.second * self.motions.recut

    @property
    def across(self) -> float:
        """What a crosscut costs for each tick of its group's width."""
        return self.tariff.second * self.motions.crosscut.travel

    @property
    def may_fill_length(self) -> bool:
        """Whether ending a strip at the edge saves anything."""
        return self.tariff.second > 0 and not self.frame.tail

    @property
    def may_fill_width(self) -> bool:
        return self.tariff.second > 0 and not self.frame.far

    def rip_time(self, widths: Ints) -> Floats:
        """The cost of the time to rip strips. The last strip saves it by ending at the edge."""
        return self._cost_of(self.motions.rip, self.frame.length, widths)

    def crosscut_time(self, lengths: Ints, spans: Ints) -> Floats:
        """The cost of the time to cut sections off groups that are so wide. The two are broadcast."""
        return self._cost_of(self.motions.crosscut, spans, lengths)

    def approach_time(self, lengths: Ints) -> Floats:
        """The part of that which no group's width changes. With the travel `across`, only `return_time` is missing."""
        return self._cost_of(self.motions.crosscut, 0, lengths)

    def return_time(self, lengths: Ints, spans: Ints) -> Floats:
        """What a crosscut costs more where the blade's way back outlasts the feed."""
        return self.crosscut_time(lengths, spans) - self.approach_time(lengths) - self.across * spans

    def _cost_of(self, stroke: Stroke, length: Ints | int, fed: Ints) -> Floats:
        moving = np.maximum(stroke.ready + length * stroke.back, fed * stroke.feed)
        return np.asarray(self.tariff.second * (stroke.fixed + length * stroke.travel + moving))

    def group(self, widths: Ints) -> Floats:
        """What a group of this width costs before its first section: handling, and trimming its end."""
        cost = np.full(len(widths), self.tariff.second * self.motions.next_group)
        if self.frame.head:
            cost += self.crosscut_time(np.array([self.frame.head]), widths)
        return cost

    def base(self, is_checkerboard: bool) -> float:
        """Stock, loading and the first trim, less the ρ and any group time that the first strip is spared."""
        motions, tariff = self.motions, self.tariff
        cost = self.workshop.scenario.stock_costs[self.frame.stock]
        cost += tariff.second * (motions.load + (motions.first_group or 0) - motions.next_group)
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
