"""Each experiment at a toy size, its arithmetic, and the papers' figures against the papers' own means."""

import csv
from pathlib import Path
from statistics import fmean

import pytest

from sawtwin import api
from sawtwin.api.experiments import trials
from sawtwin.api.experiments.catalogue import EXPERIMENTS
from sawtwin.api.experiments.published import published, tables_of
from sawtwin.scenarios.stored.plan import Formulation

#: The furniture order's pieces, in sheets.
ORDER = api.load("furniture")
AREA = [float(part.length * part.width) for part in ORDER.parts] @ ORDER.tables.demand[0] / (3670 * 1850)
SHARE = "Non-checkerboards %"


def run(name, **size):
    return api.experiment(name, workers=1, **size).to_json()


def marks(conclusions):
    return [conclusion.reproduced for conclusion in conclusions]


@pytest.mark.parametrize(("table", "slack"), [("2", 0.01), ("3", 0.001), ("4", 0.011), ("5 gap", 0.01), ("6", 0.01)])
def test_the_lot_sizing_tables_have_the_papers_means(table, slack):
    content = tables_of("lot_sizing")[table]
    means = [fmean(column) for column in list(zip(*content["rows"], strict=True))[1:]]
    if table == "2":
        # The paper's own slip: the cells of its two Wagner-Whitin arc flows add up to 3.00 more than their mean says.
        means[1:3] = [mean - 3 / 8 for mean in means[1:3]]
    assert means == pytest.approx(content["means"], abs=slack, nan_ok=True)


@pytest.mark.parametrize(("table", "slack"), [("1", 0.011), ("2", 0.011), ("3", 0.11)])
def test_the_modes_tables_have_the_papers_means(table, slack):
    content = tables_of("modes")[table]
    rows = [row[1:] for row in content["rows"]]
    assert [fmean(column) for column in zip(*rows, strict=True)] == pytest.approx(content["means"], abs=slack)
    assert [fmean(row[:-1]) for row in rows] == pytest.approx([row[-1] for row in rows], abs=slack)


@pytest.mark.parametrize("table", ["6.2 non-exact", "6.2 mixed", "D1"])
def test_the_thesis_costs_and_waste_follow_from_its_sheets(table):
    for row in published("thesis", table):
        assert row["Cost"] == pytest.approx(row["Sheets"] * (1 + row["δ"] * row[SHARE] / 100), abs=0.16)
        assert row["Waste %"] == pytest.approx(100 * (1 - AREA / row["Sheets"]), abs=0.03)


def test_the_waste_of_table_6_3_follows_from_its_sheets_but_for_two_plans():
    rows = published("thesis", "6.3")
    off = {row["Sheets"] for row in rows if abs(row["Waste %"] - 100 * (1 - AREA / row["Sheets"])) > 0.001}
    assert off == {395.314, 382.896}


def test_the_delta_sweep_meets_the_thesis_and_adds_up():
    result = run("delta-sweep", classes="0.05,0.20")
    for row in result["rows"]:
        assert row["Their heuristic"] == pytest.approx(row["Table 6.2"], abs=0.05)
        assert row["Exact patterns"] == pytest.approx(row["Table D1"], abs=0.01)
        assert row["Mixed: Cost"] == pytest.approx(row["Mixed: Cost, published"], abs=0.1)
        for series in ("Non-exact", "Mixed", "Exact"):
            sheets, share = row[f"{series}: Sheets"], row[f"{series}: {SHARE}"]
            assert row[f"{series}: Cost"] == pytest.approx(sheets * (1 + row["δ"] * share / 100))
            assert row[f"{series}: Waste %"] == pytest.approx(100 * (1 - AREA / sheets))
            whole = row[f"{series}: Measured cost"] - 2.5 * row[f"{series}: Saw hours"]
            assert sheets <= whole <= sheets + 30
    assert [each["reproduced"] for each in result["conclusions"][:5]] == [True, True, True, True, None]


def test_the_grid_keeps_its_first_columns():
    result = api.experiment("eta-sigma-grid", classes=["0.02/0.010"], workers=1)
    ((eta, sigma, table, procedure, priced, *_),) = result.rows
    assert (eta, sigma, table, priced) == (0.02, 0.01, 410.801, pytest.approx(396.125, abs=1e-3))
    assert procedure > priced
    assert marks(result.conclusions) == [None, None, True]


@pytest.mark.slow
def test_the_four_steps_in_two_processes_and_every_form(sawtwin):
    done = sawtwin(
        *[
            "experiment",
            "four-steps",
            "--classes",
            "0,0.001",
            "--workers",
            "2",
            "--json",
            "--csv",
            "t.csv",
            "--report",
            "r.html",
        ]
    )
    rows = done.json["rows"]
    assert all(row["Exact pricing"] <= min(row["1: per-cut"], row["4: repriced"]) + 1e-6 for row in rows)
    for row in rows:
        assert row["3: fixed"] == pytest.approx(
            row["Step 3: Sheets"] * (1 + row["2: δ"] * row[f"Step 3: {SHARE}"] / 100)
        )
    assert "2 trials on 2 workers, about" in done.err
    written = csv.DictReader(Path("t.csv").read_text(encoding="utf-8-sig").splitlines())
    assert [float(row["1: per-cut, published"]) for row in written] == [358.0, 378.19]
    assert "Step 3: under the fixed δ" in Path("r.html").read_text(encoding="utf-8")


