"""The thesis's experiments on the furniture order (Katsurayama 2001, chapter 6), with exact pricing beside them.

As in the thesis, its figures are those of linear relaxations. The twin replays each in whole sheets.
"""

from collections.abc import Callable, Sequence
from functools import cache, partial
from typing import Any

from sawtwin.api.experiments import thesis_conclusions
from sawtwin.api.experiments.design import Column, Experiment, Row, Size, Task, View, beside_the_paper
from sawtwin.api.experiments.published import as_published, look_up, published
from sawtwin.api.experiments.result import curves, points
from sawtwin.api.experiments.trials import TWIN, grouped, on_the_twin
from sawtwin.api.verbs.files import load
from sawtwin.optimizers.papers.relaxations import Relaxed, relaxed
from sawtwin.scenarios.stored.scenario import Scenario
from sawtwin.twin.results import Chart, Curves

_SHARE, _HEURISTIC = "Non-checkerboards %", "morabito-arenales"
_SECONDS_A_RELAXATION = 120
_RELAXATIONS = "Figures are those of linear relaxations, and costs are in sheets. The twin replays whole sheets."


@cache
def _furniture() -> Scenario:
    """With its price for the saw's hours, by which the twin measures every plan."""
    return load("furniture")


def _solved(seconds: float, costs: Row, procedure: str | None = None, exact: bool = False, **more: Any) -> Relaxed:
    return relaxed(_furniture(), {"costs": costs, "rules.exact": exact}, procedure, seconds=seconds, **more)


def _figures(series: str, solution: Relaxed, paper: Row | None = None) -> Row:
    ours = {
        "Cost": solution.cost,
        "Sheets": solution.sheets(),
        _SHARE: 100 * solution.sheets(checkerboards=False) / solution.sheets(),
        "Waste %": 100 * solution.waste,
    }
    figures = ours | on_the_twin(_furniture(), solution.in_whole_sheets()) | as_published(paper or {})
    return {f"{series}: {name}": figure for name, figure in figures.items()}


def _view(title: str, inputs: Sequence[Column], series: str, is_published: bool = False) -> View:
    columns = list(inputs)
    for name in ("Cost", "Sheets", _SHARE, "Waste %"):
        columns += beside_the_paper(f"{series}: {name}", 2, name)[: 1 + is_published]
    return View(title, columns + [Column(f"{series}: {each.name}", each.decimals, each.name) for each in TWIN])


def _delta_row(inputs: Row, seconds: float) -> Row:
    solve = partial(_solved, seconds, {"model": "fixed", "non_checkerboard": inputs["δ"]})
    left, right, appendix = (look_up("thesis", table, inputs) for table in ("6.2 non-exact", "6.2 mixed", "D1"))
    heuristic, exact = solve(_HEURISTIC), solve(exact=True)
    return {
        "Table 6.2": left["Cost"],
        "Their heuristic": heuristic.cost,
        "Exact pricing": solve().cost,
        "Table D1": appendix.get("Cost"),
        "Exact patterns": exact.cost,
        "Mixed, by enumeration": solve("katsurayama", exact_checkerboards=True).cost,
        **_figures("Non-exact", heuristic, left),
        **_figures("Mixed", solve(_HEURISTIC, exact_checkerboards=True), right),
        **_figures("Exact", exact, appendix),
    }


def _grid_row(inputs: Row, seconds: float) -> Row:
    costs = {"model": "per-cut", "sheet_crosscut": inputs["η"], "strip_crosscut": inputs["σ"]}
    paper = look_up("thesis", "6.3", inputs)
    theirs, priced = _solved(seconds, costs, "katsurayama", exact=True), _solved(seconds, costs, exact=True)
    return {
        "Table 6.3": paper["Cost"],
        "Thesis procedure": theirs.cost,
        "Exact pricing": priced.cost,
        **_figures("Procedure", theirs, paper),
        **_figures("Priced", priced),
    }


def _steps_row(inputs: Row, seconds: float) -> Row:
    costs = {"model": "per-cut", "rip": 0.002, "sheet_crosscut": 0.0009, "strip_crosscut": 0.0006, "recut": inputs["τ"]}
    per_cut, priced = _solved(seconds, costs, _HEURISTIC), _solved(seconds, costs)

    def mean_cutting(checkerboards: bool) -> float:
        sheets = per_cut.sheets(checkerboards)
        return per_cut.cutting(per_cut.tariff, checkerboards) / sheets if sheets else 0.0

    delta = max(0.0, mean_cutting(False) - mean_cutting(True))
    fixed = _solved(seconds, {"model": "fixed", "non_checkerboard": delta}, _HEURISTIC)
    return {
        "1: per-cut": per_cut.cost,
        "2: δ": delta,
        "3: fixed": fixed.cost,
        "4: repriced": fixed.sheets() + fixed.cutting(per_cut.tariff),
        "Exact pricing": priced.cost,
        **as_published(look_up("thesis", "6.4", inputs)),
        **_figures("Step 1", per_cut),
        **_figures("Step 3", fixed),
        **_figures("Priced", priced),
    }


