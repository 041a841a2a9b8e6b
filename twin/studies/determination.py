"""Which parameters a log determines, how closely, and why not the others."""

from typing import NamedTuple

import numpy as np

from sawtwin.scenarios.stored.tables import Floats
from sawtwin.twin.measures.statistics import student_t
from sawtwin.twin.studies.least_squares import LeastSquares, Mask, Solution
from sawtwin.twin.studies.run_times import PIECE_TIME

#: A rise in misfit, in squared standard deviations, that noise does not explain.
SIGNIFICANT = 9.0
#: A margin is too wide from half of the value. For a time, half a second is always close enough.
_WIDEST_SHARE, _CLOSE_SECONDS = 0.5, 0.5
#: Slopes come from differences, so what is less than this is rounding.
_ROUNDING = 1e-6
_DOUBLINGS, _HALVINGS = 8, 5


class Finding(NamedTuple):
    """Half of the 95 % interval, or the reason why there is none."""

    margin: float | None
    reason: str = ""


def findings(squares: LeastSquares, best: Solution, used: Mask) -> list[Finding]:
    slopes = squares.slopes(best)[used]
    scale = np.linalg.norm(slopes, axis=0)
    scaled = slopes / np.maximum(scale, 1e-300)
    inverse = np.linalg.pinv(scaled, rcond=_ROUNDING)
    resolution = np.diag(inverse @ scaled)
    degrees = len(slopes) - round(float(resolution.sum()))
    spread = student_t(degrees) * np.sqrt(np.sum(best.errors[used] ** 2) / degrees) if degrees > 0 else np.inf
    values, per_shift, found = squares.values(best.shifts), squares.value_per_shift(best.shifts), []
    for index, key in enumerate(squares.keys):
        if key == PIECE_TIME and (limit := _upper_limit(squares, best, used, index)):
            found.append(
                Finding(None, f"the log shows no wait for an operator, only that it is below about {limit:.1f} s")
            )
            continue
        if not scale[index]:
            found.append(Finding(None, "no run in the log depends on it"))
            continue
        widest = max(_WIDEST_SHARE * values[index], 0 if squares.is_speed[index] else _CLOSE_SECONDS)
        if_others_were_known = spread * per_shift[index] / scale[index]
        margin = float(if_others_were_known * np.linalg.norm(inverse[index]))
        is_separable = resolution[index] > 1 - _ROUNDING
        if is_separable and margin < widest:
            found.append(Finding(margin))
        elif not is_separable or if_others_were_known < widest:
            other = squares.keys[_most_alike(scaled, index)] if len(slopes) > 1 else "other parameters"
            found.append(Finding(None, f"the log's runs cannot tell it apart from {other}"))
        else:
            found.append(Finding(None, "the log is too short or too noisy for it"))
    return found


def _most_alike(scaled: Floats, index: int) -> int:
    """The parameter that does most to make up for a change in this one."""
    others = np.delete(np.arange(scaled.shape[1]), index)
    weights = np.linalg.lstsq(scaled[:, others], scaled[:, index], rcond=1e-3)[0]
    return int(others[np.abs(weights).argmax()])


def _upper_limit(squares: LeastSquares, best: Solution, used: Mask, index: int) -> float | None:
    """Where an operator who takes no time explains the log as well: the slowest one who still does."""
    held = np.arange(len(best.shifts)) == index

    def explains(shift: float) -> bool:
        other = squares.descend(np.where(held, shift, best.shifts), used, held)
        other = other._replace(shifts=np.where(held, best.shifts, other.shifts))
        return other.misfit(used, best.noise) < best.misfit(used, best.noise) + SIGNIFICANT

    if not explains(squares.lowest[index]):
        return None
    low, width = float(best.shifts[index]), 0.5
    for _ in range(_DOUBLINGS):
        if not explains(low + width):
            break
        low, width = low + width, 2 * width
    else:
        return None
    for _ in range(_HALVINGS):
        width /= 2
        low += width * explains(low + width)
    return float(squares.values(np.where(held, low + width, best.shifts))[index])
