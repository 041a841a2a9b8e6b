import tomllib
from collections import Counter
from pathlib import Path

import numpy as np
import pytest

from sawtwin import api
from sawtwin.scenarios import Plan
from sawtwin.scenarios.geometry.placements import pattern_of
from sawtwin.twin.studies.coefficients import sample_layouts
from sawtwin.twin.studies.run_times import RunTimes, parameters_of

HIDDEN = {"cut_speed": 22, "return_speed": 80, "pusher_speed": 35, "cut_time": 4, "load_time": 35, "group_time": 15}
HIDDEN |= {"recut_time": 9, "pattern_change_time": 60}
pytestmark = pytest.mark.usefixtures("scratch_folder")


def shop(saw=(), **floor):
    return api.load("furniture", {"shop": floor, "saw.kind": "beam"} | {f"saw.{k}": v for k, v in dict(saw).items()})


def random_plan(scenario, patterns, repeats=1):
    layouts = list(dict.fromkeys(sample_layouts(scenario, np.random.default_rng(1))))[:patterns]
    named = [pattern_of(scenario, layout, f"P{n}") for n, layout in enumerate(layouts)]
    runs = [{"id": f"R{n}", "pattern": p.id, "count": 1 + n % 7} for n, p in enumerate(named * repeats)]
    return layouts, Plan(patterns=named, periods=[{"runs": runs}])


def at_the_saw(scenario, plan):
    seconds = Counter()
    for activity, _, spent in api.simulate(scenario, plan).log.totals():
        seconds[activity.run] += spent * (activity.saw is not None)
    return np.array([seconds[run.id] for run in plan.runs])


def fitted(hidden, believed, patterns=60, repeats=1, breakdown=0):
    _, plan = random_plan(hidden, patterns, repeats)
    seconds = at_the_saw(api.load(hidden, {"variability.handling_noise": 0.05}), plan)
    seconds[3] += breakdown
    Path("log.csv").write_text("run,seconds\n" + "".join(f"R{n},{time:.0f}\n" for n, time in enumerate(seconds)))
    return api.calibrate(believed, log="log.csv", plan=plan), plan


@pytest.mark.parametrize("kind", ["beam", "turning"])
@pytest.mark.parametrize(
    "floor",
    [
        {},
        {"operators": 1},
        {"operators": 2, "piece_time": 17, "outfeed": 0},
        {"recut_saws": 1, "outfeed": 1},
        {"operators": 1, "recut_saws": 2},
    ],
)
def test_the_fit_times_runs_as_the_twin_does(kind, floor):
    scenario = shop({"kind": kind, "pattern_change_time": 7.3, "recut_time": 13.7}, **floor)
    layouts, plan = random_plan(scenario, 20)
    cycles = [-(-run.count // scenario.book_sizes[0]) for run in plan.runs]
    times = RunTimes(scenario, layouts, list(enumerate(cycles))).under(parameters_of(scenario))
    assert times == pytest.approx(at_the_saw(scenario, plan), rel=1e-6)


def test_a_hidden_beam_saw_and_its_operator_come_back():
    hidden, believed = shop(HIDDEN, operators=1, piece_time=9), shop(operators=1, outfeed=4)
    result, plan = fitted(hidden, believed, breakdown=3000)
    fit = result.to_json()
    assert fit["shop"] == {"operators": 1, "outfeed": 4, "piece_time": pytest.approx(9, rel=0.03)}
    assert {key: fit["saw"][key] for key in HIDDEN} == pytest.approx(HIDDEN, rel=0.35)
    assert fit["outliers"] == 1
    assert fit["error_percent"] < fit["held_out_error_percent"] < 1.5 < 15 < fit["error_before_percent"]
    pasted = api.load(believed, tomllib.loads(result.to_toml()))
    assert at_the_saw(pasted, plan) == pytest.approx(at_the_saw(hidden, plan), rel=0.02)


def test_without_its_operator_the_error_is_large_and_a_note_says_why():
    result, _ = fitted(shop(HIDDEN, operators=1, piece_time=12), shop())
    assert result.to_json()["held_out_error_percent"] > 4
    assert "shop.operators=1" in " ".join(result.notes)
    assert "shop" not in result.to_json()
    assert result.saw["cut_speed"] >= 15
    assert "operator" not in " ".join(fitted(shop(HIDDEN), shop(), breakdown=3000)[0].notes)


def test_an_operator_who_keeps_up_gives_only_an_upper_limit():
    result, _ = fitted(shop(HIDDEN, operators=1, piece_time=1, outfeed=30), shop(operators=1, piece_time=2, outfeed=30))
    assert "below about" in result.undetermined["piece_time"]
    assert result.to_json()["shop"]["piece_time"] == 2


def test_repeats_of_a_few_patterns_tell_nothing_of_others_and_move_no_value_far():
    result, _ = fitted(shop(HIDDEN), believed := shop(), patterns=3, repeats=8)
    assert result.to_json()["held_out_error_percent"] is None
    assert "cannot tell its error" in result.verdict
    assert "tell it apart" in result.undetermined["return_speed"]
    assert result.to_json()["error_percent"] < 2
    for key in result.undetermined:
        assert 0.4 < result.saw[key] / getattr(believed.saw, key) < 2.5


def test_coefficients_count_the_waits_at_the_saw_and_not_the_recuts_beside_it():
    def costs(**floor):
        return api.calibrate(api.load(shop(**floor), {"costs.saw_hour": 3600})).to_json()["costs"]

    alone = costs()
    assert costs(operators=1, piece_time=0) == pytest.approx(alone)
    assert costs(operators=1, piece_time=30)["sheet_crosscut"] > 2 * alone["sheet_crosscut"]
    assert costs(recut_saws=8, outfeed=100)["recut"] < 0.3 * alone["recut"]
