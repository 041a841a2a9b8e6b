"""From lists to a scenario."""

from collections.abc import Callable, Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from pydantic import TypeAdapter, ValidationError

from sawtwin.scenarios.cutlists.columns import Columns, read_columns
from sawtwin.scenarios.cutlists.options import ListOptions
from sawtwin.scenarios.cutlists.orders import read_orders
from sawtwin.scenarios.cutlists.parts import ListedPart, read_parts
from sawtwin.scenarios.cutlists.periods import Schedule, read_schedule
from sawtwin.scenarios.cutlists.stock import StockSize, for_materials, read_stock, served_by
from sawtwin.scenarios.cutlists.values import Material, Values
from sawtwin.scenarios.errors import InputError, counted, some_of, suggest
from sawtwin.scenarios.files.documents import parse_document, parse_ptx, scenario_from
from sawtwin.scenarios.files.explaining import validated
from sawtwin.scenarios.files.numbers import converted, number_in
from sawtwin.scenarios.files.overrides import apply_settings
from sawtwin.scenarios.ptx.encoding import is_ptx
from sawtwin.scenarios.saws.presets import filled, preset_named
from sawtwin.scenarios.stored.calendar import is_working_day
from sawtwin.scenarios.stored.coherence import first_misfit
from sawtwin.scenarios.stored.items import Part, Stock
from sawtwin.scenarios.stored.lengths import MILLIMETRES, Unit, plain, show_size
from sawtwin.scenarios.stored.orders import OrderLine
from sawtwin.scenarios.stored.scenario import Scenario
from sawtwin.scenarios.stored.settings import Saw
from sawtwin.scenarios.tables.reading import is_tabular

#: Gives the content of a file that is named by another, or by an option.
Fetch = Callable[[str], bytes]


class Reading(NamedTuple):
    scenario: Scenario
    #: A line for each list: what was understood, and what was skipped.
    notes: list[str]


class Request(NamedTuple):
    """How to read a file. `stock` has sizes and the names of stock lists."""

    settings: Mapping[str, Any]
    stock: Sequence[str] = ()
    kerf: float | str | None = None
    options: ListOptions = ListOptions()
    preset: str | None = None


def with_preset(
    data: Mapping[str, Any], settings: Mapping[str, Any], preset: str | None
) -> tuple[dict[str, Any], list[str]]:
    """The data that `settings` are then applied to, so that they can change or remove a preset's figure too."""
    if preset is None:
        return dict(data), []
    return filled(preset_named(preset), data, apply_settings(dict(data), settings))


