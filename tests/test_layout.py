"""The tree stays as docs/architecture.md describes it."""

import tomllib
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
FOLDERS = ["api", "optimizers", "scenarios", "twin"]
ROOMS = [init.parent.relative_to(ROOT) for folder in FOLDERS for init in (ROOT / folder).rglob("__init__.py")]


@pytest.mark.parametrize("folder", FOLDERS)
def test_a_top_folder_has_few_loose_modules(folder):
    assert len(list((ROOT / folder).glob("*.py"))) <= 8


def test_every_room_goes_into_the_wheel():
    packages = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["tool"]["setuptools"]["packages"]
    assert sorted(packages) == sorted(".".join(("sawtwin", *room.parts)) for room in ROOMS)


def test_the_manual_shows_every_room():
    manual = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    assert [room for room in ROOMS if f"{room.name}/" not in manual] == []
