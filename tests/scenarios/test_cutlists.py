"""The files in tests/cutlists are written in each tool's layout. They were not exported from the tools."""

import csv
import io
from datetime import date
from pathlib import Path

import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

from sawtwin import api
from sawtwin.scenarios import InputError

SAMPLES = Path(__file__).parents[1] / "cutlists"
EXPECTED = list(csv.DictReader((SAMPLES / "expected.csv").read_text(encoding="utf-8").splitlines()))
FILES = sorted({row["file"] for row in EXPECTED})
HEAD = "name,length,width,quantity\n"


def workbook(*sheets):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True, "default_date_format": "dd/mm/yy"}) as book:
        for rows in sheets:
            sheet = book.add_worksheet()
            for number, row in rows.items() if isinstance(rows, dict) else enumerate(rows):
                sheet.write_row(number, 0, row)
    return content.getvalue()


@pytest.fixture
def read(tmp_path):
    def load(content, stock="2800x2070", name="list.csv", **options):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        load.notes = []
        return api.load(tmp_path / name, stock=stock, on_note=load.notes.append, **options)

    return load


def rows_of(scenario):
    return [(p.id, float(p.length), p.width and float(p.width), p.demand) for p in scenario.parts]


@pytest.mark.parametrize("name", FILES)
def test_each_sample_reads_as_expected(name):
    scenario = api.load(SAMPLES / name, {"unit": "mm"}, stock="12000" if name == "rebar.csv" else "2800x2070")
    found = [
        (part.id, str(part.length), str(part.width or ""), str(total), ("no", "yes")[part.rotate] if part.width else "")
        for part, total in zip(scenario.parts, scenario.tables.demand.sum(axis=0), strict=True)
    ]
    assert found == [tuple(row.values())[1:] for row in EXPECTED if row["file"] == name]


@pytest.mark.parametrize(
    "content",
    [
        "Bezeichnung;Länge;Breite;Anzahl\r\nTür;1.200,5;540;1.200\r\n".encode("cp1252"),
        "Bezeichnung;Länge;Breite;Anzahl\rTür;1200,5;540;1200\r".encode("mac_roman"),
        "Bezeichnung;Länge;Breite;Anzahl\nTür;1200,5;540;1200\n".encode("cp850"),
        "QUANTITÉ\tLARGEUR\tLONGUEUR\tNOM\n1\u202f200\t540\t1\xa0200,5\tTür\n".encode("utf-16"),
        "Nombre|Largo (cm)|Ancho|Cantidad\nTür|120.05|54|1200".encode("utf-16-be"),
        'sep=,\n"Name","Length","Width","Qty"\n"Tür","1,200.5 mm","~ 54 cm","1,200"\n',
        "name,length,width,qty\n,cm,mm,pcs\nTür,120.05,540,1200\n",
        "Order 12\n\nLabel,C,L,Q\n\nTür, 1200.5 , 540 ,700\n,,,\nTür,1200.5,540,500\nTotal,,,1200\n",
        "name,length_m,width_mm,Edge Length 1,qty\nTür,1.2005,540,22,1200.0\nHinge,,,,8\n",
        workbook([["Notes"]], [["Week 12"], [], ["Part", "Length", "Width", "Qty"], ["Tür", 1200.5, "540", 1200]]),
    ],
)
def test_one_list_saved_in_many_ways(read, content):
    assert rows_of(read(content)) == [("Tür", 1200.5, 540, 1200)]


@pytest.mark.parametrize("typed", ["21-1/2", "21 1/2", '"21 1/2"""', "21½", "21.5 in", "1' 9 1/2"])
def test_inch_fractions(read, typed):
    assert rows_of(read(f"length,qty\n{typed},2\n", stock="6000")) == [("546.1", 546.1, None, 2)]


