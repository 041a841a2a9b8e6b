"""The papers' own figures, which are kept as data."""

import tomllib
from functools import cache
from importlib.resources import files
from math import isnan
from typing import Any

from sawtwin.api.experiments.design import Row, published_name


@cache
def tables_of(paper: str) -> dict[str, Any]:
    return tomllib.loads((files(__package__) / f"{paper}.toml").read_text(encoding="utf-8"))


def published(paper: str, table: str) -> list[Row]:
    """A table's rows. None stands where the paper has no figure."""
    content = tables_of(paper)[table]
    rows = [[None if isinstance(cell, float) and isnan(cell) else cell for cell in row] for row in content["rows"]]
    return [dict(zip(content["columns"], row, strict=True)) for row in rows]


def look_up(paper: str, table: str, key: Row) -> Row:
    """The other figures of the row with this key. Empty if the paper has no such row."""
    found = next((row for row in published(paper, table) if key.items() <= row.items()), {})
    return {name: figure for name, figure in found.items() if name not in key}


def as_published(figures: Row) -> Row:
    return {published_name(name): figure for name, figure in figures.items()}
