"""Demand over time: a column for each period, or a due date on each row."""

import re
from collections.abc import Callable, Sequence
from datetime import date

from sawtwin.scenarios.cutlists.columns import period_key
from sawtwin.scenarios.cutlists.options import ListOptions
from sawtwin.scenarios.cutlists.values import Values
from sawtwin.scenarios.errors import InputError
from sawtwin.scenarios.files.spreadsheet_reading import Cell, Row, text_of
from sawtwin.scenarios.stored.fields import MAX_PERIODS

_DATE = re.compile(r"([0-9]{1,4})[-/.]([0-9]{1,2})[-/.]([0-9]{1,4})(?:[ T][0-9:.]+ ?(?:Z|[AaPp][Mm]|[+-][0-9:]+)?)?")
#: Words a fault in the n-th cell.
Fault = Callable[[int, str], InputError]


def demands(values: Values, options: ListOptions) -> tuple[list[dict[int, int]], int]:
    """Each row's demand by period from 0, and the number of periods."""
    columns, rows = values.columns, values.rows
    if columns.periods:
        keys = [period_key(columns.header.cells[column]) for column in columns.periods]
        numbers = _periods_of(
            keys, options, lambda n, reason: columns.fault(columns.header, columns.periods[n], reason)
        )
        first, last = (columns.title(columns.periods[numbers.index(end(numbers))]) for end in (min, max))
        if len(set(numbers)) < len(numbers) and options.period == "date":
            raise InputError(f"{columns.source} has two columns for one period; rename or delete one")
        found = [_by_column(values, row, numbers) for row in rows]
        columns.roles.pop("quantity", None)
        columns.roles.pop("due", None)
    elif "due" in columns.roles:
        dues = [
            int(text) if (text := columns.text(row, "due")).isdecimal() and len(text) < 5 else columns.cell(row, "due")
            for row in rows
        ]
        numbers = _periods_of(dues, options, lambda n, reason: columns.fault(rows[n], "due", reason))
        first, last = (columns.text(rows[numbers.index(end(numbers))], "due") for end in (min, max))
        found = [{period: quantity} for period, quantity in zip(numbers, _quantities(values, options), strict=True)]
    else:
        return [{0: quantity} for quantity in _quantities(values, options)], 1
    if (periods := max(numbers) + 1) > MAX_PERIODS:
        raise InputError(
            f"{columns.source} spans {periods:,} periods, and the limit is {MAX_PERIODS:,}; use --period week"
        )
    columns.notes.append(f"{periods} periods, from {first} to {last}" if periods > 1 else f"one period, {first}")
    return found, periods


def _by_column(values: Values, row: Row, numbers: list[int]) -> dict[int, int]:
    demand: dict[int, int] = {}
    for period, column in zip(numbers, values.columns.periods, strict=True):
        if values.columns.cell(row, column) not in ("", "-", "–", "0", 0.0):
            demand[period] = demand.get(period, 0) + values.count(row, column)
    return demand


def _quantities(values: Values, options: ListOptions) -> list[int]:
    columns = values.columns
    if "quantity" in columns.roles:
        return [values.count(row, "quantity") for row in values.rows]
    for column in columns.unused if "quantity" not in options.columns else ():
        if all(re.fullmatch(r"\d*", text_of(columns.cell(row, column))) for row in values.rows):
            raise InputError(
                f'{columns.source} row {columns.header.number}: is column "{columns.title(column)}" the quantity? '
                f"Give --column quantity={column + 1}, or --column quantity=none for one piece a row"
            )
    columns.notes.append("there is no quantity column, so each row is one piece")
    return [1] * len(values.rows)


def _periods_of(keys: Sequence[int | Cell | None], options: ListOptions, fault: Fault) -> list[int]:
    if numbers := [key for key in keys if isinstance(key, int)] * all(isinstance(key, int) for key in keys):
        # Weeks 51, 52, 1, 2 run over the turn of a year.
        if 50 <= max(numbers) <= 53 and min(numbers) <= 2 and not any(20 < number < 33 for number in numbers):
            numbers = [number + max(52, *numbers) * (number < 27) for number in numbers]
        first = min(numbers)
        return [number - first for number in numbers]
    days = [day.toordinal() for day in _dates(keys, options, fault)]
    if options.period == "date":
        rank = {day: index for index, day in enumerate(sorted(set(days)))}
        return [rank[day] for day in days]
    steps = [(day - 1) // 7 for day in days] if options.period == "week" else days
    first = min(steps)
    return [step - first for step in steps]


def _dates(cells: Sequence[int | Cell | None], options: ListOptions, fault: Fault) -> list[date]:
    fields = {}
    for index, cell in enumerate(cells):
        if not isinstance(cell, date):
            if not (match := _DATE.fullmatch(str(cell))):
                raise fault(index, "it is not a date; write it like 2027-03-15")
            fields[index] = int(match[1]), int(match[2]), int(match[3]), len(match[1]) == 4, "." in str(cell)[:6]
    unsure = {index: (a, b, dotted) for index, (a, b, _, year_first, dotted) in fields.items() if not year_first}
    order = options.dates
    if not order and any(a > 12 or dotted for a, _, dotted in unsure.values()):
        order = "dmy"
    elif not order and any(b > 12 for _, b, _ in unsure.values()):
        order = "mdy"
    found = []
    for index, cell in enumerate(cells):
        if isinstance(cell, date):
            found.append(cell)
            continue
        a, b, c, year_first, _ = fields[index]
        if not year_first and not order and a != b:
            raise fault(index, "either the day or the month may come first; say which with --dates dmy or --dates mdy")
        year, month, day = (a, b, c) if year_first else (c + 2000 * (c < 100), *((a, b) if order == "mdy" else (b, a)))
        try:
            found.append(date(year, month, day))
        except ValueError:
            raise fault(index, "there is no such date; write it like 2027-03-15, or check --dates") from None
    return found
