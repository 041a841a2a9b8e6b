"""The memetic algorithm against column generation (Aliano Filho and Moretti). The paper has claims, but no figures."""

from functools import partial

from sawtwin.api.experiments.design import Column, Conclusion, Experiment, Row, Size, View
from sawtwin.api.experiments.trials import (
    CLASS,
    COUNTS,
    METHOD,
    TWIN,
    Contest,
    by_class,
    chart_by_class,
    contrast,
    is_a_class,
    is_lower,
    is_summary,
)
from sawtwin.scenarios.examples.generators import FAMILIES

_RIVALS = "memetic", "gilmore-gomory"
_CONTEST = Contest("memetic", "A memetic algorithm for cutting bars", _RIVALS)
#: With at most this share more bars than the rival's, a plan counts as good.
_GOOD = 0.01


def _conclusions(trials: list[Row]) -> list[Conclusion]:
    claim = partial(contrast, trials)
    return [
        claim("its plans are good", "Bars", lambda ours, theirs: ours <= (1 + _GOOD) * theirs, _RIVALS),
        claim("it is no slower", "Seconds", lambda ours, theirs: ours <= 1.1 * theirs, _RIVALS),
        claim("it overproduces less", "Overproduction", is_lower, _RIVALS),
        claim("it uses fewer patterns", "Patterns as solved", is_lower, _RIVALS),
        claim("it wastes less", "Measured waste %", is_lower, _RIVALS),
    ]


_FIGURES = map(Column, ("Bars", "Overproduction", "Patterns as solved", "Measured waste %", "Seconds"))
_COLUMNS = CLASS, METHOD, *COUNTS, *_FIGURES, *TWIN
_CLASSES = tuple(FAMILIES["memetic"].classes)
MEMETIC = Experiment(
    summary="The memetic paper's algorithm against column generation: bars, overproduction, patterns, waste and time.",
    classes=_CLASSES,
    default=Size(_CLASSES, time_limit=8, instances=3),
    scenario=_CONTEST.scenario,
    tasks=_CONTEST.tasks,
    tabulate=by_class,
    conclude=_conclusions,
    views=[View("Over all classes", _COLUMNS, is_summary), View("By class", _COLUMNS, is_a_class)],
    charts=lambda rows: [
        chart_by_class("Waste", rows, "Measured waste %"),
        chart_by_class("Different patterns", rows, "Patterns as solved"),
    ],
    notes=(
        "The paper gives neither figures nor instances; these are the open-stacks paper's classes, with 10 knives.",
        "Overproduction and patterns are counted before the surplus is left uncut. On the twin it is waste.",
    ),
)