def _over_the_rows_of(
    table: str, inputs: Sequence[Column], row: Callable[[Row, float], Row], *notes: str, **design: Any
) -> Experiment:
    """Each row of the table is a class, named by its inputs."""
    keys = [{column.name: each[column.name] for column in inputs} for each in published("thesis", table)]
    classes = {"/".join(f"{value:g}" for value in key.values()): key for key in keys}
    return Experiment(
        classes=tuple(classes),
        default=Size(tuple(classes), _SECONDS_A_RELAXATION),
        options=("classes", "time_limit"),
        scenario=lambda _: _furniture(),
        tasks=lambda size: [Task(classes[name], partial(row, classes[name], size.time_limit)) for name in size.classes],
        notes=(_RELAXATIONS, *notes),
        **design,
    )


def _delta_charts(rows: list[Row]) -> list[Chart]:
    def chart(title: str, figure: str, axis: str) -> Curves:
        series = {"Non-exact": "Non-exact", "Only checkerboards exact": "Mixed", "Exact": "Exact"}
        return curves(title, rows, "δ", axis, {name: f"{key}: {figure}" for name, key in series.items()})

    return [
        chart("Cost of the linear relaxation", "Cost", "Cost, in sheets"),
        chart("Sheets that are no checkerboards", _SHARE, "%"),
        chart("Waste", "Waste %", "%"),
        chart("The plans on the twin", "Measured cost", "Measured cost, in sheets"),
    ]


def _grid_charts(rows: list[Row]) -> list[Chart]:
    placed = [row | {"η, σ": f"{row['η']:g}, {row['σ']:g}"} for row in rows]
    costs = {name: name for name in ("Table 6.3", "Thesis procedure", "Exact pricing")}
    shares = {
        f"η = {eta:g}": points(group, "σ", f"Procedure: {_SHARE}") for (eta,), group in grouped(rows, "η").items()
    }
    return [
        curves("Cost of the linear relaxation", placed, "η, σ", "Cost, in sheets", costs),
        Curves("Sheets that are no checkerboards, by the thesis's procedure", "σ", "%", shares),
    ]


def _steps_charts(rows: list[Row]) -> list[Chart]:
    costs = {name: name for name in ("1: per-cut", "4: repriced", "Exact pricing")}
    measured = {name: f"{name}: Measured cost" for name in ("Step 1", "Step 3", "Priced")}
    return [
        curves("Cost of the linear relaxation", rows, "τ", "Cost, in sheets", costs),
        curves("The plans on the twin", rows, "τ", "Measured cost, in sheets", measured),
    ]


def _costs(*names: str) -> list[Column]:
    return [Column(name, 3) for name in names]


_DELTA, _GRID, _TAU = [Column("δ")], [Column("η"), Column("σ", 3)], [Column("τ", 4)]
_STEPS = [Column("1: per-cut", 3), Column("2: δ", 4), *_costs("3: fixed", "4: repriced")]
DELTA_SWEEP = _over_the_rows_of(
    "6.2 non-exact",
    _DELTA,
    _delta_row,
    summary="The thesis's order as the fixed δ grows: cost, sheets, checkerboards and waste (Tables 6.2 and D1).",
    seconds_a_task=0.8,
    conclude=thesis_conclusions.on_delta,
    views=[
        View(
            "Costs",
            _DELTA
            + _costs("Table 6.2", "Their heuristic", "Exact pricing", "Table D1", "Exact patterns")
            + _costs("Mixed: Cost", "Mixed, by enumeration"),
        ),
        _view("Non-exact patterns (Table 6.2)", _DELTA, "Non-exact", is_published=True),
        _view("Mixed: exact checkerboards, non-exact two-stage (Table 6.2)", _DELTA, "Mixed", is_published=True),
        _view("Exact patterns (Table D1)", _DELTA, "Exact", is_published=True),
    ],
    charts=_delta_charts,
)
ETA_SIGMA_GRID = _over_the_rows_of(
    "6.3",
    _GRID,
    _grid_row,
    "The thesis does not say exactly how it counted cuts, so its costs and ours may differ in that too.",
    summary="The thesis's per-cut cost over a grid of η and σ, with exact patterns (Table 6.3).",
    seconds_a_task=1,
    conclude=thesis_conclusions.on_the_grid,
    views=[
        View("Costs", _GRID + _costs("Table 6.3", "Thesis procedure", "Exact pricing")),
        _view("The thesis's procedure (Table 6.3)", _GRID, "Procedure", is_published=True),
        _view("Exact pricing", _GRID, "Priced"),
    ],
    charts=_grid_charts,
)
FOUR_STEPS = _over_the_rows_of(
    "6.4",
    _TAU,
    _steps_row,
    "Table 6.4 implies more recuts on a sheet than it has pieces, so τ weighs far more there than here.",
    summary="The thesis's per-cut plans, the δ that they imply, and plans under that δ, repriced (Table 6.4).",
    seconds_a_task=0.8,
    conclude=thesis_conclusions.on_the_steps,
    views=[
        View("Costs", _TAU + _STEPS + _costs("Exact pricing")),
        View(
            "Table 6.4", _TAU + [each for name, decimals, _ in _STEPS for each in beside_the_paper(name, decimals or 0)]
        ),
        _view("Step 1: priced by value, with the cuts added", _TAU, "Step 1"),
        _view("Step 3: under the fixed δ", _TAU, "Step 3"),
        _view("Exact pricing", _TAU, "Priced"),
    ],
    charts=_steps_charts,
)
