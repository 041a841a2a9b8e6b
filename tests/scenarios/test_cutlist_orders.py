"""Orders, dates, label text and edge bands, from a list's columns."""

from collections import Counter
from datetime import date, timedelta
from itertools import count

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sawtwin import api
from sawtwin.scenarios import InputError

HEAD = "Order,Customer,Part,Length,Width,Qty,Due\n"
START = {"calendar.start": "2027-01-11"}
BANDED = "Part,Length,Width,Qty,L1,L2,W1,W2\n"


def january(*days):
    return tuple(date(2027, 1, day) for day in days)


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("lists") / "list.csv"

    def load(content, settings=None, stock="2800x2070", **options):
        path.write_text(content, encoding="utf-8")
        notes = []
        scenario = api.load(path, settings, stock=stock, on_note=notes.append, **options)
        load.note = notes[0]
        return scenario

    return load


def orders_of(scenario):
    return [(o.id, o.customer, o.due, [(line.item, line.quantity) for line in o.lines]) for o in scenario.orders]


def hours_of(scenario):
    return [scenario.seconds_in(period) / 3600 for period in range(scenario.periods)]


@pytest.mark.parametrize(
    "header",
    [
        "OrderName,CustomerName,Assembly,Part,Length,Width,Qty,Due date",
        "Nº do Pedido,Cliente,Módulo,Peça,Comprimento,Largura,Qtd,Entrega",
        "Pedido,Cliente,Mueble,Pieza,Largo,Ancho,Cantidad,Plazo",
        "Auftrags-Nr.,Kunde,Schrank,Teil,Länge,Breite,Anzahl,Liefertermin",
        "N° de commande,Client,Caisson,Pièce,Longueur,Largeur,Qté,Livraison",
        "SO,Client,Group,Part,Length,Width,Qty,Due",
    ],
)
def test_like_parts_of_two_orders_are_one_part(read, header):
    rows = ["7,Site 3,base,Side,720,560,4,2027-01-14", "8,Site 1,wall,Side,720,560,2,2027-01-12"]
    scenario = read("\n".join([header, *rows, rows[0]]))
    assert orders_of(scenario) == [
        ("7", "Site 3", *january(14), [("Side", 8)]),
        ("8", "Site 1", *january(12), [("Side", 2)]),
    ]
    assert [order.lines[0].group for order in scenario.orders] == ["base", "wall"]
    assert (scenario.tables.demand.tolist(), scenario.parts[0].demand) == ([[2], [8]], 0)


def test_an_order_book_of_items_and_columns_that_are_named(read):
    book = read("item_id,item_material,item_num,item_length,item_width,item_order\n0,Y,2,700.0,500.0,order9\n")
    assert (orders_of(book), book.parts[0].material) == ([("order9", "", 1, [("700x500", 2)])], "Y")
    content = "Lot,Who,Box,Length,Width,Qty\nA,Site 3,b1,700,500,2\n"
    (order,) = read(content, columns={"order": "Lot", "customer": "Who", "group": "3"}).orders
    assert (order.id, order.customer, order.lines[0].group) == ("A", "Site 3", "b1")
    assert not read(HEAD + "7,,A,700,500,2,1\n", columns={"order": "none"}).orders


def test_so_among_weekdays_is_sunday_and_w1_alone_is_a_week(read):
    assert read("Length,Width,Sa,So\n700,500,1,2\n").parts[0].demand == (1, 2)
    assert read("Length,Width,W1,W2\n700,500,1,2\n").parts[0].demand == (1, 2)


def test_other_columns_travel_with_the_piece(read):
    rows = "Side,720,560,1,S12,Site 3\nSide,720,560,1,S14,Site 3\nSide,900,320,1,,\n"
    loose = read("Part,Length,Width,Qty,Drilling,Customer\n" + rows)
    assert [(part.id, part.demand, part.label) for part in loose.parts] == [
        ("Side", 2, {"Drilling": "S12 / S14", "Customer": "Site 3"}),
        ("Side (2)", 1, {"Name": "Side"}),
    ]
    assert 'label text from columns "Drilling", "Customer"' in read.note
    assert "ignored" not in read.note
    ordered = read("Part,Length,Width,Qty,Drilling,Order\n" + rows)
    assert [line.label for line in ordered.orders[0].lines] == [{"Drilling": "S12"}, {"Drilling": "S14"}]


