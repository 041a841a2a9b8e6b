"""The registry: every planning method, and what it can honour."""

from collections.abc import Callable
from importlib import import_module
from typing import NamedTuple

from sawtwin.optimizers.features import FEATURES, features_of
from sawtwin.optimizers.options import Options
from sawtwin.scenarios.errors import InputError, suggest
from sawtwin.scenarios.plan import Plan
from sawtwin.scenarios.scenario import CostModel, Scenario


class Method(NamedTuple):
    """A function from a scenario and options to a plan."""

    name: str
    summary: str
    supports: frozenset[str]
    #: `module:function` under this package, with any arguments. It loads on first use, as solvers are slow to import.
    search: str
    arguments: tuple[str, ...] = ()
    #: The cost function that the method is built round, which `compare` gives it.
    cost_model: CostModel | None = None

    def check(self, scenario: Scenario) -> None:
        if refused := [feature for feature in features_of(scenario) if feature not in self.supports]:
            listed = "; ".join(f"{feature} ({FEATURES[feature].keys})" for feature in refused)
            raise InputError(f"method {self.name} cannot honour {listed}. Remove that from the scenario, or use auto.")

    def __call__(self, scenario: Scenario, options: Options) -> Plan:
        from sawtwin.optimizers.search import Search

        self.check(scenario)
        search = Search(scenario, options)
        module, function = self.search.split(":")
        work: Callable[..., None] = getattr(import_module(f"{__package__}.{module}"), function)
        return search.run(self.name, lambda search: work(search, *self.arguments))


_METHODS = [
    Method("auto", "Column generation, diving and local search", frozenset(FEATURES), "auto.planner:search_auto"),
]
METHODS = {method.name: method for method in _METHODS}


def find_method(name: str) -> Method:
    if name not in METHODS:
        raise InputError(f'there is no method "{name}"; {suggest(name, METHODS)}')
    return METHODS[name]
