"""PTX files of our own, with places worked out by hand."""

from collections import Counter
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sawtwin import api
from sawtwin.scenarios.files.documents import parse_plan

HEAD = """HEADER, 1, "Hall", 0, 0, 1
JOBS, 1, Hall, , , , "Smith, Ltd"
PARTS_REQ, 1, 1, SIDE, 1, 800, 400, 20, 0, 0, 1
PARTS_REQ, 1, 2, "RAIL, top", 1, 500, 100, 10, 0, 0, 0
BOARDS, 1, 1, B1, 1, 2000, 1000, 30, 5, 12.5
MATERIALS, 1, 1, OAK, , 18, 3, 4, 4, 10, 0, 10, 0
"""
RUN = "PATTERNS, 1, 1, 1, 0, 5, 2, 3\n"
#: Two strips of two sides, then a strip of two rails.
PLACES = [(10, 10), (814, 10), (10, 414), (814, 414), (10, 818), (514, 818)]


def cuts(*rows, pattern=1):
    """Each row is FUNCTION, DIMENSION, QTY_RPT and PART_INDEX."""
    return "".join(f"CUTS, 1, {pattern}, {number}, 0, {row}\n" for number, row in enumerate(rows, start=1))


JOB = HEAD + RUN + cuts("1,400,2,0", "2,800,2,1", "1,100,1,0", "2,500,2,2", "92,978,1,X1")


class Reading(NamedTuple):
    scenario: api.Scenario
    notes: list[str]


def read(text, name="job.ptx", **options):
    with TemporaryDirectory() as folder:
        path, notes = Path(folder, name), []
        path.write_bytes(text.encode() if isinstance(text, str) else text)
        return Reading(api.load(path, on_note=notes.append, **options), notes)


def plan_in(text, scenario=None):
    return parse_plan(text.encode(), "job.ptx", scenario)


def places(plan):
    return [(piece.x, piece.y) for piece in plan.patterns[0].placements]


def pieces(plan):
    placed = {pattern.id: pattern.placements for pattern in plan.patterns}
    return Counter(piece.part for run in plan.runs for piece in placed[run.pattern] * run.count)


def test_a_job_is_a_scenario():
    scenario = read(JOB).scenario
    assert [(p.id, p.length, p.width, p.demand, p.rotate) for p in scenario.parts] == [
        ("SIDE", 800, 400, 20, False),
        ("RAIL, top", 500, 100, 10, True),
    ]
    (board,), saw = scenario.stock, scenario.saw
    assert (board.available, board.cost, board.thickness) == (30, 2 * 12.5, 18)
    assert (saw.kind, saw.kerf, saw.book_size) == ("beam", 4, 3)
    assert dict(saw.edges) == {"left": 10, "right": 0, "bottom": 10, "top": 0}
    changed = read(JOB, kerf="3", settings={"saw.trim": 5}).scenario.saw
    assert (changed.kerf, changed.trim) == (3, 5)


def test_prices_by_the_sheet_offcuts_and_inches():
    more = "BOARDS,1,2,B2,1,2000,900,99999,0,31,0,,,,0,,,,1\nBOARDS,1,3,REST,1,900,500,,,0,0,,,,1\n"
    stock = read(HEAD + more).scenario.stock
    assert [(entry.cost, entry.available) for entry in stock] == [(25, 30), (31, None), (0, 1)]
    inches = "HEADER,1,T,1,0,1\nPARTS_REQ,1,1,A,1,23.5,12,4\nBOARDS,1,1,B,1,96,48,,,2\nMATERIALS,1,1,PLY,,.75,1,.125\n"
    scenario = read(inches).scenario
    assert (scenario.unit, scenario.stock[0].cost, scenario.saw.kerf) == ("in", 32 * 2, 0.125)


def test_labels_orders_and_a_grain_across():
    labels = "PARTS_INF,1,1,Left,1,,,K-7,a,b,c,d,,,,,,,,,,Base 600\nPARTS_UDI,1,1,drill\n"
    scenario = read(HEAD.replace("20, 0, 0, 1", "20, 0, 0, 2") + labels).scenario
    side, (order,) = scenario.parts[0], scenario.orders
    assert (side.length, side.width, side.rotate, side.edges) == (400, 800, False, ("c", "d", "a", "b"))
    (line,) = order.lines
    assert (order.id, order.customer, line.quantity, line.group) == ("K-7", "Smith, Ltd", 20, "Base 600")
    assert line.label == {"Description": "Left", "Text 1": "drill"}


