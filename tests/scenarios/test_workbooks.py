import io
import struct
import tracemalloc
import zipfile
from contextlib import suppress
from datetime import date, datetime, time

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from python_calamine import CalamineWorkbook

from sawtwin.scenarios.errors import InputError
from sawtwin.scenarios.tables.cells import Broken, Spread
from sawtwin.scenarios.tables.reading import read_tabular

from workbooks import compound, ods, written, xls, xls_record, xlsb, xlsb_record, xlsx, zipped


def fill(book, sheet):
    sheet.merge_range("A1:A2", "Tür")
    sheet.merge_range("B1:B2", 7.5)
    sheet.write_formula("C1", "=NA()", None, "#N/A")
    sheet.write_formula("C2", "=B1*2")
    sheet.set_row(1, options={"hidden": True})
    sheet.set_column(1, 1, options={"hidden": True})


def ods_row(cells, attributes=""):
    return f"<table:table-row {attributes}>{cells}</table:table-row>"


def ods_cell(text, attributes=""):
    return f"<table:table-cell {attributes}><text:p>{text}</text:p></table:table-cell>"


DOWN = 'table:number-rows-spanned="2"'
#: The same sheet in each format: a merged text and number, an error, a formula with no value, a hidden row and column.
KINDS = {
    "xlsx": written(fill),
    "ods": ods(
        '<table:table-column/><table:table-column table:visibility="collapse"/>'
        + ods_row(
            f"<table:table-cell {DOWN}><office:annotation><text:p>a comment</text:p></office:annotation>"
            "<text:p>T<text:span>ü</text:span>r</text:p></table:table-cell>"
            + ods_cell("7,5", f'{DOWN} office:value-type="float" office:value="7.5"')
            + ods_cell("#N/A", 'table:formula="of:=NA()" office:value-type="float" office:value="0"')
            + '<table:table-cell table:number-columns-repeated="16381"/>'
        )
        + ods_row(
            '<table:covered-table-cell table:number-columns-repeated="2"/><table:table-cell table:formula="of:=B1*2"/>',
            'table:visibility="filter"',
        )
        + ods_row('<table:table-cell table:number-columns-repeated="16384"/>', 'table:number-rows-repeated="1048574"')
    ),
    "xls": xls(
        [
            xls_record(0x7D, "HH4xH2x", 1, 1, 1),
            xls_record(0x208, "H10xI", 1, 0x20),
            xls_record(0xFD, "HHHI", 0, 0, 0, 0),
            xls_record(0x27E, "HHHi", 0, 1, 0, 750 << 2 | 3),
            xls_record(0x205, "HHHBB", 0, 2, 0, 42, 1),
            xls_record(0x6, "HHHB5xH8x", 1, 2, 0, 3, 0xFFFF),
            xls_record(0xE5, "9H", 2, 0, 1, 0, 0, 0, 1, 1, 1),
        ],
        # The text runs on into a second record, where its letters are wide.
        xls_record(0xFC, "IIHx1s", 1, 1, 3, b"T") + xls_record(0x3C, "B4s", 1, "ür".encode("utf-16-le")),
    ),
    "xlsb": xlsb(
        [
            xlsb_record(60, "II8xH", 1, 1, 1),
            xlsb_record(0, "I13x", 0),
            xlsb_record(7, "I4xI", 0, 0),
            xlsb_record(5, "I4xd", 1, 7.5),
            xlsb_record(11, "I4xB", 2, 42),
            xlsb_record(0, "I7xB5x", 1, 0x10),
            xlsb_record(3, "I4xB", 2, 23),
            xlsb_record(176, "4I", 0, 1, 0, 0),
            xlsb_record(176, "4I", 0, 1, 1, 1),
        ],
        ["Tür"],
    ),
    "xml": (
        '\n<?xml version="1.0" encoding="ISO-8859-1"?><Workbook><Worksheet ss:Name="List"><Table>'
        '<Column ss:Index="2" ss:Hidden="1"/><Row><Cell ss:MergeDown="1"><Data ss:Type="String">Tür</Data></Cell>'
        '<Cell ss:MergeDown="1"><Data ss:Type="Number">7.5</Data></Cell><Cell><Data ss:Type="Error">#N/A</Data></Cell>'
        '</Row><Row ss:Hidden="1"><Cell ss:Index="3" ss:Formula="=RC[-1]*2"/></Row></Table></Worksheet></Workbook>'
    ).encode("latin-1"),
    "html": (
        b"<html><title>Export</title><style>td {}</style><!-- <td>no --><TABLE><col><col style='display: none'>"
        b'<tr><td rowspan=2><b>T&uuml;r</b><td rowspan="2" x:num="7.5">8<td>#N/A&nbsp;'
        b'<tr style="display:none"><td x:fmla="=B1*2"></td></tr></TABLE>'
    ),
}


