"""Demand over time: a column for each period, or a due date on each row."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from datetime import date, timedelta
from typing import NamedTuple

from sawtwin.scenarios.cutlists.columns import period_key
from sawtwin.scenarios.cutlists.options import ListOptions
from sawtwin.scenarios.cutlists.values import Values
from sawtwin.scenarios.errors import InputError, some_of
from sawtwin.scenarios.stored.calendar import YEARS
from sawtwin.scenarios.stored.fields import MAX_PERIODS
from sawtwin.scenarios.tables.cells import Cell, Row, text_of

_DATE = re.compile(r"([0-9]{1,4})[-/.]([0-9]{1,2})[-/.]([0-9]{1,4})(?:[ T][0-9:.]+ ?(?:Z|[AaPp][Mm]|[+-][0-9:]+)?)?")
#: Words a fault in the n-th cell.
Fault = Callable[[int, str], InputError]
_Key = int | Cell | None


class Need(NamedTuple):
    #: From 0.
    period: int
    #: As an order has it: a date, or a period's number from 1.
    due: int | date
    quantity: int


class Schedule(NamedTuple):
    #: Of each row.
    needs: list[list[Need]]
    periods: int
    #: Each period's last day, where the list has dates.
    ends: list[date]


def read_schedule(values: Values) -> Schedule:
    columns, rows, options = values.columns, values.rows, values.options
    if not rows:
        raise InputError(f"{columns.source} lists no parts" + "".join(f"; {note}" for note in columns.notes))
    if columns.periods:
        keys = [period_key(columns.header.cells[column]) for column in columns.periods]
        numbers, dues = _periods_of(
            keys, options, lambda n, reason: columns.fault(columns.header, columns.periods[n], reason)
        )
        first, last = (columns.title(columns.periods[numbers.index(end(numbers))]) for end in (min, max))
        if len(set(numbers)) < len(numbers) and options.period == "date":
            raise InputError(f"{columns.source} has two columns for one period; rename or delete one")
        needs = [_by_column(values, row, numbers, dues) for row in rows]
        columns.roles.pop("quantity", None)
        columns.roles.pop("due", None)
    elif "due" in columns.roles:
        dated = _rows_with_the_date(values)
        keys = [_key(values, row) for row in dated]
        numbers, dues = _periods_of(keys, options, lambda n, reason: columns.fault(dated[n], "due", reason))
        first, last = (columns.text(dated[numbers.index(end(numbers))], "due") for end in (min, max))
        needs = [[Need(*need)] for need in zip(numbers, dues, _quantities(values, options), strict=True)]
    else:
        return Schedule([[Need(0, 1, quantity)] for quantity in _quantities(values, options)], 1, [])
    if (periods := max(numbers) + 1) > MAX_PERIODS:
        raise InputError(
            f"{columns.source} spans {periods:,} periods, and the limit is {MAX_PERIODS:,}; use --period week"
        )
    columns.notes.append(f"{periods} periods, from {first} to {last}" if periods > 1 else f"one period, {first}")
    days = sorted({due for due in dues if isinstance(due, date)})
    return Schedule(needs, periods, _ends(values, days, periods, options) if days else [])


def _by_column(values: Values, row: Row, numbers: list[int], dues: Sequence[int | date]) -> list[Need]:
    return [
        Need(period, due, values.count(row, column))
        for period, due, column in zip(numbers, dues, values.columns.periods, strict=True)
        if values.columns.cell(row, column) not in ("", "-", "–", "0", 0.0)
    ]


def _key(values: Values, row: Row) -> _Key:
    text = values.columns.text(row, "due")
    return int(text) if text.isdecimal() and len(text) < 5 else values.columns.cell(row, "due")


def _rows_with_the_date(values: Values) -> list[Row]:
    """Each row itself or, where its date is empty, a row of the same order, if that has only one date."""
    columns, of_order = values.columns, defaultdict[str, dict[str, Row]](dict)
    for row in values.rows:
        if values.order(row) and (text := columns.text(row, "due")):
            of_order[values.order(row)].setdefault(text, row)
    found, filled = [], []
    for row in values.rows:
        if columns.text(row, "due"):
            found.append(row)
        elif len(dated := of_order[values.order(row)]) == 1:
            found += dated.values()
            filled.append(str(row.number))
        else:
            several = f", and order {values.order(row)} has several" * bool(dated)
            raise columns.fault(
                row, "due", f"the due date is missing{several}; fill it in, or plan without dates: --column due=none"
            )
    if filled:
        columns.notes.append(f"the empty due date in row{'s' * (len(filled) > 1)} {some_of(filled)} is its order's")
    return found


def _ends(values: Values, days: list[date], periods: int, options: ListOptions) -> list[date]:
    if options.period == "date":
        return days
    if options.period == "day":
        return [days[0] + timedelta(period) for period in range(periods)]
    sundays = [_sunday_of(days[0]) + timedelta(weeks=period) for period in range(periods)]
    if not any(map(values.order, values.rows)):
        return sundays
    # An order keeps its date, and belongs to the last period that ends by then.
    values.columns.notes.append("a week's orders are all to be cut by its first due date")
    first_due = {_sunday_of(day): day for day in reversed(days)}
    return [first_due.get(sunday, sunday) for sunday in sundays]


def _sunday_of(day: date) -> date:
    return day + timedelta(6 - day.weekday())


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


def _periods_of(keys: Sequence[_Key], options: ListOptions, fault: Fault) -> tuple[list[int], Sequence[int | date]]:
    """Each key's period from 0, and when it is due."""
    if numbers := [key for key in keys if isinstance(key, int)] * all(isinstance(key, int) for key in keys):
        # Weeks 51, 52, 1, 2 run over the turn of a year.
        if 50 <= max(numbers) <= 53 and min(numbers) <= 2 and not any(20 < number < 33 for number in numbers):
            numbers = [number + max(52, *numbers) * (number < 27) for number in numbers]
        first = min(numbers)
        return [number - first for number in numbers], [number - first + 1 for number in numbers]
    dates = _dates(keys, options, fault)
    for index, day in enumerate(dates):
        if day.year not in YEARS:
            raise fault(index, f"its year is {day.year}; write it like 2027-03-15")
    days = [day.toordinal() for day in dates]
    if options.period == "date":
        rank = {day: index for index, day in enumerate(sorted(set(days)))}
        return [rank[day] for day in days], dates
    steps = [(day - 1) // 7 for day in days] if options.period == "week" else days
    first = min(steps)
    return [step - first for step in steps], dates


def _dates(cells: Sequence[_Key], options: ListOptions, fault: Fault) -> list[date]:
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
            found.append(date(cell.year, cell.month, cell.day))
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
