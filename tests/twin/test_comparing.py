"""Comparisons do not depend on the search's luck, and say what a difference is made of."""

from itertools import pairwise

import pytest

from sawtwin import api
from sawtwin.twin import Replications
from sawtwin.twin.measures.statistics import SAMPLED, Sample
from sawtwin.twin.studies.ranking import verdict_on


def costing(material, cutting=0, waiting=0, lateness=0):
    """At one second for each unit of money."""
    figures = dict.fromkeys(SAMPLED, 0.0) | {"material_cost": material, "late_cost": lateness}
    figures |= {"saw_seconds": cutting, "wait_seconds": waiting, "saw_cost": cutting + waiting}
    return Replications([Sample(figures | {"total_cost": material + cutting + waiting + lateness}, (True,))])


def test_a_verdict_says_what_the_difference_is_made_of():
    verdict = verdict_on({"a": costing(105, 20, 1), "b": costing(100, 30, 21, 8)}, "plan")
    assert "The a plan wins" in verdict
    assert "saves 20.00 on waiting, 10.00 on cutting and 8.00 on lateness, and spends 5.00 more on material" in verdict


def test_a_margin_within_the_noise_names_no_winner_unless_the_loser_is_proven():
    measured = {"a": costing(1000), "b": costing(1003)}
    assert "within the search's noise" in verdict_on(measured, "plan", noise={"b": 0.005})
    assert "The a plan wins" in verdict_on(measured, "plan", noise={"b": 0})


def test_each_row_is_the_best_under_its_own_function():
    week = api.load(api.generate("weeks", "custom", seed=3), {"shop.period_hours": None})
    rows = {name: entry.measures for name, entry in api.compare(week, time_limit=2).entries.items()}
    functions = {
        "material": lambda m: m.material_cost + m.holding_cost,
        "saw-time": lambda m: m.material_cost + m.holding_cost + m.saw_seconds * week.costs.saw_hour / 3600,
        "floor": lambda m: m.total_cost,
    }
    for name, cost in functions.items():
        assert cost(rows[name]) == pytest.approx(min(map(cost, rows.values())))


@pytest.mark.slow
def test_more_stations_never_cost_more():
    study = api.whatif(api.generate("weeks", "cramped"), {"shop.stack_stations": [4, 5, 6]}, time_limit=0.7, workers=1)
    costs = [variant.replications["total_cost"].mean for variant in study.variants]
    assert all(fewer >= more for fewer, more in pairwise(costs))
