"""Writing tables that will be opened in a spreadsheet."""

import csv
import io
from collections.abc import Iterable, Sequence

#: A spreadsheet takes a cell that starts with one of these for a formula.
FORMULA_SIGNS = ("=", "+", "-", "@", "\t", "\r")


def csv_text(columns: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """Text that could pass for a formula gets the leading apostrophe that keeps it text."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    for table in ([columns], rows):
        writer.writerows(
            [
                f"'{cell}" if isinstance(cell, str) and cell.lstrip(" ").startswith(FORMULA_SIGNS) else cell
                for cell in row
            ]
            for row in table
        )
    return text.getvalue()


def marked_for_excel(text: str) -> str:
    """Without a byte-order mark, Excel reads UTF-8 as a code page. ASCII needs none, and scripts prefer it bare."""
    return text if text.isascii() else f"\ufeff{text}"
