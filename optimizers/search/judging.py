"""Choosing the plan to return. Under the `floor` model the caller's judge, which is the twin, has the last word."""

from collections.abc import Callable, Sequence
from time import monotonic
from typing import NamedTuple

from sawtwin.optimizers.deadline import Deadline
from sawtwin.optimizers.problem.drafts import Assessment, Draft
from sawtwin.optimizers.problem.workshop import Workshop
from sawtwin.optimizers.search.finishing import plan_of, seconds_to_finish
from sawtwin.optimizers.search.options import Judgement, Options
from sawtwin.scenarios.errors import InputError
from sawtwin.scenarios.stored.plan import Plan

FINALISTS = 5
#: What the twin takes for each piece of a cycle.
_SECONDS_A_PIECE = 5e-6
#: The share of the time limit that is kept for judging, at most.
_MOST_SHARE = 0.1
#: A plan that would take longer than this to judge, and longer than is left, keeps its estimate.
_MOMENT = 0.5


class Chosen(NamedTuple):
    plan: Plan
    cost: float
    #: As in an assessment.
    fault: int


def seconds_to_judge(workshop: Workshop, draft: Draft, options: Options) -> float:
    if not (workshop.is_floor and options.judge):
        return 0.0
    return min(FINALISTS * _seconds_for(draft), _MOST_SHARE * options.time_limit)


def _seconds_for(draft: Draft) -> float:
    pieces = sum(batch.cycles * sum(batch.column.counts.values()) for batches in draft.batches for batch in batches)
    return seconds_to_finish(draft) + _SECONDS_A_PIECE * pieces


def choose(
    workshop: Workshop,
    finalists: Sequence[tuple[Draft, Assessment]],
    judge: Callable[[Plan], Judgement] | None,
    deadline: Deadline,
) -> Chosen:
    """`finalists` come best first, and as many are judged as there is time for. Unpriced lateness ranks before cost."""
    (draft, assessment), *_ = finalists
    estimated = Chosen(plan_of(workshop, draft, assessment.prediction), assessment.cost, assessment.fault)
    if not (workshop.is_floor and judge) or _seconds_for(draft) > max(deadline.remaining, _MOMENT):
        return estimated
    judged: list[Chosen] = []
    for draft, assessment in finalists:
        started = monotonic()
        plan = plan_of(workshop, draft, assessment.prediction) if judged else estimated.plan
        try:
            cost, late_units = judge(plan)
        except InputError:
            break
        judged.append(Chosen(plan, cost, late_units * (not workshop.prices_lateness)))
        if deadline.remaining + _MOMENT / 5 < monotonic() - started:
            break
    return min(judged, key=lambda chosen: (chosen.fault, chosen.cost), default=estimated)
