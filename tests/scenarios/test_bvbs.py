import pytest

from sawtwin import api
from sawtwin.scenarios.errors import InputError
from sawtwin.scenarios.tables.reading import read_tabular


def record(mark="1", length=3450, count=12, kind="BF2D", drawing="7", diameter=10, more="", shape="Gl3450@w0@"):
    start = f"{kind}@HjHall@r{drawing}@ia@p{mark}@l{length}@n{count}@{more}d{diameter}@gB500B@s40@v@{shape}C"
    return f"{start}{96 - sum(start.encode()) % 32}@"


def read(*records):
    return read_tabular("\r\n".join(records).encode(), "bars.abs")


def test_bars_are_rows_numbered_by_their_lines():
    (sheet,), notes = read(record(more="e2.129@"), "", record(drawing="8"), record("2"))
    assert [(row.number, row.cells[0]) for row in sheet.rows] == [(0, "Mark"), (1, "7/1"), (3, "8/1"), (4, "2")]
    assert (sheet.rows[1].cells[1:], notes) == ([10, "B500B", 3450, 12, "Hall", "7", "a"], [])


@pytest.mark.parametrize(
    ("second", "words", "is_cut"),
    [
        (record(kind="BFMA"), "meshes", False),
        (record(kind="BFGT"), "girders", False),
        (record(kind="BFWE"), "helices", False),
        (record(kind="BFAU"), "spacers", False),
        (record(shape="At6@p140@"), "spacers", False),
        (record(length=250_000, count=1), "running metres", False),
        (record(shape="Gl450@w-90@l3000@w0@"), "slightly long", True),
        (record(more="e21.29@"), "weight", True),
        (record().replace("n12", "n13"), "checksum", True),
    ],
)
def test_what_is_skipped_or_doubtful_is_said_with_its_line(second, words, is_cut):
    (sheet,), (note,) = read(record(), second)
    assert words in note
    assert note.endswith("1 record, on line 2")
    assert len(sheet.rows) == 2 + is_cut


@pytest.mark.parametrize(
    "second",
    [record()[:30], record(length="3,45"), record(count=""), record(count=1.5), record(kind="BFXX"), "x", record() * 2],
)
def test_a_malformed_record_is_refused_by_its_line(second):
    with pytest.raises(InputError, match=r"bars\.abs line 2: "):
        read(record(), second)


def test_a_schedule_is_a_list_of_parts_under_any_name(tmp_path):
    (tmp_path / "bars.txt").write_text("\n".join([record(), record("2", 1200, 5, diameter=12)]))
    parts = api.load(tmp_path / "bars.txt", stock="12000").parts
    assert [part.length for part in parts] == [3450, 1200]
    assert parts[0].material != parts[1].material
