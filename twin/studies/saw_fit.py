"""The speeds and times of the scenario's kind of saw, and its operators' pace, fitted to a real saw's log."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sawtwin.scenarios.checking.checker import check_fit
from sawtwin.scenarios.files.saw_log import TimedRun
from sawtwin.scenarios.geometry.layout import Layout
from sawtwin.scenarios.stored.plan import Plan
from sawtwin.scenarios.stored.scenario import Scenario
from sawtwin.scenarios.stored.tables import Floats, Ints
from sawtwin.twin.studies.determination import SIGNIFICANT, findings
from sawtwin.twin.studies.least_squares import LeastSquares, Mask, Solution
from sawtwin.twin.studies.run_times import PIECE_TIME, RunTimes, parameters_of

#: The log's patterns are dealt into this many parts, and each is predicted from the others.
FOLDS = 5
#: Descents start from the scenario's values, from this many around them, and from operators this much slower.
_SCATTERED_STARTS, _SLOWER_OPERATORS = 4, (1, 3)
#: A run is far off from seven median deviations, which are nearly five standard ones, and never within 2 %.
_FAR_DEVIATIONS, _NEVER_FAR, _ROUNDS_OF_LEAVING_OUT = 7, 0.02, 3
#: Fewer runs do not show what is usual. A greater share of them that is far off is a wrong model, and no breakdown.
_RUNS_FOR_OUTLIERS, _MOST_OUTLIERS = 17, 0.15
#: An operator is looked for where the fit is off by 0.5 %, in the log's first runs, and has to take 30 % off its error.
_WORTH_EXPLAINING, _RUNS_FOR_A_LOOK, _ERROR_LEFT_BY_AN_OPERATOR = 0.5, 200, 0.7
#: What is not determined stays within this factor of the scenario's value, unless the error would grow by this one.
_WILD_FACTOR, _PRICE_OF_TAMING = 2.0, 1.25


class Parameter(NamedTuple):
    """`value` is None where the log cannot determine it, and `reason` then says why."""

    value: float | None
    margin: float | None
    reason: str
    given: float
    #: To put into the scenario. One that is not determined moves only as far as the runs' times need.
    suggested: float


class SawFit(NamedTuple):
    """Errors are root mean squares over the runs that are not left out."""

    parameters: dict[str, Parameter]
    runs: int
    #: Runs that were far off the others' fit, as a breakdown would be, and are left out.
    outliers: int
    error_percent: float
    #: None where the log has too few patterns.
    held_out_error_percent: float | None
    error_before_percent: float
    #: Of an operator whom the scenario lacks, and who would explain the log much better.
    unseen_piece_time: float | None


def fit_saw(scenario: Scenario, plan: Plan, log: Sequence[TimedRun]) -> SawFit:
    layouts = check_fit(scenario, plan)
    fitting = _Fitting(scenario, layouts, log)
    squares, used = fitting.squares, fitting.used
    found = findings(squares, fitting.best, used)
    undetermined = np.array([finding.margin is None for finding in found])
    unseen_piece_time = _unseen_piece_time(scenario, layouts, log, fitting)
    fitting.tame(undetermined, at_any_price=unseen_piece_time is not None)
    final = fitting.keeping(undetermined)
    parameters = {}
    for (key, given), value, (margin, reason) in zip(
        parameters_of(scenario).items(), squares.values(final.shifts).tolist(), found, strict=True
    ):
        # A slow speed must not be rounded to 0.
        suggested = given if value == given else round(value, 2 if value >= 1 else 3)
        parameters[key] = Parameter(None if reason else value, margin, reason, given, suggested)
    return SawFit(
        parameters,
        int(used.sum()),
        int((~used).sum()),
        _percent(final.errors[used]),
        fitting.held_out_error(),
        _percent(squares.errors(np.zeros(len(found)))[used]),
        unseen_piece_time,
    )


class _Fitting:
    def __init__(self, scenario: Scenario, layouts: dict[str, Layout], log: Sequence[TimedRun]) -> None:
        # Patterns that differ only in name are one.
        distinct = {layout: n for n, layout in enumerate(dict.fromkeys(layouts[run.pattern] for run in log))}
        self._patterns: Ints = np.array([distinct[layouts[run.pattern]] for run in log])
        cycles = [-(-run.sheets // scenario.book_sizes[layouts[run.pattern].frame.stock]) for run in log]
        times = RunTimes(scenario, list(distinct), list(zip(self._patterns.tolist(), cycles, strict=True)))
        self.squares = LeastSquares(times, parameters_of(scenario), [run.seconds for run in log])
        self.used = np.ones(len(log), dtype=bool)
        self.best = self.squares.best(self._starts(), self.used)
        for _ in range(_ROUNDS_OF_LEAVING_OUT if len(log) >= _RUNS_FOR_OUTLIERS else 0):
            if ((usual := _usual(self.best.errors)) == self.used).all():
                break
            self.used, self.best = usual, self.squares.best([self.best.shifts, *self._starts()], usual)

    def _starts(self, scattered: int = _SCATTERED_STARTS) -> list[Floats]:
        is_operator = np.array([key == PIECE_TIME for key in self.squares.keys], dtype=float)
        slower = [shift * is_operator for shift in _SLOWER_OPERATORS if is_operator.any()]
        around = np.random.default_rng(0).uniform(-0.9, 0.9, (scattered // 2, len(is_operator)))
        return [np.zeros(len(is_operator)), *slower, *around, *-around]

    def keeping(self, undetermined: Mask) -> Solution:
        """With as many of these at the scenario's values as the log allows, the least moved first."""
        best, held = self.best, np.zeros(len(undetermined), dtype=bool)
        final, allowed = best, best.misfit(self.used, best.noise) + 1
        for index in sorted(np.flatnonzero(undetermined), key=lambda index: abs(best.shifts[index])):
            held[index] = True
            trial = self.squares.descend(np.where(held, 0, final.shifts), self.used, held)
            if trial.misfit(self.used, best.noise) <= allowed:
                final = trial
            else:
                held[index] = False
        return final

    def tame(self, undetermined: Mask, at_any_price: bool) -> None:
        """A model that lacks something drives parameters far off to make up for it. Those are brought back."""
        squares = self.squares.confined(undetermined, _WILD_FACTOR)
        tame = squares.descend(self.best.shifts, self.used)
        error, so_far = _percent(tame.errors[self.used]), _percent(self.best.errors[self.used])
        if at_any_price or error <= _PRICE_OF_TAMING * so_far:
            self.squares, self.best = squares, tame

    def held_out_error(self) -> float | None:
        """All runs of a pattern are held out together, and no descent starts from what they have taught."""
        patterns = np.unique(self._patterns[self.used])
        if len(patterns) < FOLDS:
            return None
        folds, errors = np.searchsorted(patterns, self._patterns) % FOLDS, []
        for fold in range(FOLDS):
            solution = self.squares.best(self._starts(scattered=2), self.used & (folds != fold))
            errors.append(solution.errors[self.used & (folds == fold)])
        return _percent(np.concatenate(errors))


