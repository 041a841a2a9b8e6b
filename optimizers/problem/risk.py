"""A rough idea of how a floor that misbehaves makes a period late. It steers the search; replications decide."""

from math import exp, inf, sqrt
from typing import NamedTuple

import numpy as np

from sawtwin.optimizers.problem.workshop import Workshop
from sawtwin.scenarios.stored.tables import Floats, Ints

#: A piece that is cut again takes about so many times as long, as it has a sheet nearly to itself.
_REMAKE_EFFORT = 3
#: A step that people do takes about so many seconds.
_HANDLING_SECONDS = 20


class Delay(NamedTuple):
    """A period's work is held up with this chance, and then by an exponential time of this mean."""

    chance: float
    seconds: float

    @classmethod
    def on(cls, workshop: Workshop) -> "Delay | None":
        """None where nothing can hold a period up, or that makes nothing late."""
        scenario, variability = workshop.scenario, workshop.scenario.variability
        hours = [seconds for seconds in scenario.tables.saw_seconds.tolist() if 0 < seconds < inf]
        if not (workshop.is_floor and hours):
            return None
        work = sum(hours) / len(hours)
        failures = work / 3600 / variability.mtbf_hours if variability.mtbf_hours and variability.mttr_hours else 0
        # With the mean and the variance of a Poisson number of exponential repairs.
        repairs = 3600 * (variability.mttr_hours or 0) * (1 + failures / 2) if failures else 0
        others = _REMAKE_EFFORT * variability.reject_rate * work
        others += variability.handling_noise * sqrt(work * _HANDLING_SECONDS)
        return cls(1 - exp(-failures) if repairs > others else 1, repairs + others) if repairs + others else None


def stakes(workshop: Workshop, need: Ints, load: Floats, delay: Delay, unpriced: float) -> Floats:
    """What each period is expected to cost in lateness if it has no slack at all.

    `need` has the pieces that fall due in each period, and `load` its seconds of work. Where lateness has no price,
    a period that ends late counts as `unpriced`.
    """
    scenario, pieces = workshop.scenario, need.sum(axis=1)
    cost = unpriced * (pieces > 0)
    if workshop.prices_lateness:
        # The work that a delay pushes past the bell. An order is late if any of it is there.
        share = np.minimum(delay.seconds / np.maximum(load, 1), 1)
        orders = np.bincount(scenario.tables.dues, minlength=len(need))[: len(need)] if scenario.orders else 0
        cost = (scenario.costs.late_unit or 0) * pieces * share + (workshop.late_order or 0) * orders * np.sqrt(share)
    return np.asarray(delay.chance * cost)
