"""A list's cells as sizes, counts, flags and materials, read the way that the whole file suggests."""

from contextlib import suppress
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from sawtwin.scenarios.cutlists.columns import Columns
from sawtwin.scenarios.cutlists.numbering import LONGEST_NAME
from sawtwin.scenarios.cutlists.options import ListOptions
from sawtwin.scenarios.cutlists.vocabulary import NO, NOT_CUT, TOTALS, YES, plain_words
from sawtwin.scenarios.errors import InputError
from sawtwin.scenarios.files.numbers import UNITS, Number, converted, decimal_mark, number_in
from sawtwin.scenarios.stored.fields import MAX_COUNT
from sawtwin.scenarios.stored.lengths import Unit, exact, show
from sawtwin.scenarios.tables.cells import Row, text_of

_SIDES = ("length", "width")
#: In millimetres. A side shorter than this is taken for a misread thousands mark.
_TOO_SMALL = 10
#: In millimetres. Lists in other units often give a thickness in these, so no sheet is believed to be thicker.
_THICKEST_SHEET = 60
#: In millimetres. A number outside these is a code.
_THINNEST, _THICKEST = Decimal("0.01"), 1000
_SAY_THE_MARK = "say what the decimal mark is with --decimal point or --decimal comma"


class Material(NamedTuple):
    """Material and thickness together identify the stock."""

    name: str
    gauge: str
    #: In millimetres, where the gauge is a thickness.
    thickness: Decimal | None = None

    @property
    def label(self) -> str:
        return f"{self.name} {self.gauge}".strip()

    def answers_to(self, wanted: str) -> bool:
        return plain_words(wanted) in map(
            plain_words, (self.label, f"{self.label} mm", self.name, self.gauge.lstrip("Ø"))
        )


