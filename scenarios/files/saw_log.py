"""A real saw's log: which runs of a plan it cut, and how long each took."""

from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from sawtwin.scenarios.errors import InputError, suggest
from sawtwin.scenarios.files.disk import read_bytes
from sawtwin.scenarios.files.numbers import number_in
from sawtwin.scenarios.files.spreadsheet_reading import Cell, read_tabular, text_of
from sawtwin.scenarios.stored.plan import Plan

_SECONDS_IN = {"seconds": 1, "minutes": 60, "hours": 3600}
_LAYOUT = "a column run or pattern, and either seconds, minutes or hours, or start and end"


class TimedRun(NamedTuple):
    pattern: str
    sheets: int
    seconds: float


def read_saw_log(path: Path, plan: Plan) -> list[TimedRun]:
    """A column `count` gives the sheets cut. Without it, a row is a whole run of the plan."""
    rows = [row for sheet in read_tabular(read_bytes(path), str(path)).sheets[:1] for row in sheet.rows]
    for index, row in enumerate(rows):
        header = [text_of(cell).lower() for cell in row.cells]
        if {"run", "pattern"} & set(header) and (_SECONDS_IN.keys() & header or {"start", "end"} <= set(header)):
            rows = rows[index + 1 :]
            break
    else:
        raise InputError(f"{path} has no header that a saw's log needs: {_LAYOUT}")
    timed = []
    for number, cells in rows:
        try:
            if any(cell != "" for cell in cells[len(header) :]):
                raise InputError("it has more cells than the header; put quotes round numbers with a decimal comma")
            timed.append(_timed_run(dict(zip(header, [*cells, *[""] * len(header)], strict=False)), plan))
        except InputError as error:
            raise InputError(f"{path} row {number}: {error}") from None
    if not timed:
        raise InputError(f"{path} has no rows under its header; add one for each run")
    return timed


def _timed_run(row: dict[str, Cell], plan: Plan) -> TimedRun:
    key = "run" if "run" in row else "pattern"
    known = {run.id if key == "run" else run.pattern: run for run in plan.runs}
    if (name := text_of(row[key])) not in known:
        raise InputError(f'the plan has no {key} "{name}"; {suggest(name, known)}')
    if key == "pattern" and "count" not in row:
        raise InputError("a pattern needs a column count, with the sheets or bars that were cut")
    sheets = _number(row, "count") if "count" in row else known[name].count
    if unit := next((unit for unit in _SECONDS_IN if unit in row), None):
        seconds = _number(row, unit) * _SECONDS_IN[unit]
    else:
        seconds = _moment(row, "end") - _moment(row, "start")
    if sheets < 1 or sheets % 1 or seconds <= 0:
        raise InputError(f"a count of {sheets:g} in {seconds:g} s; the count should be whole, and both above 0")
    return TimedRun(known[name].pattern, int(sheets), seconds)


def _number(row: dict[str, Cell], column: str) -> float:
    with suppress(InputError):
        number = number_in(row[column])
        # Timers write 812.125, so a point is the decimal mark. With a comma, three digits could mean either.
        if not number.unit and not (number.otherwise is not None and number.mark == ","):
            return float(number.value)
    raise InputError(f'{column} is "{text_of(row[column])}"; write a number with a decimal point and no thousands mark')


def _moment(row: dict[str, Cell], column: str) -> float:
    try:
        moment = datetime.fromisoformat(text_of(row[column]))
    except ValueError:
        raise InputError(f'{column} is "{text_of(row[column])}"; write it like 2026-03-02 07:15:30') from None
    return (moment - datetime(1970, 1, 1, tzinfo=moment.tzinfo)).total_seconds()