def test_long_text_and_many_columns_do_not_stop_a_list(read):
    label = read("Length,Width,Qty" + ",Note" * 120 + "\n700,500,1" + f",{'n' * 400}" * 120).parts[0].label
    assert 90 < len(label) <= 100
    assert "ignored columns" in read.note


def test_an_order_with_two_dates_or_customers_is_split(read):
    rows = ["7,Site 3,A,700,500,1,2027-01-12", "7,SITE 3,A,700,500,2,2027-01-14"]
    rows += ["8,Site 1,A,700,500,3,2027-01-14", "8,Site 2,A,700,500,4,2027-01-14", "8,,A,700,500,5,"]
    assert orders_of(read(HEAD + "\n".join(rows))) == [
        ("7 (2027-01-12)", "Site 3", *january(12), [("A", 1)]),
        ("7 (2027-01-14)", "Site 3", *january(14), [("A", 2)]),
        ("8 (Site 1)", "Site 1", *january(14), [("A", 3)]),
        ("8 (Site 2)", "Site 2", *january(14), [("A", 9)]),
    ]
    assert "is split" in read.note
    assert "the empty due date in row 6 is its order's" in read.note


def test_a_row_without_an_order_is_the_parts_own_demand(read):
    scenario = read(HEAD + "7,Site 3,A,700,500,1,2027-01-12\n,Shop,A,700,500,2,2027-01-14\n")
    assert (scenario.parts[0].demand, scenario.tables.demand.tolist()) == ((0, 2), [[1], [2]])
    assert (scenario.parts[0].label, scenario.orders[0].lines[0].label) == ({"Customer": "Shop"}, {"Customer": ""})
    assert "the order is empty in row 3" in read.note


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("7,,A,700,500,1,\n8,,A,700,500,1,2027-01-12\n", ["row 2", "due date is missing", "--column due=none"]),
        ("7,,A,700,500,1,2027-01-12\n7,,A,700,500,1,2027-01-13\n7,,A,700,500,1,\n", ["row 4", "7 has several"]),
        ("7,,A,700,500,1,soon\n", ["row 2", '"soon"', "not a date"]),
        ("7,,A,700,500,1,2027-02-30\n", ["row 2", "no such date"]),
        ("7,,A,700,500,1,0207-01-12\n", ["row 2", "year is 207"]),
        ("7,,A,700,500,1,2027-01-08\n", ["orders.7", "2027-01-08, before calendar.start"]),
        (",,A,700,500,1,2027-01-08\n", ['"A" is due on 2027-01-08, before calendar.start']),
    ],
)
def test_a_bad_date_is_explained(read, rows, words):
    with pytest.raises(InputError) as failure:
        read(HEAD + rows, START)
    assert all(word in str(failure.value) for word in words), failure.value


def test_an_overdue_order_can_be_moved_and_a_day_off_is_pointed_out(read):
    scenario = read(
        HEAD + "7,,A,700,500,1,2027-01-08\n8,,A,700,500,2,2027-01-16\n", START | {"orders.7.due": "2027-01-11"}
    )
    assert (hours_of(scenario), scenario.tables.demand.tolist()) == ([0, 8, 32], [[0], [1], [2]])
    assert "day off (2027-01-16)" in read.note