def _usual(errors: Floats) -> Mask:
    deviations = np.abs(errors - np.median(errors))
    far = max(_FAR_DEVIATIONS * float(np.median(deviations)), _NEVER_FAR)
    return np.asarray(deviations <= max(far, float(np.quantile(deviations, 1 - _MOST_OUTLIERS))))


def _unseen_piece_time(
    scenario: Scenario, layouts: dict[str, Layout], log: Sequence[TimedRun], alone: _Fitting
) -> float | None:
    """Runs that were left out count where an operator explains them: the longest waits look like breakdowns."""
    if scenario.shop.operators or len(log) <= len(alone.squares.keys) + 1:
        return None
    if _percent(alone.best.errors) < _WORTH_EXPLAINING:
        return None
    log = log[:_RUNS_FOR_A_LOOK]
    manned = _Fitting(scenario.replace(shop=scenario.shop.replace(operators=1, saws=1)), layouts, log)
    used = manned.used
    without, with_one = alone.best.errors[: len(log)][used], manned.best.errors[used]
    is_significant = (without @ without - with_one @ with_one) / manned.best.noise**2 > 2 * SIGNIFICANT
    if is_significant and _percent(with_one) < _ERROR_LEFT_BY_AN_OPERATOR * _percent(without):
        return float(manned.squares.values(manned.best.shifts)[manned.squares.keys.index(PIECE_TIME)])
    return None


def _percent(errors: Floats) -> float:
    return 100 * float(np.sqrt(np.mean(errors**2)))
