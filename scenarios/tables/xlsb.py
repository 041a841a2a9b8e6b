"""Excel's binary workbooks. The numbers of the records are those of Microsoft's MS-XLSB."""

from collections.abc import Iterator
from struct import unpack_from

from sawtwin.scenarios.tables.cells import Cell
from sawtwin.scenarios.tables.containers import Archive
from sawtwin.scenarios.tables.excel_values import Styles, error_of, truth_of, unpacked_number
from sawtwin.scenarios.tables.grid import Grid
from sawtwin.scenarios.tables.xlsx import links_of

_ROW, _SHARED_STRING, _FORMAT, _STYLE, _COLUMNS, _PROPERTIES, _SHEET, _MERGE = 0, 19, 44, 47, 60, 153, 156, 176
_CELL_STYLES_BEGIN = 617
_BLANK, _PACKED, _ERROR, _TRUTH, _NUMBER, _TEXT, _SHARED, _RICH_TEXT = 1, 2, 3, 4, 5, 6, 7, 62
_FORMULAS = {8: _TEXT, 9: _NUMBER, 10: _TRUTH, 11: _ERROR}
#: These leave out their column, which is the next.
_SHORT_CELLS = {kind + 11: kind for kind in range(_BLANK, _SHARED + 1)}
#: The longest text of a cell, with a format for each letter, is a quarter of this.
_MAX_RECORD_BYTES = 1_000_000
_MAX_HEAD_BYTES = 6


def read_xlsb(archive: Archive, workbook: str) -> list[Grid]:
    links, styles, strings, sheets = links_of(archive, workbook), Styles(), [], []
    for kind, data in _records(archive, workbook):
        if kind == _PROPERTIES:
            styles.starts_in_1904 = bool(data[0] & 1)
        elif kind == _SHEET and (link := links.get(_text(data, 8))) and link.kind == "worksheet":
            name = _text(data, 12 + 2 * unpack_from("<I", data, 8)[0])
            sheets.append((Grid(name, archive.budget, is_hidden=bool(data[0])), link.part))
    for link in links.values():
        if link.kind == "styles" and link.part in archive:
            _read_styles(_records(archive, link.part), styles)
        elif link.kind == "sharedStrings" and link.part in archive:
            for kind, data in _records(archive, link.part):
                if kind == _SHARED_STRING:
                    archive.budget.values.spend()
                    archive.budget.letters.spend(len(data) // 2)
                    strings.append(_text(data, 1))
    for grid, part in sheets:
        if not grid.is_hidden:
            _read_sheet(_records(archive, part), grid, styles, strings)
    return [grid for grid, _ in sheets]


def _read_styles(records: Iterator[tuple[int, bytes]], styles: Styles) -> None:
    are_of_cells = False
    for kind, data in records:
        are_of_cells |= kind == _CELL_STYLES_BEGIN
        if kind == _FORMAT:
            styles.define(unpack_from("<H", data)[0], _text(data, 2))
        elif kind == _STYLE and are_of_cells:
            styles.add(unpack_from("<H", data, 2)[0])


def _read_sheet(records: Iterator[tuple[int, bytes]], grid: Grid, styles: Styles, strings: list[str]) -> None:
    row, column = 0, -1
    for kind, data in records:
        if kind == _ROW:
            row, column = unpack_from("<I", data)[0], -1
            if data[11] & 0x10:
                grid.hide_row(row)
        elif kind in _SHORT_CELLS:
            column += 1
            grid.put(row, column, _cell(_SHORT_CELLS[kind], data, styles, strings))
        elif kind <= _SHARED or kind in _FORMULAS or kind == _RICH_TEXT:
            (column,) = unpack_from("<I", data)
            grid.put(row, column, _cell(_FORMULAS.get(kind, kind), data[4:], styles, strings))
        elif kind == _COLUMNS and data[16] & 1:
            grid.hide_columns(*unpack_from("<II", data))
        elif kind == _MERGE:
            grid.merge_down(*unpack_from("<III", data))


def _cell(kind: int, data: bytes, styles: Styles, strings: list[str]) -> Cell:
    style = int.from_bytes(data[:3], "little")
    if kind == _PACKED:
        return styles.cell(unpacked_number(unpack_from("<i", data, 4)[0]), style)
    if kind == _NUMBER:
        return styles.cell(unpack_from("<d", data, 4)[0], style)
    if kind == _SHARED:
        return strings[int(unpack_from("<I", data, 4)[0])]
    if kind in (_TEXT, _RICH_TEXT):
        return _text(data, 4 + (kind == _RICH_TEXT))
    return "" if kind == _BLANK else error_of(data[4]) if kind == _ERROR else truth_of(data[4])


def _text(data: bytes, at: int) -> str:
    return data[at + 4 : at + 4 + 2 * unpack_from("<I", data, at)[0]].decode("utf-16-le", "replace")


def _records(archive: Archive, part: str) -> Iterator[tuple[int, bytes]]:
    chunks, data, at = archive.chunks(part), b"", 0

    def has(count: int) -> bool:
        nonlocal data, at
        while len(data) - at < count and (chunk := next(chunks, None)):
            data, at = data[at:] + chunk, 0
        return len(data) - at >= count

    while has(_MAX_HEAD_BYTES) or at < len(data):
        archive.budget.steps.spend()
        kind, at = _short_number(data, at, 2)
        size, at = _short_number(data, at, 4)
        if size > _MAX_RECORD_BYTES or not has(size):
            raise ValueError("a record in it is longer than it can be")
        at += size
        yield kind, data[at - size : at]


def _short_number(data: bytes, at: int, longest: int) -> tuple[int, int]:
    """Seven bits to a byte, whose eighth says that another follows. Also where the number ends."""
    number = 0
    for index in range(longest):
        number |= (data[at + index] & 0x7F) << 7 * index
        if data[at + index] < 0x80:
            break
    return number, at + index + 1
