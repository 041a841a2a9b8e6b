"""Excel's workbooks of XML: XLSX and XLSM."""

import io
import posixpath
import re
from collections.abc import Iterator
from datetime import datetime
from functools import lru_cache
from typing import NamedTuple

from sawtwin.scenarios.tables.cells import Broken, Cell, uncalculated
from sawtwin.scenarios.tables.containers import Archive
from sawtwin.scenarios.tables.excel_values import Styles, day_or_moment, truth_of
from sawtwin.scenarios.tables.grid import Grid
from sawtwin.scenarios.tables.markup import Tag, is_set, skip, tags, whole

#: XlsxWriter and openpyxl sign with this version of Excel's calculator, and calculate nothing.
_LIBRARIES_CALCULATOR = "124519"
_ESCAPE = re.compile(r"_x(00[0-9A-Fa-f]{2})_")


class Link(NamedTuple):
    kind: str
    part: str


def links_of(archive: Archive, part: str) -> dict[str, Link]:
    """The parts that one refers to, by their ids. The archive itself is the part with no name."""
    folder, name = posixpath.split(part)
    links = {}
    for tag, attributes, _ in _tags(archive, posixpath.join(folder, "_rels", f"{name}.rels")):
        if tag == "Relationship":
            archive.budget.rows.spend()
            archive.budget.letters.spend(len(folder) + sum(map(len, attributes.values())))
            target = posixpath.normpath(posixpath.join("/", folder, attributes["Target"].replace("\\", "/")))
            links[attributes["Id"]] = Link(attributes["Type"].rpartition("/")[2], target.lstrip("/"))
    return links


def read_xlsx(archive: Archive, workbook: str) -> list[Grid]:
    links, book, sheets = links_of(archive, workbook), _Book(), []
    for tag, attributes, _ in _tags(archive, workbook):
        if tag == "sheet" and (link := links[attributes["id"]]).kind == "worksheet":
            is_hidden = attributes.get("state", "visible") != "visible"
            sheets.append((Grid(attributes["name"], archive.budget, is_hidden), link.part))
        elif tag == "workbookPr" and is_set(attributes.get("date1904")):
            book.styles.starts_in_1904 = True
        elif tag == "calcPr":
            is_unsigned = attributes.get("calcId") == _LIBRARIES_CALCULATOR and attributes.get("calcOnSave") == "0"
            book.awaits_calculation = is_set(attributes.get("fullCalcOnLoad")) or is_unsigned
    for kind, part in links.values():
        if kind == "styles" and part in archive:
            book.read_styles(_tags(archive, part))
        elif kind == "sharedStrings" and part in archive:
            for tag, _, _ in (stream := _tags(archive, part)):
                if tag == "si":
                    archive.budget.values.spend()
                    book.strings.append(_rich_text(stream, "/si"))
    for grid, part in sheets:
        if not grid.is_hidden:
            book.read_sheet(_tags(archive, part), grid, archive)
    return [grid for grid, _ in sheets]


class _Book:
    def __init__(self) -> None:
        self.styles, self.awaits_calculation = Styles(), False
        self.strings: list[str] = []

    def read_styles(self, stream: Iterator[Tag]) -> None:
        for tag, attributes, _ in stream:
            if tag in ("cellStyleXfs", "dxfs"):
                skip(tag, stream)
            elif tag == "numFmt":
                self.styles.define(whole(attributes["numFmtId"]), attributes.get("formatCode", ""))
            elif tag == "xf":
                self.styles.add(whole(attributes.get("numFmtId"), 0))

    def read_sheet(self, stream: Iterator[Tag], grid: Grid, archive: Archive) -> None:
        row = column = -1
        zeros: list[tuple[int, int, str]] = []
        calculated_columns = set()
        for tag, attributes, _ in stream:
            if tag == "c":
                row, column = _place(attributes["r"]) if "r" in attributes else (row, column + 1)
                cell, formula = self._cell(attributes, stream)
                grid.put(row, column, cell)
                if formula and self.awaits_calculation and not isinstance(cell, Broken):
                    if cell == 0 or cell == "00:00:00":
                        archive.budget.rows.spend()
                        zeros.append((row, column, formula))
                    elif cell != "":
                        calculated_columns.add(column)
            elif tag == "row":
                row, column = whole(attributes.get("r"), row + 2) - 1, -1
                if is_set(attributes.get("hidden")) or attributes.get("ht") == "0":
                    grid.hide_row(row)
            elif tag == "col" and "min" in attributes:
                if is_set(attributes.get("hidden")) or attributes.get("width") == "0":
                    grid.hide_columns(whole(attributes["min"]) - 1, whole(attributes.get("max")) - 1)
            elif tag == "mergeCell" and ":" in attributes["ref"]:
                (top, left), (bottom, _) = map(_place, attributes["ref"].split(":", 1))
                grid.merge_down(top, bottom, left)
            elif tag in ("extLst", "AlternateContent", "controls", "oleObjects"):
                skip(tag, stream)
        # A program that calculates nothing stores 0. One that gave other formulas of the column a value means it.
        for row, column, formula in zeros:
            if column not in calculated_columns:
                grid.put(row, column, uncalculated(formula))

    def _cell(self, attributes: dict[str, str], stream: Iterator[Tag]) -> tuple[Cell, str]:
        kind, value, formula = attributes.get("t", "n"), None, ""
        for tag, _, text in stream:
            if tag == "/c":
                break
            if tag == "/v":
                value = text
            elif tag == "/f":
                formula = text or "…"
            elif tag == "is":
                kind, value = "str", _rich_text(stream, "/is")
        if not value:
            is_empty_text = kind == "str" and value is not None
            return uncalculated(formula) if formula and not is_empty_text else "", formula
        return self._value(kind, value, whole(attributes.get("s"), 0)), formula

    def _value(self, kind: str, value: str, style: int) -> Cell:
        match kind:
            case "n":
                try:
                    return self.styles.cell(float(value), style)
                except ValueError:
                    return value
            case "s":
                return self.strings[whole(value)]
            case "b":
                return truth_of(is_set(value))
            case "e":
                return Broken(value)
            case "d" if "-" in value:
                return day_or_moment(datetime.fromisoformat(value))
        return value


def _tags(archive: Archive, part: str) -> Iterator[Tag]:
    return tags(archive.chunks(part), archive.budget)


def _rich_text(stream: Iterator[Tag], end: str) -> str:
    runs = io.StringIO()
    for tag, _, text in stream:
        if tag == end:
            break
        if tag == "/t":
            runs.write(text)
        elif tag == "rPh":  # How Japanese text is pronounced.
            skip(tag, stream)
    return _ESCAPE.sub(lambda escape: chr(int(escape[1], 16)), runs.getvalue())


def _place(reference: str) -> tuple[int, int]:
    letters = reference.rstrip("0123456789")
    return whole(reference[len(letters) :]) - 1, _column(letters)


@lru_cache(maxsize=2048)
def _column(letters: str) -> int:
    if not re.fullmatch(r"\$?[A-Za-z]{1,9}\$?", letters):
        raise ValueError(f'"{letters[:20]}" is no column')
    return sum((ord(letter) - 64) * 26**power for power, letter in enumerate(letters.strip("$").upper()[::-1])) - 1