@pytest.mark.parametrize(
    ("period", "ends", "hours"),
    [
        ("date", (12, 14, 26), [15, 15, 60]),
        ("day", range(12, 27), [15, *[7.5] * 3, 0, 0, *[7.5] * 5, 0, 0, 7.5, 7.5]),
        ("week", (17, 24, 31), [37.5] * 3),
    ],
)
@pytest.mark.parametrize(
    "content",
    [
        "Length,Width,Qty,Due\n700,500,1,2027-01-12\n700,500,2,2027-01-14\n700,500,3,2027-01-26\n",
        "Length,Width,12/01/2027,14/01/2027,26/01/2027\n700,500,1,2,3\n",
    ],
)
def test_periods_keep_their_dates(read, content, period, ends, hours):
    assert read(content, period=period).calendar.period_ends == january(*ends)
    assert hours_of(read(content, {"shop.period_hours": 7.5}, period=period)) == [7.5] * len(ends)
    assert hours_of(read(content, START | {"shop.period_hours": 7.5}, period=period)) == hours


def test_in_weeks_orders_keep_their_dates(read):
    rows = "".join(f"{day},,A,700,500,1,2027-01-{day}\n" for day in (12, 14, 26, 29))
    for settings in ({}, START):
        scenario = read(HEAD + rows, settings, period="week")
        assert tuple(order.due for order in scenario.orders) == january(12, 14, 26, 29)
        assert (scenario.calendar.period_ends, scenario.tables.dues) == (january(12, 24, 26), [0, 0, 2, 2])


def test_orders_by_numbered_weeks_keep_an_empty_last_week(read):
    scenario = read("Order,Length,Width,Week 4,Week 5,Week 6\n7,700,500,1,2,\n")
    assert [order.id for order in scenario.orders] == ["7 (period 1)", "7 (period 2)"]
    assert scenario.tables.demand.tolist() == [[1], [2], [0]]


def test_a_scenario_that_points_at_a_list_gives_it_a_calendar_and_options(tmp_path):
    (tmp_path / "week.csv").write_text("Order,Length,Width,Qty,Due,Edge L1\n7,700,500,1,02/01/2027,PVC 2mm\n")
    (tmp_path / "week.toml").write_text(
        'parts = { file = "week.csv", dates = "mdy", deduct_edges = true }\n'
        'stock = [{ id = "s", length = 2800, width = 2070 }]\n'
        'orders = [{ id = "rush", due = 2027-01-29, lines = [{ item = "700x498", quantity = 2 }] }]\n'
        "calendar = { start = 2027-01-28, period_days = 1 }"
    )
    scenario = api.load(tmp_path / "week.toml", on_note=len)
    assert (hours_of(scenario), scenario.tables.demand.tolist()) == ([16, 8], [[2], [1]])


ROWS = st.tuples(
    st.sampled_from(["", "7", "8"]),
    st.sampled_from(["", "Site 1", "Site 2"]),
    st.sampled_from("AB"),
    st.sampled_from([600, 700]),
    st.just(500),
    st.integers(0, 9),
    st.integers(0, 20).map(lambda days: date(2027, 1, 11) + timedelta(days)),
)


@given(st.lists(ROWS, min_size=1, max_size=12), st.sampled_from(["date", "day", "week"]), st.sampled_from([{}, START]))
def test_orders_change_neither_ids_nor_periods_and_lose_no_piece(read, rows, period, settings):
    content = HEAD + "".join(",".join(map(str, row)) + "\n" for row in rows)
    ordered, loose = (read(content, settings, period=period, columns=given) for given in ({}, {"order": "none"}))
    assert [part.id for part in ordered.parts] == [part.id for part in loose.parts]
    assert ordered.tables.demand.tolist() == loose.tables.demand.tolist()
    listed, found = Counter(), Counter()
    for order, *_, quantity, due in rows:
        listed[order, due] += quantity * bool(order)
    for order in ordered.orders:
        found[order.id.split()[0], order.due] += sum(line.quantity for line in order.lines)
    assert +found == +listed


