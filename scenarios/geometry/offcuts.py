"""The remnants that are worth keeping, and what they are worth."""

from decimal import Decimal
from math import ceil

from sawtwin.scenarios.geometry.layout import Layout
from sawtwin.scenarios.stored.lengths import MILLIMETRES
from sawtwin.scenarios.stored.scenario import Scenario

#: In millimetres, where `rules.min_offcut` is not set: about the least that shops keep.
_USUAL_SHEET, _USUAL_BAR = (400, 200), (300,)


def least_offcut(scenario: Scenario, is_bar: bool) -> tuple[int, int]:
    """Its longer and its shorter side, in ticks."""
    given = scenario.rules.min_offcut
    if given is None:
        given = tuple(Decimal(side) / MILLIMETRES[scenario.unit] for side in (_USUAL_BAR if is_bar else _USUAL_SHEET))
    sides = [ceil(side * scenario.grid.ticks_per_unit) for side in (given if isinstance(given, tuple) else (given,))]
    return max(sides), 0 if is_bar else min(sides)


def kept_offcuts(scenario: Scenario, layout: Layout) -> list[tuple[int, int]]:
    """Of one sheet or bar, as `Layout.offcuts` gives them. It does not matter which way a remnant lies."""
    longer, shorter = least_offcut(scenario, layout.frame.is_bar)
    return [size for size in layout.offcuts() if max(size) >= longer and min(size) >= shorter]


def kept_share(scenario: Scenario, layout: Layout) -> float:
    """Of the stock's area, or of a bar's length."""
    frame = layout.frame
    return sum(length * (width or 1) for length, width in kept_offcuts(scenario, layout)) / (
        frame.length * (frame.width or 1)
    )


def offcut_credit(scenario: Scenario, layout: Layout) -> float:
    """For one sheet or bar."""
    if not (share := scenario.costs.offcut_credit):
        return 0.0
    return share * scenario.stock_costs[layout.frame.stock] * kept_share(scenario, layout)
