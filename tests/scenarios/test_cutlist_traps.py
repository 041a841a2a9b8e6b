"""The kinds of list that a reader can get wrong without noticing. Each is read rightly, or asked about."""

import json
import shlex
from collections import Counter
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sawtwin import api

SHEET, BAR = "2800x2070", "12000"


def pieces_of(scenario):
    """By material, length and width, in millimetres."""
    scale, found = {"mm": 1, "cm": 10, "m": 1000, "in": 25.4}[scenario.unit], Counter()
    for part, count in zip(scenario.parts, scenario.tables.demand.sum(axis=0).tolist(), strict=True):
        found[part.material, round(float(part.length) * scale, 1), round(float(part.width or 0) * scale, 1)] += count
    return dict(found)


@pytest.fixture
def listed(sawtwin):
    def write(text, name="list.csv"):
        Path(name).write_text(text.replace("|", "\n") + "\n", encoding="utf-8")
        return name

    return write


READ = {
    "words and units": ("Bar ref,Rebar Length(m),No. off|a,2.5,3", BAR, {("", 2500, 0): 3}),
    "joined words": ("PartLength,PartWidthCM,partQty|60,40,2", SHEET, {("", 600, 400): 2}),
    "compounds": ("Plattenlänge;Plattenbreite;Kantenlänge;Stück|600;400;2000;2", SHEET, {("", 600, 400): 2}),
    "russian": ("Деталь;Длина, см;Ширина, см;Кол-во|Полка;60;40;2", SHEET, {("", 600, 400): 2}),
    "chinese": (
        "名称,材料,长度(毫米),宽度(毫米),数量|侧板,橡木,600,400,2|背板,桦木,600,400,1",
        SHEET,
        {("橡木", 600, 400): 2, ("桦木", 600, 400): 1},
    ),
    "wide digits": ("長さ,本数|２５００ｍｍ,３", BAR, {("", 2500, 0): 3}),
    "feet": ("Length [ft],Pcs|10.5,2", "20ft", {("", 3200.4, 0): 2}),
    "feet and inches": ("Length,Pcs|5'-6 1/2\",2", "20ft", {("", 1689.1, 0): 2}),
    "inches beside feet": ("Mark,Length (ft),In,Pcs|a,5,6,2|b,,9,1", "20ft", {("", 1676.4, 0): 2, ("", 228.6, 0): 1}),
    "unit in a title": ("All sizes in cm|Length,Width,Qty|60,40,2", SHEET, {("", 600, 400): 2}),
    "total length": ("Total length,Cut length each,Qty|5000,2500,2", BAR, {("", 2500, 0): 2}),
    "two header rows": (
        "Part,Cut,,Finished,,Qty|,Length,Width,Length,Width,|a,610,410,600,400,2",
        SHEET,
        {("", 610, 410): 2},
    ),
    "legs": ("Dia,Length,Qty,A,B,C|12,1500,4,300,900,300", BAR, {("Ø12", 1500, 0): 4}),
    "two sizes": ("Dimension A,Dimension B,Count|600,400,2", SHEET, {("", 600, 400): 2}),
    "a width and a depth": ("Breite;Tiefe;Stück|400;600;2", SHEET, {("", 600, 400): 2}),
    "offcuts and empty slots": ("Name,Length,Qty|a,900,2|(offcut),566,1|b,0,0", BAR, {("", 900, 0): 2}),
    "bars per member": ("Length,No. of members,Bars per member|900,6,4", BAR, {("", 900, 0): 24}),
    "the width first": ("Size (W x L),Qty|400x600,2", SHEET, {("", 600, 400): 2}),
    "walls": ("OD,Wall,Length|48,2,900|48,3,900", BAR, {("wall 2 Ø48", 900, 0): 1, ("wall 3 Ø48", 900, 0): 1}),
    "a finish": ("Length,Width,Finish|600,400,Oil|600,400,Lacquer", SHEET, {("", 600, 400): 2}),
    "small parts by the hundred": ("Length,Qty|40,200", BAR, {("", 40, 0): 200}),
    "one cell": ("Part,Dimensions,Qty|a,60 x 40 cm,2", SHEET, {("", 600, 400): 2}),
    "one cell of three": ("Part,Size,Qty|a,18×600×400,2", SHEET, {("18", 600, 400): 2}),
    "a box's sides": ("Length,Width,Height|600,18,400|600,400,18", SHEET, {("18", 600, 400): 2}),
    "members": ("Length,No. of mbrs,No. in each,Qty|2500,3,x,4", BAR, {("", 2500, 0): 12}),
    "members and their total": ("Length,Beams,Bars per beam,Total qty|2500,3,4,12", BAR, {("", 2500, 0): 12}),
    "a quantity and its total": ("Length,Qty,Sets,Total|2500,4,3,12", BAR, {("", 2500, 0): 12}),
    "units that count": ("Length,Width,Units|600,400,7", SHEET, {("", 600, 400): 7}),
    "counts with a word": ("Length,Qty|2500,4 pcs|2000,x2", BAR, {("", 2500, 0): 4, ("", 2000, 0): 2}),
    "edges that look like weeks": ("Length,Width,Qty,W1,W2|600,400,7,1,1", SHEET, {("", 600, 400): 7}),
    "subtotals": (
        "Section,Length,Qty|IPE100,900,2|IPE100,700,1|IPE100 total,2500,3|UPN80,500,2|"
        "Subtotal UPN80,1000,|Total,3500,5",
        BAR,
        {("IPE100", 900, 0): 2, ("IPE100", 700, 0): 1, ("UPN80", 500, 0): 2},
    ),
    "a total with no name": ("Name,Length,Qty|a,900,2|b,700,1|,2500,3", BAR, {("", 900, 0): 2, ("", 700, 0): 1}),
    "a part called total": ("Name,Length,Qty|a,900,2|Total cover,700,5", BAR, {("", 900, 0): 2, ("", 700, 0): 5}),
    "bar sizes as types": ("Type,Length,Qty|T10,900,2|T16,900,1", BAR, {("ØT10", 900, 0): 2, ("ØT16", 900, 0): 1}),
    "sections as names": (
        "Description,Length,Qty|RHS 60x40x3 post,900,2|FLAT 40x5,900,1",
        BAR,
        {("RHS 60x40x3", 900, 0): 2, ("FLAT 40x5", 900, 0): 1},
    ),
    "a second decor": (
        "Length,Width,Material,Board decor|600,400,MFC,H1180|600,400,MFC,W1000",
        SHEET,
        {("MFC H1180", 600, 400): 1, ("MFC W1000", 600, 400): 1},
    ),
    "headings": (
        "Name,Length,Width|Material: Birch ply 12|a,600,400|MDF 6|b,600,400",
        SHEET,
        {("Birch ply 12", 600, 400): 1, ("MDF 6", 600, 400): 1},
    ),
    "headings above headers": (
        "Oak 19|Length,Width|600,400|Walnut 19|Length,Width|500,400",
        SHEET,
        {("Oak 19", 600, 400): 1, ("Walnut 19", 500, 400): 1},
    ),
    "cabinets as headings": ("Name,Length,Width|Base unit|a,600,400|Wall unit|a,600,400", SHEET, {("", 600, 400): 2}),
    "ditto": ("Material,Length,Width|Oak,600,400|〃,600,400", SHEET, {("Oak", 600, 400): 2}),
    "rounded thickness": ("Length,Width,Thickness|600,400,15.999|600,400,16", SHEET, {("16", 600, 400): 2}),
    "timber": (
        "Material,Length,Width,Thickness|Pine,2400,90,45|Pine,2400,70,35",
        "4800",
        {("Pine 90x45", 2400, 0): 1, ("Pine 70x35", 2400, 0): 1},
    ),
}


