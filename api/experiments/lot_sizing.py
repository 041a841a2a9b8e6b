"""The six models of lot sizing with cutting (Tables 2 to 6 of their paper)."""

from functools import partial

from sawtwin.api.experiments.design import Column, Conclusion, Experiment, Row, Size, View, beside_the_paper
from sawtwin.api.experiments.published import as_published, look_up
from sawtwin.api.experiments.trials import (
    CLASS,
    COUNTS,
    METHOD,
    OWN_BOUNDS,
    TWIN,
    TWO_CORES,
    Contest,
    by_class,
    chart_by_class,
    contrast,
    is_a_class,
    is_faster,
    is_higher,
    is_level,
    is_lower,
    is_summary,
)
from sawtwin.scenarios.examples.generators import FAMILIES

_CONTEST = Contest("lot-sizing", "Lot sizing with cutting", ("ww-kt", "ww-vc", "ww-vccr", "em-kt", "em-vc", "em-vccr"))
_TABLES = {
    "LP value": "2",
    "LP seconds": "3",
    "Upper bound": "4",
    "Gap %": "5 gap",
    "Solved": "5 solved",
    "Seconds": "6",
}


def _paper(name: str, method: str) -> Row:
    return as_published({figure: look_up("lot_sizing", t, {"Class": name})[method] for figure, t in _TABLES.items()})


def _conclusions(trials: list[Row]) -> list[Conclusion]:
    flow = ("ww-vc", "ww-kt"), ("em-vc", "em-kt")
    reduced = ("ww-vccr", "ww-vc"), ("em-vccr", "em-vc")
    reduced_flow = ("ww-vccr", "ww-kt"), ("em-vccr", "em-kt")
    lots = ("em-kt", "ww-kt"), ("em-vc", "ww-vc"), ("em-vccr", "ww-vccr")
    claim = partial(contrast, trials)
    solved = [trial.get("Solved", 0) for trial in trials if trial["Method"].endswith("vccr")]
    return [
        claim("Eppen-Martin's relaxation is far stronger", "LP value", lambda em, ww: em > 1.1 * ww, *lots),
        claim("arc flow's relaxation is stronger than the assignment's", "LP value", is_higher, *flow),
        claim("the reduction leaves the relaxation's value as it is", "LP value", is_level, *reduced),
        claim("the reduction makes the relaxation faster", "LP seconds", is_faster, *reduced),
        claim("reduced arc flow gives cheaper plans than the assignment", "Upper bound", is_lower, *reduced_flow),
        claim("arc flow solves more instances than the assignment", "Solved", is_higher, *flow),
        claim("arc flow is faster than the assignment", "Seconds", is_faster, *flow),
        claim("the reduction narrows the gap", "Gap %", is_lower, *reduced),
        claim("the reduction makes the whole solve faster", "Seconds", is_faster, *reduced),
        Conclusion("reduced arc flow solves every instance", all(solved), f"{sum(solved)} of {len(solved)} solves"),
    ]


_RELAXED = *beside_the_paper("LP value"), *beside_the_paper("LP seconds", 3)
_WHOLE = (
    *beside_the_paper("Upper bound"),
    *beside_the_paper("Gap %", 3),
    *beside_the_paper("Solved", 0),
    *beside_the_paper("Seconds", 1),
)
_CLASSES = tuple(FAMILIES["lot-sizing"].classes)
LOT_SIZING = Experiment(
    summary="The lot-sizing paper's six models: relaxations, plans, gaps and times (Tables 2 to 6).",
    classes=_CLASSES,
    default=Size(_CLASSES, time_limit=12, gap=0.001),
    scenario=_CONTEST.scenario,
    tasks=_CONTEST.tasks,
    tabulate=partial(by_class, paper=_paper),
    conclude=_conclusions,
    views=[
        View("Over all classes", (CLASS, METHOD, *COUNTS, *_WHOLE), is_summary),
        View("Whole solves (Tables 4 to 6)", (CLASS, METHOD, *COUNTS, *_WHOLE), is_a_class),
        View(
            "Relaxations (Tables 2 and 3), and the plans on the twin",
            (CLASS, METHOD, *_RELAXED, Column("Lower bound"), *TWIN),
        ),
    ],
    charts=lambda rows: [
        chart_by_class("The linear relaxation", rows, "LP value"),
        chart_by_class("The gap at the end", rows, "Gap %"),
        chart_by_class("The time to solve", rows, "Seconds"),
    ],
    notes=(
        "The paper has 20 instances a class, 600 s and CPLEX. Its instances cost less: compare gaps, not costs.",
        f"Solved means within 0.1 %. {OWN_BOUNDS}",
        "The assignment models' relaxation is solved with their bars pooled, so its time is not the paper's kind.",
        TWO_CORES,
    ),
)
