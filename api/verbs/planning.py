"""Making plans."""

from dataclasses import replace
from functools import partial
from sawtwin.scenarios.stored.scenario import Scenario
from sawtwin.twin.replay import undisturbed
from collections.abc import Callable

from sawtwin.api.verbs.files import ScenarioLike, load
from sawtwin.optimizers.methods import Method, find_method
from sawtwin.optimizers.search.options import DEFAULT_TIME_LIMIT, Judgement, Options, Progress
from sawtwin.scenarios.stored.plan import Plan


def plan(
    scenario: ScenarioLike,
    *,
    method: str = "auto",
    time_limit: float = DEFAULT_TIME_LIMIT,
    seed: int = 0,
    start: Plan | None = None,
    on_progress: Callable[[Progress], None] | None = None,
) -> Plan:
    """The best plan found within `time_limit` seconds, or until Ctrl-C. It has passed the checker.

    `start` is an earlier plan to improve on, or to take patterns from.
    Raises NoPlanError, with the reason, if there is none.
    """
    options = Options(time_limit=time_limit, seed=seed, start=start, on_progress=on_progress)
    return plan_for_the_twin(find_method(method), load(scenario), options)


def plan_for_the_twin(method: Method, scenario: Scenario, options: Options) -> Plan:
    """The one place where a planner meets its judge."""
    return method(scenario, replace(options, judge=partial(_judge, scenario)))


def _judge(scenario: Scenario, plan: Plan) -> Judgement:
    measures = undisturbed(scenario, plan)
    return Judgement(measures.total_cost, measures.late_units)
