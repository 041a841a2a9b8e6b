"""Whether what was read makes sense beside its stock."""

from collections.abc import Sequence
from decimal import Decimal
from statistics import median
from typing import Any

from pydantic import TypeAdapter, ValidationError

from sawtwin.scenarios.cutlists.parts import ListedPart
from sawtwin.scenarios.cutlists.values import Values
from sawtwin.scenarios.files.numbers import ListUnit, converted
from sawtwin.scenarios.stored.coherence import misfits
from sawtwin.scenarios.stored.items import Part, Stock
from sawtwin.scenarios.stored.lengths import Unit, show
from sawtwin.scenarios.stored.settings import Saw

_UNITS: dict[ListUnit, str] = {"mm": "millimetres", "m": "metres", "cm": "centimetres", "in": "inches", "ft": "feet"}
#: In millimetres: stock is longer than this, and shorter than that.
_SHORTEST_STOCK, _LONGEST_STOCK = 1000, 30_000
#: In millimetres: most parts are longer than the first, and most reinforcing bars than the second.
_SHORT_PART, _SHORT_REBAR = 100, 600


def ask_if_the_unit_is_off(values: Values, parts: Sequence[ListedPart], unit: Unit, longest: Decimal | None) -> None:
    """`longest` is the longest side of any stock."""
    if values.states_a_unit or not (parts and longest):
        return
    lengths = [max(part.shape.sides) for part in parts]
    usual, are_bars = converted(median(lengths), unit, "mm"), all(len(part.shape.sides) == 1 for part in parts)
    fitting = [other for other in _UNITS if other != unit and converted(max(lengths), other, unit) <= longest]
    if min(lengths) > longest:
        problem = "every part would be longer than the stock"
    else:
        fitting = [other for other in fitting if converted(Decimal(1), other, unit) >= 10]
        is_short = usual < (_SHORT_REBAR if "diameter" in values.columns.roles else _SHORT_PART) or (
            unit == "in" and are_bars
        )
        if not is_short or converted(longest, unit, "mm") < _SHORTEST_STOCK:
            return
        problem, fitting = "the parts would be tiny beside their stock", [*fitting, unit] * bool(fitting)
    if fitting:
        text = (
            f"{values.columns.source} states no unit, and in {_UNITS[unit]} {problem}: the longest is "
            f"{show(max(lengths))}, and the stock {show(longest)}. Which unit is it?"
        )
        values.findings.ask("unit", text, {_UNITS[other]: {"unit": other} for other in fitting})


def ask_if_the_stock_is_off(
    values: Values, entries: list[dict[str, Any]], parts: Sequence[ListedPart], unit: Unit
) -> None:
    """A stock list without a unit takes the cut list's, which may not be its own."""
    if not (entries and parts) or values.own_unit not in (None, values.options.unit):
        return
    longest = max(Decimal(str(entry["length"])) for entry in entries)
    is_too_long = converted(longest, unit, "mm") > _LONGEST_STOCK and unit != "mm"
    is_too_short = not values.states_a_unit and all(min(part.shape.sides) > longest for part in parts)
    as_typed = converted(longest, unit, values.options.unit or unit)
    believable = [other for other in _UNITS if _SHORTEST_STOCK <= converted(as_typed, other, "mm") <= _LONGEST_STOCK]
    if believable and (is_too_long or (is_too_short and converted(longest, unit, "mm") < _SHORTEST_STOCK)):
        text = f"{values.columns.source}: its longest stock would be {show(longest)} {unit}. Which unit is it in?"
        values.findings.ask("unit", text, {_UNITS[other]: {"unit": other} for other in believable})


def note_misfits(values: Values, listed: Sequence[ListedPart], data: dict[str, Any]) -> None:
    """The scenario checks this too, but names only one part, and not its row."""
    try:
        stock, parts = (
            TypeAdapter(list[Stock]).validate_python(data["stock"]),
            TypeAdapter(list[Part]).validate_python(data["parts"]),
        )
        edges = Saw.model_validate(data.get("saw", {})).edges
    except ValidationError:
        return
    stocked, lacks_a_width = {entry.material for entry in stock}, values.columns.column_of("width") is None
    hint = "--unit gives the list's unit, and --stock adds stock"
    if lacks_a_width and any(entry.width for entry in stock):
        hint = "--column width=HEADER names the width column"
    told = set[str]()
    for position, problem in misfits(parts[: len(listed)], stock, edges, data["unit"]):
        if (material := parts[position].material) not in stocked:
            if material in told:
                continue
            told.add(material)
        values.findings.add(
            values.columns.fault(
                listed[position].listings[0].row, None, f"{problem} ({hint})" if material in stocked else problem
            )
        )
