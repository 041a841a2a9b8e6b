import pytest

from sawtwin import api
from sawtwin.scenarios import InputError, Plan, check_plan

from shops import bar_plan, bars, sheets

SHOP = sheets((100, 60), [(40, 20, 2, {"rotate": False}), (30, 28, 1)], saw={"kerf": 2})
TWO_STRIPS = [("p0", 0, 0, 40, 20), ("p0", 42, 0, 40, 20), ("p1", 0, 22, 30, 28)]


def plan_of(pieces, kind="two-stage", count=1):
    placements = [dict(zip(("part", "x", "y", "length", "width"), piece, strict=True)) for piece in pieces]
    return Plan(
        patterns=[{"id": "P1", "stock": "sheet", "kind": kind, "placements": placements}],
        periods=[{"runs": [{"id": "R1", "pattern": "P1", "count": count}]}],
    )


def test_a_plan_with_only_the_fixed_keys_is_read_from_its_placements():
    plan = plan_of(TWO_STRIPS)
    check_plan(SHOP, plan)
    # Two rips, then two crosscuts in the first strip and one in the second.
    assert api.simulate(SHOP, plan).measures.cuts == 5


@pytest.mark.parametrize(
    ("last", "words"),
    [
        (("p1", 0, 10, 30, 28), "overlap"),
        (("p1", 0, 21, 30, 28), "kerf"),
        (("p1", 71, 22, 30, 28), "outside"),
        (("p1", 0, 22, 30, 27), "measures 30 × 27"),
        (("p0", 0, 22, 20, 40), "turned"),
        (("p9", 0, 22, 30, 28), "not in the scenario"),
    ],
)
def test_a_misplaced_piece_is_named(last, words):
    with pytest.raises(InputError, match=words):
        check_plan(SHOP, plan_of([*TWO_STRIPS[:2], last]))


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"saw.trim": 1}, "trim"),
        ({"rules.patterns": ["checkerboard"]}, "rules.patterns"),
        ({"rules.max_pieces": 2}, "max_pieces"),
        ({"rules.max_open_stacks": 1}, "opens 2 stacks"),
        ({"stock.sheet.available": 0}, "0 are available"),
        ({"parts.p1.demand": 2}, '1 short of "p1"'),
        ({"parts.p0.demand": 1}, "more than is needed"),
        ({"unit": "cm"}, "unit"),
    ],
)
def test_each_rule_is_checked(settings, words):
    with pytest.raises(InputError, match=words):
        check_plan(api.load(SHOP, settings), plan_of(TWO_STRIPS))


def test_a_pattern_must_be_of_the_kind_that_it_claims():
    stacked = [("p0", 0, 0, 40, 20), ("p0", 0, 22, 40, 20), ("p1", 42, 0, 30, 28)]
    along = api.load(SHOP, {"rules.first_cut": "length"})
    check_plan(along, plan_of(stacked, "three-stage"))
    check_plan(SHOP, plan_of(stacked, "two-stage"))  # With the first cut across.
    for scenario, kind in ((along, "two-stage"), (SHOP, "checkerboard")):
        with pytest.raises(InputError, match=f"no cut of a {kind} pattern"):
            check_plan(scenario, plan_of(stacked, kind))
    with pytest.raises(InputError, match="recut"):
        check_plan(api.load(along, {"rules.exact": True}), plan_of(stacked, "three-stage"))


def test_demand_is_checked_period_by_period():
    scenario = bars(10, [(5, [2, 2])])
    late = bar_plan(scenario, [], [([0, 0], 2)])
    with pytest.raises(InputError, match="end of period 1"):
        check_plan(scenario, late)
    check_plan(api.load(scenario, {"costs.late_unit": 1}), late)