def test_a_list_in_inches_stays_in_inches_when_its_stock_is(read):
    scenario = read(HEAD + "Side,34 1/2,23,2\n", stock="96x48", kerf="1/8")
    assert (scenario.unit, float(scenario.saw.kerf), rows_of(scenario)) == ("in", 0.125, [("Side", 34.5, 23, 2)])


def test_a_thousands_mark_is_settled_by_the_column_or_by_the_stock(read):
    assert rows_of(read(HEAD + "A,1.200,540,2\n"))[0][1] == 1200
    assert "by the stock's size" in read.notes[0]
    assert rows_of(read("length (m),qty\n1.200,2\n", stock="6"))[0][1] == 1.2
    assert rows_of(read(HEAD + "A,540.125,40.5,2\n"))[0][1] == 540.125


@pytest.mark.parametrize(
    ("header", "codes", "expected"),
    [("Grain", "0NYX", "free free along across"), ("Can Rotate (0 = No / 1 = Yes)", "1102", "free free along along")],
)
def test_each_tool_has_its_own_grain_flag(read, header, codes, expected):
    parts = read(
        f"name,length,width,qty,{header}\n" + "".join(f"p{n},600,400,1,{c}\n" for n, c in enumerate(codes))
    ).parts
    assert ["free" if p.rotate else "along" if p.length == 600 else "across" for p in parts] == expected.split()


def test_repeated_names_and_a_row_for_each_piece(read):
    scenario = read("name,length,width\nSide,720,560\nSide,720,560\nSide,720,320\nSide (2),100,100\n")
    assert rows_of(scenario) == [("Side", 720, 560, 2), ("Side (3)", 720, 320, 1), ("Side (2)", 100, 100, 1)]
    assert "each row is one piece" in read.notes[0]


def test_thicknesses_never_share_a_sheet_and_stock_can_name_its_material(read):
    content = "name,length,width,qty,material,thickness\nA,700,500,1,MDF,18\nB,700,500,1,mdf,18.0\nC,700,500,1,MDF,6\n"
    scenario = read(content, stock=["2800x2070,material=MDF", "1000x600,material=MDF 6,count=3,cost=0.5"])
    assert [(s.material, s.available, s.cost) for s in scenario.stock] == [
        ("MDF 18", None, None),
        ("MDF 6", None, None),
        ("MDF 6", 3, 0.5),
    ]
    assert [part.material for part in scenario.parts] == ["MDF 18", "MDF 18", "MDF 6"]


@pytest.mark.parametrize(
    ("content", "options", "demand"),
    [
        ("length,KW 2,KW 52,KW 1\n500,3,1,2\n", {}, (1, 2, 3)),
        ("length,Week 4,Week 2,Total\n500,3,1,4\n", {}, (1, 0, 3)),
        ("length,qty,due\n500,3,2027-03-15\n500,1,2027-03-01\n", {}, (1, 3)),
        ("length,qty,due\n500,3,15/03/2027\n500,1,01/03/2027\n500,1,02/03/2027\n", {"period": "week"}, (2, 0, 3)),
        ("length,qty,due\n500,3,01/02/2027\n500,1,02/01/2027\n", {"dates": "mdy"}, (3, 1)),
        (workbook([["length", "qty", "due date"], [500, 3, date(2027, 2, 1)], [500, 1, date(2027, 1, 2)]]), {}, (1, 3)),
    ],
)
def test_demand_by_period(read, content, options, demand):
    assert read(content, stock="6000", **options).parts[0].demand == demand


