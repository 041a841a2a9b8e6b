import csv
import json
import signal
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

from sawtwin import api

from shops import bars, sheets

ROOT = Path(__file__).parents[2]


@pytest.fixture
def order(sawtwin):
    api.save_scenario(sheets((2000, 1000), [(600, 400, 14), (450, 300, 21)], saw={"kerf": 4}), "order.toml")
    return "order.toml"


def test_compare_ranks_five_cost_functions_and_names_its_estimates(sawtwin, order):
    result = sawtwin("compare", order, "--time-limit", 2, "--set", "costs.rip=0.002", "--json").json
    assert {entry["name"] for entry in result["results"]} == {"material", "fixed", "per-cut", "saw-time", "floor"}
    costs = [entry["measured_cost"] for entry in result["results"]]
    assert costs == sorted(costs)
    assert set(result["estimates"]) == {"saw_hour", "non_checkerboard", "sheet_crosscut", "strip_crosscut", "recut"}


def test_demo_prints_the_comparison_and_writes_the_report(sawtwin):
    outcome = sawtwin("demo", "--time-limit", 2)
    assert outcome.status == 0
    assert "on the saw" in outcome.out
    assert "Furniture order" in Path("sawtwin-demo.html").read_text()


def test_the_plan_file_is_what_json_prints_and_its_log_sums_to_the_measures(sawtwin, order):
    printed = sawtwin("plan", order, "-o", "plan.json", "--time-limit", 1, "--json").json
    assert printed == json.loads(Path("plan.json").read_text())
    measures = sawtwin("simulate", order, "plan.json", "--events", "log.csv", "--json").json
    rows = list(csv.DictReader(Path("log.csv").read_text().splitlines()))
    assert sum(float(row["end"]) - float(row["start"]) for row in rows) == pytest.approx(measures["saw_seconds"])
    assert sum(int(row["quantity"]) for row in rows if row["event"] == "pieces") == 35


def test_a_plan_for_another_scenario_is_bad_input(sawtwin, order):
    api.save_plan(api.plan(bars(100, [(30, 2)])), "other.json")
    outcome = sawtwin("simulate", order, "other.json")
    assert outcome.status == 2
    assert 'stock "bar" is not in the scenario' in outcome.err


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--set", "saw.kref=3"], 'did you mean "kerf"'),
        (["--set", "saw.kerf"], "KEY=VALUE"),
        (["--time-limit", "0"], "time limit"),
        (["--time-limit", "nan"], "time limit"),
        (["--method", "aut"], 'did you mean "auto"'),
        (["-o", "nowhere/plan.json"], "does not exist"),
        (["-o", "order.toml"], "already reads"),
    ],
)
def test_bad_options_get_one_message(sawtwin, order, arguments, words):
    before = Path(order).read_text()
    outcome = sawtwin("plan", order, *arguments)
    assert (outcome.status, outcome.out) == (2, "")
    assert words in outcome.err
    assert Path(order).read_text() == before


def test_every_example_is_listed_and_can_be_copied(sawtwin):
    for name in sawtwin("examples", "--json").json:
        Path("copy.toml").write_text(sawtwin("examples", name).out)
        assert api.load("copy.toml") == api.load(name)


def test_ctrl_c_returns_the_best_plan_so_far():
    command = [sys.executable, "-m", "sawtwin.api", "plan", "furniture", "--time-limit", "300", "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        next(line for line in process.stderr if "gap" in line)
        process.send_signal(signal.SIGINT)
        plan = api.Plan.model_validate_json(process.communicate(timeout=60)[0])
    assert process.returncode == 0
    assert "Interrupted" in plan.notes[0]
    api.check_plan(api.load("furniture"), plan)


def test_help_does_not_load_the_solvers():
    code = (
        "import sys; from sawtwin.api.cli import run; run(['--help']); print({'numpy', 'pydantic'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).endswith("set()\n")


def test_every_public_name_resolves():
    assert all(callable(getattr(api, name)) for name in api.__all__)


def test_every_package_is_shipped():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["packages"]
    folders = [path.parent for top in ("api", "optimizers", "scenarios", "twin") for path in (ROOT / top).rglob("*.py")]
    assert set(listed) == {".".join(("sawtwin", *folder.relative_to(ROOT).parts)) for folder in folders}
