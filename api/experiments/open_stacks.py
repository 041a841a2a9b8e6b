"""Cutting and sequencing in one model (Teixeira and Poldi, Table 2), beside cutting first and sequencing after."""

from functools import partial
from statistics import fmean

from sawtwin.api.experiments.design import Column, Conclusion, Experiment, Row, Size, View, beside_the_paper
from sawtwin.api.experiments.published import as_published, look_up
from sawtwin.api.experiments.trials import (
    CLASS,
    COUNTS,
    METHOD,
    Contest,
    by_class,
    chart_by_class,
    contrast,
    is_a_class,
    is_lower,
    is_summary,
)
from sawtwin.scenarios.examples.generators import FAMILIES

_JOINT, _CLASSICAL = "open-stacks", "gilmore-gomory"
_CONTEST = Contest("open-stacks", "Cutting with few open stacks", (_JOINT, _CLASSICAL))
#: The highest mean peak of any class in the paper.
_FEW_STACKS = 4.5
#: With at most this share more bars than the classical model, material still counts as minimised.
_FEW_MORE_BARS = 0.05


def _paper(name: str, method: str) -> Row:
    return as_published(look_up("open_stacks", "2", {"Class": name})) if method == _JOINT else {}


def _conclusions(trials: list[Row]) -> list[Conclusion]:
    rivals = _JOINT, _CLASSICAL
    rows = [row for row in by_class(trials, _paper) if is_a_class(row) and row["Method"] == _JOINT]
    return [
        _few_stacks([row["Peak stacks"] for row in rows if "Peak stacks" in row]),
        contrast(trials, "it opens fewer stacks than the classical model", "Peak stacks", is_lower, rivals),
        contrast(trials, "it still minimises the bars", "Bars", lambda a, b: a <= (1 + _FEW_MORE_BARS) * b, rivals),
        _objective_is_reached([row for row in rows if "Objective" in row and "Objective, published" in row]),
    ]


def _few_stacks(peaks: list[float]) -> Conclusion:
    claim = "about four stacks are open at the peak, or fewer"
    if not peaks:
        return Conclusion(claim)
    evidence = f"mean {fmean(peaks):.2f}, and {min(peaks):.2f} to {max(peaks):.2f} by class"
    return Conclusion(claim, fmean(peaks) <= _FEW_STACKS, evidence)


def _objective_is_reached(rows: list[Row]) -> Conclusion:
    claim = "its objective is as low as in Table 2, on most classes"
    reached = sum(row["Objective"] <= row["Objective, published"] for row in rows)
    return Conclusion(claim, 2 * reached > len(rows), f"on {reached} of {len(rows)}") if rows else Conclusion(claim)


_FIGURES = "Bars", "Patterns", "Peak stacks", "Objective", "Seconds"
_CLASSES = tuple(FAMILIES["open-stacks"].classes)
OPEN_STACKS = Experiment(
    summary="The open-stacks paper's joint model: bars, patterns, peak, objective and time (Table 2).",
    classes=_CLASSES,
    default=Size(_CLASSES, time_limit=5, instances=5),
    scenario=_CONTEST.scenario,
    tasks=_CONTEST.tasks,
    tabulate=partial(by_class, paper=_paper),
    conclude=_conclusions,
    views=[
        View(
            "Table 2",
            (CLASS, *COUNTS, *(column for figure in _FIGURES for column in beside_the_paper(figure))),
            lambda row: row["Method"] == _JOINT and not is_summary(row),
        ),
        View(
            "Beside the classical model, on the twin",
            (CLASS, METHOD, *COUNTS, *map(Column, ("Bars", "Patterns", "Peak stacks", "Saw hours", "Measured cost"))),
        ),
    ],
    charts=lambda rows: [
        chart_by_class("The most stacks open at once", rows, "Peak stacks", with_paper=True),
        chart_by_class("Different patterns", rows, "Patterns", with_paper=True),
    ],
    notes=(
        "The objective is the paper's cost: bars + sequence positions + stacks open over time. No stack limit is set.",
        "The paper has 10 instances a class, which are not ours, and CPLEX. It did not solve classes 6 and 12.",
        "Bars are part of the objective, and other instances need other numbers of them: compare the bars first.",
    ),
)
