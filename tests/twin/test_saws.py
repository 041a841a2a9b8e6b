"""The kinds of saw against arithmetic, the books that follow from a height, and the notes on unused keys."""

import pytest

from sawtwin import api
from sawtwin.scenarios import Plan
from sawtwin.scenarios.saws.unused import notes_on_unused_keys

from shops import bar_plan, bars, sheets

# A metre takes 2 s to cut, 0.5 s to return and 1 s to feed.
BEAM = {"kind": "beam", "cut_speed": 30, "return_speed": 120, "pusher_speed": 60, "cut_time": 3}


def grid_plan(scenario, columns, rows, first_cut="length", count=1):
    part, trim = scenario.parts[0], scenario.saw.edges
    placements = [
        {"part": "p0", "x": trim.left + i * part.length, "y": trim.bottom + j * part.width}
        | {"length": part.length, "width": part.width}
        for i in range(columns)
        for j in range(rows)
    ]
    pattern = {"id": "P1", "stock": "sheet", "kind": "checkerboard", "first_cut": first_cut, "placements": placements}
    runs = [{"id": "R1", "pattern": "P1", "count": count}]
    return Plan(unit=scenario.unit, patterns=[pattern], periods=[{"runs": runs}])


def step_seconds(scenario, plan):
    return [end - start for start, end, *_ in api.simulate(scenario, plan).log.rows() if end > start]


@pytest.mark.parametrize(
    ("part", "saw", "first_cut", "steps"),
    [
        # Rips: 3 + 4 + max(1, 0.4). The group: 10 + 2. Crosscuts: 3 + 1.6 + max(0.4, 0.9). In all 59 s.
        ((900, 400), {}, "length", [20, 8, 8, 12, 5.5, 5.5]),
        # A trimmed edge is one more cut each way, after a feed of 10 mm.
        ((900, 400), {"trim": 10}, "length", [20, 8, 8, 8, 12, 5, 5.5, 5.5]),
        # What ends at the sheet's edge needs no cut.
        ((1000, 500), {}, "length", [20, 8, 12, 6]),
        # Rips: 3 + 2 + max(0.5, 0.9). The group: 10 + 1. Crosscuts: 3 + 3.6 + max(0.9, 0.4).
        ((900, 400), {}, "width", [20, 5.9, 5.9, 11, 7.5, 7.5]),
        ((900, 400), {"rotation_time": 99, "rip_speed": 1}, "length", [20, 8, 8, 12, 5.5, 5.5]),
    ],
)
def test_a_beam_saws_cycle(part, saw, first_cut, steps):
    scenario = sheets((2000, 1000), [(*part, 4)], saw=BEAM | saw)
    assert step_seconds(scenario, grid_plan(scenario, 2, 2, first_cut)) == pytest.approx(steps)


def test_speeds_are_in_metres_whatever_the_unit():
    inches = sheets((96, 48), [(40, 20.5, 4)], saw=BEAM, unit="in")
    metric = sheets((2438.4, 1219.2), [(1016, 520.7, 4)], saw=BEAM)
    assert step_seconds(inches, grid_plan(inches, 2, 2)) == pytest.approx(step_seconds(metric, grid_plan(metric, 2, 2)))


def test_bars_are_cut_alike_under_either_kind():
    both = [bars(6000, [(2000, 3), (2500, 2)], saw=saw) for saw in ({}, BEAM)]
    turning, beam = (list(api.simulate(s, bar_plan(s, [([0, 0, 0], 1), ([1, 1], 1)])).log.rows()) for s in both)
    assert turning == beam


@pytest.mark.parametrize(
    ("stock", "books"),
    [
        ({"thickness": 18}, [3, 3, 1]),
        ({"thickness": 13}, [5, 2]),
        ({"thickness": 18, "book_size": 6}, [6, 1]),
        ({}, [2, 2, 2, 1]),
    ],
)
def test_books_follow_from_their_height(stock, books):
    scenario = sheets((2000, 1000), [(900, 400, 28)], saw={"book_height": 65, "book_size": 2})
    scenario = api.load(scenario, {f"stock.sheet.{key}": value for key, value in stock.items()})
    log = api.simulate(scenario, grid_plan(scenario, 2, 2, count=7)).log
    assert [quantity for _, _, event, _, _, _, _, quantity, *_ in log.rows() if event == "load"] == books


THICK = {"stock.sheet.thickness": 18}


@pytest.mark.parametrize(
    ("is_bar", "settings", "note"),
    [
        (False, {"saw.kind": "beam", "saw.cut_time": 2, "shop.operators": 1, "shop.outfeed": 2}, None),
        (False, {"saw.cut_time": 2}, 'saw.cut_time is not used by saw.kind = "turning"'),
        (False, {"saw.kind": "beam", "saw.rip_speed": 9, "saw.rotation_time": 1}, "saw.rip_speed and saw.rotation_t"),
        (True, {"saw.kind": "beam", "saw.rip_speed": 9}, "saw.kind is not used on bars"),
        (False, {"saw.book_height": 65}, 'stock "sheet" is cut in books of 1'),
        (False, THICK | {"saw.book_height": 65, "saw.book_size": 2}, "saw.book_size is not used"),
        (False, THICK | {"saw.book_height": 65, "stock.sheet.book_size": 4}, "higher than saw.book_height = 65"),
        (False, {"shop.piece_time": 4, "shop.outfeed": 2}, "shop.piece_time and shop.outfeed are not used"),
        (False, {"shop.recut_saws": 1, "shop.outfeed": 2}, None),
        (True, {"shop.recut_saws": 1}, "bars have no recuts"),
        (False, {"shop.stack_height": 900}, "has no thickness"),
    ],
)
def test_a_replay_notes_the_unused_keys_of_its_own_scenario_once(is_bar, settings, note):
    plain = bars(6000, [(2000, 3)]) if is_bar else sheets((2000, 1000), [(900, 400, 4)])
    scenario = api.load(plain, settings)
    notes = notes_on_unused_keys(scenario)
    assert [note in found for found in notes] == [True] * bool(note)
    plan = (bar_plan(plain, [([0] * 3, 1)]) if is_bar else grid_plan(plain, 2, 2)).replace(notes=["Other.", *notes])
    assert api.simulate(scenario, plan).notes == ["Other.", *notes]
    assert api.simulate(plain, plan).notes == ["Other."]
