"""Making plans."""

from collections.abc import Callable

from sawtwin.api.verbs.files import ScenarioLike, load
from sawtwin.optimizers.methods import find_method
from sawtwin.optimizers.search.options import DEFAULT_TIME_LIMIT, Options, Progress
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

    `start` is an earlier plan whose patterns are tried first. Raises NoPlanError, with the reason, if there is none.
    """
    options = Options(time_limit=time_limit, seed=seed, start=start, on_progress=on_progress)
    return find_method(method)(load(scenario), options)