def read_scenario(content: bytes, source: str, request: Request, fetch: Fetch, fetch_beside: Fetch) -> Reading:
    """A scenario from a cut list or a scenario file. `fetch_beside` finds the lists that a scenario file points at."""
    of_file: list[str] = []
    parts: Values | None = None
    if is_ptx(content, source):
        if request.options != ListOptions(encoding=request.options.encoding):
            raise InputError(f"{source} is a PTX file, and of the options for cut lists only --encoding applies")
        data, of_file = parse_ptx(content, source, request.options.encoding)
        if not (data.get("stock") or request.stock or "stock" in request.settings):
            raise InputError(f"{source} has no boards, so say what to cut it from: --stock 2800x2070, or a stock list")
    elif is_tabular(content, source):
        if not request.stock and "stock" not in request.settings:
            raise InputError(
                f"{source} is a cut list, so say what to cut it from: --stock 2800x2070 for sheets, "
                "--stock 6000 for bars, or --stock with a stock list"
            )
        name = "".join(filter(str.isprintable, source.replace("\\", "/").rpartition("/")[2].rpartition(".")[0]))
        data = {"name": name[:200]}
        parts = _values(content, source, request.options)
    else:
        data = parse_document(content, source)
        parts = _pointed_at(data, "parts", source, request.options, fetch_beside)
        if not parts and request.options != ListOptions():
            raise InputError(
                f"{source} is a scenario, and the options for reading cut lists do not apply; leave them out"
            )
    sizes = [StockSize.parse(text) for text in request.stock if not _is_list(text)]
    stock_options = ListOptions(unit=request.options.unit, decimal=request.options.decimal)
    stock_lists = [_values(fetch(text), text, stock_options) for text in request.stock if _is_list(text)]
    stock_lists += filter(None, [_pointed_at(data, "stock", source, ListOptions(), fetch_beside)])
    if sizes and data.get("stock"):
        raise InputError(f"{source} has its own stock; leave out --stock, or change it with --set stock.ID.length=…")

    unit = _unit(request.settings.get("unit", data.get("unit")), parts, sizes, stock_lists)
    settings = {"saw.kerf": _kerf(request.kerf, unit)} if request.kerf is not None else {}
    settings |= request.settings
    if not (parts or sizes or stock_lists):
        data, of_preset = with_preset(data, settings, request.preset)
        return Reading(scenario_from(data, settings, source), of_file + of_preset)
    stock = [*_tables(data, "stock"), *(size.data(unit) for size in sizes)]
    stock += [entry for values in stock_lists for entry in read_stock(values, unit)]
    schedule = read_schedule(parts) if parts else Schedule([], 1, [])
    listed = read_parts(parts, schedule, unit, _longest(stock)) if parts else []
    own = [Material(str(part.get("material", "")), "") for part in _tables(data, "parts")]
    materials = list(dict.fromkeys([*(part.shape.material for part in listed), *own]))
    data["stock"], unwanted = for_materials(stock, materials, unit)
    for size in sizes:
        if size.thickness and not served_by(size.data(unit), materials, unit):
            listed_materials = some_of([material.label for material in materials])
            raise InputError(f'--stock "{size.text}" serves no part; they are of {listed_materials}, in {unit}')
        if (named := size.keys.get("material")) in unwanted and not served_by(size.data(unit), materials, unit):
            way_out = suggest(named, [material.label for material in materials if material.label])
            raise InputError(f'--stock "{size.text}": no part is of the material "{named}"; {way_out}')
    data |= {"unit": unit} | (_parts_and_orders(parts.columns, listed, schedule, data) if parts else {})
    data, of_preset = with_preset(data, settings, request.preset)
    data = apply_settings(data, settings)
    if parts:
        _date_the_periods(parts.columns, schedule.ends, data)
        _parts_fit(parts, listed, data)
    scenario = scenario_from(data, source=source)
    if parts:
        parts.columns.notes += _days_off(scenario)
    notes = [_summary(values, f"stock in {counted(len(values.rows), 'row')}") for values in stock_lists]
    notes += [f"Stock of {', '.join(dict.fromkeys(unwanted))} is left out, since no part is of it."] * bool(unwanted)
    notes += of_preset
    return Reading(scenario, [_summary(parts, _understood(scenario)), *notes] if parts else of_file + notes)


def _is_list(text: str) -> bool:
    return is_tabular(b"", text) and "=" not in text


def _values(content: bytes, source: str, options: ListOptions) -> Values:
    return Values(read_columns(content, source, options), options)


def _tables(data: dict[str, Any], key: str) -> list[dict[str, Any]]:
    if not isinstance(entries := data.get(key, []), list) or not all(isinstance(entry, dict) for entry in entries):
        raise InputError(f"{key} should be a list of tables, or the name of a CSV or XLSX file")
    return entries


def _pointed_at(data: dict[str, Any], key: str, source: str, options: ListOptions, fetch: Fetch) -> Values | None:
    """Takes `parts = "list.csv"` or `parts = { file = "list.csv", unit = "cm" }` out of a scenario's data."""
    pointer = {"file": data[key]} if isinstance(data.get(key), str) else data.get(key)
    if not isinstance(pointer, dict) or not isinstance(pointer.get("file"), str):
        return None
    del data[key]
    name = pointer.pop("file")
    return _values(
        fetch(name),
        name,
        validated(ListOptions, pointer | options.model_dump(exclude_defaults=True), f"{source}: {key}"),
    )


def _unit(given: object, parts: Values | None, sizes: list[StockSize], stock_lists: list[Values]) -> Unit:
    """The scenario's unit. Unless it is given, it is the list's own, where the stock is believable in that."""
    for unit in MILLIMETRES:
        if given == unit:
            return unit
    if parts is None:
        return "mm"
    if own := parts.own_unit:
        return own if all(size.unit or size.is_believable_in(own) for size in sizes) else "mm"
    return "in" if "in" in [*(size.unit for size in sizes), *(values.own_unit for values in stock_lists)] else "mm"


def _kerf(typed: float | str, unit: Unit) -> Any:
    try:
        number = number_in(typed if isinstance(typed, str) else float(typed))
    except InputError as error:
        raise InputError(f"--kerf {typed}: {error}") from None
    kerf = converted(number.value, number.unit or ("in" if number.is_fraction else unit), unit)
    if not number.unit and unit != "mm" and converted(kerf, unit, "mm") > 20:
        raise InputError(
            f"--kerf {typed} would be {typed} {unit}, the unit of this order; add its unit, as in --kerf {typed}mm"
        )
    return plain(kerf)


