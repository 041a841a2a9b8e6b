"""The thesis's enumeration against the heuristic of Morabito and Arenales, on one checkerboard (appendices A and B)."""

from functools import cache, partial
from statistics import fmean
from time import perf_counter

from sawtwin.api.experiments.design import Conclusion, Experiment, Row, Size, Task, View, beside_the_paper
from sawtwin.api.experiments.published import as_published, look_up
from sawtwin.api.experiments.result import FAILURE, curves
from sawtwin.api.experiments.trials import CLASS, COUNTS, counted_up, grouped, is_higher
from sawtwin.api.verbs.files import load
from sawtwin.api.verbs.research import pattern
from sawtwin.scenarios.examples.generators import FAMILIES, generate
from sawtwin.scenarios.stored.scenario import Scenario

_GENERATORS = {"Enumeration": "checkerboard", "Heuristic": "morabito-arenales"}
#: The two non-exact examples of appendix B. Every other class is a number of random parts, cut exactly.
_EXAMPLES = {"B1": "table-b1", "B2": "table-b2"}


def _instance(name: str, seed: int) -> Scenario:
    return load(_EXAMPLES[name]) if name in _EXAMPLES else generate("checkerboard", name, seed=seed)


@cache
def _warm_up() -> None:
    """Loading the compiled code would otherwise count as the time of a process's first pattern."""
    for generator in _GENERATORS.values():
        for exact in (True, False):
            pattern(load("table-3-1", {"rules.exact": exact}), generator=generator)


def _trial(name: str, seed: int, time_limit: float) -> Row:
    _warm_up()
    scenario, figures = _instance(name, seed), {}
    for title, generator in _GENERATORS.items():
        started = perf_counter()
        figures[f"{title} value"] = pattern(scenario, generator=generator, time_limit=time_limit).value
        figures[f"{title} seconds"] = perf_counter() - started
    return figures


def _tasks(size: Size) -> list[Task]:
    return [
        Task({"Class": name, "Seed": seed}, partial(_trial, name, seed, size.time_limit))
        for name in size.classes
        for seed in size.seeds[: 1 if name in _EXAMPLES else None]
    ]


def _rows(trials: list[Row]) -> list[Row]:
    return [
        {"Class": name}
        | counted_up(group)
        | as_published(look_up("thesis", "B" if name in _EXAMPLES else "A1", {"Class": name}))
        for (name,), group in grouped(trials, "Class").items()
    ]


def _conclusions(trials: list[Row]) -> list[Conclusion]:
    done = [trial for trial in trials if FAILURE not in trial]
    quick = Conclusion("the enumeration finds an exact checkerboard in hundredths of a second")
    quicker = Conclusion("the heuristic is faster still")
    better = Conclusion("the enumeration finds better non-exact checkerboards than the heuristic")
    if exact := [trial for trial in done if trial["Class"] not in _EXAMPLES]:
        enumeration, heuristic = (fmean(trial[f"{title} seconds"] for trial in exact) for title in _GENERATORS)
        quick = Conclusion(quick.claim, enumeration < 0.1, f"mean {enumeration:.4f} s")
        quicker = Conclusion(quicker.claim, heuristic < enumeration, f"mean {heuristic:.4f} s")
    if examples := [trial for trial in done if trial["Class"] in _EXAMPLES]:
        wins = sum(is_higher(trial["Enumeration value"], trial["Heuristic value"]) for trial in examples)
        better = Conclusion(better.claim, wins == len(examples), f"on {wins} of {len(examples)} examples")
    return [quick, quicker, better]


_FIGURES = [f"{title} {figure}" for figure in ("seconds", "value") for title in _GENERATORS]
_CLASSES = (*FAMILIES["checkerboard"].classes, *_EXAMPLES)
SINGLE_PATTERNS = Experiment(
    summary="The thesis's enumeration against the heuristic, for one checkerboard (Table A1, appendix B).",
    classes=_CLASSES,
    default=Size(_CLASSES, time_limit=10, instances=20),
    options=("classes", "time_limit", "instances", "seed"),
    scenario=lambda size: _instance(size.classes[0], size.seed).model_copy(update={"name": "One checkerboard"}),
    tasks=_tasks,
    seconds_a_task=0.15,
    tabulate=_rows,
    conclude=_conclusions,
    views=[View("By class", (CLASS, *COUNTS, *(each for name in _FIGURES for each in beside_the_paper(name, 5))))],
    charts=lambda rows: [
        curves(
            "The time for one exact checkerboard",
            [row for row in rows if row["Class"] not in _EXAMPLES],
            "Class",
            "Seconds",
            {name: name for title in _GENERATORS for name in (f"{title} seconds", f"{title} seconds, published")},
        )
    ],
    notes=("A class is a number of random parts, or one of appendix B's examples. The thesis ran on a Pentium III.",),
)
