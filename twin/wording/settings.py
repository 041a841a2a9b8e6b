"""A scenario's dotted keys and their values, as the trade says them."""

import json
import re
from collections.abc import Mapping

from sawtwin.scenarios.errors import counted
from sawtwin.scenarios.stored.scenario import Scenario

_LENGTH, _MONEY, _SHARE = "{unit}", "{currency}", "%"
#: Each key's name and unit.
_WORDS = {
    "demand_factor": ("demand", _SHARE),
    "saw.kerf": ("kerf", _LENGTH),
    "saw.trim": ("trim", _LENGTH),
    "saw.kind": ("kind of saw", ""),
    "saw.rip_speed": ("rip or feed speed", "m/min"),
    "saw.cross_speed": ("crosscut speed", "m/min"),
    "saw.cut_speed": ("cutting speed", "m/min"),
    "saw.return_speed": ("return speed", "m/min"),
    "saw.pusher_speed": ("pusher speed", "m/min"),
    "saw.rotation_time": ("turning time", "s"),
    "saw.load_time": ("loading time", "s"),
    "saw.group_time": ("time for a group of strips", "s"),
    "saw.recut_time": ("time for a recut", "s"),
    "saw.bar_cut_time": ("time for a cut of a bar", "s"),
    "saw.cut_time": ("time for each cut", "s"),
    "saw.pattern_change_time": ("time to change patterns", "s"),
    "saw.book_size": ("book size", ""),
    "saw.book_height": ("book height", _LENGTH),
    "shop.saws": ("saws", ""),
    "shop.recut_saws": ("recut saws", ""),
    "shop.operators": ("operators", ""),
    "shop.stack_stations": ("stack stations", ""),
    "shop.stack_move_time": ("time to move a stack", "s"),
    "shop.stack_by": ("stacks by", ""),
    "shop.stack_height": ("stack height", _LENGTH),
    "shop.period_hours": ("working hours", "h"),
    "shop.piece_time": ("time to stack a piece", "s"),
    "shop.outfeed": ("room on the outfeed table", "pieces"),
    "rules.patterns": ("kinds of pattern", ""),
    "rules.exact": ("exact strips", ""),
    "rules.first_cut": ("first cut", ""),
    "rules.max_open_stacks": ("limit on open stacks", ""),
    "rules.max_pieces": ("limit on a pattern's pieces", ""),
    "rules.max_surplus": ("surplus allowed", _SHARE),
    "rules.max_periods_early": ("limit on cutting ahead", "periods"),
    "rules.min_offcut": ("smallest offcut to keep", _LENGTH),
    "costs.model": ("cost function", ""),
    "costs.saw_hour": ("price of a saw hour", _MONEY),
    "costs.late_order": ("price of a late order", _MONEY),
    "costs.late_unit": ("price of a late piece", _MONEY),
    "costs.offcut_credit": ("credit for offcuts", _SHARE),
    "costs.non_checkerboard": ("surcharge for a staged pattern", _MONEY),
    "costs.rip": ("price of a rip", _MONEY),
    "costs.sheet_crosscut": ("price of a board's crosscut", _MONEY),
    "costs.strip_crosscut": ("price of a strip's crosscut", _MONEY),
    "costs.recut": ("price of a recut", _MONEY),
    "calendar.start": ("start", ""),
    "calendar.days": ("working days", ""),
    "calendar.shifts": ("shifts", ""),
    "calendar.breaks": ("breaks", ""),
    "calendar.holidays": ("holidays", ""),
    "calendar.period_days": ("length of a period", "days"),
    "calendar.period_ends": ("ends of the periods", ""),
    "variability.mtbf_hours": ("time between breakdowns", "h"),
    "variability.mttr_hours": ("time to repair", "h"),
    "variability.handling_noise": ("spread of handling times", _SHARE),
    "variability.reject_rate": ("rejects", _SHARE),
    "variability.demand_noise": ("spread of demand", _SHARE),
    "variability.demand_notice": ("notice of demand", "periods"),
}
#: What is counted, and what it means if there is no count.
_COUNTED = {
    "shop.saws": ("saw", ""),
    "shop.recut_saws": ("recut saw", ""),
    "shop.operators": ("operator", "no wait for operators"),
    "shop.stack_stations": ("stack station", "any number of stack stations"),
}
_KEY = re.compile(rf"(?<![\w.])({'|'.join(map(re.escape, _WORDS))})\b(?!=)( = )?")
_AVAILABLE = re.compile(r"\bstock\.(\S.*?)\.available\b")


def setting_name(key: str) -> str:
    """A key that leads into a list, such as `stock.oak.cost`, keeps the names on its way."""
    return _WORDS[key][0] if key in _WORDS else key.replace(".", " ").replace("_", " ")


def setting_unit(key: str, scenario: Scenario) -> str:
    unit = _WORDS[key][1] if key in _WORDS else ""
    return {_LENGTH: scenario.unit, _MONEY: scenario.currency}.get(unit, unit)


def setting_figure(key: str, value: float) -> float:
    """In the setting's unit: a share is in per cent."""
    return round(100 * value, 9) if key in _WORDS and _WORDS[key][1] == _SHARE else value


def show_setting(key: str, value: object, scenario: Scenario) -> str:
    """Such as "2 saws" or "kerf 4.4 mm"."""
    if key in _COUNTED and type(value) is int:
        return counted(value, _COUNTED[key][0])
    if key in _COUNTED and value is None and _COUNTED[key][1]:
        return _COUNTED[key][1]
    if key == "saw.kind":
        return f"{value} saw"
    return f"{setting_name(key)} {show_value(key, value, scenario)}"


def show_value(key: str, value: object, scenario: Scenario) -> str:
    if value is None or isinstance(value, bool):
        return {None: "not set", True: "on", False: "off"}[value]
    if isinstance(value, int | float):
        return f"{setting_figure(key, value):.10g} {setting_unit(key, scenario)}".strip()
    if isinstance(value, list | tuple) and not any(isinstance(entry, Mapping) for entry in value):
        return " / ".join(show_value(key, entry, scenario) for entry in value) or "none"
    if isinstance(value, Mapping | list | tuple):
        return json.dumps(value, default=str, ensure_ascii=False)
    return str(value)


def in_plain_words(note: str) -> str:
    """For readers who never see a scenario's file. The terminal keeps the keys, since there they are the way out."""

    def words_for(found: re.Match[str]) -> str:
        begins_a_sentence = not found.start() or note.endswith(". ", 0, found.start())
        return f"{'The' if begins_a_sentence else 'the'} {setting_name(found[1])}{' ' * bool(found[2])}"

    note = _AVAILABLE.sub(r'the number of "\1" in stock', note)
    return _KEY.sub(words_for, note)
