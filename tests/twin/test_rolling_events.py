"""What really happens on a floor, and taking it back."""

import pytest

from sawtwin import api

from shops import bar_plan, bars, sheets

CLOSE = {"type": "period_closed"}
SAW = {"load_time": 60, "pattern_change_time": 100}
TEN_BARS = bars(100, [(50, 20)], stock=[{"id": "bar", "length": 100, "available": 12}], saw=SAW)


def opened(scenario=TEN_BARS, runs=(([0, 0], 10),)):
    return api.open_shop(scenario, bar_plan(scenario, list(runs)))


def books(shop):
    return shop.period, shop.inventory, shop.stock, shop.orders, shop.work_done, shop.late_units, shop.seconds_worked


def pieces_to_cut(shop):
    shop = api.replan(shop)[0]
    return sum(run.count * len(shop.patterns[run.pattern].placements) for _, run in shop.unfinished_runs())


def cut(count=None, **more):
    return {"type": "run_finished", "run": "R1", "count": count} | more


def undo(event, **more):
    return {"type": "event_undone", "event": event} | more


def test_a_shop_opens_with_the_chosen_plan():
    assert [(period, run.id, run.count) for period, run in opened().unfinished_runs()] == [(1, "R1", 10)]


@pytest.mark.parametrize(("count", "left", "remarks"), [(11, 1, 1), (13, 0, 2)])
def test_more_may_be_cut_than_was_planned_or_was_there(count, left, remarks):
    shop = api.apply_events(opened(), [cut(count)])
    assert (shop.inventory, shop.stock, len(shop.remarks)) == ({"p0": 2 * count}, {"bar": left}, remarks)
    assert api.replan(shop)[0].unfinished_runs() == []


def test_a_run_that_a_replan_dropped_may_still_be_reported():
    shop = api.replan(api.apply_events(opened(), [{"type": "order_cancelled", "order": "p0@1"}]))[0]
    assert shop.unfinished_runs() == []
    assert api.apply_events(shop, [cut(2)]).inventory == {"p0": 4}


def test_rejects_of_pieces_that_have_left_are_cut_again():
    shop = api.apply_events(opened(), [cut(), CLOSE, {"type": "pieces_rejected", "part": "p0", "quantity": 3}])
    assert pieces_to_cut(shop) == 3


def test_a_run_reported_bar_by_bar_changes_its_pattern_once():
    at_once, one_by_one = api.apply_events(opened(), [cut()]), api.apply_events(opened(), [cut(1)] * 10)
    replayed = api.simulate(TEN_BARS, opened().plan).measures.makespan_seconds
    assert one_by_one.seconds_worked == pytest.approx(at_once.seconds_worked)
    assert at_once.seconds_worked == pytest.approx(replayed, abs=100)


def test_a_rush_order_may_bring_a_new_part_and_new_stock():
    events = [
        {"type": "stock_added", "stock": {"id": "oak", "material": "oak", "length": 90, "available": 5}},
        {"type": "part_added", "part": {"id": "rail", "material": "oak", "length": 30}},
        {"type": "order_added", "order": "rush", "item": "rail", "quantity": 7},
    ]
    shop, version = api.replan(api.apply_events(opened(), events))
    assert sum(run.count for _, run in shop.unfinished_runs() if shop.patterns[run.pattern].stock == "oak") == 3
    assert version.forecast.late_units == 0


def test_counts_replace_the_books():
    events = [
        {"type": "stock_counted", "stock": "bar", "quantity": 40},
        {"type": "inventory_counted", "part": "p0", "quantity": 14},
    ]
    shop = api.replan(api.apply_events(opened(), events))[0]
    assert (shop.stock, [run.count for _, run in shop.unfinished_runs()]) == ({"bar": 40}, [3])


def test_a_thicker_blade_voids_the_patterns_that_no_longer_fit():
    shop = api.apply_events(opened(), [{"type": "settings_changed", "set": {"saw.kerf": 3}}])
    shop, version = api.replan(api.apply_events(shop, [{"type": "stock_received", "stock": "bar", "quantity": 8}]))
    assert sum(run.count for _, run in shop.unfinished_runs()) == 20
    api.check_plan(version.outlook, version.remaining)


def test_kept_offcuts_return_to_stock_and_are_cut_from():
    scenario = sheets((1000, 500), [(600, 500, 2), (300, 400, 0)], rules={"min_offcut": [300, 300]})
    shop = api.replan(api.open_shop(scenario))[0]
    shop = api.apply_events(shop, [cut(), {"type": "order_added", "order": "more", "item": "p1", "quantity": 2}])
    ((name, count),) = shop.stock.items()
    assert (shop.scenario.find_stock(name).length, shop.scenario.find_stock(name).width, count) == (400, 500, 2)
    assert api.replan(shop)[1].forecast.material_cost == 0


@pytest.mark.parametrize(
    "event",
    [
        cut(4),
        CLOSE,
        {"type": "order_cancelled", "order": "p0@1"},
        {"type": "stock_counted", "stock": "bar", "quantity": 1},
        {"type": "part_added", "part": {"id": "new", "length": 7, "demand": 3}},
        {"type": "saw_down", "hours": 2},
    ],
)
def test_an_undo_leaves_the_books_as_if_the_event_had_never_come(event):
    before, later = [cut(1)], [cut(2), CLOSE]
    with_it = api.apply_events(opened(), [*before, event | {"id": "slip"}, *later])
    without = api.apply_events(opened(), [*before, *later])
    undone = api.apply_events(with_it, [undo("slip", id="back")])
    assert (books(undone), undone.scenario) == (books(without), without.scenario)
    assert books(api.apply_events(undone, [undo("back")])) == books(with_it)


def test_an_undo_that_later_events_rest_on_is_refused_by_name():
    events = [
        {"id": "part", "type": "part_added", "part": {"id": "new", "length": 7}},
        {"id": "order", "type": "order_added", "order": "x", "item": "new", "quantity": 1},
    ]
    with pytest.raises(api.InputError, match=r'"order" .* rests on it'):
        api.apply_events(opened(), [*events, undo("part")])


def test_a_part_may_be_taken_back_after_it_was_planned():
    part = {"id": "part", "type": "part_added", "part": {"id": "new", "length": 7, "demand": 3}}
    shop = api.apply_events(api.replan(api.apply_events(opened(), [part]))[0], [undo("part")])
    assert api.live_view(shop).late_units == 0
    assert pieces_to_cut(shop) == 20
