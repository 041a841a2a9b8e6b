"""From a draft to a plan: the quickest form of each pattern, an order with few open stacks, ids, and the check."""

from collections.abc import Callable
from functools import cache

from sawtwin.optimizers.deadline import Deadline
from sawtwin.optimizers.problem.drafts import Draft, waits_of
from sawtwin.optimizers.problem.workshop import Batch, Column, Workshop
from sawtwin.optimizers.sequencing.stacks import sequence
from sawtwin.scenarios.geometry.layout import Layout
from sawtwin.scenarios.geometry.placements import pattern_of
from sawtwin.scenarios.stored.plan import Pattern, Period, Plan, Prediction, Run

_SEQUENCING_EFFORT = 300_000
#: To write a pattern out and check it, as measured on plans of 20,000 parts.
_SECONDS_A_PATTERN, _SECONDS_A_PIECE = 2e-4, 3e-5


def seconds_to_finish(draft: Draft) -> float:
    """About how long it takes to make a checked plan of a draft of this size."""
    columns = {batch.column for period in draft.batches for batch in period}
    return sum(_SECONDS_A_PATTERN + _SECONDS_A_PIECE * sum(column.counts.values()) for column in columns)


def in_cutting_order(batches: list[Batch], deadline: Deadline, effort: int = _SEQUENCING_EFFORT) -> list[Batch]:
    if len(batches) < 3 or deadline.passed:
        return batches
    return [batches[index] for index in sequence([batch.column.counts for batch in batches], deadline, effort).order]


def tidied(workshop: Workshop, draft: Draft, deadline: Deadline) -> Draft:
    quickest: Callable[[Column], Column] = cache(workshop.quickest)
    periods = []
    for period, batches in enumerate(draft.batches):
        ordered = in_cutting_order(batches, deadline.share(0.7 / (len(draft.batches) - period)))
        if workshop.stations:
            periods.append(_with_fewest_waits(workshop, [batches, ordered], quickest, deadline))
        else:
            periods.append([Batch(each if deadline.passed else quickest(each), sheets) for each, sheets in ordered])
    return draft._replace(batches=periods)


def _with_fewest_waits(
    workshop: Workshop, orders: list[list[Batch]], quickest: Callable[[Column], Column], deadline: Deadline
) -> list[Batch]:
    """A quicker form of a pattern hands its pieces over in another order, so it is taken only where that is no loss."""

    def seconds(batches: list[Batch]) -> float:
        return workshop.seconds_of(batches) + sum(waits_of(workshop, batches))

    best = min(orders, key=seconds)
    for index, (column, sheets) in enumerate(best):
        if not deadline.passed and quickest(column).seconds < column.seconds:
            best = min(best, [*best[:index], Batch(quickest(column), sheets), *best[index + 1 :]], key=seconds)
    return best


def plan_of(workshop: Workshop, draft: Draft, predicted: Prediction) -> Plan:
    """Without what only the search can say: its method, cost and bound."""
    patterns: dict[Layout, Pattern] = {}
    periods, numbered = [], 0
    for batches, assemblies in zip(draft.batches, draft.assemblies, strict=True):
        runs = []
        for column, sheets in batches:
            if column.layout not in patterns:
                patterns[column.layout] = pattern_of(workshop.scenario, column.layout, f"P{len(patterns) + 1}")
            numbered += 1
            runs.append(Run(id=f"R{numbered}", pattern=patterns[column.layout].id, count=sheets))
        periods.append(Period(runs=tuple(runs), products=tuple(assemblies)))
    return Plan(
        unit=workshop.scenario.unit,
        kerf=workshop.scenario.saw.kerf,
        trim=workshop.scenario.saw.edges,
        cost_model=workshop.cost_model,
        predicted=predicted,
        patterns=tuple(patterns.values()),
        periods=tuple(periods),
    )
