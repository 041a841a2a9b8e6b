"""What every kind of table is read into."""

from datetime import date
from typing import NamedTuple, Self

#: Text, or what a workbook stores as a number or a date.
Cell = str | float | date


class Broken(str):
    """An error such as #N/A, or a formula with no stored value. Its text is the error or the formula."""

    #: What is wrong and the way out, to follow the cell's place and "is".
    reason: str

    def __new__(cls, text: str, reason: str = "") -> Self:
        cell = super().__new__(cls, text)
        cell.reason = reason or f"the error {text}; mend its formula, or type the value"
        return cell


class Spread(float):
    """A number merged down from a row above. It may hold for each of the rows, or be their sum."""


class Row(NamedTuple):
    number: int
    cells: list[Cell]
    #: By hand or by a filter.
    is_hidden: bool = False


class Sheet(NamedTuple):
    """The rows that are not empty."""

    name: str
    rows: list[Row]
    #: Indices into a row's cells.
    hidden_columns: frozenset[int] = frozenset()


class Tabular(NamedTuple):
    sheets: list[Sheet]
    #: How the file was read, where that was a judgement.
    notes: list[str]


def text_of(cell: Cell) -> str:
    """As a spreadsheet would show it, on one line."""
    if isinstance(cell, float):
        return f"{cell:.15g}"
    return cell.isoformat().removesuffix("T00:00:00") if isinstance(cell, date) else " ".join(cell.split())
