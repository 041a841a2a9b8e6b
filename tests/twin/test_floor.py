"""The saw's timing and bookkeeping, against arithmetic."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sawtwin import api
from sawtwin.scenarios import Assembly, Plan

from brute_force import fewest_moves
from shops import bar_plan, bars, sheets

# A bar takes 60 s to load and no time to cut.
MINUTE_A_BAR = {"load_time": 60, "bar_cut_time": 0, "rip_speed": 1e9}


def test_the_log_of_one_trimmed_sheet():
    rules = {"patterns": ["two-stage"], "first_cut": "length"}
    parts = [(1000, 500, 1, {"rotate": False}), (900, 400, 1, {"rotate": False})]
    scenario = sheets((2000, 600), parts, rules=rules, saw={"trim": 10, "rotation_time": 0.5})
    log = api.simulate(scenario, api.plan(scenario)).log
    timed = [(event, round(end - start, 6)) for start, end, event, *_ in log.rows() if end > start]
    # Rips: max(width / 0.5, γ) + 2 m / 1. Crosscuts: max(length / 1, γ) + 0.5 m / 0.5.
    rips, crosscuts = [("rip", 2.5), ("rip", 3)], [("crosscut", 1.5), ("crosscut", 2), ("crosscut", 1.9)]
    assert timed == [("load", 20), *rips, *crosscuts, ("recut", 6)]


def test_a_bar_is_fed_and_cut_piece_by_piece_and_runs_are_parted_by_a_change():
    scenario = bars(6000, [(2000, 3), (2500, 2)], saw={"pattern_change_time": 100})
    measures = api.simulate(scenario, bar_plan(scenario, [([0, 0, 0], 1), ([1, 1], 1)])).measures
    assert measures.saw_seconds == (20 + 2 * (2 + 4)) + 100 + (20 + 2 * (2.5 + 4))
    assert measures.waste_percent == pytest.approx(100 / 12)


def test_work_that_does_not_fit_runs_on_and_is_late_until_delivered():
    scenario = bars(10, [(10, [150, 0])], saw=MINUTE_A_BAR, shop={"period_hours": 1}, costs={"late_unit": 2})
    measures = api.simulate(scenario, bar_plan(scenario, [([0], 150)], [])).measures
    assert [period.late for period in measures.periods] == [{"p0": 90}, {"p0": 30}, {}]
    assert (measures.late_units, measures.total_cost) == (120, 150 + 240)


def test_a_period_does_not_begin_early():
    scenario = bars(10, [(10, [1, 1])], saw=MINUTE_A_BAR, shop={"period_hours": 1})
    measures = api.simulate(scenario, bar_plan(scenario, [([0], 1)], [([0], 1)])).measures
    assert (measures.saw_seconds, measures.makespan_seconds) == (120, 3660)


def test_an_assembly_waits_for_its_parts():
    products = [{"id": "kit", "demand": [2, 0], "modes": [{"id": "m", "parts": {"p0": 2}}]}]
    scenario = bars(10, [(10, 0)], products=products)
    plan = bar_plan(scenario, [([0], 3)], [([0], 1)])
    first = plan.periods[0].replace(products=[Assembly(product="kit", mode="m", count=2)])
    periods = api.simulate(scenario, plan.replace(periods=[first, plan.periods[1]])).measures.periods
    assert [(period.inventory, period.late) for period in periods] == [({"p0": 1}, {"kit": 1}), ({"p0": 0}, {})]


@given(
    st.lists(st.tuples(st.lists(st.integers(0, 4), min_size=1, max_size=4), st.integers(1, 3)), min_size=1, max_size=5),
    st.integers(1, 3),
)
def test_stack_moves_are_the_fewest_possible(runs, stations):
    scenario = bars(100, [(10, 0)] * 5, shop={"stack_stations": stations, "stack_move_time": 7})
    measures = api.simulate(scenario, bar_plan(scenario, runs)).measures
    assert measures.stack_moves == fewest_moves(
        tuple(part for parts, count in runs for part in parts * count), stations
    )
    assert measures.makespan_seconds == pytest.approx(measures.saw_seconds + 7 * measures.stack_moves)


def test_one_recut_frees_two_equal_pieces_before_a_section_that_ends_at_the_edge():
    scenario = sheets((1000, 900), [(300, 400, 6)], rules={"first_cut": "length"})
    spots = [(x, y, 300, 400) for x in (0, 300) for y in (0, 400)] + [(600, y, 400, 300) for y in (0, 300)]
    placements = [dict(zip(("x", "y", "length", "width"), spot, strict=True), part="p0") for spot in spots]
    pattern = {"id": "P1", "stock": "sheet", "kind": "three-stage", "first_cut": "length", "placements": placements}
    plan = Plan(unit="mm", patterns=[pattern], periods=[{"runs": [{"id": "R1", "pattern": "P1", "count": 1}]}])
    assert api.simulate(scenario, plan).measures.late_units == 0