def test_single_patterns_have_the_values_of_appendix_b():
    ten, b1 = run("single-patterns", classes=[10, "B1"], instances=2, seed=3)["rows"]
    values = [
        api.pattern(api.generate("checkerboard", 10, seed=seed), generator="checkerboard").value for seed in (3, 4)
    ]
    assert (ten["Instances"], ten["Enumeration value"], b1["Instances"]) == (2, fmean(values), 1)
    for figure in ("Enumeration value", "Heuristic value"):
        assert b1[figure] == pytest.approx(b1[f"{figure}, published"], abs=1e-4)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "instance_class", "methods"),
    [("lot-sizing", "1", 6), ("modes", "k2-m5-i20-large-cost1", 3), ("open-stacks", "7", 2), ("memetic", "7", 2)],
)
def test_a_contest_plans_and_replays_with_every_method(name, instance_class, methods):
    result = api.experiment(name, classes=[instance_class], instances=1, time_limit=0.4, workers=1)
    assert len(result.trials) == methods
    for trial in result.trials:
        assert trial["Measured cost"] == pytest.approx(trial["Upper bound"])
        assert trial["Gap %"] == pytest.approx(100 - 100 * (trial["Lower bound"] or 0) / trial["Upper bound"])
        assert trial["Saw hours"] > 0
    assert all([result.table().rows, result.details(), result.charts(), result.conclusions])


def test_a_borrowed_bound_closes_no_gap():
    plan = api.plan(api.generate("memetic", 7), method="gilmore-gomory", time_limit=0.3)
    figures = trials.own_figures(plan.replace(objective=100, bound=100, formulation=Formulation(bound=80)))
    assert (figures["Gap %"], figures["Solved"]) == (pytest.approx(20), 0)


def test_overproduction_is_counted_before_the_surplus_is_left_uncut():
    parts = [{"id": "p", "length": 3, "demand": 7}]
    plan = api.plan(
        api.load({"stock": [{"id": "bar", "length": 10}], "parts": parts}), method="memetic", time_limit=0.3
    )
    assert (plan.formulation.overproduction, plan.formulation.patterns, len(plan.patterns)) == (2, 1, 2)


def test_an_instance_with_no_plan_is_counted(monkeypatch):
    def planner(method, options, scenario):
        if options.seed == 1:
            raise api.NoPlanError("no plan was found")
        return api.plan(scenario, method=method, time_limit=0.2)

    monkeypatch.setattr(trials, "plan_in_a_study", planner)
    result = api.experiment("memetic", classes="7", instances=2, workers=1)
    row = result.to_json()["rows"][0]
    assert (row["Instances"], row["No plan"], row["Bars"]) == (2, 1, result.trials[0]["Bars"])
    assert "No result in 2 of 4 trials: no plan was found" in result.notes


def test_the_lot_sizing_papers_own_figures_bear_out_its_conclusions_and_their_mirror_does_not():
    design, tables = (
        EXPERIMENTS["lot-sizing"],
        {
            "LP value": "2",
            "LP seconds": "3",
            "Upper bound": "4",
            "Gap %": "5 gap",
            "Solved": "5 solved",
            "Seconds": "6",
        },
    )

    def made_up(sign):
        return [
            {"Class": str(index + 1), "Seed": 0, "Method": method}
            | {
                figure: sign * value
                for figure, table in tables.items()
                if (value := published("lot_sizing", table)[index][method]) is not None
            }
            for index in range(8)
            for method in tables_of("lot_sizing")["2"]["columns"][1:]
        ]

    assert marks(design.conclude(made_up(1))) == [True] * 10
    assert marks(design.conclude(made_up(-1)))[:9] == [False, False, True] + [False] * 6
    best = design.tabulate(made_up(1))[-4]
    assert (best["Method"], best["Solved"], best["Solved, published"]) == ("ww-vccr", 160, 160)
    assert best["Seconds"] == best["Seconds, published"] == pytest.approx(9.496)


def test_gains_are_by_instance_as_in_the_modes_papers_formulas():
    figures = [("modes-columns", 0, 100, 80, 10), ("modes-arcflow", 0, 99, 84, 5)]
    figures += [("modes-columns", 1, 200, 100, 1), ("modes-arcflow", 1, 206, 100, 2)]
    names, design = ("Method", "Seed", "Upper bound", "Lower bound", "Seconds"), EXPERIMENTS["modes"]
    made_up = [{"Class": "k2-m5-i20-small-cost100"} | dict(zip(names, each, strict=True)) for each in figures]
    row, gains = design.tabulate(made_up)[1], ("Cost gain %", "Bound gain %", "Time gain %")
    assert [row[gain] for gain in gains] == pytest.approx([-1, 2.5, -25])
    assert [row[f"{gain}, published"] for gain in gains] == [0.38, 0.13, -88.8]
    assert marks(design.conclude(made_up)) == [False, True, True, False, False, None, None]


def test_without_a_name_the_experiments_are_listed(sawtwin):
    assert all(name in sawtwin("experiment").out for name in EXPERIMENTS)


@pytest.mark.parametrize(
    ("name", "size", "message"),
    [
        ("lot-size", {}, "lot-sizing"),
        ("lot-sizing", {"classes": [9]}, 'no class "9"'),
        ("lot-sizing", {"classes": []}, "no class"),
        ("lot-sizing", {"instances": 0}, "instances = 0"),
        ("modes", {"solver": "cplex"}, 'no solver "cplex"'),
        ("four-steps", {"gap": 0.1}, "no use for gap"),
    ],
)
def test_a_bad_size_is_refused_before_any_work(name, size, message):
    with pytest.raises(api.InputError, match=message):
        api.experiment(name, **size)