@pytest.mark.parametrize(
    "header",
    [
        "Edge L1,Edge L2,Edge W1,Edge W2",
        "L1,L2,W1,W2",
        "L1,L2,B1,B2",
        "C1,C2,L1,L2",
        "Edge Length 1,Edge Length 2,Edge Width 1,Edge Width 2",
        "Edging Length 1,Edging Length 2,Edging Width 1,Edging Width 2",
        "Comprimento da Borda 1,Comprimento da Borda 2,Largura da Borda 1,Largura da Borda 2",
        "Edge front,Edge back,Edge left,Edge right",
    ],
)
def test_edges_follow_their_sides_when_the_grain_swaps_them(read, header):
    parts = read(f"Length,Width,Qty,Grain,{header}\n700,500,1,1,a,0,c,d\n800,500,1,2,a,-,c,d\n").parts
    assert [(part.length, part.edges) for part in parts] == [(700, ("a", "", "c", "d")), (500, ("c", "d", "a", ""))]


def test_rows_that_differ_in_edges(read):
    rows = ["A,700,500,1,x,,,", "A,700,500,2,,,,", "A,600,500,4,,,,"]
    loose = read(BANDED + "\n".join(rows))
    assert [(part.id, part.demand, part.edges) for part in loose.parts] == [
        ("A", 1, ("x", "", "", "")),
        ("A (2)", 4, None),
        ("A (3)", 2, None),
    ]
    ordered = read("Order," + BANDED + "\n".join(f"{order},{row}" for order, row in zip(count(), rows)))
    assert [part.edges for part in ordered.parts] == [("x", "", "", ""), None]
    assert [order.lines[0].edges for order in ordered.orders] == [None, ("",) * 4, None]


@pytest.mark.parametrize(
    ("band", "thickness"),
    [
        ("ABS 2 mm", 2),
        ("ABS 1", 1),
        ("0,8", 0.8),
        ("Oak 2 (1 mm x 22 mm)", 1),
        ("PVC 22x0.5", 0.5),
        ("U702 ST9 2x23mm", 2),
        ('1/32""', 0.79375),
    ],
)
def test_sizes_are_reduced_only_on_request(read, band, thickness):
    content = BANDED + f'A,700,500,1,"{band}","{band}","{band}",\n'

    def size(**options):
        (part,) = read(content, **options).parts
        return pytest.approx((float(part.length), float(part.width)))

    assert size() == (700, 500)
    assert size(deduct_edges=True) == (700 - thickness, 500 - 2 * thickness)
    assert size(deduct_edges=True, premill=0.5) == (700.5 - thickness, 501 - 2 * thickness)


def test_the_command_deducts_before_the_grain_swaps_the_sides(sawtwin, tmp_path):
    (tmp_path / "a.csv").write_text("Length (cm),Width (cm),Qty,Grain,Edge L1\n70,50,1,X,ABS 2\n")
    options = ["--stock", "280x207", "--deduct-edges", "--premill", "0.5", "-o", "a.toml"]
    assert '2 mm for "ABS 2"' in sawtwin("init", "a.csv", *options).err
    (part,) = api.load("a.toml").parts
    assert (float(part.length), part.width, part.label) == (49.85, 70, {"Finished size": "70 × 50 cm"})


@pytest.mark.parametrize(
    ("content", "options", "words"),
    [
        (BANDED + "A,700,500,1,,x,,\n", {}, ["row 2", '"L2"', "no clear thickness"]),
        (BANDED + "A,700,500,1,ABS 22 mm,,,\n", {}, ["no clear thickness"]),
        (BANDED + "A,700,500,1,1,0,1,1\n", {}, ["a mark or a thickness"]),
        (BANDED + "A,700,4,1,2,2,,\n", {}, ["row 2", '"Width"', "without its bands"]),
        (BANDED + "A,700,500,1,2,,,\n", {"premill": "deep"}, ["--premill deep"]),
        (BANDED + "A,700,500,1,2,,,\n", {"premill": 1, "deduct_edges": False}, ["add --deduct-edges"]),
        ("Length,Width,Qty\n700,500,1\n", {}, ["no edge columns"]),
        ("Length - raw,Width - raw,Qty,Edge Length 1\n700,500,1,2\n", {}, ["the size to cut already"]),
    ],
)
def test_what_cannot_be_deducted_is_explained(read, content, options, words):
    with pytest.raises(InputError) as failure:
        read(content, **{"deduct_edges": True} | options)
    assert all(word in str(failure.value) for word in words), failure.value
