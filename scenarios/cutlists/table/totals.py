"""Totals and subtotals. They are no parts, and they check the rows above them."""

from collections.abc import Iterator
from decimal import Decimal

from sawtwin.scenarios.cutlists.table.columns import Columns
from sawtwin.scenarios.cutlists.words.cells import TOTALS
from sawtwin.scenarios.cutlists.words.plain import plain_words
from sawtwin.scenarios.files.numbers import count_in, if_a_number
from sawtwin.scenarios.stored.lengths import show
from sawtwin.scenarios.tables.cells import Row

TOTAL = "totals"
_CELLS_LOOKED_AT = 12
#: A total may cover so many subtotals, or else the whole list.
_OPEN_SUMS = 8
#: The share by which a stated total may be off.
_ROUNDING = Decimal("0.002")
_TEXTS = ("name", "material", "profile")


class _Sums:
    def __init__(self) -> None:
        self.rows, self.pieces, self.lengths, self.length_in_all = 0, Decimal(0), Decimal(0), Decimal(0)

    def add(self, pieces: Decimal, length: Decimal) -> None:
        self.rows, self.pieces = self.rows + 1, self.pieces + pieces
        self.lengths, self.length_in_all = self.lengths + length, self.length_in_all + pieces * length


class Totals:
    def __init__(self, columns: Columns) -> None:
        self._columns = columns
        #: Of the rows since each earlier total or heading, and since the top; with and without what is not cut.
        self._since: list[tuple[_Sums, _Sums]] = [(_Sums(), _Sums())]
        self._has_names = any(
            role in columns.roles and columns.evidence[columns.roles[role]].fullness > 0.5 for role in _TEXTS
        )

    def add(self, row: Row, reason_to_skip: str | None) -> None:
        pieces, length = self._numbers(row)
        if reason_to_skip == TOTAL or pieces is length is None:
            if self._since[-1][1].rows:
                self._since = [self._since[0], *self._since[1:][-_OPEN_SUMS:], (_Sums(), _Sums())]
            return
        for of_parts, of_all in self._since:
            for sums in (of_all,) if reason_to_skip else (of_parts, of_all):
                sums.add(Decimal(1) if pieces is None else pieces, length or Decimal(0))

    def reason_to_skip(self, row: Row) -> str | None:
        columns, words, (pieces, length) = self._columns, list(self._words(row)), self._numbers(row)
        sums = [each for both in self._since for each in both if each.rows]
        is_a_part = length is not None and (columns.column_of("width") is None or columns.cell(row, "width") != "")
        if any(map(TOTALS.border, words)):
            return self._if_called_a_total(row, words, sums, is_a_part)
        if length and any(each.rows > 1 and pieces in (None, each.pieces) and _is_near(length, each) for each in sums):
            if self._has_names and not words and not columns.text(row, "name"):
                return TOTAL
            if pieces and columns.cell(row, "width") == "":
                self._ask(row, "has the sums of the rows above it. What is it?", could_be_a_part=True)
                return TOTAL
        return None

    def _if_called_a_total(self, row: Row, words: list[str], sums: list[_Sums], is_a_part: bool) -> str | None:
        """`is_a_part` says that it has the sizes of one."""
        pieces, length = self._numbers(row)
        counts_agree = pieces is not None and any(pieces in (each.pieces, each.rows) for each in sums)
        lengths_agree = length is not None and any(_is_near(length, each) for each in sums)
        is_only_that = any(text in TOTALS for text in words)
        has_a_blank = "quantity" in self._columns.roles and pieces is None
        if is_a_part and not (has_a_blank or lengths_agree or (counts_agree and is_only_that)):
            if not (is_only_that or counts_agree or any(map(self._names_a_group, words))):
                return None
            self._ask(row, "may be a total or a part. Which is it?", could_be_a_part=True)
        elif (
            pieces is not None and not counts_agree and sums and (is_only_that or is_a_part or TOTALS.border(words[0]))
        ):
            counted = show(self._since[-1][0].pieces or self._since[0][0].pieces)
            self._ask(
                row, f"gives a total of {show(pieces)} pieces, but the rows above it have {counted}. Is one missing?"
            )
        return TOTAL

    def _names_a_group(self, text: str) -> bool:
        """As `Total L40x4` does, where rows are of L40x4."""
        first, _, rest = text.partition(" ")
        found = (self._columns.evidence[column] for column in self._columns.roles.values())
        return first in TOTALS and any(
            plain_words(other) == rest for evidence in found for other in set(evidence.texts)
        )

    def _ask(self, row: Row, text: str, could_be_a_part: bool = False) -> None:
        answers = {"a total" if could_be_a_part else "no, leave the total out": {"skip_rows": row.number}}
        answers |= {"a part": {"keep_rows": row.number}} if could_be_a_part else {}
        self._columns.findings.ask(f"total {row.number}", f"{self._columns.source} row {row.number} {text}", answers)

    def _words(self, row: Row) -> Iterator[str]:
        cells = row.cells[:_CELLS_LOOKED_AT]
        return (
            plain_words(cell[:100]) for cell in cells if isinstance(cell, str) and cell.lstrip("*-= ")[:1].isalpha()
        )

    def _numbers(self, row: Row) -> tuple[Decimal | None, Decimal | None]:
        """Its count and its length, with 1.200 as 1200."""
        cells = (self._columns.cell(row, role) for role in ("quantity", "length"))
        pieces, length = (if_a_number(cell, count_in) if cell != "" else None for cell in cells)
        return (pieces.otherwise or pieces.value) if pieces else None, (
            length.otherwise or length.value
        ) if length else None


def _is_near(length: Decimal, sums: _Sums) -> bool:
    """A total may be rounded, and in metres."""
    totals = (total / scale for total in (sums.lengths, sums.length_in_all) for scale in (1, 1000))
    return any(total and abs(length - total) <= total * _ROUNDING for total in totals)
