"""2027-01-11 is a Monday. A working day is 08:00 to 16:00 unless a test says otherwise."""

import re
from datetime import date, datetime, timedelta
from math import inf

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sawtwin import api
from sawtwin.scenarios import InputError


def day(number):
    return date(2026, 12, 31) + timedelta(number)


def week(dues, settings=None, **calendar):
    """Order 1042 wants 1 door, 1043 wants 2, and so on."""
    orders = [
        {"id": 1042 + n, "due": due, "lines": [{"item": "door", "quantity": n + 1}]} for n, due in enumerate(dues)
    ]
    data = {"stock": [{"id": "s", "length": 2800, "width": 2070}], "orders": orders}
    data["parts"] = [{"id": "door", "length": 700, "width": 400}]
    return api.load(data | ({"calendar": calendar} if calendar else {}), settings)


def hours(scenario, more=0):
    return [scenario.seconds_in(period) / 3600 for period in range(scenario.periods + more)]


def demand(scenario):
    return scenario.tables.demand[:, 0].tolist()


def test_orders_add_to_a_parts_own_demand_and_scale_line_by_line():
    assert demand(week([3, 1, 3], {"parts.door.demand": 10})) == [12, 0, 4]
    assert demand(week([3, 1, 3], {"demand_factor": 1.5})) == [3, 0, 2 + 5]


def test_without_a_start_periods_have_dates_and_no_clock():
    scenario = week([day(14), "2027-01-12", day(14)])
    assert (scenario.calendar.period_ends, demand(scenario), hours(scenario)) == ((day(12), day(14)), [2, 4], [inf] * 2)
    assert [scenario.dates.name(period) for period in range(3)] == ["Tue 2027-01-12", "Thu 2027-01-14", "period 3"]
    assert scenario.dates.moment(60) is None
    assert hours(api.load(scenario, {"shop.period_hours": [5, 0]}), more=1) == [5, 0, 5]


@pytest.mark.parametrize(
    ("calendar", "cap", "expected"),
    [
        ({}, None, [16, 24, 16]),
        ({"holidays": [day(13), day(18)]}, None, [16, 16, 8]),
        ({"breaks": ["12:00-12:30"]}, None, [15, 22.5, 15]),
        ({"days": ["mon", "tue", "sat"]}, None, [16, 0, 24]),
        ({"shifts": ["06:00-14:00", "22:00-04:00"]}, None, [28, 42, 28]),
        ({"start": datetime(2027, 1, 11, 13)}, None, [11, 24, 16]),
        ({}, 5, [10, 15, 10]),
        ({}, 20, [16, 24, 16]),
        ({}, [1, 2, 3], [2, 6, 6]),
    ],
)
def test_a_period_has_the_hours_since_the_one_before(calendar, cap, expected):
    scenario = week([day(12), day(15), day(19)], **{"start": day(11)} | calendar)
    assert hours(api.load(scenario, {"shop.period_hours": cap})) == expected


@given(
    st.sets(st.integers(11, 60), min_size=1, max_size=6), st.sets(st.integers(11, 60), max_size=20), st.integers(1, 9)
)
def test_hours_are_those_of_the_working_days_counted_one_by_one(dues, holidays, cap):
    scenario = week(map(day, dues), {"shop.period_hours": cap}, start=day(11), holidays=list(map(day, holidays)))
    for period, due in enumerate(sorted(dues)):
        days = sum(day(n).weekday() < 5 and n not in holidays for n in range(11, due + 1))
        assert sum(hours(scenario)[: period + 1]) == days * min(cap, 8)


def test_past_the_horizon_each_working_day_is_a_period():
    scenario = week([day(14)], start=day(11), holidays=[day(18)])
    assert [scenario.dates.end_of(period) for period in range(4)] == [day(14), day(15), day(19), day(20)]
    assert hours(scenario, more=3) == [32, 8, 8, 8]


def test_working_time_is_told_as_a_date():
    dates = week([day(18)], start=day(15), shifts=["22:00-06:00"], breaks=["02:00-03:00"]).dates
    assert dates.moment(5 * 3600) == datetime(2027, 1, 16, 4)
    assert dates.moment(7 * 3600, ends_work=True) == datetime(2027, 1, 16, 6)
    assert dates.moment(7 * 3600) == datetime(2027, 1, 18, 22)
    capped = week([day(12)], {"shop.period_hours": 5}, start=day(11)).dates
    assert capped.moment(6 * 3600) == datetime(2027, 1, 12, 9)


def test_a_day_off_adds_no_hours():
    assert hours(week([day(15), day(17)], start=day(11))) == [40, 0]


