"""New runs among the kept ones, and both among the finished ones."""

from collections.abc import Collection
from itertools import zip_longest
from typing import NamedTuple

from sawtwin.scenarios.checking.ownership import shares_of, stacks_of
from sawtwin.scenarios.checking.stacks import peak_open_stacks
from sawtwin.scenarios.geometry.placements import layout_of
from sawtwin.scenarios.stored.fields import MAX_PERIODS
from sawtwin.scenarios.stored.plan import Pattern, Period, Plan, Run
from sawtwin.scenarios.stored.scenario import Scenario
from sawtwin.twin.rolling.outlook import Scheduled
from sawtwin.twin.rolling.state import RECENT_PERIODS, ShopState, periods_from


class Joined(NamedTuple):
    """The periods from the present one."""

    periods: list[Period]
    patterns: dict[str, Pattern]
    last_run: int
    last_pattern: int


def join(state: ShopState, kept: list[Scheduled], extra: Plan, periods_ahead: int) -> Joined:
    """A new run comes after the kept ones. A pattern or a run that the last plan had keeps its id."""
    patterns = state.patterns
    by_shape = {_shape(pattern): name for name, pattern in patterns.items()}
    last_run, last_pattern, names = state.last_run, state.last_pattern, {}
    for pattern in extra.patterns:
        if _shape(pattern) not in by_shape:
            last_pattern += 1
            by_shape[_shape(pattern)] = f"P{last_pattern}"
            patterns[f"P{last_pattern}"] = pattern.model_copy(update={"id": f"P{last_pattern}"})
        names[pattern.id] = by_shape[_shape(pattern)]
    taken = {run.id for _, run in kept} | state.work_done.keys()
    free = {
        run.id: (number - state.period, run.pattern) for number, run in state.unfinished_runs() if run.id not in taken
    }
    # Where orders are put off, the new plan has more periods than the outlook.
    old = [[run for t, run in kept if t == period] for period in range(periods_ahead)]
    periods = []
    for period, (stays, planned) in enumerate(zip_longest(old, extra.periods)):
        runs = list(stays or ())
        for run in planned.runs if planned else ():
            alike = [(abs(t - period), name) for name, (t, pattern) in free.items() if pattern == names[run.pattern]]
            last_run += not alike
            runs.append(run.replace(id=min(alike)[1] if alike else f"R{last_run}", pattern=names[run.pattern]))
            free.pop(runs[-1].id, None)
        periods.append(Period(runs=tuple(runs), products=planned.products if planned else ()))
    return Joined(periods, patterns, last_run, last_pattern)


def _shape(pattern: Pattern) -> tuple[object, ...]:
    return pattern.stock, pattern.kind, pattern.first_cut, frozenset(pattern.placements)


def within_the_stack_limit(scenario: Scenario, joined: Joined, kept: Collection[str]) -> Joined:
    """Under a limit on open stacks, each new run takes the best place among the kept ones."""
    if not (limit := scenario.rules.max_open_stacks):
        return joined
    stacks, periods = _stacks(scenario, joined), []
    for period in joined.periods:
        runs = [run for run in period.runs if run.id in kept]
        for new in period.runs[len(runs) :] if runs else ():
            others = [stacks[run.id] for run in runs]
            places = range(len(runs), 0, -1)
            peaks = [max(limit, peak_open_stacks([*others[:at], stacks[new.id], *others[at:]])) for at in places]
            runs.insert(places[peaks.index(min(peaks))], new)
        periods.append(period.replace(runs=tuple(runs)) if runs else period)
    return joined._replace(periods=periods)


def _stacks(scenario: Scenario, joined: Joined) -> dict[str, set[int]]:
    """Those that each run feeds."""
    plan = Plan(patterns=(), periods=tuple(joined.periods))
    layouts = {name: layout_of(scenario, joined.patterns[name]) for name in {run.pattern for run in plan.runs}}
    return {run: stacks_of(scenario, shares) for run, shares in shares_of(scenario, plan, layouts).items()}


def peak_of(scenario: Scenario, joined: Joined) -> int:
    stacks = _stacks(scenario, joined)
    return max(peak_open_stacks([stacks[run.id] for run in period.runs]) for period in joined.periods)


def with_the_past(state: ShopState, ahead: list[Period], frozen: Collection[str]) -> tuple[list[Period], int]:
    """All the periods, and the first one's number. Finished and frozen runs stand where they were planned.

    Only one that has been overdue for long moves to the present, so that its period can be put away.
    """
    first = max(state.first_period, state.period + len(ahead) - MAX_PERIODS)
    old = list(periods_from(state, first))
    old += [Period()] * (state.period - first + len(ahead) - len(old))
    left = {run.id: run.count for period in ahead for run in period.runs}

    def whole(run: Run) -> Run:
        """With its finished sheets. One that has had all its sheets stays as it was planned."""
        count = state.sheets_done(run.id) + left.get(run.id, 0)
        return run.model_copy(update={"count": count if run.id in left else min(count, run.count)})

    placed = {
        run.id: number
        for number, run in state.planned_runs()
        if (run.id in frozen or run.id in state.work_done)
        and (number >= state.period - RECENT_PERIODS or run.id not in left)
    }
    periods = []
    for number, period in enumerate(old, start=first):
        new = ahead[number - state.period] if 0 <= number - state.period < len(ahead) else Period()
        listed = [run for run in new.runs if placed.get(run.id, number) == number]
        others = [run for run in period.runs if run.id in placed and run.id not in {each.id for each in listed}]
        runs = tuple(run for run in map(whole, [*others, *listed]) if run.count)
        periods.append(Period(runs=runs, products=(period if number < state.period else new).products))
    return periods, first
