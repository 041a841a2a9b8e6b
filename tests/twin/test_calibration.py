import tomllib
from collections import Counter
from pathlib import Path

import numpy as np
import pytest

from sawtwin import api
from sawtwin.scenarios import Plan
from sawtwin.scenarios.geometry.placements import pattern_of
from sawtwin.twin.studies.coefficients import sample_layouts

from shops import bar_plan, bars

TRUE_SAW = {
    "rip_speed": 42,
    "cross_speed": 24,
    "rotation_time": 1.1,
    "load_time": 33,
    "group_time": 14,
    "recut_time": 8,
}


def write_log(scenario, plan, noise, spoil=()):
    seconds = Counter()
    for activity, _, spent in api.simulate(scenario, plan).log.totals():
        seconds[activity.run] += spent
    factors = np.random.default_rng(0).normal(1, noise, len(plan.runs))
    factors[list(spoil)] = 3
    rows = [
        f"{run.id};{seconds[run.id] * factor:.1f}".replace(".", ",")
        for run, factor in zip(plan.runs, factors, strict=True)
    ]
    Path("log.csv").write_text("\n".join(["Run;Seconds", *rows]))
    api.save_plan(plan, "plan.json")


def test_known_parameters_come_back_from_a_noisy_log(sawtwin):
    scenario = api.load(
        "furniture", {f"saw.{key}": value for key, value in (TRUE_SAW | {"pattern_change_time": 75}).items()}
    )
    patterns = [
        pattern_of(scenario, layout, f"P{n}")
        for n, layout in enumerate(sample_layouts(scenario, np.random.default_rng(1)))
    ]
    runs = [{"id": f"R{n}", "pattern": pattern.id, "count": 1 + n % 7} for n, pattern in enumerate(patterns)]
    write_log(
        api.load(scenario, {"shop": {}}), Plan(patterns=patterns, periods=[{"runs": runs}]), noise=0.01, spoil=[5, 77]
    )
    fit = sawtwin("calibrate", "furniture", "--log", "log.csv", "--plan", "plan.json", "-o", "saw.toml", "--json").json
    assert {key: fit["saw"][key] for key in TRUE_SAW} == pytest.approx(TRUE_SAW, rel=0.12)
    assert fit["saw"]["pattern_change_time"] == pytest.approx(75, rel=0.05)
    assert (list(fit["undetermined"]), fit["outliers"]) == (["bar_cut_time"], 2)
    assert api.load("furniture", tomllib.loads(Path("saw.toml").read_text())).saw.load_time == fit["saw"]["load_time"]


def test_one_pattern_cannot_tell_loading_from_cutting(sawtwin):
    api.save_scenario(scenario := bars(6000, [(1400, 0)], saw={"pattern_change_time": 50}), "bars.toml")
    write_log(scenario, bar_plan(scenario, [([0] * 4, count) for count in (3, 9, 5, 20, 1)]), noise=0)
    fit = sawtwin("calibrate", "bars.toml", "--set", "saw={}", "--log", "log.csv", "--plan", "plan.json", "--json").json
    assert "tell it apart" in fit["undetermined"]["load_time"]
    assert "no run" in fit["undetermined"]["recut_time"]
    assert fit["saw"]["pattern_change_time"] == pytest.approx(50, abs=0.2)

    Path("log.csv").write_text("run,seconds\nR1,80\nR2,long\n")
    assert (
        'row 3: seconds is "long"' in sawtwin("calibrate", "bars.toml", "--log", "log.csv", "--plan", "plan.json").err
    )


def test_where_every_cut_takes_equally_long_the_per_cut_coefficients_are_that_time():
    saw = {"rip_speed": 1e9, "cross_speed": 1e9, "rotation_time": 4, "group_time": 0, "recut_time": 9, "kerf": 4}
    fitted = api.calibrate(api.load("furniture", {"saw": saw, "costs.saw_hour": 3600})).to_json()
    assert [fitted["costs"][key] for key in ("rip", "sheet_crosscut", "strip_crosscut", "recut")] == pytest.approx(
        [4, 4, 4, 9], rel=0.03
    )
    assert fitted["fits"]["per-cut"]["error_percent"] < 1 < fitted["fits"]["fixed"]["error_percent"]