def test_parts_and_materials_alone_are_a_cut_list():
    text = "PARTS_REQ,1,1,A,1,600,400,3\nPARTS_REQ,1,2,A,2,600,400,1\nMATERIALS,1,1,OAK\nMATERIALS,1,2,OAK\n"
    with pytest.raises(api.InputError, match="--stock"):
        read(text)
    scenario, notes = read(text, stock=["2800x2070"])
    assert [part.material for part in scenario.parts] == [stock.material for stock in scenario.stock]
    assert len({part.material for part in scenario.parts}) == 2
    assert "no kerf" in " ".join(notes)


@pytest.mark.parametrize(
    ("old", "new", "said", "holds"),
    [
        ("3, 4, 4,", "3, 4, 5,", "kerfs differ (4, 5)", lambda s: s.saw.kerf == 5),
        ("10, 0, 10, 0", "10, 0, 15, 0", "trims differ", lambda s: s.saw.edges.left == s.saw.edges.bottom == 15),
        ("10, 0, 10, 0", "10, 0, 10, 0, 0, 20", "TRIM_FRCT", lambda s: True),
        ("10, 0, 10, 0", "0,0,0,0,0,0,0,2,0,0", "RULE1", lambda s: s.rules.exact and s.rules.first_cut == "length"),
        ("20, 0, 0, 1", "20, 2, 0, 1", "QTY_OVER", lambda s: s.rules.max_surplus == 0),
        ("20, 0, 0, 1", "20, 0, 2, 1", "QTY_UNDER", lambda s: s.parts[0].demand == 20),
    ],
)
def test_what_a_scenario_cannot_hold_is_safe_and_noted(old, new, said, holds):
    scenario, notes = read(HEAD.replace(old, new))
    assert holds(scenario)
    assert said in " ".join(notes)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (HEAD + "JOBS,2,Attic\n", r'2 jobs \(1 "Hall", 2 "Attic"\)'),
        (HEAD + "PARTS_RE,1,3,A,1,5,5,1\n", 'line 7: "PARTS_RE"'),
        (HEAD + "PARTS_REQ,1,2,A,1,500,500,1\n", "line 7.*as line 4"),
        (HEAD + "PARTS_REQ,1,3,A,9,500,500,1\n", "line 7.*no such MATERIALS"),
        (HEAD.replace("800", "8oo"), 'line 3.*LENGTH "8oo"'),
    ],
)
def test_a_fault_is_named(text, said):
    with pytest.raises(api.InputError, match=said):
        read(text)


@pytest.mark.parametrize(
    "rows",
    [
        ["1,400,2,0", "2,800,2,1", "1,100,1,0", "2,500,2,2"],
        ["91,6,1,0", "1,400,2,0", "92,6,1,0", "2,800,2,1", "1,100,1,0", "92,6,0,0", "2,500,2,2", "91,-2,0,0"],
        ["91,10,0,0", "1,400,2,0", "92,10,0,0", "2,800,2,1", "1,100,1,0", "92,10,0,0", "2,500,1,2", "2,500,0,2"],
    ],
)
def test_three_ways_to_write_trims_give_the_same_places(rows):
    text = HEAD + RUN + cuts(*rows)
    plan = plan_in(text)
    assert (places(plan), plan.notes) == (PLACES, ())
    measures = api.simulate(read(text).scenario, plan).measures
    assert (measures.stock_used, measures.cycles, measures.late_units) == (5, 2, 0)


def test_a_turned_board_and_a_strip_wider_than_its_pieces():
    plan = plan_in(
        HEAD + "PATTERNS,1,1,1,1,1\n" + cuts("1,900,1,0", "2,400,2,0", "3,800,1,1", "1,100,1,0", "2,500,1,2")
    )
    assert plan.patterns[0].first_cut == "width"
    assert places(plan) == [(10, 10), (10, 414), (914, 10)]
    assert "800 for the file's 900" in plan.notes[0]


def test_head_cuts_that_are_plain_rips_are_read():
    plan = plan_in(HEAD + "PATTERNS,1,1,1,2,1\n" + cuts("0,800,2,0", "1,400,2,1"))
    assert (plan.patterns[0].first_cut, sorted(places(plan))) == ("width", sorted(PLACES[:4]))


def test_all_the_patterns_that_a_plan_cannot_hold_are_refused_at_once():
    text = JOB + "PATTERNS,1,2,1,0,1\n" + cuts("1,400,1,0", "2,1004,1,0", "3,100,2,0", "4,500,2,2", pattern=2)
    text += "PATTERNS,1,3,1,2,1\n" + cuts("0,804,2,0", "1,400,1,0", "2,500,1,0", "3,100,2,2", pattern=3)
    text += "PATTERNS,1,4,1,6,1\nPATTERNS,1,5,1,0,1\n" + cuts("1,400,1,0", "2,790,1,1", pattern=5)
    text += "PATTERNS,1,6,1,0,1\n" + cuts("1,400,99999,0", "2,800,99999,1", pattern=6)
    text += "PATTERNS,1,7,1,0,1\n" + cuts("1,400,3,0", "2,800,1,1", pattern=7)
    assert read(text).scenario.parts
    with pytest.raises(api.InputError) as refusal:
        plan_in(text)
    reasons = dict(line.strip().split(": ", 1) for line in str(refusal.value).splitlines()[1:-1])
    expected = {2: "fourth stage", 3: "head cuts", 4: "template", 5: "790 × 400", 6: "QTY_RPT", 7: "past the end"}
    assert list(reasons) == [f"pattern {number}" for number in expected]
    assert all(words in reasons[f"pattern {number}"] for number, words in expected.items())


