"""Small cases whose answers are worked by arithmetic, each in its file's first line."""

import csv
from pathlib import Path

import pytest

CASES = Path(__file__).parents[1] / "cases"
EXPECTED = {}
for row in csv.DictReader((CASES / "expected.csv").read_text().splitlines()):
    EXPECTED.setdefault(row["case"], {})[row["measure"]] = row["value"]


@pytest.mark.parametrize("case", sorted(path.stem for path in CASES.glob("*.toml")))
def test_case(case, sawtwin):
    expected, scenario = EXPECTED[case], CASES / f"{case}.toml"
    planned = sawtwin("plan", scenario, "-o", "plan.json")
    assert planned.status == int(expected.get("exit", 0))
    if planned.status:
        assert expected["names"] in planned.err.replace(str(scenario), "")
        assert not Path("plan.json").exists()
    else:
        measures = sawtwin("simulate", scenario, "plan.json", "--json").json
        assert {name: measures[name] for name in expected} == pytest.approx({k: float(v) for k, v in expected.items()})
