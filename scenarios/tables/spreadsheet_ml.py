"""Excel 2003's XML spreadsheets, which business programs often name .xls."""

import io
import math
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime

from sawtwin.scenarios.tables.budget import Budget
from sawtwin.scenarios.tables.cells import Broken, Cell, uncalculated
from sawtwin.scenarios.tables.excel_values import day_or_moment, truth_of
from sawtwin.scenarios.tables.grid import Grid
from sawtwin.scenarios.tables.markup import Tag, is_set, skip, whole

#: A time without a date is written on this day.
_NO_DAY = "1899-12-31T"


def read_spreadsheet_ml(stream: Iterator[Tag], budget: Budget) -> list[Grid]:
    return [
        _sheet(stream, Grid(attributes.get("Name", ""), budget)) for tag, attributes, _ in stream if tag == "Worksheet"
    ]


def _sheet(stream: Iterator[Tag], grid: Grid) -> Grid:
    row = column = -1
    for tag, attributes, text in stream:
        if tag == "/Worksheet":
            break
        if tag == "Column":
            first = whole(attributes.get("Index"), column + 2) - 1
            column = first + whole(attributes.get("Span"), 0)
            if is_set(attributes.get("Hidden")):
                grid.hide_columns(first, column)
        elif tag == "Row":
            row, column = whole(attributes.get("Index"), row + 2) - 1 + whole(attributes.get("Span"), 0), -1
            if is_set(attributes.get("Hidden")):
                grid.hide_row(row)
        elif tag == "Cell":
            column = whole(attributes.get("Index"), column + 2) - 1
            grid.put(row, column, _cell(stream, attributes.get("Formula")))
            grid.merge_down(row, row + whole(attributes.get("MergeDown"), 0), column)
            column += whole(attributes.get("MergeAcross"), 0)
        elif tag == "/Visible":
            grid.is_hidden = "Hidden" in text
    return grid


def _cell(stream: Iterator[Tag], formula: str | None) -> Cell:
    kind, pieces = None, io.StringIO()
    for tag, attributes, text in stream:
        if tag == "/Cell":
            break
        if kind:
            pieces.write(text)
        if tag == "Data":
            kind = attributes.get("Type", "String")
        elif tag == "Comment":
            skip(tag, stream)
    value = pieces.getvalue().strip()
    if not value:
        return uncalculated(formula) if formula and kind != "String" else ""
    with suppress(ValueError):
        if kind == "Number" and math.isfinite(float(value)):
            return float(value)
        if kind == "DateTime":
            moment = datetime.fromisoformat(value)
            return str(moment.time()) if value.startswith(_NO_DAY) else day_or_moment(moment)
    return Broken(value) if kind == "Error" else truth_of(is_set(value)) if kind == "Boolean" else value
