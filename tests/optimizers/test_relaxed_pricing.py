"""The relaxed ceiling, against every layout of a tiny sheet."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sawtwin.optimizers.patterns.board import Board
from sawtwin.optimizers.patterns.pricing import Quote, price_exactly
from sawtwin.optimizers.patterns.relaxed import RelaxedBoard, Rulers
from sawtwin.optimizers.problem.workshop import Column, Workshop

from brute_force import every_layout
from shops import KINDS, SAWS, sheets

COSTS = {"non_checkerboard": 0.2, "rip": 0.05, "sheet_crosscut": 0.08, "strip_crosscut": 0.04, "recut": 0.3}


@st.composite
def tiny_sheets(draw, kind):
    """The sheet is often just as large as some pieces together, where cuts are saved."""
    side, kerf = st.integers(29, 55), draw(st.integers(0, 3))
    parts = [(draw(side), draw(side), 9, {"rotate": draw(st.booleans())}) for _ in range(draw(st.integers(1, 2)))]
    flush = [sum(part[axis] + kerf for part in (parts * 2)[:2]) - kerf for axis in (0, 1)]
    size = [draw(st.sampled_from([min(span, 85), 70, 85])) for span in flush]
    trim = draw(st.sampled_from([0, 1, {"left": 2}, {"bottom": 2}, {"right": 1, "top": 1}]))
    model = draw(st.sampled_from(["material", "fixed", "per-cut", "saw-time", "saw-time"]))
    return sheets(
        size,
        parts,
        unit="m",
        rules={"patterns": [kind], "first_cut": "length", "exact": draw(st.booleans())},
        costs=COSTS | {"saw_hour": 10, "model": model},
        saw={"kerf": kerf, "trim": trim, "recut_time": draw(st.sampled_from([0, 90]))} | draw(st.sampled_from(SAWS)),
    )


@pytest.mark.parametrize("kind", KINDS)
@given(data=st.data())
def test_no_layout_is_above_the_relaxed_ceiling_on_any_ruler(kind, data):
    scenario = data.draw(tiny_sheets(kind))
    workshop, values = Workshop(scenario), np.array([data.draw(st.integers(0, 9)) for _ in scenario.parts], dtype=float)
    best = max(Column(workshop, layout).profit(values) for layout in every_layout(scenario, kind))
    board = Board.of(workshop, workshop.frames[0][0], np.arange(len(values)), values, workshop.tariff)
    for effort in (1e-6, 1e-5, 1e-4, 1):
        relaxed = RelaxedBoard(board, Rulers.of(board, np.ones(len(board.items.part)), effort))
        assert best <= relaxed.ceiling + 1e-9
    if not any(workshop.tariff) and kind != "checkerboard":
        assert relaxed.ceiling == pytest.approx(best)
        counts = next(relaxed.patterns()).counts
        assert sum(values[part] * n for part, n in counts.items()) - scenario.stock_costs[0] == pytest.approx(best)


def test_a_grid_too_fine_for_exact_three_stage_pricing_still_gets_a_close_ceiling():
    # Two pieces never fit one sheet, though by area three would.
    parts = [(560.001 + number, 560.002 + 3 * number, 9) for number in range(5)]
    workshop = Workshop(sheets((1000, 1000), parts, rules={"patterns": ["three-stage"]}))
    ceiling = price_exactly(workshop, Quote(0, np.full(5, 7.0), np.full(5, 9))).ceiling
    assert ceiling == pytest.approx(7 - workshop.scenario.stock_costs[0])