def test_where_periods_are_fixed_an_order_is_in_the_last_that_ends_by_its_date():
    weekly = week([day(17), day(20), day(24)], start=day(11), period_days=7)
    assert (demand(weekly), hours(weekly)) == ([3, 3], [40, 40])
    listed = {"parts.door.demand": [0, 0]}
    assert demand(week([day(13), day(14)], listed, period_ends=[day(12), day(14)])) == [1, 2]
    assert demand(week([day(12), day(11)], listed | {"shop.period_hours": 8}, start=day(11))) == [2, 1]


LISTED = {"parts.door.demand": [0, 0]}
ENDS = {"period_ends": [day(12), day(14)]}


@pytest.mark.parametrize(
    ("due", "settings", "calendar", "words"),
    [
        ("Thursday", {}, {}, 'orders.1042.due = "Thursday": should be a date like'),
        (0, {}, {}, "a period's number from 1"),
        (day(8), {}, {"start": day(11)}, "orders.1042: it is due on 2027-01-08, before calendar.start on 2027-01-11"),
        (1, {}, {"start": day(13)} | ENDS, '"door" is due on 2027-01-12, before calendar.start'),
        (3, LISTED, {}, "orders.1042: due = 3 is past the last period, 2"),
        (day(12), LISTED, {}, "is a date, but the periods have none"),
        (day(11), LISTED, ENDS, "is before the first period ends, on 2027-01-12"),
        (day(25), LISTED, {"start": day(11)} | ENDS, "is past the last period, which ends on 2027-01-14"),
        (1, {"parts.door.demand": [0] * 3}, ENDS, "calendar.period_ends lists 2 periods, but parts.door.demand"),
        (1, {}, {"period_ends": [day(14), day(12)]}, "list each date once, in order"),
        (1, {}, {"start": day(11), "period_days": 1} | ENDS, "period_ends and period_days both"),
        (1, {}, {"holidays": [day(12)]} | ENDS, '"start" is missing'),
        (date(2207, 1, 12), {}, {"start": day(11)}, "check its year"),
        (1, {"orders.1042.lines": [{"item": "dor", "quantity": 1}]}, {}, 'no part or product "dor"; did you mean'),
        (1, {"orders.1042.lines": []}, {}, "should not be empty"),
        (1, {"orders.1024.due": 2}, {}, 'did you mean "1042"'),
        (1, {"parts.door.edges": ["ABS"]}, {}, "should name four bands"),
    ],
)
def test_a_fault_is_explained(due, settings, calendar, words):
    with pytest.raises(InputError, match=re.escape(words)):
        week([due], settings, **calendar)


def test_two_orders_cannot_share_an_id():
    with pytest.raises(InputError, match='duplicate id "1042"'):
        week([1, 1], {"orders.1043.id": "1042"})


@pytest.mark.parametrize("name", ["week.toml", "week.json"])
def test_a_saved_week_reads_back_and_its_dates_can_be_moved(sawtwin, name):
    api.save_scenario(scenario := week([day(12), day(15)], start=day(11)), name)
    assert api.load(name) == scenario
    assert sawtwin("init", name, "--set", "orders.1042.due=2027-01-14", "-o", "moved.toml").status == 0
    assert (demand(moved := api.load("moved.toml")), hours(moved)) == ([0, 1, 2], [16, 16, 8])
    assert hours(api.load(moved, {"calendar.start": day(13)})) == [0, 16, 8]


@pytest.mark.parametrize("name", api.examples())
def test_init_writes_every_example_whole(name, tmp_path):
    (tmp_path / "a.toml").write_text(api.init(name), encoding="utf-8")
    assert api.load(tmp_path / "a.toml") == api.load(name)


def test_init_keeps_labels_and_variants_and_every_key_that_it_suggests_works(tmp_path):
    settings = {"parts.door.label": {"Hole row": 'a "b"'}, "variants": [{"name": "v", "set": {"shop.saws": [1]}}]}
    scenario = week([day(12)], settings, start=datetime(2027, 1, 11, 9))
    (tmp_path / "a.toml").write_text(api.init(scenario), encoding="utf-8")
    assert api.load(tmp_path / "a.toml") == scenario
    (tmp_path / "a.toml").write_text(re.sub(r"(?m)^# (?=\w+ = |\[)", "", api.init("panel-shop")), encoding="utf-8")
    full = api.load(tmp_path / "a.toml")
    assert (full.currency, full.orders[0].id, full.costs.late_order, hours(full)) == ("EUR", "1042", 200, [8])


def test_the_bundled_week_has_twelve_orders_and_five_days():
    scenario = api.load("cabinet-week")
    assert (len(scenario.orders), hours(scenario)) == (12, [7.5] * 5)
