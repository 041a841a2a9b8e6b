"""Least squares on the runs' relative errors, with a weak pull towards the scenario's values.

The pull weighs as much as the log's noise allows. So it hardly moves what the log determines, and holds the rest.
"""

from collections.abc import Iterable, Sequence
from copy import copy
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from sawtwin.scenarios.stored.tables import Floats
from sawtwin.twin.studies.run_times import RunTimes

Mask = NDArray[np.bool_]

#: One unit of pull: a speed off by a factor of 2, or a time off by its own size, and at least by 2 s.
_SPEED_FACTOR, _LEAST_SECONDS = 2.0, 2.0
#: A time of 0 is one that nobody has set, and says little.
_UNSET_SECONDS = 60.0
#: No speed moves by more than this many factors.
_FARTHEST = 8.0
#: Clocks round, so no log is more exact than this. Where there are too few runs to show the noise, it is the usual.
_LEAST_NOISE, _USUAL_NOISE, _DEGREES_FOR_NOISE = 2e-4, 0.03, 2
#: A descent takes the longest of these shares of a step that helps, and ends when its misfit falls by less than
#: `_SETTLED`. Slopes come from a shift of `_NUDGE`.
_MOST_STEPS, _STEP_LENGTHS, _SETTLED, _NUDGE = 25, (1, 0.5, 0.2, 0.05), 0.02, 1e-4


class Solution(NamedTuple):
    #: How far each parameter is from the scenario's value, in units of pull.
    shifts: Floats
    #: Of every run, whether it was fitted or not.
    errors: Floats
    noise: float

    def misfit(self, used: Mask, noise: float) -> float:
        return float(np.sum(self.errors[used] ** 2) / noise**2 + self.shifts @ self.shifts)


class LeastSquares:
    def __init__(self, times: RunTimes, given: dict[str, float], seconds: Sequence[float]) -> None:
        self._times, self._seconds, self.keys = times, np.array(seconds), list(given)
        self._given = np.array(list(given.values()), dtype=float)
        self.is_speed = np.array([key.endswith("_speed") for key in given])
        self._units = np.where(self._given > 0, np.maximum(self._given, _LEAST_SECONDS), _UNSET_SECONDS)
        self.lowest = np.where(self.is_speed, -_FARTHEST, -self._given / self._units)
        self._highest = np.where(self.is_speed, _FARTHEST, np.inf)

    def values(self, shifts: Floats) -> Floats:
        """A greater shift is always slower."""
        speeds = self._given / _SPEED_FACTOR ** (shifts * self.is_speed)
        return np.asarray(np.where(self.is_speed, speeds, np.maximum(self._given + shifts * self._units, 0)))

    def confined(self, which: Mask, factor: float) -> Self:
        """With these kept within a factor of the scenario's values. A time that is not set has no such limit."""
        widest, share, confined = np.log(factor) / np.log(_SPEED_FACTOR), self._given / self._units, copy(self)
        low = np.where(self.is_speed, -widest, share * (1 / factor - 1))
        high = np.where(self.is_speed, widest, np.where(share > 0, factor - 1, np.inf))
        confined.lowest, confined._highest = np.where(which, low, self.lowest), np.where(which, high, self._highest)
        return confined

    def value_per_shift(self, shifts: Floats) -> Floats:
        return np.where(self.is_speed, self.values(shifts) * np.log(_SPEED_FACTOR), self._units)

    def errors(self, shifts: Floats) -> Floats:
        times = self._times.under(dict(zip(self.keys, self.values(shifts).tolist(), strict=True)))
        return np.asarray(times / self._seconds - 1)

    def slopes(self, solution: Solution) -> Floats:
        """Of each run's error, by each shift."""
        nudged = [self.errors(solution.shifts + _NUDGE * unit) for unit in np.eye(len(self.keys))]
        slopes = (np.array(nudged) - solution.errors).T / _NUDGE
        return np.asarray(np.where(np.abs(slopes) < 1e-6, 0, slopes))

    def best(self, starts: Iterable[Floats], used: Mask) -> Solution:
        """Where two motions race, or the saw and its operator, a descent can end in the wrong valley."""
        solutions = [self.descend(start, used) for start in starts]
        noise = min(solution.noise for solution in solutions)
        return min(solutions, key=lambda solution: solution.misfit(used, noise))

    def descend(self, start: Floats, used: Mask, held: Mask | None = None) -> Solution:
        """Gauss-Newton steps. The `held` parameters stay as they start."""
        shifts = np.clip(start, self.lowest, self._highest)
        at = Solution(shifts, self.errors(shifts), _USUAL_NOISE)
        free = np.ones(len(shifts), dtype=bool) if held is None else ~held
        for _ in range(_MOST_STEPS):
            slopes = self.slopes(at)[used]
            at = at._replace(noise=_noise(at.errors[used], slopes[:, free], at.noise))
            step, misfit = self._step(at, slopes, used, free), at.misfit(used, at.noise)
            for length in _STEP_LENGTHS:
                shifts = np.clip(at.shifts + length * step, self.lowest, self._highest)
                trial = Solution(shifts, self.errors(shifts), at.noise)
                if trial.misfit(used, at.noise) < misfit:
                    at = trial
                    break
            if misfit - at.misfit(used, at.noise) < _SETTLED:
                break
        return at

    def _step(self, at: Solution, slopes: Floats, used: Mask, free: Mask) -> Floats:
        """A parameter that would pass a limit, as a time would turn negative, is held there."""
        free, step, slopes = free.copy(), np.zeros(len(free)), slopes / at.noise
        while True:
            step[free] = 0
            left, own = at.errors[used] / at.noise + slopes @ step, slopes[:, free]
            step[free] = -np.linalg.solve(own.T @ own + np.eye(free.sum()), own.T @ left + at.shifts[free])
            allowed = np.clip(step, self.lowest - at.shifts, self._highest - at.shifts)
            if not (excess := np.abs(step - allowed)).any():
                return step
            worst = excess.argmax()
            step[worst], free[worst] = allowed[worst], False


def _noise(errors: Floats, slopes: Floats, so_far: float) -> float:
    """The errors' standard deviation, allowing for the degrees of freedom that the fit uses up."""
    strengths = np.linalg.svd(slopes, compute_uv=False) ** 2
    degrees = len(errors) - float(np.sum(strengths / (strengths + so_far**2)))
    noise = float(np.sqrt(errors @ errors / max(degrees, 1)))
    return max(noise, _LEAST_NOISE if degrees >= _DEGREES_FOR_NOISE else _USUAL_NOISE)
