"""Replaying a plan on the simulated floor, once or many times."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import count
from typing import Any

from sawtwin.scenarios.checking.checker import check_fit, has_a_price_for_lateness
from sawtwin.scenarios.errors import InputError, SawtwinError
from sawtwin.scenarios.geometry.layout import Layout
from sawtwin.scenarios.saws.unused import notes_on_unused_keys
from sawtwin.scenarios.stored.plan import Plan
from sawtwin.scenarios.stored.scenario import Scenario
from sawtwin.scenarios.stored.settings import Variability
from sawtwin.twin.board import details_of, period_name, stock_in_brief, verdict_on_orders
from sawtwin.twin.bottleneck import resource_rows, verdict_on_resources
from sawtwin.twin.floor.chance import Chance
from sawtwin.twin.floor.floor import Floor
from sawtwin.twin.floor.log import EventLog
from sawtwin.twin.floor.simulation import simulate
from sawtwin.twin.measures.measures import Measures, measure
from sawtwin.twin.measures.statistics import Estimate, Replications, Sample
from sawtwin.twin.results import Bars, Chart, Curves, Measured, Point, Result, Table, amount, in_currency
from sawtwin.twin.wording.plans import boards_word
from sawtwin.twin.workers import Workers

MAX_REPLICATIONS = 100_000
COSTS = {
    "Material": "material_cost",
    "Saw": "saw_cost",
    "Setup": "setup_cost",
    "Holding": "holding_cost",
    "Lateness": "late_cost",
}
#: Below this many sheets in all, replications are over before a worker process has started.
_LIGHT_WORK = 10_000
#: How the notes on unused keys begin.
_ON_UNUSED_KEYS = re.compile(r"(saw|shop)\.[\w., ]+ (not used|is for sheets|does not count)|The book_size of ")


@dataclass(frozen=True, repr=False)
class Replay(Measured, Result):
    heading = "Replay of one plan"

    @property
    def _is_all_ordered(self) -> bool:
        """Then the orders say all that there is to say about lateness."""
        return bool(self.scenario.orders) and not self.scenario.tables.own_demand.any()

    @property
    def verdict(self) -> str:
        return self._outcome + verdict_on_resources(self.scenario.shop, self.replications)

    @property
    def _outcome(self) -> str:
        over, scenario, late = self.replications, self.scenario, self.measures.late_units
        sentence = (
            f"The plan cuts {over['stock_used'].show(0)} {boards_word(scenario)}{stock_in_brief(self)} in "
            f"{over['saw_seconds'].show(unit=3600)} saw hours at a measured cost of "
            f"{show_cost(over['total_cost'], scenario.currency)}"
        )
        orders = f"{verdict_on_orders(self)} " if scenario.orders else ""
        if self._is_all_ordered:
            return f"{orders}{sentence}."
        if len(over) > 1:
            return f"{orders}{sentence}. All demand was on time in {over.always_on_time:.0%} of the replications."
        return f"{orders}{sentence}, with {late:,} late units." if late else f"{orders}{sentence}."

    @property
    def notes(self) -> list[str]:
        notes = [*plan_notes(self.plan), *notes_on_unused_keys(self.scenario)]
        notes += filter(None, [self.plan.spacing_differs(self.scenario.saw)])
        return (
            notes
            + lateness_notes(self.scenario, [self.replications])
            + sampling_notes(self.scenario, len(self.replications))
        )

    def table(self) -> Table:
        over, currency = self.replications, self.scenario.currency
        rows = [
            (boards_word(self.scenario).capitalize(), over["stock_used"].show(0)),
            ("Waste %", over["waste_percent"].show()),
            ("Net waste %, without kept offcuts", over["net_waste_percent"].show()),
            ("Cycles", over["cycles"].show(0)),
            ("Cuts", over["cuts"].show(0)),
            *[("Metres cut", over["cut_length"].show(0))] * bool(over["cut_length"].mean),
            ("Saw hours", over["saw_seconds"].show(unit=3600)),
            ("Working hours from start to finish", over["makespan_seconds"].show(unit=3600)),
            ("Peak open stacks", over["peak_open_stacks"].show(0)),
            ("Stack moves", over["stack_moves"].show(0)),
            *[("Full stacks", over["full_stacks"].show(0))] * bool(self.scenario.shop.stack_height),
            *resource_rows(self.scenario.shop, over),
            *[("Late orders", over["late_orders"].show(0))] * bool(self.scenario.orders),
            ("Late units", over["late_units"].show(0)),
        ]
        if self.scenario.variability.mtbf_hours:
            rows.append(("Hours under repair", over["down_seconds"].show(unit=3600)))
        if self.scenario.variability.reject_rate:
            rows.append(("Rejected pieces", over["rejected_pieces"].show(0)))
        if len(over) > 1 and not self._is_all_ordered:
            names = (period_name(self.scenario, period, self.first_period) for period in range(self.scenario.periods))
            rows += [
                (f"{name[0].upper()}{name[1:]} on time", f"{chance:.0%}")
                for name, chance in zip(names, over.on_time, strict=True)
            ]
        rows += [(f"{name} cost", show_cost(over[key], currency)) for name, key in COSTS.items() if over[key].mean]
        if (credit := over["offcut_credit"]).mean:
            rows.append(("Offcut credit", show_cost(Estimate(-credit.mean, credit.margin), currency)))
        return Table(("Measure", "Value"), [*rows, ("Total cost", show_cost(over["total_cost"], currency))])

    def details(self) -> dict[str, Table]:
        return details_of(self)

    def charts(self) -> list[Chart]:
        return on_time_charts(self.scenario, {"plan": self.replications})

    def replays(self) -> dict[str, "Replay"]:
        return {self.plan.method or "plan": self}

    def to_json(self) -> dict[str, Any]:
        content, over = self.measures.model_dump(mode="json"), self.replications
        if len(over) > 1:
            content["replications"] = over.to_json()
            for order, chance in zip(content["orders"], over.orders_on_time, strict=True):
                order["on_time"] = chance
        return content | {"assumptions": self.assumptions}


def _run(scenario: Scenario, plan: Plan, layouts: Mapping[str, Layout], seed: int, replication: int) -> EventLog:
    floor = Floor(scenario, Chance(scenario, seed, replication), [period.products for period in plan.periods])
    for number, period in enumerate(plan.periods):
        for run in period.runs:
            floor.release(run.id, number, layouts[run.pattern], run.count, run.orders)
    return simulate(floor, lambda number: plan.periods[number].products if number < len(plan.periods) else None)


def replay_of(scenario: Scenario, plan: Plan, log: EventLog, others: Sequence[Sample] = ()) -> Replay:
    measures = measure(scenario, log)
    return Replay(scenario, plan, log, measures, Replications([Sample.of(measures, scenario.periods), *others]))


def replay(scenario: Scenario, plan: Plan, seed: int = 0, others: Sequence[Sample] = ()) -> Replay:
    """The first replication, joined by `others`. Raises InputError if the plan does not fit the scenario."""
    return replay_of(scenario, plan, _run(scenario, plan, check_fit(scenario, plan), seed, 0), others)


def undisturbed(scenario: Scenario, plan: Plan) -> Measures:
    """What the plan does on a floor where nothing is random."""
    calm = scenario.model_copy(update={"variability": Variability()}) if scenario.variability.is_random else scenario
    return measure(calm, _run(calm, plan, check_fit(calm, plan), 0, 0))


def one_after_another(scenario: Scenario, plan: Plan, seed: int) -> Iterator[Measures]:
    """Replications without end."""
    layouts = check_fit(scenario, plan)
    return (measure(scenario, _run(scenario, plan, layouts, seed, replication)) for replication in count())


def _samples(scenario: Scenario, plan: Plan, seed: int, replications: range) -> list[Sample]:
    layouts = check_fit(scenario, plan)
    logs = (_run(scenario, plan, layouts, seed, replication) for replication in replications)
    return [Sample.of(measure(scenario, log), scenario.periods) for log in logs]


def replicate(
    cases: Sequence[tuple[Scenario, Plan]], seed: int, replications: range, workers: Workers
) -> list[list[Sample] | SawtwinError]:
    """The samples of each case, or why there are none. A floor without variability is simulated only once."""
    shares = max(1, min(len(replications), 4 * workers.count // max(len(cases), 1)))
    tasks, owners, work = [], [], 0
    for index, (scenario, plan) in enumerate(cases):
        needed = replications if scenario.variability.is_random else replications[:1]
        size, work = max(1, -(-len(needed) // shares)), work + len(needed) * plan.stock_used
        for first in range(0, len(needed), size):
            tasks.append(partial(_samples, scenario, plan, seed, needed[first : first + size]))
            owners.append(index)
    results: list[list[Sample] | SawtwinError] = [[] for _ in cases]
    for index, outcome in zip(owners, workers.run(tasks, "replaying", work < _LIGHT_WORK), strict=True):
        if isinstance(so_far := results[index], list):
            results[index] = so_far + outcome if isinstance(outcome, list) else outcome
    return [
        found * (len(replications) // len(found)) if isinstance(found, list) and found else found for found in results
    ]


def replay_many(cases: Sequence[tuple[Scenario, Plan]], seed: int, replications: int, workers: Workers) -> list[Replay]:
    replays = []
    for (scenario, plan), others in zip(cases, replicate(cases, seed, range(1, replications), workers), strict=True):
        if isinstance(others, SawtwinError):
            raise others
        replays.append(replay(scenario, plan, seed, others))
    return replays


def replications_for(scenarios: Sequence[Scenario], asked: int | None, seed: int) -> int:
    """By default 30 where anything is random, and otherwise 1."""
    if asked is not None and not 1 <= asked <= MAX_REPLICATIONS:
        raise InputError(f"replications = {asked}: give a whole number from 1 to {MAX_REPLICATIONS:,}")
    if seed < 0:
        raise InputError(f"seed {seed}: give a whole number from 0")
    return asked or (30 if any(scenario.variability.is_random for scenario in scenarios) else 1)


def plan_notes(plan: Plan) -> list[str]:
    """Without those on unused keys, which are about the scenario that it was made for, and may not hold for this."""
    return [note for note in plan.notes if not _ON_UNUSED_KEYS.match(note)]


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


def show_cost(cost: Estimate, currency: str = "") -> str:
    return f"{amount(cost.mean)} ± {amount(cost.margin, currency)}" if cost.margin else amount(cost.mean, currency)


def cost_chart(scenario: Scenario, measured: Mapping[str, Replications]) -> Chart:
    series = {name: [over[key].mean for over in measured.values()] for name, key in COSTS.items()}
    series["Offcut credit"] = [-over["offcut_credit"].mean for over in measured.values()]
    axis = in_currency("Measured cost", scenario.currency)
    return Bars("What each costs on the floor", axis, list(measured), {k: v for k, v in series.items() if any(v)})


def on_time_charts(scenario: Scenario, measured: Mapping[str, Replications]) -> list[Chart]:
    dates = scenario.dates
    series = {
        name: [
            Point(dates.name(period) if dates.end_of(0) else period + 1, 100 * chance)
            for period, chance in enumerate(over.on_time)
        ]
        for name, over in measured.items()
        if len(over) > 1 and len(over.on_time) > 1
    }
    axis = "Due" if dates.end_of(0) else "Period"
    return [Curves("The chance that a period's demand is on time", axis, "% of replications", series)] * bool(series)
