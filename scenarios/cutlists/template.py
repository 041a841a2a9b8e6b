"""A scenario written out for people to edit, with the keys that it does not set as comments."""

from typing import Any

import tomli_w

from sawtwin.scenarios.files.documents import scenario_data
from sawtwin.scenarios.stored.scenario import Scenario

#: Each table's keys, with a value to try where there is no default, and what the key means.
_GUIDE: dict[str, dict[str, tuple[Any, str]]] = {
    "rules": {
        "patterns": (None, "the kinds that the saw may cut"),
        "exact": (None, "true: no piece needs a recut"),
        "first_cut": (None, 'or "length", or "width"'),
        "max_open_stacks": (6, "a hard limit on the plan; by default none"),
    },
    "costs": {
        "saw_hour": (2.5, "an hour of the saw, in the same money as the stock's cost"),
        "late_unit": (10, "per piece and period late; by default the plan may not be late"),
    },
    "saw": {
        "kerf": (None, "the width of a cut"),
        "trim": (None, "lost at each edge, its kerf included"),
        "rip_speed": (None, "m/min, along the stock's length"),
        "cross_speed": (None, "m/min, across it"),
        "rotation_time": (None, "seconds to turn the blade between cuts"),
        "load_time": (None, "seconds per cycle"),
        "group_time": (None, "seconds per further group of strips"),
        "recut_time": (None, "seconds per recut"),
        "bar_cut_time": (None, "seconds per cut of a bar"),
        "pattern_change_time": (None, "seconds between two runs"),
        "book_size": (None, "sheets or bars cut together"),
    },
    "shop": {
        "saws": (None, "identical saws that share the work"),
        "stack_stations": (6, "places for stacks beside the saw; by default unlimited"),
        "stack_move_time": (None, "seconds to take a stack away, and again to bring it back"),
        "period_hours": (8, "saw hours in a period; by default unlimited"),
    },
}
_LISTS = {
    "stock": "Stock also takes cost (by default the largest costs 1) and available (by default unlimited).",
    "parts": "A demand is a number, or a list by period. Parts also take rotate, setup_cost and holding_cost.",
}


def _assignment(key: str, value: Any) -> str:
    if isinstance(value, dict):
        return f"{key} = {_inline(value)}"
    if isinstance(value, list):
        return f"{key} = [{', '.join(_assignment('x', entry).removeprefix('x = ') for entry in value)}]"
    return tomli_w.dumps({key: value}).strip()


def _inline(table: dict[str, Any]) -> str:
    return "{ " + ", ".join(_assignment(key, value) for key, value in table.items()) + " }"


def commented_scenario(scenario: Scenario) -> str:
    data, defaults = scenario_data(scenario), scenario.model_dump(mode="json", include=set(_GUIDE))
    lines = [
        "# A sawtwin scenario. To change a default, remove the # before its key. Then try: sawtwin compare THIS_FILE"
    ]
    lines += [_assignment(key, data.pop(key)) for key in list(data) if not isinstance(data[key], dict | list)]
    for key, advice in _LISTS.items():
        lines += ["", f"# {advice}", f"{key} = [", *(f"  {_inline(entry)}," for entry in data.pop(key)), "]"]
    for table, guide in _GUIDE.items():
        given = data.pop(table, {})
        lines += ["", f"[{table}]"]
        for key, (example, meaning) in guide.items():
            line = _assignment(key, given.get(key, defaults[table][key] if example is None else example))
            lines.append(f"{line if key in given else f'# {line}':28}  # {meaning}")
        lines += [_assignment(key, value) for key, value in given.items() if key not in guide]
    return "\n".join([*lines, "", tomli_w.dumps(data)]).rstrip() + "\n"
