"""Slack for a floor that misbehaves: plans that cost a little more, for the judge to try against the cheapest."""

from collections import deque
from math import inf

import numpy as np

from sawtwin.optimizers.annealing.team import Team
from sawtwin.optimizers.annealing.translating import allowed_by, can_anneal
from sawtwin.optimizers.compiling import CACHE
from sawtwin.optimizers.deadline import Deadline
from sawtwin.optimizers.problem.drafts import Draft, hours_needed, waits_of
from sawtwin.optimizers.problem.needs import Needs
from sawtwin.optimizers.problem.risk import Delay, stakes
from sawtwin.optimizers.problem.workshop import Batch, Workshop
from sawtwin.optimizers.search.search import Search
from sawtwin.optimizers.tuning import SLACK
from sawtwin.scenarios.stored.tables import Floats, Ints


def leave_slack(search: Search, delay: Delay, deadline: Deadline) -> None:
    """Quicker patterns where time is short; what is due first; and no idle hour before a full period."""
    if not search.best:
        return
    workshop, (cheapest, assessment) = search.workshop, search.best
    need, drafts = Needs(search.scenario).pieces_for(cheapest.assemblies[: search.scenario.periods]), [cheapest]
    if cheapest.dues is None and can_anneal(workshop, []) and CACHE.is_ready() and any(cheapest.batches):
        unpriced = SLACK.unpriced_stake * assessment.cost / max(int(need.any(axis=1).sum()), 1)
        at_stake = stakes(workshop, need, _loads(workshop, cheapest), delay, unpriced)
        team = Team(search, cheapest, need, np.full(need.shape[1], np.nan), search.random)
        drafts.insert(0, team.hedge(at_stake, delay.seconds, deadline))
    for draft in drafts:
        for delays in SLACK.margins:
            sooner = _cut_sooner(workshop, _due_first(workshop, draft, need), need, delays * delay.seconds)
            search.shortlist(sooner)
        search.shortlist(draft)


def _loads(workshop: Workshop, draft: Draft) -> Floats:
    return hours_needed(workshop, draft.batches, waits_of(workshop, draft))


def _due_first(workshop: Workshop, draft: Draft, need: Ints) -> Draft:
    """A run that holds only later periods' pieces goes last, where a delay does no harm."""
    if draft.dues is not None:
        return draft
    periods, ahead = [], np.zeros_like(need[0])
    for batches, due in zip(draft.batches, need, strict=True):
        ahead = ahead + workshop.pieces_of(batches) - due
        spare, urgent, others = ahead.copy(), list[Batch](), list[Batch]()
        for batch in reversed(batches):
            can_wait = batch.column.times_within(spare) >= batch.sheets
            spare -= can_wait * workshop.pieces_of([batch])
            (others if can_wait else urgent).append(batch)
        periods.append((others + urgent)[::-1])
    return draft._replace(batches=periods)


def _cut_sooner(workshop: Workshop, draft: Draft, need: Ints, margin: float) -> Draft:
    """A period's first books go to the end of the one before, until it has that margin or the other is full."""
    scenario, periods = workshop.scenario, [deque(batches) for batches in draft.batches]
    loads, hours = _loads(workshop, draft), scenario.tables.saw_seconds
    excess = [0.0] * (len(need) + 1)
    for period in reversed(range(len(need))):
        if hours[period] < inf:
            excess[period] = max(0.0, loads[period] - hours[period] + max(margin, excess[period + 1]))
    allowed, cut = allowed_by(workshop, need.cumsum(axis=0).T).T, np.zeros_like(need[0])
    used = np.zeros(len(scenario.stock))
    for period in range(len(need) - 1):
        for batch in periods[period]:
            cut, used[batch.column.stock] = cut + workshop.pieces_of([batch]), used[batch.column.stock] + batch.sheets
        following = periods[period + 1]
        while following and excess[period + 1] > 0:
            column, sheets = following[0]
            cycle = max(column.seconds, 1e-9)
            room = hours[period] - loads[period] - scenario.saw.pattern_change_time * scenario.shop.saws
            books = min(np.floor(room / cycle), np.ceil(excess[period + 1] / cycle))
            in_stock = scenario.tables.stock_arrived[period, column.stock] - used[column.stock]
            most = min(sheets, books * column.book, in_stock, column.times_within(allowed[period] - cut))
            if most < 1:
                break
            moved = Batch(column, int(most))
            seconds = workshop.seconds_of([moved])
            loads[period : period + 2] += seconds, -seconds
            excess[period + 1] -= seconds
            cut, used[column.stock] = cut + workshop.pieces_of([moved]), used[column.stock] + moved.sheets
            periods[period].append(moved)
            following.popleft()
            if moved.sheets < sheets:
                following.appendleft(Batch(column, sheets - moved.sheets))
                break
    return draft._replace(batches=list(map(list, periods)))
