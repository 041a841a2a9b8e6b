"""Choosing the plan to return. Under the `floor` model the caller's judge, which is the twin, has the last word."""

from collections.abc import Sequence
from contextlib import suppress
from time import monotonic
from typing import NamedTuple

from sawtwin.optimizers.deadline import Deadline
from sawtwin.optimizers.problem.drafts import Assessment, Draft
from sawtwin.optimizers.problem.workshop import Workshop
from sawtwin.optimizers.search.finishing import plan_of, seconds_to_finish
from sawtwin.optimizers.search.options import Options
from sawtwin.optimizers.search.racing import race
from sawtwin.scenarios.errors import InputError
from sawtwin.scenarios.stored.plan import Plan

FINALISTS = 5
#: What the twin takes for each piece of a cycle.
_SECONDS_A_PIECE = 5e-6
#: The share of the time limit that is kept for judging, at most.
_MOST_SHARE = 0.1
#: The same for replications, and their most seconds. Of all that time, the undisturbed floor may take this share.
_RACING_SHARE, _MOST_RACING, _CALM_SHARE = 0.15, 4.0, 0.5
#: A plan that would take longer than this to judge, and longer than is left, keeps its estimate.
_MOMENT = 0.5


class Chosen(NamedTuple):
    plan: Plan
    cost: float
    #: As in an assessment.
    fault: int
    #: How much more it costs undisturbed than the cheapest, where replications preferred it.
    premium: float = 0


def seconds_to_judge(workshop: Workshop, draft: Draft, options: Options) -> float:
    if not (workshop.is_floor and options.judge):
        return 0.0
    racing = min(_RACING_SHARE * options.time_limit, _MOST_RACING) if options.trials else 0
    return min(FINALISTS * _seconds_for(draft), _MOST_SHARE * options.time_limit) + racing


def _seconds_for(draft: Draft) -> float:
    pieces = sum(batch.cycles * sum(batch.column.counts.values()) for batches in draft.batches for batch in batches)
    return seconds_to_finish(draft) + _SECONDS_A_PIECE * pieces


def choose(
    workshop: Workshop, finalists: Sequence[tuple[Draft, Assessment]], options: Options, deadline: Deadline
) -> Chosen:
    """As many finalists are judged, in their order, as there is time for. Unpriced lateness ranks before cost."""
    (draft, assessment), *_ = finalists
    estimated = Chosen(plan_of(workshop, draft, assessment.prediction), assessment.cost, assessment.fault)
    if not (workshop.is_floor and options.judge) or _seconds_for(draft) > max(deadline.remaining, _MOMENT):
        return estimated
    judged: list[Chosen] = []
    calmly = deadline.share(_CALM_SHARE if options.trials else 1)
    for draft, assessment in finalists:
        started = monotonic()
        plan = plan_of(workshop, draft, assessment.prediction) if judged else estimated.plan
        try:
            cost, lateness = options.judge(plan)
        except InputError:
            break
        judged.append(Chosen(plan, cost, lateness * (not workshop.prices_lateness)))
        if calmly.remaining + _MOMENT / 5 < monotonic() - started:
            break
    cheapest = min(judged, key=lambda chosen: (chosen.fault, chosen.cost), default=estimated)
    rivals = sorted((chosen for chosen in judged if chosen.fault == cheapest.fault), key=lambda chosen: chosen.cost)
    if not options.trials or len(rivals) < 2:
        return cheapest
    trials, racing = (
        [options.trials(rival.plan) for rival in rivals],
        Deadline(min(max(deadline.remaining, _MOMENT / 5), _MOST_RACING)),
    )
    with suppress(InputError):
        winner = rivals[race(trials, workshop.prices_lateness, racing)]
        return winner._replace(premium=winner.cost - cheapest.cost)
    return cheapest
