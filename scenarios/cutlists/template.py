"""A scenario written out for people to edit, with the keys that it does not set as comments."""

from datetime import date, time
from typing import Any

import tomli_w

from sawtwin.scenarios.files.documents import scenario_data
from sawtwin.scenarios.saws.presets import Figure, figures_in, preset_named
from sawtwin.scenarios.stored.calendar import Calendar
from sawtwin.scenarios.stored.scenario import Scenario

#: Each table's keys, with a value to try where there is no default, and what the key means.
_GUIDE: dict[str, dict[str, tuple[Any, str]]] = {
    "rules": {
        "patterns": (None, "the kinds that the saw may cut"),
        "exact": (None, "true: no piece needs a recut"),
        "first_cut": (None, 'or "length", or "width"'),
        "max_open_stacks": (6, "a hard limit on the plan; by default none"),
        "max_periods_early": (2, "cut nothing sooner than this before it is due; by default no limit"),
        "min_offcut": ([400, 200], "the least remnant that is kept; one number for bars"),
    },
    "costs": {
        "saw_hour": (2.5, "an hour of the saw, in the same money as the stock's cost"),
        "late_unit": (10, "per piece and period late; by default the plan may not be late"),
        "late_order": (200, "per order and period late, so that few orders are"),
        "offcut_credit": (0.5, "the share of the stock's price, by area, that a kept offcut is worth"),
    },
    "saw": {
        "kind": (None, '"turning": the blade turns round and cuts both ways; "beam": it returns empty'),
        "kerf": (None, "the width of a cut"),
        "trim": (None, "lost at each edge, its kerf included"),
        "rip_speed": (None, "turning saw: m/min along the stock's length; also the feed of bars"),
        "cross_speed": (None, "turning saw: m/min across it"),
        "rotation_time": (None, "turning saw: seconds to turn the blade between cuts"),
        "cut_speed": (None, "beam saw: m/min of the carriage, cutting"),
        "return_speed": (None, "beam saw: m/min of the carriage, returning"),
        "pusher_speed": (None, "beam saw: m/min of the feed"),
        "cut_time": (None, "beam saw: seconds for each cut, beside its travel"),
        "load_time": (None, "seconds per cycle"),
        "group_time": (None, "seconds to bring a group of strips to the blade"),
        "recut_time": (None, "seconds per recut"),
        "bar_cut_time": (None, "seconds per cut of a bar"),
        "pattern_change_time": (None, "seconds between two runs"),
        "book_size": (None, "sheets or bars cut together"),
        "book_height": (65, "with a sheet's thickness, gives its book size; by default none"),
    },
    "shop": {
        "saws": (None, "identical saws that share the work"),
        "stack_stations": (6, "places for stacks beside the saw; by default unlimited"),
        "stack_by": (None, 'or "order": one stack holds all the pieces of an order'),
        "stack_move_time": (None, "seconds to take a stack away, and again to bring it back"),
        "stack_height": (1000, "a stack this high leaves its station; by default no limit"),
        "operators": (1, "people who label and stack; by default that takes no time"),
        "piece_time": (None, "an operator's seconds for a piece, or for a book's pile of it"),
        "outfeed": (None, "the saw stops while more pieces than this wait"),
        "recut_saws": (None, "further saws that make the recuts"),
        "period_hours": (8, "saw hours in a period, or in a day where the calendar has a start and dates"),
    },
    "calendar": {
        "start": (date(2027, 1, 11), "the first day of cutting; the next four keys need it"),
        "days": (None, "the working days"),
        "shifts": (None, "a shift may run past midnight"),
        "breaks": (["10:00-10:30"], "by default none"),
        "holidays": ([date(2027, 1, 13)], "by default none"),
        "period_ends": (None, "each period's last day; the orders' due dates are added"),
    },
}
_LISTS = {
    "stock": "Stock also takes cost (by default the largest costs 1), available (by default unlimited) and thickness.",
    "parts": "A demand is a number, or a list by period. Parts also take rotate, setup_cost, holding_cost,\n"
    "# label, and edges: the two bands along the length, then the two along the width.",
}
_ORDERS = (
    "# Orders add to the parts' own demand. Each is due on a date, or in a period. A line also takes edges and label."
)


