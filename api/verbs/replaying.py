"""Replaying plans on the twin, alone or side by side."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from time import monotonic

from sawtwin.api.verbs.files import ScenarioLike, load, load_plan, save_report
from sawtwin.optimizers.methods import Method, find_method
from sawtwin.optimizers.options import DEFAULT_TIME_LIMIT, INTERRUPTED, Options, Progress
from sawtwin.scenarios.errors import InputError, suggest
from sawtwin.scenarios.plan import Plan
from sawtwin.scenarios.scenario import Scenario
from sawtwin.twin.replay import Replay, replay
from sawtwin.twin.studies.coefficients import with_estimates
from sawtwin.twin.studies.compare import COST_MODELS, Comparison, compare_plans

DEMO_TIME_LIMIT = 16.0
#: Hears a line of text on what is being done.
Listener = Callable[[str], None]


def simulate(scenario: ScenarioLike, plan: Plan | str | Path) -> Replay:
    """Replays a plan, or a plan file, on the simulated saw."""
    return replay(load(scenario), plan if isinstance(plan, Plan) else load_plan(plan))


def compare(
    scenario: ScenarioLike,
    *,
    methods: Sequence[str] = (),
    cost_models: Sequence[str] = (),
    time_limit: float = DEFAULT_TIME_LIMIT,
    seed: int = 0,
    on_progress: Listener | None = None,
) -> Comparison:
    """One plan for each cost function, or for each of `methods`, all replayed. They share `time_limit`.

    Methods plan under the scenario's own cost model, unless `cost_models` are named too.
    """
    given = load(scenario)
    for model in cost_models:
        if model not in COST_MODELS:
            raise InputError(f'there is no cost model "{model}"; {suggest(model, COST_MODELS)}')
    chosen = [find_method(name) for name in dict.fromkeys(methods or ["auto"])]
    if cost_models or not methods:
        models, (floor, estimates) = list(dict.fromkeys(cost_models or COST_MODELS)), with_estimates(given)
    else:
        models, (floor, estimates) = [given.costs.chosen_model], _estimates_for_methods(given, chosen)
    entrants = {}
    for method in chosen:
        for model in models:
            name = method.name if methods and not cost_models else f"{method.name}, {model}" if methods else model
            own = floor.replace(
                costs=floor.costs.replace(model=model if cost_models or not methods else method.cost_model or model)
            )
            method.check(own)
            entrants[name] = method, own
    turns = _Turns(Options(time_limit=time_limit, seed=seed), len(entrants), on_progress)
    return compare_plans(
        floor, {name: partial(turns.take, name, *entrant) for name, entrant in entrants.items()}, estimates
    )


def _estimates_for_methods(scenario: Scenario, methods: list[Method]) -> tuple[Scenario, dict[str, float]]:
    """Methods that bring a cost function of their own need its coefficients. The others need none."""
    return with_estimates(scenario) if any(method.cost_model for method in methods) else (scenario, {})


def demo(
    report: str | Path | None = "sawtwin-demo.html",
    *,
    time_limit: float = DEMO_TIME_LIMIT,
    seed: int = 0,
    on_progress: Listener | None = None,
) -> Comparison:
    """Compares the cost functions on the bundled furniture order, and writes the report."""
    comparison = compare("furniture", time_limit=time_limit, seed=seed, on_progress=on_progress)
    if report:
        save_report(comparison, report)
    return comparison


class _Turns:
    """Shares a time limit out. What one plan leaves goes to the next, and after Ctrl-C the others get a moment each."""

    def __init__(self, options: Options, turns: int, listener: Listener | None) -> None:
        self._options, self._turns, self._listener = options, turns, listener
        self._end = monotonic() + options.time_limit

    def take(self, name: str, method: Method, scenario: Scenario) -> Plan:
        def report(progress: Progress) -> None:
            if self._listener:
                self._listener(f"{name}: {progress}")

        share = max((self._end - monotonic()) / self._turns, 0.05)
        self._turns -= 1
        plan = method(scenario, replace(self._options, time_limit=share, on_progress=report))
        if INTERRUPTED in plan.notes:
            self._end = 0
        return plan