@pytest.mark.parametrize(
    ("content", "words", "settled_by"),
    [
        ("name,length,depth,qty\nA,700,500,1\n", ['"depth"', "--column width=3"], {"columns": {"width": "depth"}}),
        ("name,length,width,sets\nA,700,500,4\n", ['"sets"', "--column quantity=4"], {"columns": {"quantity": "4"}}),
        ("length,Length,width,qty\n700,690,500,1\n", ["row 1", "--column length=1"], {"columns": {"length": "1"}}),
        (HEAD + "A,70 cm,50 cm,1\nB,70,50,1\n", ["row 3", '"length"', "--unit"], {"unit": "cm"}),
        (HEAD + "A,700,500,8.000\n", ["row 2", '"quantity"', "--decimal"], {"decimal": "point"}),
        (HEAD + "A,1.200,540.5,8\n", ["row 2", "1.2 or 1200", "--decimal"], {"decimal": "comma"}),
        ("length,width,qty,due\n700,500,1,01/02/2027\n", ["row 2", "--dates"], {"dates": "dmy"}),
        (
            workbook([["length", "width"], [700, 500]], [["length", "width"], [800, 500]]),
            ["--sheet"],
            {"sheet": "Sheet2"},
        ),
        (HEAD + "A,700,540,5,8\n", ["row 2", "more cells"], None),
        (HEAD + "A,700,-5,8\n", ["row 2", '"width"', '"-5"'], None),
        (HEAD + "A,700,500,2.5\n", ["row 2", "whole number"], None),
        (HEAD + "A,700,500,\n", ["row 2", '"quantity"'], None),
        (HEAD + "A,1e30,500,1\n", ["row 2", "1,000,000"], None),
        (HEAD + "A,700,500,1\nB;700;500;1\n", ["row 3", "one separator"], None),
        (HEAD + '"A,700,500,1\nB,700,500,1\n', ["row 2", "quotation mark"], None),
        (HEAD + "door,2900,600,1\n", ['row 2: "door" (2900 × 600 mm) fits no sheet'], None),
        ("A,700,500,1\n", ["no header"], None),
        (HEAD, ["lists no parts"], None),
    ],
)
def test_what_is_unclear_is_asked_and_never_guessed(read, content, words, settled_by):
    with pytest.raises(InputError) as failure:
        read(content)
    assert all(word in str(failure.value) for word in words), failure.value
    assert settled_by is None or read(content, **settled_by).parts


def test_a_scenario_can_point_at_lists_but_only_as_a_file(tmp_path):
    (tmp_path / "parts.csv").write_text("Part;Length;Qty\nrail;120;3\n")
    (tmp_path / "bars.csv").write_text("Name;Length (m);Qty;Price\nlong;6;;12,5\nrest;1,5;2;0\n")
    (tmp_path / "order.toml").write_text('stock = "bars.csv"\nparts = { file = "parts.csv", unit = "cm" }\nunit = "mm"')
    scenario = api.load(tmp_path / "order.toml")
    assert rows_of(scenario) == [("rail", 1200, None, 3)]
    assert [(s.id, s.length, s.available, s.cost) for s in scenario.stock] == [
        ("long", 6000, None, 12.5),
        ("rest", 1500, 2, 0),
    ]
    with pytest.raises(InputError, match="should be a list"):
        api.load({"stock": str(tmp_path / "bars.csv"), "parts": []})


@pytest.mark.parametrize("name", ["weekly-plan.csv", "opencutlist-pt.csv"])
def test_init_writes_a_scenario_that_reads_back_the_same(sawtwin, name):
    assert sawtwin("init", SAMPLES / name, "--stock", "2800x2070", "--kerf", 4, "-o", "order.toml").status == 0
    assert api.load("order.toml") == api.load(SAMPLES / name, stock="2800x2070", kerf=4)
    assert "# stack_stations = 6" in Path("order.toml").read_text(encoding="utf-8")
    assert sawtwin("init", SAMPLES / name, "--stock", "2800x2070", "-o", "order.toml").status == 2


def test_lists_far_larger_than_usual_are_read(read):
    long = read(HEAD + "".join(f"p{n % 2000},{300 + n % 2000},200,1\n" for n in range(20_000)))
    wide = read("length," + ",".join(f"Week {n}" for n in range(1, 521)) + "\n500" + ",2" * 520, stock="6000")
    assert (len(long.parts), long.tables.demand.sum(), wide.periods) == (2000, 20_000, 520)