@pytest.mark.parametrize(("text", "stock", "pieces"), READ.values(), ids=READ)
def test_what_is_clear_is_read_without_a_question(listed, text, stock, pieces):
    assert pieces_of(api.load(listed(text), stock=stock, on_note=len)) == pieces


#: Each with the words of the right answer, and what that gives.
ASKED = {
    "metres": ("Length,Qty|2.75,3", BAR, "metres", {("", 2750, 0): 3}),
    "centimetres": ("Length,Width,Qty|72,56,3", SHEET, "centimetres", {("", 720, 560): 3}),
    "rebar in centimetres": ("Dia,Length,Qty|10,345,3", BAR, "centimetres", {("Ø10", 3450, 0): 3}),
    "millimetres for inches": ("Length,Width,Qty|720,560,3", "96x48in", "millimetres", {("", 720, 560): 3}),
    "no header": ("Shelf,600,400,3|Side,700,500,2", SHEET, "if column 2", {("", 600, 400): 3, ("", 700, 500): 2}),
    "unknown words": ("Hossza,Szeles,Mennyi|600,400,3", SHEET, "if column 1", {("", 600, 400): 3}),
    "two lengths": ("Length,Length,Qty|600,590,3", BAR, "column 2", {("", 590, 0): 3}),
    "no width": ("Length,Deep,Qty|600,400,3", SHEET, "column 2", {("", 600, 400): 3}),
    "a count left unused": ("Length,Qty,Sets|600,3,5", BAR, "it multiplies", {("", 600, 0): 15}),
    "a total count": ("Length,Qty,Total qty|600,3,7", BAR, "the quantity to cut", {("", 600, 0): 7}),
    "weeks and a quantity": ("Length,Qty,Week 1,Week 2|600,9,3,4", BAR, "the periods", {("", 600, 0): 7}),
    "a total that disagrees": ("Name,Length,Qty|a,600,3|Total,,5", BAR, "no, leave", {("", 600, 0): 3}),
    "a total or a part": ("Name,Length,Qty|a,600,3|Total,900,5", BAR, "a part", {("", 600, 0): 3, ("", 900, 0): 5}),
    "a column of materials": (
        "Length,Width,Rohling|600,400,Oak 19|600,400,MDF 16",
        SHEET,
        "yes",
        {("Oak 19", 600, 400): 1, ("MDF 16", 600, 400): 1},
    ),
    "a column of codes": (
        "Length,Width,Art|600,400,FL4MM|600,400,FL4MM|600,400,LA33|600,400,LA33",
        SHEET,
        "yes",
        {("FL4MM", 600, 400): 2, ("LA33", 600, 400): 2},
    ),
    "spares": ("Length,Qty,Spare|600,3,2", BAR, "it adds", {("", 600, 0): 5}),
    "a backlog": ("Length,Backlog,Week 1,Week 2|600,5,2,1", BAR, "it is due", {("", 600, 0): 8}),
    "sums under any word": (
        "Name,Length,Qty|a,900,2|b,700,1|Kaikki,2500,3",
        BAR,
        "a total",
        {("", 900, 0): 2, ("", 700, 0): 1},
    ),
    "unknown headings": (
        "Name,Length,Width|Alpha|a,600,400|Beta|b,600,400",
        SHEET,
        "each is a material",
        {("Alpha", 600, 400): 1, ("Beta", 600, 400): 1},
    ),
    "materials named once": (
        "Material,Length,Width|Oak,600,400|,600,400|MDF,600,400|,600,400",
        SHEET,
        "yes",
        {("Oak", 600, 400): 2, ("MDF", 600, 400): 2},
    ),
    "a hair apart": ("Length,Width,Thickness|600,400,18|600,400,18.2", SHEET, "yes", {("18", 600, 400): 2}),
    "an unknown grain": ("Length,Width,Grain|600,400,odd way", SHEET, "across", {("", 400, 600): 1}),
    "a second table": ("Name,Length,Qty|a,600,3|Item,Qty,Price|Hinge,800,2", BAR, "that above", {("", 600, 0): 3}),
    "a thousands mark": ("Length,Qty|600,1.000", BAR, "1000", {("", 600, 0): 1000}),
}


