"""Results by material, offcuts and the length of cut, against arithmetic."""

import pytest

from sawtwin import api
from sawtwin.scenarios import Plan
from sawtwin.twin.studies.ranking import cost_by_cause


def oak_and_ply(**tables):
    """Three sheets with two pieces in one strip, in books of two; and two narrow ones with one piece each."""
    stock = [
        {"id": "board", "material": "oak", "length": 2000, "width": 1000, "cost": 100, "book_size": 2},
        {"id": "strip", "material": "ply", "length": 1000, "width": 300, "cost": 10},
    ]
    parts = [
        {"id": "top", "material": "oak", "length": 1000, "width": 600, "demand": 3},
        {"id": "shelf", "material": "oak", "length": 900, "width": 500, "demand": 3},
        {"id": "rail", "material": "ply", "length": 800, "width": 300, "demand": 2},
    ]
    top = {"part": "top", "x": 0, "y": 0, "length": 1000, "width": 600}
    shelf = {"part": "shelf", "x": 1000, "y": 0, "length": 900, "width": 500}
    rail = {"part": "rail", "x": 0, "y": 0, "length": 800, "width": 300}
    patterns = [
        {"id": "P1", "stock": "board", "kind": "two-stage", "first_cut": "length", "placements": [top, shelf]},
        {"id": "P2", "stock": "strip", "kind": "two-stage", "first_cut": "length", "placements": [rail]},
    ]
    runs = [{"id": "R1", "pattern": "P1", "count": 3}, {"id": "R2", "pattern": "P2", "count": 2}]
    plan = Plan(unit="mm", patterns=patterns, periods=[{"runs": runs}])
    return api.simulate({"stock": stock, "parts": parts, **tables}, plan)


def test_each_material_has_its_own_stock_waste_cost_and_cuts():
    measures = oak_and_ply().measures
    oak, ply = measures.materials
    # 1.05 of 2 m² are pieces. The 2000 × 400 rest is kept; the strips' ends of 100 and 200 are too small.
    assert (oak.stock_by_id, oak.material_cost) == ({"board": 3}, 300)
    assert (oak.waste_percent, oak.net_waste_percent) == (47.5, 7.5)
    assert (ply.stock_used, ply.waste_percent, ply.net_waste_percent, ply.cut_length) == (2, 20, 20, 0.6)
    # In each of two books: a rip, two crosscuts, and a recut along the shelf.
    assert measures.cut_length - 0.6 == pytest.approx(oak.cut_length)
    assert oak.cut_length == pytest.approx(2 * (2 + 0.6 + 0.6 + 0.9))
    assert measures.net_waste_percent == pytest.approx((6 * 7.5 + 0.6 * 20) / 6.6)


@pytest.mark.parametrize(("least", "credit"), [([400, 200], 3 * 20), ([200, 100], 3 * 21.5 + 2 * 1), ([500, 500], 0)])
def test_kept_offcuts_are_credited_for_each_sheet(least, credit):
    replay = oak_and_ply(costs={"offcut_credit": 0.5}, rules={"min_offcut": least})
    assert (replay.measures.offcut_credit, replay.measures.total_cost) == (credit, 320 - credit)
    assert sum(cost_by_cause(replay.replications).values()) == 320 - credit


def test_a_count_of_mixed_sheets_comes_with_its_breakdown():
    replay = oak_and_ply(currency="EUR")
    assert "5 boards (3 of oak, 2 of ply)" in replay.verdict
    assert replay.details()["Materials"].rows[0] == ["oak", "board", "3", "47.5", "7.5", "8", "300.00"]
