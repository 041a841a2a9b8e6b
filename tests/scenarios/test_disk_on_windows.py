"""The rules for Windows, as far as they can be checked anywhere."""

from pathlib import Path, PureWindowsPath

import pytest

from sawtwin.scenarios.errors import InputError
from sawtwin.scenarios.files import disk


@pytest.fixture
def as_on_windows(monkeypatch):
    monkeypatch.setattr(disk, "_IS_WINDOWS", True)
    monkeypatch.setattr(disk, "_PAUSES_BEFORE_RENAMING", (0, 0))


@pytest.mark.parametrize("name", ["week 12:30.html", "what?.csv", 'a"b.csv', "con.html", "AUX .tar.gz", "com1.json"])
def test_a_name_that_windows_cannot_store_is_refused(as_on_windows, tmp_path, name):
    with pytest.raises(InputError, match=r"Windows .* choose another name"):
        disk.write_whole(tmp_path / name, "plan")


@pytest.mark.parametrize("name", ["console.html", "com10.csv", "Säge 1.5.xlsx"])
def test_other_names_are_written_and_nothing_else_is_left(as_on_windows, tmp_path, name):
    disk.write_whole(tmp_path / name, "one\ntwo")
    assert {file.name: file.read_bytes() for file in tmp_path.iterdir()} == {name: b"one\ntwo"}


@pytest.mark.parametrize(
    ("path", "unlimited"),
    [
        ("C:/plans/a.csv", r"\\?\C:\plans\a.csv"),
        (r"\\office\plans\a.csv", r"\\?\UNC\office\plans\a.csv"),
        (r"\\?\C:\plans\a.csv", r"\\?\C:\plans\a.csv"),
    ],
)
def test_a_long_path_gets_the_prefix_that_lifts_the_limit(path, unlimited):
    assert disk.without_length_limit(PureWindowsPath(path)) == unlimited


def held_for(times, monkeypatch):
    replace, refusals = Path.replace, [PermissionError(13, "Access is denied")] * times

    def held(draft, target):
        if refusals:
            raise refusals.pop()
        return replace(draft, target)

    monkeypatch.setattr(Path, "replace", held)


def test_a_file_that_is_held_for_a_moment_is_replaced_and_one_that_stays_open_is_kept(
    as_on_windows, tmp_path, monkeypatch
):
    held_for(2, monkeypatch)
    disk.write_whole(tmp_path / "runs.csv", "first")
    held_for(3, monkeypatch)
    with pytest.raises(InputError, match="close it if another program has it open"):
        disk.write_whole(tmp_path / "runs.csv", "second")
    assert {file.name: file.read_text() for file in tmp_path.iterdir()} == {"runs.csv": "first"}
