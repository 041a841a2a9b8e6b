"""Several plans for one scenario, replayed on the same floor and ranked by what they cost there."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, get_args

from sawtwin.scenarios.errors import NoPlanError
from sawtwin.scenarios.plan import Plan
from sawtwin.scenarios.scenario import CostModel, Scenario
from sawtwin.twin.replay import Replay, cost_chart, replay
from sawtwin.twin.results import Chart, Curves, Point, Result, Table, amount

COST_MODELS: tuple[CostModel, ...] = get_args(CostModel)


@dataclass(frozen=True, repr=False)
class Comparison(Result):
    scenario: Scenario
    #: In the order asked for.
    entries: dict[str, Replay]
    #: The contenders that found no plan, with the reason.
    failures: dict[str, str]
    #: The cost coefficients that the scenario left unset, as they were estimated.
    estimates: dict[str, float]

    heading = "Plans compared on the simulated saw"

    @property
    def ranking(self) -> list[str]:
        return sorted(self.entries, key=self._cost)

    @property
    def winner(self) -> str:
        return self.ranking[0]

    def _cost(self, name: str) -> float:
        return self.entries[name].measures.total_cost

    @property
    def verdict(self) -> str:
        first, *others = self.ranking
        cost = self._cost(first)
        level = [first, *(name for name in others if self._cost(name) <= cost * (1 + 1e-9))]
        dearer = [name for name in others if name not in level]
        if not others:
            return f"The {first} plan costs {amount(cost)} on the saw."
        if not dearer:
            return f"No plan wins: on the saw they all cost {amount(cost)}."
        margins = [
            f"{amount(self._cost(name) - cost)} ({1 - cost / self._cost(name):.1%}) less than the {name} plan"
            for name in dict.fromkeys((dearer[0], dearer[-1]))
        ]
        who = (
            f"The {first} plan wins: it costs"
            if len(level) == 1
            else f"The {' and '.join(level)} plans tie: each costs"
        )
        return f"{who} {amount(cost)} on the saw, {' and '.join(margins)}."

    @property
    def notes(self) -> list[str]:
        notes = [f"{name}: {reason}" for name, reason in self.failures.items()]
        notes += [f"{name}: {note}" for name, entry in self.entries.items() for note in entry.plan.notes]
        if "saw_hour" in self.estimates:
            notes.append(
                f"costs.saw_hour is not set, so an hour of the saw is estimated at {self.estimates['saw_hour']:g}. "
                "The ranking depends on it: set your own."
            )
        if fitted := [f"{key} = {value:g}" for key, value in self.estimates.items() if key != "saw_hour"]:
            notes.append(f"Not set under [costs], and so estimated from the twin's cycle times: {', '.join(fitted)}.")
        return notes

    def table(self) -> Table:
        columns = ("Plan", self.scenario.stock_word.capitalize(), "Waste %", "Saw hours", "Peak stacks", "Stack moves")
        rows = []
        for name in self.ranking:
            plan, m = self.entries[name].plan, self.entries[name].measures
            figures = f"{m.stock_used:,}", f"{m.waste_percent:.2f}", f"{m.saw_seconds / 3600:,.2f}"
            stacks = f"{m.peak_open_stacks}", f"{m.stack_moves:,}", f"{m.inventory_units:,}"
            rows.append((name, *figures, *stacks, amount(plan.objective or 0), amount(m.total_cost)))
        return Table((*columns, "Inventory", "Predicted cost", "Measured cost"), rows, best_row=0)

    def charts(self) -> list[Chart]:
        measured = {name: self.entries[name].measures for name in self.ranking}
        points = {
            name: [Point((m.saw_seconds + m.wait_seconds) / 3600, m.material_cost)] for name, m in measured.items()
        }
        trade = Curves(
            "Material against saw time", "Hours that the saw is occupied", "Material cost", points, joined=False
        )
        return [cost_chart(measured), trade]

    def replays(self) -> dict[str, Replay]:
        return {name: self.entries[name] for name in self.ranking}

    def to_json(self) -> dict[str, Any]:
        return {
            "format": 1,
            "winner": self.winner,
            "verdict": self.verdict,
            "estimates": self.estimates,
            "notes": self.notes,
            "failures": self.failures,
            "results": [
                {
                    "name": name,
                    "predicted_cost": entry.plan.objective,
                    "measured_cost": self._cost(name),
                    "measures": entry.to_json(),
                    "plan": entry.plan.model_dump(mode="json"),
                }
                for name, entry in self.replays().items()
            ],
        }


def compare_plans(
    scenario: Scenario, contenders: Mapping[str, Callable[[], Plan]], estimates: dict[str, float]
) -> Comparison:
    """A contender that finds no plan does not lose the others."""
    entries, failures = {}, {}
    for name, make_plan in contenders.items():
        try:
            entries[name] = replay(scenario, make_plan())
        except NoPlanError as error:
            failures[name] = str(error)
    if not entries:
        raise NoPlanError(next(iter(failures.values())))
    return Comparison(scenario, entries, failures, estimates)
