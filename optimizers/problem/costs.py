"""The cost functions: what cutting a pattern costs, beside its stock (Katsurayama 2001, chapter 5)."""

from typing import NamedTuple

from sawtwin.scenarios.geometry.layout import Frame, Layout
from sawtwin.scenarios.stored.scenario import Scenario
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

    def per_sheet(self, layout: Layout) -> float:
        """What is charged by the sheet. Saw time is charged by the cycle instead, so a book shares it."""
        is_board = layout.kind == "checkerboard"
        cost = 0.0 if is_board or layout.kind == "bar" else self.non_checkerboard
        cost += self.rip * (sum(len(group.strips) for group in layout.groups) - 1)
        crosscut = self.sheet_crosscut if is_board else self.strip_crosscut
        cost += crosscut * sum(len(group.lengths) for group in layout.groups)
        return cost + (self.recut * layout.finishing_cuts() if self.recut else 0)


def seconds_per_tick(scenario: Scenario, frame: Frame) -> tuple[float, float]:
    """How long the blade takes to travel one tick along the strips, and across them."""
    along = 60 * scenario.metres_per_tick / scenario.saw.rip_speed
    across = 60 * scenario.metres_per_tick / scenario.saw.cross_speed
    return (along, across) if frame.along_length else (across, along)


def cycle_seconds(scenario: Scenario, layout: Layout) -> float:
    """The closed formula for one book."""
    saw, frame = scenario.saw, layout.frame
    along, across = seconds_per_tick(scenario, frame)

    def cut_off(sizes: list[int], trim: int, last_is_free: bool) -> list[int]:
        return [trim] * (trim > 0) + (sizes[:-1] if last_is_free else sizes)

    seconds = saw.load_time + saw.group_time * (len(layout.groups) - 1) + saw.recut_time * layout.finishing_cuts()
    for group in layout.groups:
        lengths = cut_off(list(group.lengths), frame.head, frame.fills_length(group.lengths))
        if frame.is_bar:
            return seconds + sum(lengths) * along + len(lengths) * saw.bar_cut_time
        seconds += sum(max(length * along, saw.rotation_time) for length in lengths)
        seconds += len(lengths) * group.width * across
    widths = [strip.width for strip in layout.strips]
    ripped = cut_off(widths, frame.near, frame.fills_width(widths))
    return seconds + sum(max(width * across, saw.rotation_time) + frame.length * along for width in ripped)