@pytest.mark.parametrize(("text", "stock", "right", "pieces"), ASKED.values(), ids=ASKED)
def test_doubt_is_asked_about_and_every_answer_settles_it(sawtwin, listed, text, stock, right, pieces):
    refusal = sawtwin("init", listed(text), "--stock", stock)
    (question,) = api.read_lists("list.csv", stock=stock).lists[0].questions
    assert refusal.status == 2
    for answer in question.answers:
        assert answer.flags in refusal.err
        assert question not in api.read_lists("list.csv", stock=stock, **answer.options).lists[0].questions
    answer = next(answer for answer in question.answers if answer.text.startswith(right))
    answered = sawtwin("init", "list.csv", "--stock", stock, *shlex.split(answer.flags), "--json")
    assert pieces_of(api.load(answered.json)) == pieces


def test_columns_by_number_take_no_row_of_data_for_the_header(listed):
    columns = {"length": "3", "quantity": "1"}
    for text in ("Mennyi;Mi;Hossza|2;Long;900|1;Rail;700", "2;Long;900|1;Rail;700"):
        assert pieces_of(api.load(listed(text), stock=BAR, columns=columns)) == {("", 900, 0): 2, ("", 700, 0): 1}


def test_names_in_another_script_do_not_all_match(listed):
    with pytest.raises(api.InputError, match="Берёза"):
        api.load(listed("Material,Length,Width|Берёза,600,400|Дуб,600,400"), stock=f"{SHEET},material=дуб")