def _longest(stock: list[dict[str, Any]]) -> Decimal | None:
    sides = [entry.get(side) for entry in stock for side in ("length", "width")]
    return max((Decimal(str(side)) for side in sides if isinstance(side, int | float) and side > 0), default=None)


def _parts_and_orders(
    columns: Columns, listed: list[ListedPart], schedule: Schedule, data: dict[str, Any]
) -> dict[str, Any]:
    parts, orders = [part.data(schedule.periods) for part in listed], read_orders(columns, listed)
    dues = {order["due"] for order in orders}
    if dues and not (dues <= set(schedule.ends) or schedule.periods in dues):
        # Without a list by period, each due date would split its week, and empty periods at the end would be lost.
        own = parts[0].get("demand", [0] * schedule.periods)
        parts[0]["demand"] = own if isinstance(own, list) else [own]
    return {"parts": parts} | ({"orders": [*orders, *_tables(data, "orders")]} if orders else {})


def _date_the_periods(columns: Columns, ends: list[date], data: dict[str, Any]) -> None:
    """With the list's dates, unless `calendar.period_ends` is given, or is set to none."""
    if ends and isinstance(calendar := data.get("calendar") or {}, dict):
        calendar = {"period_ends": ends} | calendar
        if calendar["period_ends"] is None:
            del calendar["period_ends"]
        elif calendar.pop("period_days", None):
            columns.notes.append("its dates end the periods, in place of calendar.period_days (see --period)")
        data["calendar"] = calendar or None


def _days_off(scenario: Scenario) -> list[str]:
    if not (calendar := scenario.calendar) or not calendar.start:
        return []
    dues = {order.due for order in scenario.orders if isinstance(order.due, date)}
    dues |= {end for end, own in zip(calendar.period_ends, scenario.tables.own_demand, strict=False) if own.any()}
    days = [day.isoformat() for day in sorted(dues) if not is_working_day(calendar, day)]
    return [f"what is due on a day off ({some_of(days)}) is cut by the working day before"] * bool(days)


def _parts_fit(values: Values, listed: list[ListedPart], data: dict[str, Any]) -> None:
    """The scenario checks this too, but cannot name the row."""
    try:
        stock, edges = (
            TypeAdapter(list[Stock]).validate_python(data["stock"]),
            Saw.model_validate(data.get("saw", {})).edges,
        )
        parts = TypeAdapter(list[Part]).validate_python(data["parts"])
    except ValidationError:
        return
    if misfit := first_misfit(parts[: len(listed)], stock, edges, data["unit"]):
        row, problem = listed[misfit[0]], misfit[1]
        no_width = "width" not in values.columns.roles and any(entry.width for entry in stock)
        hint = (
            "--column width=HEADER names the width column"
            if no_width
            else "--unit gives the list's unit, and --stock adds stock"
        )
        raise InputError(f"{values.columns.source} row {row.row}: {problem} ({hint})")


def _understood(scenario: Scenario) -> str:
    pieces = int(scenario.tables.demand[:, : len(scenario.parts)].sum())
    materials = list(dict.fromkeys(part.material for part in scenario.parts if part.material))
    sizes = list(dict.fromkeys(show_size(stock.length, stock.width, scenario.unit) for stock in scenario.stock))
    unit = "inches" if scenario.unit == "in" else scenario.unit
    banded: list[Part | OrderLine] = [*scenario.parts, *(line for order in scenario.orders for line in order.lines)]
    bands = list(dict.fromkeys(f'"{band}"' for entry in banded for band in entry.edges or () if band))
    locked = sum(not part.rotate for part in scenario.parts)
    return (
        f"{counted(len(scenario.parts), 'part')}, {counted(pieces, 'piece')}, in {unit}"
        + f", {locked:,} with a locked grain" * bool(locked)
        + f", of {some_of(materials)}" * bool(materials)
        + f", from {some_of(sizes, 3)}"
        + f"; {counted(len(scenario.orders), 'order')}" * bool(scenario.orders)
        + f"; edges of {some_of(bands)}" * bool(bands)
    )


def _summary(values: Values, understood: str) -> str:
    columns = values.columns
    said = [understood, *columns.notes]
    for fate, places in (("label text from", columns.labelled), ("ignored", columns.unused)):
        titles = some_of([f'"{columns.title(column)}"' for column in places], 12)
        said += [f"{fate} column{'s' * (len(places) > 1)} {titles}"] * bool(places)
    return f"{columns.source}: {'; '.join(said)}."