class Values:
    def __init__(self, columns: Columns, options: ListOptions) -> None:
        self.columns, self.options = columns, options
        self.rows = self._listed_rows()
        numeric = [role for role in (*_SIDES, "thickness", "diameter", "quantity", "cost") if role in columns.roles]
        self._is_told = options.decimal is not None
        self._mark = {"point": ".", "comma": ","}.get(options.decimal or "") or decimal_mark(
            columns.cell(row, role) for row in self.rows for role in numeric
        )
        sizes = [self._number(row, side) for row in self.rows for side in _SIDES if columns.cell(row, side) != ""]
        self._cell_units = {size.unit for size in sizes if size.unit}
        in_headers = {columns.units[c] for side in _SIDES if (c := columns.roles.get(side, -1)) in columns.units}
        #: The unit of sizes that state none, where the file or an option gives it.
        self.bare_unit: Unit | None = options.unit or (in_headers.pop() if len(in_headers) == 1 else None)
        if not self.bare_unit and any(size.is_fraction and not size.unit for size in sizes):
            self.bare_unit = "in"
            columns.notes.append("sizes are taken as inches, since some are fractions")

    @property
    def own_unit(self) -> Unit | None:
        """The one unit that the file is in, if it has one."""
        return self.bare_unit or (next(iter(self._cell_units)) if len(self._cell_units) == 1 else None)

    def _listed_rows(self) -> list[Row]:
        """The rows that list something to cut. The notes say which do not."""
        columns, skipped, rows = self.columns, dict[str, list[int]](), []
        for row in columns.rows:
            if reason := self._reason_to_skip(row):
                skipped.setdefault(reason, []).append(row.number)
            elif any(cell != "" for cell in row.cells[len(columns.header.cells) :]):
                raise InputError(
                    f"{columns.source} row {row.number} has more cells than the header; put quotes round names and "
                    "numbers that hold a comma, or give the extra column a header"
                )
            else:
                rows.append(row)
        for reason, numbers in skipped.items():
            listed = ", ".join(map(str, numbers[:8])) + (f" and {len(numbers) - 8} more" if len(numbers) > 8 else "")
            columns.notes.append(f"skipped row{'s' * (len(numbers) > 1)} {listed} ({reason})")
        return rows

    def _reason_to_skip(self, row: Row) -> str | None:
        columns = self.columns
        sides = [columns.cell(row, side) for side in _SIDES if side in columns.roles]
        is_total = any(
            plain_words(cell) in TOTALS for cell in row.cells[:12] if isinstance(cell, str) and cell[:1].isalpha()
        )
        has_sizes = all(any(letter.isdigit() for letter in text_of(side)) for side in sides)
        if is_total and (not has_sizes or row is columns.rows[-1]):
            return "totals"
        if row.cells == columns.header.cells:
            return "the header again"
        if plain_words(columns.text(row, "type")) in NOT_CUT:
            return "hardware or banding"
        if columns.text(row, "enabled") and not self.flag(row, "enabled"):
            return "not enabled"
        filled = [cell for cell in row.cells if cell != ""]
        if len(filled) == 1 and sum(text_of(filled[0]).count(separator) for separator in ",;\t") >= max(
            2, len(columns.roles) - 1
        ):
            raise InputError(
                f"{columns.source} row {row.number} is not split as the header is; use one separator throughout"
            )
        is_remark = len(filled) == 1 and len(columns.roles) > 1 and not text_of(filled[0])[:1].isdigit()
        return "no size" if is_remark or all(side == "" for side in sides) else None

    def _number(self, row: Row, role: str | int) -> Number:
        try:
            return number_in(self.columns.cell(row, role))
        except InputError as error:
            raise self.columns.fault(row, role, error) from None

    def _unit_of(self, row: Row, role: str, number: Number, default: Unit) -> Unit:
        columns = self.columns
        if named := columns.text(row, "unit").lower():
            with suppress(KeyError):
                return number.unit or UNITS[named]
        unit = number.unit or columns.units.get(columns.roles[role]) or self.bare_unit
        if not unit and self._cell_units - {default}:
            raise columns.fault(row, role, "it has no unit, though other sizes have; add one, or give --unit")
        return unit or default

    def size(self, row: Row, role: str, to: Unit, longest: Decimal | None = None) -> Decimal | None:
        """A side in the unit `to`. `longest` is the longest side of any stock, which helps to tell 1.2 from 1200."""
        columns = self.columns
        if columns.cell(row, role) == "":
            if role == "length":
                raise columns.fault(row, role, "the length is missing; fill it in, or delete the row")
            return None
        number = self._number(row, role)
        unit, value = self._unit_of(row, role, number, to), number.value
        if number.otherwise is not None:
            readings = [(value, converted(value, unit, "mm") >= _TOO_SMALL)]
            readings.append(
                (
                    number.otherwise,
                    converted(number.otherwise, unit, to) <= (longest or converted(Decimal(20), "m", to)),
                )
            )
            if self._mark:
                value, is_likely = readings[self._mark != number.mark]
                is_clear = is_likely or self._is_told or not readings[self._mark == number.mark][1]
            else:
                value, is_clear = readings[readings[1][1]][0], readings[0][1] != readings[1][1]
                if is_clear and not any(note.endswith("by the stock's size") for note in columns.notes):
                    columns.notes.append(
                        f'"{columns.text(row, role)}" and its like are read as {show(value)}, by the stock\'s size'
                    )
            if not is_clear:
                raise columns.fault(
                    row, role, f"it may be {show(number.value)} or {show(number.otherwise)}; {_SAY_THE_MARK}"
                )
        try:
            if size := exact(converted(value, unit, to)):
                return size
            raise ValueError("should be greater than 0")
        except ValueError as error:
            raise columns.fault(row, role, f"a size {error}") from None

    def count(self, row: Row, role: str | int) -> int:
        number = self._number(row, role)
        value = number.value
        if number.otherwise is not None:
            if value % 1 == 0 and not self._mark:
                raise self.columns.fault(
                    row, role, f"it may be {show(value)} or {show(number.otherwise)}; {_SAY_THE_MARK}"
                )
            value = value if self._mark == number.mark else number.otherwise
        if value > MAX_COUNT or value % 1 or number.unit:
            raise self.columns.fault(row, role, f"it should be a whole number of pieces, up to {MAX_COUNT:,}")
        return int(value)

    def money(self, row: Row) -> float:
        number = self._number(row, "cost")
        if number.otherwise is not None and not self._mark:
            raise self.columns.fault(
                row, "cost", f"it may be {show(number.value)} or {show(number.otherwise)}; {_SAY_THE_MARK}"
            )
        return float(number.value if number.otherwise is None or self._mark == number.mark else number.otherwise)

    def code(self, row: Row, role: str) -> str:
        """A flag's cell in plain words. A spreadsheet may have written 1 as 1.0 or 1,00."""
        words = plain_words(self.columns.text(row, role)).split()
        return words[0] if len(words) == 2 and words[0].isdigit() and not words[1].strip("0") else " ".join(words)

    def flag(self, row: Row, role: str) -> bool:
        if (code := self.code(row, role)) not in YES | NO | {"x"}:
            raise self.columns.fault(row, role, f"write yes or no, or leave the column out with --column {role}=none")
        return code not in NO

    def order(self, row: Row) -> str:
        return self.columns.text(row, "order")[:LONGEST_NAME].strip()

    def material(self, row: Row, default: Unit) -> Material:
        role = "diameter" if self.columns.text(row, "diameter") else "thickness"
        gauge, thickness = self.columns.text(row, role), None
        if gauge:
            with suppress(InputError):  # A gauge such as "#4" or "T12" is a name.
                number = number_in(self.columns.cell(row, role))
                unit = number.unit or self.columns.units.get(self.columns.roles[role])
                gauge = show(round(converted(number.value, unit, "mm") if unit in ("cm", "m") else number.value, 4))
                unit = unit or ("in" if number.is_fraction else self._thickness_unit(default))
                thickness = converted(number.value, unit, "mm")
        name = " ".join(filter(None, (self.columns.text(row, part) for part in ("material", "finish", "profile"))))
        is_a_thickness = role == "thickness" and thickness and _THINNEST <= thickness <= _THICKEST
        return Material(name, "Ø" * (role == "diameter") + gauge, thickness if is_a_thickness else None)

    def _thickness_unit(self, default: Unit) -> Unit:
        """Of the thicknesses that state none: that of the sizes, if they are all believable in it."""
        unit = self.own_unit or default
        return unit if converted(self._largest_bare_thickness, unit, "mm") <= _THICKEST_SHEET else "mm"

    @cached_property
    def _largest_bare_thickness(self) -> Decimal:
        bare: list[Number] = []
        for cell in {self.columns.cell(row, "thickness") for row in self.rows} - {""}:
            with suppress(InputError):
                bare += [number] if not (number := number_in(cell)).unit else []
        return max((number.value for number in bare), default=Decimal(0))
