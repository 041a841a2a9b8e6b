"""A rough idea of how a floor that misbehaves makes periods late. It steers the search; replications then choose."""

from math import exp, inf, sqrt
from typing import NamedTuple

import numpy as np

from sawtwin.optimizers.tuning import SLACK
from sawtwin.scenarios.stored.scenario import Scenario
from sawtwin.scenarios.stored.tables import Floats


class Risk(NamedTuple):
    """A period's work is held up with some chance, and then by an exponential `delay` of so many seconds."""

    chance: float
    delay: float
    #: What it costs, by period, when a delay runs past the bell: in money, and as a share of the plan's cost.
    prices: Floats
    shares: Floats

    @classmethod
    def of(cls, scenario: Scenario, prices_lateness: bool) -> "Risk | None":
        """None where nothing can hold a period up, or that makes nothing late."""
        variability, tables, costs = scenario.variability, scenario.tables, scenario.costs
        if not (variability.is_random and (hours := [each for each in tables.saw_seconds.tolist() if 0 < each < inf])):
            return None
        work = sum(hours) / len(hours)
        failures = work / 3600 / variability.mtbf_hours if variability.mtbf_hours and variability.mttr_hours else 0
        # This gives the mean and the variance of a Poisson number of exponential repairs.
        repairs = 3600 * (variability.mttr_hours or 0) * (1 + failures / 2) if failures else 0
        others = SLACK.remake_effort * variability.reject_rate * work
        others += variability.handling_noise * sqrt(work * SLACK.handling_seconds)
        if not (delay := repairs + others):
            return None
        units, orders = tables.demand.sum(axis=1), np.bincount(np.array(tables.dues, np.int64), None, scenario.periods)
        # Of the units, those are late that the delay pushes past the bell. An order is late if any of its units is.
        pushed = min(delay / work, 1)
        prices = (costs.late_unit or 0) * units * pushed + (costs.late_order or 0) * orders * sqrt(pushed)
        shares = (units > 0) * (not prices_lateness) * SLACK.unpriced_stake / max(int(np.count_nonzero(units)), 1)
        return cls(1 - exp(-failures) if repairs > others else 1, delay, prices, shares)

    def stakes(self, plan_cost: float) -> Floats:
        """The lateness to expect of each period, were it just full."""
        return self.chance * (self.prices + self.shares * plan_cost)

    def expected(self, plan_cost: float, slack: Floats, idle: Floats) -> float:
        """`slack` has each period's seconds that are left once what is due is cut, and `idle` once all is."""
        cost, behind = 0.0, 0.0
        for stake, own_slack, own_idle in zip(self.stakes(plan_cost), slack, idle, strict=False):
            cost += stake * self._beyond(own_slack - behind)
            behind = self.chance * self.delay * self._beyond(own_idle - behind)
        return float(cost)

    def _beyond(self, seconds: float) -> float:
        """How much of a delay is left after so many seconds, as a share of it."""
        return exp(-seconds / self.delay) if seconds > 0 else 1 - seconds / self.delay