CLEAN = [(name, (SAMPLES / name).read_bytes()) for name in FILES]
CLEAN += [
    ("list.xlsx", workbook([["length", "width", "qty"], [700, 500, 2]])),
    ("order.toml", api.init("tube-shop").encode()),
]
DAMAGE = st.one_of(
    st.binary(max_size=3), st.sampled_from([*(bytes([c]) for c in b"\",;.\n/-0 '=["), "²".encode(), b"9" * 30, b"nan"])
)


@pytest.mark.slow
@settings(max_examples=600)
@given(st.sampled_from(CLEAN), st.lists(st.tuples(st.floats(0, 1), st.integers(0, 12), DAMAGE), min_size=1, max_size=3))
def test_a_damaged_file_is_read_or_explained(tmp_path_factory, clean, damages):
    name, content = clean
    for place, cut, insert in damages:
        at = int(place * len(content))
        content = content[:at] + insert + content[at + cut :]
    (path := tmp_path_factory.getbasetemp() / name).write_bytes(content)
    try:
        outcome = api.load(path, stock=[] if name == "order.toml" else ["2800x2070", "12000"], on_note=len).parts
    except InputError as error:
        outcome = name in str(error)
    assert outcome


def test_a_merged_material_holds_for_its_rows_and_a_missing_one_is_pointed_out(read):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate([["length", "width", "material"], [700, 500], [600, 400], [500, 300]]):
            sheet.write_row(number, 0, row)
        sheet.merge_range(1, 2, 2, 2, "Oak")
    assert [part.material for part in read(content.getvalue()).parts] == ["Oak", "Oak", ""]
    assert "without a material, from row 4" in read.notes[0]


@pytest.mark.parametrize(("more", "cell"), [("", ""), (",thickness", ",18")])
def test_stock_whose_name_has_its_thickness_serves_parts_of_that_name(read, tmp_path, more, cell):
    (tmp_path / "boards.csv").write_text("material,length,width,thickness\nWhite 18,2800,2070,18\n")
    listed = f"name,material,length,width,quantity{more}\nside,White 18,720,560,2{cell}\n"
    (board,) = read(listed, stock=str(tmp_path / "boards.csv")).stock
    assert (board.material, board.thickness) == ("White 18", 18)


TWO_BOARDS = "name,material,thickness,length,width\nside,White 18,18,720,560\ndoor,Oak,19,716,397\n"


def test_a_material_says_its_thickness_once_and_its_stock_keeps_the_released_id(read):
    scenario = read(TWO_BOARDS)
    assert [part.material for part in scenario.parts] == ["White 18", "Oak 19"]
    assert [stock.id for stock in scenario.stock] == ["White 18 18 2800x2070", "Oak 19 2800x2070"]


@pytest.mark.parametrize("name", ["White 18", "White 18 18"])
def test_stock_may_name_a_material_with_its_thickness_once_or_twice(read, name):
    scenario = read(TWO_BOARDS, stock=[f"2800x2070,material={name}", "2440x1220,material=Oak"])
    assert [stock.material for stock in scenario.stock] == ["White 18", "Oak 19"]


def test_materials_that_would_share_the_shorter_name_stay_apart(read):
    scenario = read(TWO_BOARDS.replace("Oak,19", "White,18"))
    assert [part.material for part in scenario.parts] == ["White 18 18", "White 18"]


def test_a_thickness_of_thirty_digits_is_a_name(read):
    assert read(f"name,length,width,quantity,thickness\nside,720,560,2,{'9' * 30}\n").parts[0].material == "9" * 30


def test_a_range_of_rows_that_runs_backwards_is_refused(read):
    with pytest.raises(InputError, match=r'skip_rows.* = "4-3": ends before it begins; write 3-4'):
        read("name,length,width\na,700,200\nb,300,200\nc,400,200\n", skip_rows=["4-3"])
