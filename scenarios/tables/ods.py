"""OpenDocument spreadsheets, as LibreOffice writes them."""

import io
import math
import re
from collections.abc import Iterator
from datetime import datetime

from sawtwin.scenarios.tables.budget import Budget
from sawtwin.scenarios.tables.cells import Broken, Cell, cell_of, uncalculated
from sawtwin.scenarios.tables.excel_values import day_or_moment
from sawtwin.scenarios.tables.grid import Grid
from sawtwin.scenarios.tables.markup import Tag, skip, whole

_DURATION = re.compile(r"PT(\d{1,9})H(\d\d?)M(\d\d?)(\.\d{1,9})?S")


def read_ods(stream: Iterator[Tag], budget: Budget) -> list[Grid]:
    grids, hiding_styles, style = [], set(), ""
    for tag, attributes, _ in stream:
        if tag == "style":
            style = attributes.get("name", "")
        elif tag == "table-properties" and attributes.get("display") == "false":
            budget.sheets.spend()
            hiding_styles.add(style)
        elif tag == "dde-links":
            skip(tag, stream)
        elif tag == "table":
            grids.append(Grid(attributes.get("name", ""), budget, attributes.get("style-name") in hiding_styles))
            if grids[-1].is_hidden:
                skip(tag, stream)
            else:
                _read_sheet(stream, grids[-1], budget)
    return grids


def _read_sheet(stream: Iterator[Tag], grid: Grid, budget: Budget) -> None:
    row = column = 0
    for tag, attributes, _ in stream:
        is_hidden = attributes.get("visibility", "visible") != "visible"
        if tag == "/table":
            return
        if tag == "shapes":
            skip(tag, stream)
        elif tag == "table-column":
            first, column = column, column + whole(attributes.get("number-columns-repeated"))
            if is_hidden:
                grid.hide_columns(first, column - 1)
        elif tag == "table-row":
            rows = range(row, row + whole(attributes.get("number-rows-repeated")))
            if _read_row(stream, grid, rows, budget) and is_hidden:
                for hidden in rows:
                    grid.hide_row(hidden)
            row = rows.stop


def _read_row(stream: Iterator[Tag], grid: Grid, rows: range, budget: Budget) -> bool:
    """Whether it holds anything. Empty cells are only counted, however often they repeat."""
    column, is_filled = 0, False
    for tag, attributes, _ in stream:
        if tag == "/table-row":
            break
        if tag not in ("table-cell", "covered-table-cell"):
            continue
        columns = range(column, column := column + whole(attributes.get("number-columns-repeated")))
        cell = _cell(attributes, _text(stream, f"/{tag}", budget))
        if cell != "" and tag == "table-cell" and columns:
            is_filled, below = True, whole(attributes.get("number-rows-spanned")) - 1
            for row in rows:
                for place in columns:
                    grid.put(row, place, cell)
                    grid.merge_down(row, row + below, place)
    return is_filled


def _text(stream: Iterator[Tag], end: str, budget: Budget) -> str | None:
    """None if the cell has no paragraph, not even an empty one."""
    pieces, is_in_paragraph = io.StringIO(), False
    for tag, attributes, text in stream:
        if tag == end:
            break
        if is_in_paragraph:
            pieces.write(text)
        if tag in ("p", "h", "/p", "/h"):
            is_in_paragraph = not tag.startswith("/")
            pieces.write("\n" * is_in_paragraph)
        elif tag in ("s", "tab", "line-break"):
            budget.letters.spend(count := whole(attributes.get("c")))
            pieces.write(" " * count)
        elif tag == "annotation" or not (is_in_paragraph or tag.startswith("/")):
            skip(tag, stream)  # A comment or a drawing.
    return pieces.getvalue() or None


def _cell(attributes: dict[str, str], text: str | None) -> Cell:
    shown, kind = cell_of(text or ""), attributes.get("value-type")
    if attributes.get("calcext:value-type") == "error":
        return Broken(shown or "#ERROR!")
    if isinstance(shown, Broken) and not shown.startswith("##"):
        return shown
    if kind in ("float", "percentage", "currency") and attributes.get("value"):
        number = float(attributes["value"])
        # A spreadsheet also stores how the result looks, so a bare 0 is a library's placeholder.
        if number or text is not None or "formula" not in attributes:
            return number if math.isfinite(number) else Broken("#NUM!")
    if kind == "date" and "date-value" in attributes:
        return day_or_moment(datetime.fromisoformat(attributes["date-value"]))
    if kind == "time" and (time := _DURATION.fullmatch(attributes.get("time-value", ""))):
        return f"{time[1]:0>2}:{time[2]:0>2}:{time[3]:0>2}{time[4] or ''}"
    if kind == "boolean" and "boolean-value" in attributes:
        return attributes["boolean-value"].lower()
    if "formula" in attributes and text is None and "string-value" not in attributes:
        return uncalculated(attributes["formula"].removeprefix("of:"))
    return shown or cell_of(attributes.get("string-value", ""))
