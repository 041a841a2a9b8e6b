"""Replaying a plan on the simulated floor."""

from dataclasses import dataclass
from typing import Any

from sawtwin.scenarios.checker import check_fit
from sawtwin.scenarios.plan import Plan
from sawtwin.scenarios.scenario import Scenario
from sawtwin.twin.floor.log import EventLog
from sawtwin.twin.floor.shop import Floor
from sawtwin.twin.measures import Measures, measure
from sawtwin.twin.results import Bars, Chart, Result, Table, amount


@dataclass(frozen=True, repr=False)
class Replay(Result):
    scenario: Scenario
    plan: Plan
    log: EventLog
    measures: Measures

    heading = "Replay of one plan"

    @property
    def verdict(self) -> str:
        measures = self.measures
        late = f", with {measures.late_units:,} late units" if measures.late_units else ""
        return (
            f"The plan cuts {measures.stock_used:,} {self.scenario.stock_word} in {measures.saw_seconds / 3600:,.2f} "
            f"saw hours at a measured cost of {amount(measures.total_cost)}{late}."
        )

    @property
    def notes(self) -> list[str]:
        return list(self.plan.notes)

    def table(self) -> Table:
        m = self.measures
        rows: list[tuple[str, str]] = [
            (self.scenario.stock_word.capitalize(), f"{m.stock_used:,}"),
            ("Waste", f"{m.waste_percent:.2f} %"),
            ("Cycles", f"{m.cycles:,}"),
            ("Cuts", f"{m.cuts:,}"),
            ("Saw hours", f"{m.saw_seconds / 3600:,.2f}"),
            ("Hours from start to finish", f"{m.makespan_seconds / 3600:,.2f}"),
            ("Peak open stacks", f"{m.peak_open_stacks:,}"),
            ("Stack moves", f"{m.stack_moves:,}"),
            ("Late units", f"{m.late_units:,}"),
            *((f"{name} cost", amount(cost)) for name, cost in cost_parts(m).items() if cost),
            ("Total cost", amount(m.total_cost)),
        ]
        return Table(("Measure", "Value"), rows)

    def replays(self) -> dict[str, "Replay"]:
        return {self.plan.method or "plan": self}

    def to_json(self) -> dict[str, Any]:
        return self.measures.model_dump(mode="json")


def replay(scenario: Scenario, plan: Plan) -> Replay:
    """Raises InputError if the plan does not fit the scenario. Other demand, stations or saw times are no error."""
    log = Floor(scenario, plan, check_fit(scenario, plan)).run()
    return Replay(scenario, plan, log, measure(scenario, log))


def cost_parts(measures: Measures) -> dict[str, float]:
    return {
        "Material": measures.material_cost,
        "Saw": measures.saw_cost,
        "Setup": measures.setup_cost,
        "Holding": measures.holding_cost,
        "Lateness": measures.late_cost,
    }


def cost_chart(measured: dict[str, Measures]) -> Chart:
    parts = {name: cost_parts(measures) for name, measures in measured.items()}
    series = {kind: [costs[kind] for costs in parts.values()] for kind in next(iter(parts.values()))}
    return Bars(
        "What each plan costs on the floor", "Measured cost", list(parts), {k: v for k, v in series.items() if any(v)}
    )