def test_a_further_label_takes_some_of_a_rows_pieces():
    text = HEAD + "PARTS_REQ,1,3,DOOR,1,800,400,3\n" + RUN + cuts("1,400,1,0", "2,800,2,1,7", "2,0,0,3,3")
    assert pieces(plan_in(text)) == {"SIDE": 7, "DOOR": 3}


@pytest.mark.parametrize(("first", "second", "named"), [(1, 2, [(), ()]), (2, 1, [("K2",), ()])])
def test_a_run_names_its_order_only_where_another_would_have_its_pieces(first, second, named):
    text = "".join(f"PARTS_REQ,1,{n},A,1,800,400,2\nPARTS_INF,1,{n},,,,,K{n}\n" for n in (1, 2))
    text += "BOARDS,1,1,B,1,2000,1000\nMATERIALS,1,1,OAK\n"
    for pattern, part in enumerate((first, second), start=1):
        text += f"PATTERNS,1,{pattern},1,0,1\n" + cuts("1,400,1,0", f"2,800,2,{part}", pattern=pattern)
    assert [run.orders for run in plan_in(text).runs] == named


def test_a_plan_is_matched_to_a_shops_own_list_by_code_and_then_by_size(sawtwin):
    Path("job.ptx").write_text(JOB)
    rows = ["name,length,width,qty", "left,800,400,10", "right,800,400,10", "spare,100,500,0", '"rail, top",500,100,10']
    Path("list.csv").write_text("\n".join(rows))
    plan = api.load_plan("job.ptx", api.load("list.csv", stock="2000x1000"))
    assert pieces(plan) == {"left": 10, "right": 10, "rail, top": 10}
    assert len(plan.runs) == 1
    assert sawtwin("simulate", "list.csv", "job.ptx", "--stock", "2000x1000", "--json").json["late_units"] == 0
    assert "no stock of the size" in sawtwin("simulate", "list.csv", "job.ptx", "--stock", "2800x2070").err


def test_a_scenario_with_another_unit_or_kerf():
    parts = [{"id": "a", "length": 80, "width": 40, "demand": 20}, {"id": "b", "length": 50, "width": 10, "demand": 10}]
    data = {"unit": "cm", "stock": [{"id": "s", "length": 200, "width": 100}], "parts": parts, "saw": {"kerf": 1}}
    assert places(plan_in(JOB, api.load(data)))[:3] == [(1, 1), (82, 1), (1, 42)]
    with pytest.raises(api.InputError, match="kerf or trim is wider"):
        plan_in(JOB, api.load(data, {"saw.kerf": 6}))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_encodings_and_line_ends(encoding):
    text = JOB.replace("SIDE", "Tür").replace("\n", "\r\n\r\n")
    assert read(text.encode(encoding)).scenario.parts[0].id == "Tür"


def test_a_job_saved_by_a_spreadsheet_under_another_name():
    text = "sep=;\r" + JOB.replace(",", ";").replace("12.5", "1,25E+01").replace("\n", ";;\r")
    assert read(text, "job.csv").scenario.stock[0].cost == 25


CELLS = ["", "0", "1", "2", "3", "4", "-1", "91", "92", "0.0001", "99999", "999999", "1e9", "nan", "X", '"', "\0", "٣"]


@settings(max_examples=300)
@given(st.lists(st.tuples(st.integers(0, 13), st.integers(0, 17), st.sampled_from([*CELLS, None])), max_size=3))
def test_a_damaged_file_is_read_or_explained(changes):
    lines = [line.split(",") for line in (JOB + "PARTS_INF,1,1,a,1,800,400,K1,e\nNOTES,1,1,x\n").splitlines()]
    for line, place, cell in changes:
        place %= len(lines[line]) + 1
        lines[line][place:] = [] if cell is None else [cell, *lines[line][place + 1 :]]
    text = "\n".join(map(",".join, lines))
    try:
        scenario = read(text).scenario
        api.check_plan(scenario, plan_in(text, scenario))
    except api.InputError as error:
        assert "\0" not in str(error)  # noqa: PT017
