"""The cost functions: what cutting a pattern costs, beside its stock (Katsurayama 2001, chapter 5)."""

from typing import NamedTuple

from sawtwin.scenarios.geometry.layout import Layout
from sawtwin.scenarios.saws.motions import Motions
from sawtwin.scenarios.stored.settings import Costs


class Tariff(NamedTuple):
    """Every cost model is this one, with some of the prices at zero."""

    non_checkerboard: float = 0  # δ
    rip: float = 0  # ρ
    sheet_crosscut: float = 0  # η
    strip_crosscut: float = 0  # σ
    recut: float = 0  # τ
    second: float = 0

    @classmethod
    def of(cls, costs: Costs) -> "Tariff":
        match costs.chosen_model:
            case "material":
                return cls()
            case "fixed":
                return cls(non_checkerboard=costs.non_checkerboard or 0)
            case "per-cut":
                return cls(0, costs.rip or 0, costs.sheet_crosscut or 0, costs.strip_crosscut or 0, costs.recut or 0)
            case "saw-time" | "floor":
                return cls(second=(costs.saw_hour or 0) / 3600)

    @property
    def prices_cuts(self) -> bool:
        return any((self.rip, self.sheet_crosscut, self.strip_crosscut, self.recut))

    def per_sheet(self, layout: Layout) -> float:
        """What is charged by the sheet. Saw time is charged by the cycle instead, so a book shares it."""
        is_board = layout.kind == "checkerboard"
        cost = 0.0 if is_board or layout.kind == "bar" else self.non_checkerboard
        cost += self.rip * (sum(len(group.strips) for group in layout.groups) - 1)
        crosscut = self.sheet_crosscut if is_board else self.strip_crosscut
        cost += crosscut * sum(len(group.lengths) for group in layout.groups)
        return cost + (self.recut * layout.finishing_cuts() if self.recut else 0)


def cycle_seconds(motions: Motions, layout: Layout) -> float:
    """The closed formula for one book."""
    frame = layout.frame
    seconds = motions.load + (motions.first_group or 0) + motions.next_group * (len(layout.groups) - 1)
    seconds += motions.recut * layout.finishing_cuts() + ripping_seconds(motions, layout)
    for group in layout.groups:
        span = group.width
        lengths = _cut_off(list(group.lengths), frame.head, frame.fills_length(group.lengths))
        seconds += sum(motions.crosscut.seconds(span, length) for length in lengths)
    return seconds


def ripping_seconds(motions: Motions, layout: Layout) -> float:
    frame, widths = layout.frame, [strip.width for strip in layout.strips]
    ripped = _cut_off(widths, frame.near, frame.fills_width(widths))
    return sum(motions.rip.seconds(frame.length, width) for width in ripped)


def _cut_off(sizes: list[int], trim: int, last_is_free: bool) -> list[int]:
    return [trim] * (trim > 0) + (sizes[:-1] if last_is_free else sizes)