def cells_of(content):
    return [row.cells for row in read_tabular(content, "list.xls").sheets[0].rows]


@pytest.mark.parametrize("kind", KINDS)
def test_every_format_tells_errors_merges_and_what_is_hidden(kind):
    (sheet,), notes = read_tabular(KINDS[kind], "list.xls")
    first, second = sheet.rows
    assert (first.cells, second.cells[:2], notes) == (["Tür", 7.5, "#N/A"], ["Tür", 7.5], [])
    assert [list(map(type, row.cells)) for row in sheet.rows] == [[str, float, Broken], [str, Spread, Broken]]
    assert ("error" if kind == "xlsb" else "no stored value") in second.cells[2].reason
    assert (first.is_hidden, second.is_hidden, second.number, sheet.hidden_columns) == (False, True, 2, {1})


def test_a_bare_sheet_of_an_old_excel_and_text_named_xls_are_read():
    cells = xls_record(0x204, "HHHH3s", 0, 0, 0, 3, b"T\xfcr") + xls_record(0x203, "HHHd", 0, 1, 0, 720)
    assert cells_of(xls_record(0x809, "HH4x", 0, 0x10) + cells + xls_record(0xA)) == [["Tür", 720]]
    assert cells_of("Tür\t720\n".encode("utf-16")) == [["Tür", "720"]]


def test_a_formula_whose_value_is_zero_or_nothing_is_not_broken():
    def with_values(book, sheet):
        sheet.write_formula("A1", "=2", None, 2)
        sheet.write_formula("A2", "=0", None, 0)

    assert cells_of(written(with_values)) == [[2], [0]]
    assert cells_of(xlsx('<row><c t="str"><f>""</f><v></v></c><c><f>0</f><v>0</v></c></row>')) == [["", 0]]


def test_errors_are_known_in_text_and_in_any_language():
    errors, names = ["#NV", "#BEZUG!", "#¡VALOR!", "#DIV/0!", "#ЗНАЧ!", "#N/D", "Err:502"], ["#", "#4", "#A", "#top"]
    (cells,) = cells_of(";".join(errors + names).encode())
    assert [cell for cell in cells if isinstance(cell, Broken)] == errors


def test_hidden_sheets_are_named():
    sheets, notes = read_tabular(written(lambda book, _: book.add_worksheet("Old").hide()), "list.xlsx")
    assert ([sheet.name for sheet in sheets], notes) == (["List"], ['left out the hidden sheet "Old"'])


VALUES = st.one_of(
    st.floats(-1e9, 1e9),
    st.text("aß<&Ж侧_", min_size=1),
    st.dates(date(1990, 1, 1), date(2090, 1, 1)),
    st.just(datetime(2026, 3, 4, 8, 30, 15)),
    st.just(time(8, 30)),
)


@given(st.lists(st.lists(VALUES, min_size=1, max_size=4), min_size=1, max_size=4), st.booleans(), st.booleans())
def test_values_are_those_that_another_reader_finds(rows, from_1904, inline):
    def with_rows(_, sheet):
        for number, row in enumerate(rows):
            sheet.write_row(number, 1, row)

    content = written(with_rows, date_1904=from_1904, constant_memory=inline, default_date_format="d.m.yy h:mm")
    theirs = CalamineWorkbook.from_filelike(io.BytesIO(content)).get_sheet_by_index(0).to_python(skip_empty_area=False)
    assert cells_of(content) == [[str(cell) if isinstance(cell, time) else cell for cell in row] for row in theirs]


def lying_about_its_size():
    content = bytearray(zipped({"content.xml": b"<a>" + b" " * 30_000_000}))
    struct.pack_into("<I", content, content.rindex(b"PK\x01\x02") + 24, 100)
    return bytes(content)


