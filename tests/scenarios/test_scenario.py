import codecs
from decimal import Decimal

import pytest

from sawtwin import api
from sawtwin.scenarios import InputError
from sawtwin.scenarios.files import disk
from sawtwin.scenarios.files.overrides import parse_setting, parse_variation

from shops import bar_plan, bars, sheets

ORDER = """name = "Tür"
[[stock]]
id = "sheet"
length = 2800
width = 2070
[[parts]]
id = "door.left"
length = 716.5
width = 397
demand = [2, 3]
"""


@pytest.fixture
def order(tmp_path):
    (path := tmp_path / "order.toml").write_text(ORDER, encoding="utf-8")
    return path


@pytest.mark.parametrize(
    ("key", "value", "words"),
    [
        ("saw.kerff", 3, ["saw", '"kerff"', 'did you mean "kerf"']),
        ("rule.exact", True, ['"rule"', 'did you mean "rules"']),
        ("saw.trim.lft", 3, ["saw.trim", 'did you mean "left"']),
        ('parts."door.left".length', -5, ["parts.door.left.length = -5", "negative"]),
        ('parts."door.left".length', 0, ["greater than 0"]),
        ('parts."door.left".length', float("nan"), ["length = NaN"]),
        ('parts."door.left".length', "7 cm", ['"7 cm"', "should be a number"]),
        ('parts."door.left".demand', [1, 2.5], ["demand[2] = 2.5", "whole number"]),
        ('parts."door.left".demand', True, ["whole number"]),
        ('parts."door.left".length', 2900, ["2900 × 397 mm", "fits no sheet", "2800 × 2070 mm"]),
        ('parts."door.left".material', "oak", ['material "oak"', "name the same material"]),
        ('parts."door.left".width', None, ["has no width"]),
        ("parts.door.length", 5, ['no entry of parts has the id "door"']),
        ("stock.sheet.available", [1, 2, 3], ["stock.sheet.available lists 3", "lists 2 periods"]),
        ("stock", [{"id": "a", "length": 1}] * 2, ['duplicate id "a"']),
        ("stock", [{"id": "a"}], ["stock.a", '"length" is missing']),
        ("products", [{"id": "x", "modes": [{"id": "m", "parts": {"door.lift": 1}}]}], ['did you mean "door.left"']),
        ("costs.model", "cheap", ["costs.model", "'saw-time'"]),
        ("format", 2, ["format = 2", "upgrade"]),
    ],
)
def test_bad_input_names_the_place_the_value_and_the_way_out(order, key, value, words):
    with pytest.raises(InputError) as failure:
        api.load(order, {key: value})
    assert all(word in str(failure.value) for word in words), failure.value


@pytest.mark.parametrize(
    ("content", "words"),
    [(b"", "empty"), (b"a = ", "TOML"), (b'{"a": 1, "a": 2}', "twice"), (b"name = '\xfc'", "line 1: byte 0xFC")],
)
def test_broken_files_are_explained(order, content, words):
    order.write_bytes(content)
    with pytest.raises(InputError, match=words):
        api.load(order)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_files_saved_on_windows_read_the_same(order, encoding):
    scenario = api.load(order)
    plan = bar_plan(bars(100, [(30, 2, {"id": "Tür"})]), [([0, 0], 1)])
    api.save_plan(plan, plan_file := order.with_name("plan.json"))
    for path in (order, plan_file):
        path.write_bytes(codecs.encode(path.read_text(encoding="utf-8").replace("\n", "\r\n"), encoding))
    assert api.load(order) == scenario
    assert api.load_plan(plan_file) == plan


@pytest.mark.parametrize("name", ["saved.toml", "saved.json"])
def test_a_scenario_survives_saving(order, name):
    scenario = api.load(order, {"saw.trim.left": 0.015625})
    api.save_scenario(scenario, order.with_name(name))
    assert api.load(order.with_name(name)).model_dump() == scenario.model_dump()
    assert "716.5" in order.with_name(name).read_text()


def test_settings_take_toml_values_and_bare_words():
    assert parse_setting('parts."a=b".demand=[1, 2]') == ('parts."a=b".demand', [1, 2])
    assert parse_setting("costs.model=per-cut") == ("costs.model", "per-cut")
    assert parse_setting("rules.patterns=[two-stage]") == ("rules.patterns", ["two-stage"])
    assert parse_variation('name=a,"b,c",[1,2],none') == ("name", ["a", "b,c", [1, 2], None])


def test_the_demand_factor_rounds_up_exactly():
    assert bars(10, [(1, 100), (2, 3)], demand_factor=1.1).tables.demand.tolist() == [[110, 4]]


def test_a_copy_forgets_what_was_derived_from_the_original():
    scenario = bars(10, [(1, 100)])
    assert scenario.tables.demand.sum() == 100
    assert scenario.model_copy(update={"demand_factor": 2}).tables.demand.sum() == 200


def test_the_grid_holds_sixty_fourths_and_tenths():
    grid = sheets((96, 48.1), [(10.015625, 3, 1)]).grid
    assert grid.ticks_per_unit == 320
    assert grid.length(grid.ticks(Decimal("10.015625"))) == Decimal("10.015625")


def test_a_failed_write_leaves_the_old_file(order, monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(disk.os, "fsync", full_disk)
    with pytest.raises(InputError, match="no space left"):
        disk.write_whole(order, "new")
    assert [path.read_text(encoding="utf-8") for path in order.parent.iterdir()] == [ORDER]