def _value(value: Any) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(_assignment(key, entry) for key, entry in value.items()) + " }"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_value, value))}]"
    return tomli_w.dumps({"x": value}).strip().removeprefix("x = ")


def _assignment(key: str, value: Any) -> str:
    return tomli_w.dumps({key: 0}).removesuffix("0\n") + _value(value)


def _one_to_a_line(key: str, value: Any) -> list[str]:
    if isinstance(value, list) and value and isinstance(value[0], dict):
        return [f"{key} = [", *(f"  {_value(entry)}," for entry in value), "]"]
    return [_assignment(key, value)]


def _table(name: str, given: dict[str, Any], defaults: dict[str, Any], figures: dict[str, Figure]) -> list[str]:
    # An empty calendar is an error, so its heading is a comment too.
    lines = ["", f"[{name}]" if given or name != "calendar" else f"# [{name}]"]
    for key, (example, meaning) in (guide := _GUIDE[name]).items():
        line = _assignment(key, given.get(key, defaults[key] if example is None else example))
        if (figure := figures.get(f"{name}.{key}")) and given.get(key) == figure.value:
            meaning += f". Source: {figure.source}"
        lines.append(f"{line if key in given else f'# {line}':28}  # {meaning}")
    return lines + [_assignment(key, value) for key, value in given.items() if key not in guide]


def _with_plain_dates(scenario: Scenario) -> dict[str, Any]:
    """JSON has them as text, which TOML would quote."""
    data = scenario_data(scenario)
    if calendar := scenario.calendar:
        data["calendar"] = calendar.model_dump(exclude_unset=True, exclude_none=True)
        if calendar.start and calendar.start.time() == time():
            data["calendar"]["start"] = calendar.start.date()
    for order, written in zip(scenario.orders, data.get("orders", ()), strict=True):
        written |= {"due": order.due} if "due" in written else {}
    return data


def commented_scenario(scenario: Scenario, preset: str | None = None) -> str:
    """The figures that are those of `preset` name their sources."""
    figures = figures_in(preset_named(preset), scenario.unit) if preset else {}
    data, defaults = _with_plain_dates(scenario), scenario.model_dump(mode="json", include=set(_GUIDE))
    defaults["calendar"] = {key: field.default for key, field in Calendar.model_fields.items()}
    lines = [
        "# A sawtwin scenario. To change a default, remove the # before its key. Then try: sawtwin compare THIS_FILE"
    ]
    # An empty list has no table to head, and a key after a table would belong to that.
    lines += [_assignment(k, data.pop(k)) for k in list(data) if not isinstance(data[k], dict | list) or data[k] == []]
    lines += [f"{'# ' + _assignment('currency', 'EUR'):28}  # shown beside money"] * (not scenario.currency)
    for key, advice in _LISTS.items():
        lines += ["", f"# {advice}", *_one_to_a_line(key, data.pop(key))]
    for name in _GUIDE:
        lines += _table(name, data.pop(name, {}), defaults[name], figures)
    for name, value in data.items():
        lines += ["", _ORDERS] * (name == "orders")
        for table in value if isinstance(value, list) else [value]:
            lines += ["", f"[[{name}]]" if isinstance(value, list) else f"[{name}]"]
            lines += [line for key, entry in table.items() for line in _one_to_a_line(key, entry)]
    if "orders" not in scenario.model_fields_set:
        example = {"id": "1042", "customer": "Site 3", "due": 1}
        example["lines"] = [{"item": scenario.parts[0].id, "quantity": 12, "group": "base 600"}]
        lines += ["", _ORDERS, "# [[orders]]", *(f"# {_assignment(key, value)}" for key, value in example.items())]
    return "\n".join(lines) + "\n"