def circular():
    content = bytearray(KINDS["xls"])
    struct.pack_into("<I", content, 4096 + 8, 2)
    return bytes(content)


LONG, MANY = "x" * 30_000, range(2000)
ENTITIES = '<!DOCTYPE a [<!ENTITY a "aaaaaaaa"><!ENTITY b "&a;&a;&a;&a;">]>'
TOO_MUCH = {
    "cell XFD1048576": lambda: xlsx('<row><c r="XFD1048576"><v>1</v></c></row>'),
    "cell A100001": lambda: ods(ods_row(ods_cell("x"), 'table:number-rows-repeated="999999999999"')),
    "cell API1": lambda: ods(ods_row(ods_cell("x", 'table:number-columns-repeated="999999999"'))),
    "cell CRXP65536": lambda: xls([xls_record(0x203, "HHHd", 65535, 65535, 0, 1)]),
    "cell A4000000001": lambda: xlsb([xlsb_record(0, "I13x", 4 * 10**9), xlsb_record(5, "I4xd", 0, 1)]),
    "cell BDWGO1": lambda: b"<table><td colspan=1000000>a<td>b",
    "12,000,000 cells": lambda: xlsx('<row><c r="AOA1"><v>1</v></c></row>' + "<row><c><v>1</v></c></row>" * 20_000),
    "50,000,000 characters": lambda: ods(ods_row(ods_cell('<text:s text:c="9000000000"/>'))),
    "000 characters": lambda: xlsx('<row><c t="s"><v>0</v></c></row>' * 2000, strings=f"<si><t>{LONG}</t></si>"),
    "0 characters": lambda: xlsb([xlsb_record(0, "I13x", n) + xlsb_record(7, "12x") for n in MANY], [LONG]),
    "document type": lambda: xlsx("", prologue=ENTITIES),
    "nested too deeply": lambda: xlsx("<a>" * 100_000),
    "tag in it is too long": lambda: xlsx(f'<row a="{LONG * 100}"/>'),
    "not a spreadsheet's": lambda: xlsx("".join(f"<a{n}/>" for n in range(10_000))),
    "unusual method": lambda: zipped({"content.xml": "<a/>"}, zipfile.ZIP_BZIP2),
    "Bad CRC": lying_about_its_size,
    "longer than it can be": lambda: xlsb([b"\x05\xff\xff\xff\x7f"]),
    "circle": circular,
    "password": lambda: compound(b"secret", "EncryptedPackage"),
    "row 1 lies beyond": lambda: b"a," * 1_000_000,
    "row 2 lies beyond": lambda: b"sep=,\n" + b'"\n",' * 1_000_000,
    "row 100001 lies beyond": lambda: b"5\n" * 100_001,
}


@pytest.mark.slow
@pytest.mark.parametrize("words", TOO_MUCH)
def test_a_file_that_asks_for_too_much_is_refused_in_little_memory(words):
    content = TOO_MUCH[words]()
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=words):
            read_tabular(content, "list.xls")
        assert tracemalloc.get_traced_memory()[1] < 150_000_000
    finally:
        tracemalloc.stop()


def test_huge_ranges_that_hold_nothing_cost_nothing():
    ranges = '<dimension ref="A1:XFD1048576"/><mergeCell ref="A1:XFD1048576"/><col min="1" max="999999999" hidden="1"/>'
    assert cells_of(xlsx('<row><c><v>1</v></c></row><row r="1048576"><c r="XFD1048576" s="1"/></row>', ranges)) == [[1]]


@settings(max_examples=600)
@given(st.sampled_from(sorted(KINDS)), st.randoms(use_true_random=False))
def test_a_damaged_workbook_is_read_or_explained(kind, random):
    def damaged(content):
        content = bytearray(content)
        at = random.choice([at for at, byte in enumerate(content) if byte not in (0, 255)] or [0])
        content[at : at + 1] = random.choice([b"\0", b"\xff", b"9", b"-", b"", b"\x7f"])
        return bytes(content)

    if (content := KINDS[kind]).startswith(b"PK") and random.random() < 0.8:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            members = {name: archive.read(name) for name in archive.namelist()}
        name = random.choice(sorted(members))
        content = zipped(members | {name: damaged(members[name])})
    else:
        content = damaged(content)
    with suppress(InputError):
        read_tabular(content, "list.xls")
