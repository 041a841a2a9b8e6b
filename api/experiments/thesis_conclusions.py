"""What chapter 6 of Katsurayama (2001) concludes, each put to the rows that were just measured."""

from collections.abc import Callable
from itertools import pairwise
from operator import itemgetter

from sawtwin.api.experiments.design import Conclusion, Row
from sawtwin.api.experiments.result import FAILURE
from sawtwin.api.experiments.trials import grouped

_SHARE = "Non-checkerboards %"
#: The thesis prints costs and shares to about this.
_SLACK = 0.05
#: In Table 6.4 the per-cut cost wins from this τ on.
_DEAR_RECUTS = 0.0005


def _in_order(trials: list[Row], *inputs: str) -> list[Row]:
    return sorted((trial for trial in trials if FAILURE not in trial), key=itemgetter(*inputs))


def _on_every_row(claim: str, rows: list[Row], holds: Callable[[Row], bool]) -> Conclusion:
    count = sum(map(holds, rows))
    return Conclusion(claim, count == len(rows), f"on {count} of {len(rows)} rows") if rows else Conclusion(claim)


def _steady(claim: str, rows: list[Row], figure: str, direction: int) -> Conclusion:
    """It moves that way in all three series, and never back."""
    if len(rows) < 2:
        return Conclusion(claim)
    series = {name: [row[f"{name}: {figure}"] for row in rows] for name in ("Non-exact", "Mixed", "Exact")}
    moves = [[direction * (after - before) for before, after in pairwise(values)] for values in series.values()]
    evidence = ", ".join(f"{name.lower()} {values[0]:.1f} to {values[-1]:.1f}" for name, values in series.items())
    return Conclusion(claim, all(min(steps) >= -_SLACK and sum(steps) > _SLACK for steps in moves), evidence)


def _all_checkerboards_from(delta: float, series: str, rows: list[Row]) -> Conclusion:
    claim = f"every sheet is a checkerboard from δ = {delta} on, and no sooner, in the {series.lower()} series"
    if not rows or not rows[0]["δ"] < delta <= rows[-1]["δ"]:
        return Conclusion(claim)
    pure = [row["δ"] for row in rows if row[f"{series}: {_SHARE}"] < _SLACK]
    expected = [row["δ"] for row in rows if row["δ"] >= delta]
    return Conclusion(claim, pure == expected, f"first at {pure[0]}" if pure else "at no δ")


def on_delta(trials: list[Row]) -> list[Conclusion]:
    rows = _in_order(trials, "δ")
    return [
        _steady("as δ grows, fewer sheets are not checkerboards", rows, _SHARE, -1),
        _steady("as δ grows, so does the waste", rows, "Waste %", 1),
        _steady("as δ grows, so does the cost", rows, "Cost", 1),
        _all_checkerboards_from(0.15, "Non-exact", rows),
        _all_checkerboards_from(0.54, "Mixed", rows),
        _on_every_row(
            "on this order the heuristic's exact checkerboards are as good as the enumeration's",
            rows,
            lambda row: abs(row["Mixed: Cost"] - row["Mixed, by enumeration"]) <= _SLACK,
        ),
    ]


def _tendency(claim: str, rows: list[Row], fixed: str, figure: str, direction: int) -> Conclusion:
    """With one input fixed, the figure moves that way between the other's ends, in most such lines."""
    lines = [line for line in grouped(rows, fixed).values() if len(line) > 1]
    count = sum(direction * (line[-1][figure] - line[0][figure]) > _SLACK for line in lines)
    evidence = f"at {count} of {len(lines)} values of {fixed}"
    return Conclusion(claim, 2 * count > len(lines), evidence) if lines else Conclusion(claim)


def on_the_grid(trials: list[Row]) -> list[Conclusion]:
    rows, share = _in_order(trials, "η", "σ"), f"Procedure: {_SHARE}"
    return [
        _tendency("as σ grows, more sheets are checkerboards", rows, "η", share, -1),
        _tendency("as η grows, fewer sheets are checkerboards", rows, "σ", share, 1),
        _on_every_row(
            "pricing by value alone misses the optimum",
            [row for row in rows if row["σ"]],
            lambda row: row["Thesis procedure"] > row["Exact pricing"] + _SLACK,
        ),
    ]


def on_the_steps(trials: list[Row]) -> list[Conclusion]:
    rows = _in_order(trials, "τ")
    return [
        _on_every_row(
            f"below τ = {_DEAR_RECUTS} the plan for a fixed δ is the cheaper one, even per cut",
            [row for row in rows if row["τ"] < _DEAR_RECUTS],
            lambda row: row["4: repriced"] < row["1: per-cut"] - 1e-6,
        ),
        _on_every_row(
            f"from τ = {_DEAR_RECUTS} on the per-cut plan is the cheaper one",
            [row for row in rows if row["τ"] >= _DEAR_RECUTS],
            lambda row: row["1: per-cut"] < row["4: repriced"] - 1e-6,
        ),
    ]
