"""Scenario and plan files."""

import json
import tomllib
from collections import Counter
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any

import tomli_w
from pydantic import PlainSerializer

from sawtwin.scenarios.errors import InputError
from sawtwin.scenarios.files.disk import read_bytes, write_whole
from sawtwin.scenarios.files.explaining import validated
from sawtwin.scenarios.files.overrides import apply_settings
from sawtwin.scenarios.stored.plan import Plan
from sawtwin.scenarios.stored.scenario import Scenario
from sawtwin.scenarios.tables.decoding import decode


def parse_document(content: bytes, source: str) -> dict[str, Any]:
    """The keys and values of a TOML or JSON file."""
    text = decode(content, source)
    if not text.strip():
        raise InputError(f"{source} is empty; `sawtwin examples` shows what a scenario looks like")
    is_json = text.lstrip().startswith("{") or source.lower().endswith(".json")
    try:
        data = json.loads(text, object_pairs_hook=_without_repeats) if is_json else tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{source} is not valid {'JSON' if is_json else 'TOML'}: {error}") from None
    if not isinstance(data, dict):
        raise InputError(f"{source} should hold one JSON object, in curly brackets")
    return data


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    table = dict(pairs)
    if len(table) < len(pairs):
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise ValueError(f'the key "{key}" appears twice in one object; keep one')
    return table


def scenario_from(data: Mapping[str, Any], settings: Mapping[str, Any] | None = None, source: str = "") -> Scenario:
    if "patterns" in data and "periods" in data:
        raise InputError(f"{source or 'this'} is a plan, where a scenario is expected; name the scenario first")
    return validated(Scenario, apply_settings(dict(data), settings or {}), source)


def scenario_data(scenario: Scenario) -> dict[str, Any]:
    """The scenario as its file holds it: the format's version, and the keys that were set."""
    return {"format": scenario.format} | scenario.model_dump(mode="json", exclude_unset=True, exclude_none=True)


#: A scenario inside another stored type. It keeps to the keys that were set, as some defaults depend on others.
StoredScenario = Annotated[Scenario, PlainSerializer(scenario_data)]


def scenario_text(scenario: Scenario, as_json: bool = False) -> str:
    data = scenario_data(scenario)
    return json.dumps(data, indent=1, ensure_ascii=False) + "\n" if as_json else tomli_w.dumps(data)


def save_scenario(scenario: Scenario, path: str | Path) -> None:
    write_whole(path, scenario_text(scenario, as_json=Path(path).suffix.lower() == ".json"))


def load_plan(path: str | Path) -> Plan:
    data = parse_document(read_bytes(Path(path)), str(path))
    if "parts" in data and "stock" in data:
        raise InputError(f"{path} is a scenario, where a plan is expected; make one with `sawtwin plan {path} -o FILE`")
    return validated(Plan, data, str(path))


def save_plan(plan: Plan, path: str | Path) -> None:
    write_whole(path, plan.model_dump_json(indent=1) + "\n")
