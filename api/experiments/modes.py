"""Arc flow against column generation for alternative modes (da Silva, Lemos and de Araujo), and reflect beside them."""

from collections.abc import Callable
from itertools import product
from statistics import fmean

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
    grouped,
    is_a_class,
    is_lower,
    is_summary,
    paired,
)
from sawtwin.scenarios.examples.generators import FAMILIES

_COLUMNS, _FLOW, _REFLECT = "modes-columns", "modes-arcflow", "modes-reflect"
_CONTEST = Contest("modes", "Cutting with alternative modes", (_COLUMNS, _FLOW, _REFLECT))
#: Each gain's table, its figure, and whether more of that is better (+1) or worse (-1): formulas (8) and (9).
_GAINS = {
    "Cost gain %": ("1", "Upper bound", -1),
    "Bound gain %": ("2", "Lower bound", 1),
    "Time gain %": ("3", "Seconds", -1),
}
#: Mean costs within this many % are equally good, and a time gain needs more than this many.
_EQUALLY_GOOD, _FASTER = 0.25, 10


def _sample() -> tuple[str, ...]:
    """A class from each row of the paper's tables, and two from each column."""
    rows = product((2, 8), enumerate((5, 10, 15)), enumerate((20, 30, 40)))
    lengths, costs = ("small", "mixed", "large"), (1, 10, 100)
    return tuple(
        f"k{k}-m{m}-i{i}-{lengths[(a + b) % 3]}-cost{costs[(a + 2 * b + k // 8) % 3]}" for k, (a, m), (b, i) in rows
    )


def _paper(name: str, method: str) -> Row:
    row, lengths, costs = name.rsplit("-", 2)
    gains = {
        gain: look_up("modes", table, {"Class": row})[f"{lengths}-{costs}"] for gain, (table, *_) in _GAINS.items()
    }
    return as_published(gains) if method == _FLOW else {}


def _with_gains(trials: list[Row]) -> list[Row]:
    """Over column generation, on the same instance."""
    baselines = {(trial["Class"], trial["Seed"]): trial for trial in trials if trial["Method"] == _COLUMNS}

    def gains(trial: Row) -> Row:
        baseline = baselines[trial["Class"], trial["Seed"]]
        return {
            gain: 100 * sign * (trial[figure] / baseline[figure] - 1)
            for gain, (_, figure, sign) in _GAINS.items()
            if trial is not baseline and trial.get(figure) is not None and baseline.get(figure)
        }

    return [trial | gains(trial) for trial in trials]


def _conclusions(trials: list[Row]) -> list[Conclusion]:
    flows = [trial for trial in _with_gains(trials) if trial["Method"] == _FLOW]
    cost, bound, time = ([trial[gain] for trial in flows if gain in trial] for gain in _GAINS)
    claims: list[tuple[str, list[float], Callable[[], bool]]] = [
        ("arc flow's plans are as good as column generation's", cost, lambda: abs(fmean(cost)) <= _EQUALLY_GOOD),
        ("arc flow's bounds are never lower", bound, lambda: min(bound) >= -1e-6),
        ("arc flow's bounds are higher on average", bound, lambda: fmean(bound) > 1e-6),
        ("arc flow takes less time on average", time, lambda: fmean(time) > _FASTER),
    ]
    conclusions = [
        Conclusion(claim, holds(), f"gains of {min(gains):z.2f} to {max(gains):z.2f} %, mean {fmean(gains):z.2f} %")
        if gains
        else Conclusion(claim)
        for claim, gains, holds in claims
    ]
    return [
        *conclusions,
        _faster_on_most(trials),
        _more_materials_gain_more(flows),
        contrast(trials, "reflect, its future work, has fewer variables", "Variables", is_lower, (_REFLECT, _FLOW)),
    ]


def _faster_on_most(trials: list[Row]) -> Conclusion:
    claim, times = "arc flow is faster on most instances", paired(trials, "Seconds", _FLOW, _COLUMNS)
    wins = sum(100 * (1 - flow / columns) > _FASTER for flow, columns in times)
    return Conclusion(claim, 2 * wins > len(times), f"on {wins} of {len(times)}") if times else Conclusion(claim)


def _more_materials_gain_more(flows: list[Row]) -> Conclusion:
    claim = "arc flow gains more time with 8 materials than with 2"
    timed = [trial | {"Materials": trial["Class"][:2]} for trial in flows if "Time gain %" in trial]
    means = {k: fmean(trial["Time gain %"] for trial in group) for (k,), group in grouped(timed, "Materials").items()}
    if len(means) < 2:
        return Conclusion(claim)
    return Conclusion(claim, means["k8"] > max(means["k2"], 0), f"{means['k8']:z.1f} against {means['k2']:z.1f} %")


_COMPARED = CLASS, METHOD, *COUNTS, *(column for gain in _GAINS for column in beside_the_paper(gain))
_OWN = *map(Column, ("LP value", "Lower bound", "Upper bound", "Gap %", "Seconds")), Column("Variables", 0)
MODES = Experiment(
    summary="The modes paper's arc flow against columns, and reflect: plans, bounds and times (Tables 1 to 3).",
    classes=tuple(FAMILIES["modes"].classes),
    default=Size(_sample(), time_limit=10, gap=0.0001),
    scenario=_CONTEST.scenario,
    tasks=_CONTEST.tasks,
    tabulate=lambda trials: by_class(_with_gains(trials), _paper),
    conclude=_conclusions,
    views=[
        View("Over all classes", _COMPARED, is_summary),
        View("Gains (Tables 1 to 3)", _COMPARED, lambda row: is_a_class(row) and row["Method"] != _COLUMNS),
        View("Each method's own figures, and its plans on the twin", (CLASS, METHOD, *_OWN, *TWIN)),
    ],
    charts=lambda rows: [
        chart_by_class("The gap at the end", rows, "Gap %"),
        chart_by_class("The time to solve", rows, "Seconds"),
    ],
    notes=(
        "A gain is over modes-columns on the same instance. The paper has 5 instances a class, 60 s and CPLEX.",
        f"{OWN_BOUNDS} All are rounded up to a cost that a plan can have, column generation's too.",
        TWO_CORES,
    ),
)
