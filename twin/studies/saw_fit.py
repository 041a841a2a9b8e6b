"""The saw's speeds and times, fitted to a real saw's log by least squares.

A run's time is linear in the parameters once it is known, for each cut, whether travel or rotation takes longer. The
fit alternates between settling that and solving for the parameters, from several starting values of γ.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sawtwin.scenarios.checking.checker import check_fit
from sawtwin.scenarios.files.saw_log import TimedRun
from sawtwin.scenarios.geometry.layout import Layout
from sawtwin.scenarios.stored.plan import Plan
from sawtwin.scenarios.stored.scenario import Scenario
from sawtwin.scenarios.stored.tables import Floats
from sawtwin.twin.measures.statistics import student_t

#: Speeds are fitted as seconds a metre, in which time is linear.
KEYS = (
    "rip_speed",
    "cross_speed",
    "rotation_time",
    "load_time",
    "group_time",
    "recut_time",
    "bar_cut_time",
    "pattern_change_time",
)
_RIP, _CROSS, _ROTATION, _LOAD, _GROUP, _RECUT, _BAR_CUT, _CHANGE = range(len(KEYS))


class Parameter(NamedTuple):
    """`value` is None where the log cannot determine it, and `reason` then says why."""

    value: float | None
    margin: float | None
    reason: str = ""


class SawFit(NamedTuple):
    parameters: dict[str, Parameter]
    runs: int
    #: Runs that were far off the others' fit, as a breakdown would be, and are left out.
    outliers: int
    error_percent: float


class _Cycle:
    """One pattern's cycle: what it has of each parameter for certain, and the moves that race the rotation."""

    def __init__(self, scenario: Scenario, layout: Layout) -> None:
        frame, metres = layout.frame, scenario.metres_per_tick
        along, across = (_RIP, _CROSS) if frame.along_length else (_CROSS, _RIP)
        self._certain = np.zeros(len(KEYS))
        self._certain[[_LOAD, _GROUP, _RECUT]] = 1, len(layout.groups) - 1, layout.finishing_cuts()
        moves: list[tuple[int, int]] = []
        for group in layout.groups:
            lengths = [frame.head] * bool(frame.head) + list(
                group.lengths[: -1 if frame.fills_length(group.lengths) else None]
            )
            if frame.is_bar:
                self._certain[[along, _BAR_CUT]] = sum(lengths) * metres, len(lengths)
            else:
                self._certain[across] += len(lengths) * group.width * metres
                moves += [(along, length) for length in lengths]
        if not frame.is_bar:
            widths = [strip.width for strip in layout.strips]
            widths = [frame.near] * bool(frame.near) + widths[: -1 if frame.fills_width(widths) else None]
            self._certain[along] += len(widths) * frame.length * metres
            moves += [(across, width) for width in widths]
        self._axes, self._metres = (
            np.array([axis for axis, _ in moves], dtype=int),
            np.array([d * metres for _, d in moves]),
        )

    def terms(self, values: Floats) -> Floats:
        terms, travels = self._certain.copy(), self._metres * values[self._axes] > values[_ROTATION]
        np.add.at(terms, self._axes[travels], self._metres[travels])
        terms[_ROTATION] += np.count_nonzero(~travels)
        return terms


class _Fitting:
    def __init__(self, scenario: Scenario, plan: Plan, log: Sequence[TimedRun]) -> None:
        layouts = check_fit(scenario, plan)
        self._cycles = {name: _Cycle(scenario, layouts[name]) for name in {run.pattern for run in log}}
        self._log, self.seconds = log, np.array([run.seconds for run in log])
        self._counts = np.array(
            [-(-run.sheets // scenario.book_sizes[layouts[run.pattern].frame.stock]) for run in log]
        )
        self.given = np.array(
            [60 / value if "speed" in key else value for key in KEYS for value in [getattr(scenario.saw, key)]]
        )

    def design(self, values: Floats) -> Floats:
        """Rows are weighted so that each run counts by its relative error. The first run has no change before it."""
        terms = {name: cycle.terms(values) for name, cycle in self._cycles.items()}
        design = np.array([terms[run.pattern] for run in self._log]) * self._counts[:, None]
        design[1:, _CHANGE] = 1
        return np.asarray(design / self.seconds[:, None])

    def solve(self, used: NDArray[np.bool_]) -> tuple[Floats, Floats]:
        """The best values, and every run's relative error under them."""
        best, least = self.given, np.inf
        for rotation in (self.given[_ROTATION], 0.1, 0.5, 1.0, 2.0, 5.0, 10.0):
            values = self.given.copy()
            values[_ROTATION] = rotation
            for _ in range(15):
                values = self._step(self.design(values)[used], values)
                if (error := float(np.sum((self.design(values)[used] @ values - 1) ** 2))) < least - 1e-12:
                    best, least = values, error
        return best, self.design(best) @ best - 1

    @staticmethod
    def _step(design: Floats, values: Floats) -> Floats:
        """The least change that fits best. A parameter that would turn negative is held at 0."""
        values, free = values.copy(), np.ones(len(values), dtype=bool)
        while True:
            scale = np.linalg.norm(design[:, free], axis=0)
            scale[scale == 0] = 1
            values[free] += np.linalg.lstsq(design[:, free] / scale, 1 - design @ values, rcond=1e-8)[0] / scale
            if values.min() >= 0:
                return values
            worst = values.argmin()
            values[worst], free[worst] = 0, False


def fit_saw(scenario: Scenario, plan: Plan, log: Sequence[TimedRun]) -> SawFit:
    fitting, used = _Fitting(scenario, plan, log), np.ones(len(log), dtype=bool)
    values, errors = fitting.solve(used)
    for _ in range(3 if len(log) > 2 * len(KEYS) else 0):
        # Seven median deviations are nearly five standard ones.
        usual = np.abs(errors - np.median(errors)) <= max(
            7 * float(np.median(np.abs(errors - np.median(errors)))), 0.02
        )
        if (usual == used).all():
            break
        used = usual
        values, errors = fitting.solve(used)
    design = fitting.design(values)[used]
    scale = np.linalg.norm(design, axis=0)
    scaled = design / np.maximum(scale, 1e-300)
    inverse = np.linalg.pinv(scaled, rcond=1e-8)
    is_separable = np.diag(inverse @ scaled) > 1 - 1e-6
    degrees = len(design) - round(float(np.trace(inverse @ scaled)))
    spread = student_t(degrees) * np.sqrt(np.sum(errors[used] ** 2) / degrees) if degrees > 0 else np.inf
    parameters = {}
    for index, key in enumerate(KEYS):
        value = float(values[index])
        if not scale[index]:
            parameters[key] = Parameter(None, None, "no run in the log depends on it")
        elif not is_separable[index]:
            parameters[key] = Parameter(None, None, "the log's runs cannot tell it apart from other parameters")
        elif (margin := float(spread * np.linalg.norm(inverse[index]) / scale[index])) >= max(
            0.5 * value, 0 if "speed" in key else 0.5
        ):
            parameters[key] = Parameter(None, None, "the log is too short or too noisy for it")
        elif "speed" in key:
            parameters[key] = Parameter(60 / value, 60 * margin / value**2)
        else:
            parameters[key] = Parameter(value, margin)
    return SawFit(parameters, int(used.sum()), int((~used).sum()), 100 * float(np.sqrt(np.mean(errors[used] ** 2))))
