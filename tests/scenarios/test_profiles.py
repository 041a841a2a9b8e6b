"""A shop's profile beneath lists and scenario files."""

import json
from datetime import date

import pytest

from sawtwin.scenarios.cutlists.reading import read_scenario
from sawtwin.scenarios.cutlists.sources import Request, Sources
from sawtwin.scenarios.errors import InputError
from sawtwin.scenarios.files.explaining import validated
from sawtwin.scenarios.profiles.profile import Profile
from sawtwin.scenarios.saws.unused import notes_on_unused_keys

MONDAY = date(2027, 1, 11)
FILE = {"stock": [{"id": "s", "length": 2800, "width": 2070}], "parts": [{"id": "a", "length": 700, "width": 500}]}


def read(content, profile, stock=("2800x2070",), settings=None):
    name, text = ("a.json", json.dumps(content)) if isinstance(content, dict) else ("a.csv", content)
    request = Request(settings or {}, stock * (name == "a.csv"), profile=Profile(**profile), today=MONDAY)
    scenario, notes = read_scenario(Sources(text.encode(), name, request, bytes, bytes))
    return scenario, " ".join(notes)


def due_on(*days):
    return "Name,Length,Width,Quantity,Order,Due\n" + "".join(f"a,700,500,2,o{day},2027-01-{day:02}\n" for day in days)


def test_lengths_are_converted_and_never_made_smaller():
    profile = {"preset": "beam-saw", "settings": {"saw.kerf": 4.2, "rules.min_offcut": [508, 254]}}
    scenario, _ = read("Name,Length (in),Width (in),Quantity\na,20,10,3\n", profile, ("96x48in",))
    # 4.2 mm is 0.16535 in.
    assert (scenario.unit, float(scenario.saw.kerf), scenario.rules.min_offcut) == ("in", 0.166, (20, 10))
    assert scenario.saw.trim == 3 / 8
    assert float(read(FILE, {"unit": "in", "settings": {"saw.kerf": 0.125}})[0].saw.kerf) == 3.18


def test_a_file_keeps_its_own_values_and_says_so():
    profile = {"preset": "beam-saw", "settings": {"shop.saws": 2, "currency": "EUR", "costs.saw_hour": 70}}
    scenario, notes = read(
        FILE | {"saw": {"kerf": 3, "book_size": 2}, "currency": "USD"}, profile, (), {"shop.saws": 3}
    )
    assert (scenario.saw.kerf, scenario.saw.trim, scenario.saw.book_height, scenario.shop.saws) == (3, 10, None, 3)
    assert (scenario.currency, scenario.costs.saw_hour) == ("USD", None)
    assert "kerf 3 (yours: 4.4)" in notes
    assert "prices are in USD" in notes
    scenario, notes = read(FILE | {"saw": {"rotation_time": 5}}, profile)
    assert (scenario.saw.kind, scenario.shop.saws) == ("turning", 2)
    assert "a saw of another kind" in notes


def test_bars_need_a_saw_that_cuts_them():
    bars = "Name,Length,Quantity\na,2000,3\n"
    with pytest.raises(InputError, match=r"beam saw, which cuts sheets.*choose the bar saw, or a saw of your own"):
        read(bars, {"preset": "beam-saw"}, ("6000",))
    own = {"saw.kind": "beam", "saw.cut_speed": 20, "saw.book_height": 80, "saw.bar_cut_time": 9, "shop.piece_time": 4}
    scenario, _ = read(bars, {"settings": own}, ("6000",))
    assert (scenario.saw.bar_cut_time, notes_on_unused_keys(scenario)) == (9, [])


@pytest.mark.parametrize(
    ("dues", "chosen", "start"),
    [((13, 15), None, 11), ((13,), 12, 12), ((13,), 4, 11), ((8, 13), 4, 4), ((5, 8), None, 5)],
)
def test_a_dated_list_starts_today_or_on_the_chosen_day(dues, chosen, start):
    settings = {"calendar.shifts": ["06:00-12:00"], "calendar.start": chosen and f"2027-01-{chosen:02}"}
    scenario, notes = read(due_on(*dues), {"settings": settings})
    assert scenario.calendar.start.day == start
    assert scenario.seconds_in(0) == (dues[0] - start + 1) * 6 * 3600
    assert f"2027-01-{start:02}" in notes.partition("utting")[2]


@pytest.mark.parametrize(("dues", "chosen"), [((8, 13), None), ((12, 15), "2027-01-14")])
def test_what_is_due_before_the_start_is_refused_with_a_way_out(dues, chosen):
    with pytest.raises(InputError, match=f"due on 2027-01-{dues[0]:02}.*an earlier first day"):
        read(due_on(*dues), {"settings": {"calendar.start": chosen}})


def test_shifts_limit_neither_an_undated_list_nor_a_file_with_its_own():
    profile = {"settings": {"calendar.shifts": ["06:00-12:00"], "calendar.breaks": ["09:00-10:00"]}}
    scenario, notes = read("Name,Length,Width,Quantity\na,700,500,2\n", profile)
    assert scenario.calendar is None
    assert "no limit" in notes
    assert read(FILE | {"calendar": {"start": "2027-01-04"}}, profile)[0].seconds_in(0) == 40 * 3600


@pytest.mark.parametrize(
    ("profile", "message"),
    [
        ({"settings": {"saw.kerff": 3}}, 'no key "saw.kerff"; did you mean "saw.kerf"'),
        ({"settings": {"saw.kerf": -1}}, "settings.saw.kerf = -1: should be a length from 0"),
        ({"settings": {"calendar.breaks": ["07:00-17:00"]}}, "the breaks cover every shift; shorten them"),
        ({"preset": "beam"}, 'there is no preset "beam"'),
        ({"format": 2}, "format = 2 is not one that this sawtwin reads"),
    ],
)
def test_a_faulty_profile_is_explained(profile, message):
    with pytest.raises(InputError, match=message):
        validated(Profile, profile)