def test_marks_keep_like_rows_apart(listed):
    text = "Marca;Designación;Largo;Cantidad|V1;Viga;3000;1|V2;Viga;3000;2"
    assert [part.id for part in api.load(listed(text), stock=BAR).parts] == ["V1", "V2"]


def test_a_list_with_usual_headers_keeps_the_ids_that_stored_plans_have(listed):
    (part,) = api.load(listed("Panel,Length,Width|Side,600,400"), stock=SHEET).parts
    assert (part.id, part.label) == ("600x400", {"Panel": "Side"})
    assert api.load(listed("Panel,Panel length,Panel width|Side,600,400"), stock=SHEET).parts[0].id == "Side"


@pytest.mark.parametrize(
    ("header", "cells", "expected"),
    [
        ("Grain", "+ - ↔ вдоль quer any", "along free along along across free"),
        ("Rotation", "fixed yes W no", "along free across along"),
        ("Lock rotation", "1 0", "along free"),
        ("Nicht drehen", "ja nein", "along free"),
        ("Ignore grain", "true false", "free along"),
    ],
)
def test_grain_in_words_and_signs(listed, header, cells, expected):
    rows = "|".join(f"p{n},600,400,{cell}" for n, cell in enumerate(cells.split()))
    parts = api.load(listed(f"Name,Length,Width,{header}|{rows}"), stock=SHEET).parts
    assert ["free" if p.rotate else "along" if p.length == 600 else "across" for p in parts] == expected.split()


@pytest.mark.parametrize(
    ("text", "demand"),
    [
        ("Length,Nov,Dec,Jan,Mar|900,1,2,3,4", (1, 2, 3, 0, 4)),
        ("Length,Lun,Mar,Mié|900,1,2,3", (1, 2, 3)),
        ("Length,Jan 2028,Dec 2027|900,1,2", (2, 1)),
        ("Length,KW 50,KW 4,Qty|900,1,2,3", (1, 0, 0, 0, 0, 0, 2)),
        ("Length,Qty,Week|900,1,4|900,2,49", (2, 0, 0, 0, 0, 0, 0, 1)),
        ("Length,Qty,Due|900,1,2027-W01|900,2,2026-W53", (2, 1)),
        ("Length,Qty,Due|900,1,3 Feb 2027|900,2,28 Jan 2027", (2, 1)),
    ],
)
def test_months_and_weeks_across_new_year(listed, text, demand):
    assert api.load(listed(text), stock=BAR).parts[0].demand == demand


@pytest.mark.parametrize(
    ("header", "cell", "cost"),
    [("Price", "€ 45.50", 45.5), ("Preis", "45,50 EUR", 45.5), ("Cost", "R$45", 45), ("Price per m²", "10", 20)],
)
def test_prices(listed, header, cell, cost):
    boards = listed(f"Sheet length;Sheet width;On hand;{header}|2000;1000;3;{cell}", "boards.csv")
    (stock,) = api.load(listed("Length,Width|600,400"), stock=boards).stock
    assert (stock.cost, stock.available) == (cost, 3)


def test_a_stock_list_has_ways_out_of_its_own(sawtwin, listed):
    typed = ["--stock", listed("Hossza,Mennyi|6,4", "my rack.csv")]
    listed("Length (mm),Qty|900,2")
    for _ in range(2):
        (question,) = json.loads(sawtwin("read", "list.csv", *typed, "--json").out)["lists"][1]["questions"]
        typed = shlex.split(question["answers"][0]["flags"])
    (stock,) = sawtwin("init", "list.csv", *typed, "--json").json["stock"]
    assert (stock["length"], stock["available"]) == (6000, 4)


