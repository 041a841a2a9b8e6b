"""What a replay or a study must say beside its figures."""

from collections.abc import Iterable

from sawtwin.scenarios.checking.checker import has_a_price_for_lateness
from sawtwin.scenarios.saws.unused import is_on_unused_keys
from sawtwin.scenarios.stored.plan import Plan
from sawtwin.scenarios.stored.scenario import Scenario
from sawtwin.twin.measures.statistics import Replications


def plan_notes(plan: Plan) -> list[str]:
    """Without those on unused keys, which are about the scenario that it was made for, and may not hold for this."""
    return [note for note in plan.notes if not is_on_unused_keys(note)]


def lateness_notes(scenario: Scenario, measured: Iterable[Replications]) -> list[str]:
    is_late = any(over["late_units"].mean or over["late_orders"].mean for over in measured)
    if not is_late or has_a_price_for_lateness(scenario):
        return []
    if scenario.orders:
        return ["Neither costs.late_order nor costs.late_unit is set, so the costs leave lateness out."]
    return ["Some demand is late, and costs.late_unit is not set, so the costs leave that out."]


def sampling_notes(scenario: Scenario, replications: int) -> list[str]:
    if not scenario.variability.is_random:
        return ["Nothing is set under [variability], so every replication is the same."] * (replications > 1)
    if replications == 1:
        return ["This is one draw of a random floor. Ask for more replications to see how sure it is."]
    return [f"Figures are means of {replications} replications, ± their 95 % confidence interval."]
