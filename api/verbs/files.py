"""Reading and writing what users keep."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sawtwin.scenarios.errors import InputError, suggest
from sawtwin.scenarios.examples import example, example_names
from sawtwin.scenarios.files import load_plan, parse_document, save_plan, save_scenario, scenario_from
from sawtwin.scenarios.overrides import changed
from sawtwin.scenarios.scenario import Scenario
from sawtwin.scenarios.spreadsheets import csv_text
from sawtwin.scenarios.storage import read_bytes, write_whole

if TYPE_CHECKING:
    from sawtwin.twin import Replay, Result

__all__ = ["ScenarioLike", "load", "load_plan", "save_events", "save_plan", "save_report", "save_scenario"]

ScenarioLike = Scenario | Mapping[str, Any] | str | Path


def load(source: ScenarioLike, settings: Mapping[str, Any] | None = None) -> Scenario:
    """A scenario from a file, a bundled example's name or a mapping, with `settings` such as {"saw.kerf": 3}."""
    if isinstance(source, Scenario):
        return changed(source, settings or {})
    if isinstance(source, Mapping):
        return scenario_from(source, settings)
    name, path = str(source), Path(source)
    if name in example_names() and not path.is_file():
        return example(name, settings)
    if path.name == name and not path.suffix and len(name) < 100 and not path.exists():
        raise InputError(f'there is no file or bundled example "{name}"; {suggest(name, example_names())}')
    return scenario_from(parse_document(read_bytes(path), name), settings, name)


def save_report(result: "Result", path: str | Path) -> None:
    """Writes any result as one HTML page that works offline."""
    from sawtwin.twin.reporting.page import render_page, with_plotly

    write_whole(path, with_plotly(render_page(result)))


def save_events(replay: "Replay", path: str | Path) -> None:
    """Writes a replay's event log as CSV."""
    write_whole(path, csv_text(replay.log.COLUMNS, replay.log.rows()))