def test_a_stock_list_that_a_scenario_points_at_is_answered_in_the_scenario(listed):
    listed("Hossza,Mennyi|6000,4", "rack.csv")
    parts = '|parts = [{ id = "a", length = 900 }]'
    (question,) = api.read_lists(listed('stock = "rack.csv"' + parts, "s.toml")).lists[0].questions
    assert api.load(listed(question.answers[0].flags + parts, "s.toml")).stock[0].available == 4


FAULTY = "Name,Length,Width,Qty|a,600,400,1|b,6oo,400,x|c,9000,400,1|Hinge,,,4|d,600,400,1.5"


def test_all_faulty_rows_are_told_at_once_and_can_be_mended_or_left_out(sawtwin, listed):
    shown = sawtwin("read", listed(FAULTY), "--stock", SHEET, "--json")
    (account,) = json.loads(shown.out)["lists"]
    assert [(fault["row"], fault["column"]) for fault in account["faults"]] == [(3, 2), (3, 4), (4, None), (6, 4)]
    assert [row["skipped"] for row in account["rows"]] == [None, None, None, "no size", None]
    assert (shown.status, json.loads(shown.out)["scenario"]) == (2, None)
    assert all(f"row {number}" in sawtwin("plan", "list.csv", "--stock", SHEET).err for number in (3, 4, 6))
    assert all(text in sawtwin("read", "list.csv", "--stock", SHEET).out for text in ("6oo", "quantity", "no size"))
    mended = api.load("list.csv", stock=SHEET, cells={"3.2": "600", "3.4": "2"}, skip_rows=[4, "6-9"])
    assert pieces_of(mended) == {("", 600, 400): 3}


def test_a_mapping_is_saved_and_used_again(sawtwin, listed):
    answers = ["--column", "length=Hossza", "--column", "quantity=Mennyi", "--unit", "m", "--answer", "skip_rows=3"]
    stock = listed("Hossza,Mennyi|6000,4", "rack.csv")
    first = [listed("Hossza,Mennyi|2.5,3|bad,1"), "--stock", f"{stock},length=1,quantity=2,unit=mm", *answers]
    assert sawtwin("read", *first, "--save-mapping", "ours.toml").status == 0
    scenario = api.load(listed("Mennyi,Hossza|1,1.5|2,2", "next.csv"), stock=stock, mapping="ours.toml")
    assert pieces_of(scenario) == {("", 1500, 0): 1, ("", 2000, 0): 2}
    assert (scenario.stock[0].length, scenario.stock[0].available) == (6, 4)


HEADERS = [
    "Length",
    "Width",
    "Qty",
    "Name",
    "Size",
    "Total",
    "Sets",
    "Material",
    "Grain",
    "Week 1",
    "Due",
    "H",
    "",
    "Ft",
]
CELLS = ["600", "400", "3", "1.200", "0", "", "", "Oak", "Total", "60x40", "2027-01-12", "+", "12", "Length", "5'"]


@settings(max_examples=500)
@given(
    st.lists(st.sampled_from(HEADERS), min_size=1, max_size=6),
    st.lists(st.lists(st.sampled_from(CELLS), min_size=1, max_size=6), min_size=1, max_size=5),
    st.sampled_from([[SHEET], [BAR], [SHEET, BAR]]),
)
def test_any_table_is_a_scenario_or_has_a_problem_and_no_row_goes_missing(tmp_path_factory, header, rows, stock):
    path = tmp_path_factory.getbasetemp() / "any.csv"
    path.write_text("\n".join(",".join(cells[: len(header)]) for cells in [header, *rows]) + "\n")
    account = api.read_lists(path, stock=stock)
    assert (account.scenario is None) == bool(account.problem)
    if account.scenario:
        (own,) = account.lists
        filled = sum(any(cells[: len(header)]) for cells in [header, *rows])
        assert len(own.rows) + bool(own.header_row) == filled
        assert all(column.reason for column in own.columns)
        assert (
            api.load(path, stock=stock, on_note=len, **own.mapping.model_dump(exclude_unset=True)) == account.scenario
        )
