"""The next version of a shop's plan.

Finished runs stay, and so do frozen ones. Two plans are made for the rest: one keeps every run that is still wanted and
tops it up, and the other starts afresh from the old patterns. The second must be clearly cheaper to be taken.
"""

from collections.abc import Callable, Collection
from contextlib import suppress
from itertools import zip_longest
from typing import Literal, NamedTuple

import numpy as np

from sawtwin.scenarios.checking.checker import cut_too_early, has_a_price_for_lateness
from sawtwin.scenarios.checking.ledger import parts_used
from sawtwin.scenarios.checking.ownership import shares_of, stacks_of
from sawtwin.scenarios.checking.stacks import peak_open_stacks
from sawtwin.scenarios.errors import InputError, NoPlanError, suggest
from sawtwin.scenarios.files.documents import StoredScenario
from sawtwin.scenarios.files.overrides import changed
from sawtwin.scenarios.geometry.placements import layout_of
from sawtwin.scenarios.stored.fields import Data
from sawtwin.scenarios.stored.plan import Pattern, Period, Plan
from sawtwin.scenarios.stored.scenario import Scenario
from sawtwin.twin.measures.measures import Measures
from sawtwin.twin.replay import replay
from sawtwin.twin.rolling.changes import Changes, changes_between
from sawtwin.twin.rolling.outlook import Outlook, Scheduled
from sawtwin.twin.rolling.state import ShopState

#: Takes a scenario, a plan whose patterns to start from, and the share of the time limit that it may use.
Replanner = Callable[[Scenario, Plan | None, float], Plan]
#: A change of plan unsettles the floor, so it has to save this share of the cost.
_WORTH_A_CHANGE = 0.005
_LATE_ANYWAY = "The demand cannot be met in time, so this plan delivers as early as it can."
_TOO_MANY_STACKS = "With the runs that have to stay, this plan opens more stacks than the rules allow."


class PlanVersion(Data):
    format: Literal[1] = 1
    #: The whole plan from period 1, with its finished runs.
    plan: Plan
    changes: Changes
    frozen: tuple[str, ...]
    #: The period in which it was made. `outlook`, `remaining` and `forecast` begin there.
    period: int
    outlook: StoredScenario
    remaining: Plan
    #: The twin's measures of the remaining work, on an undisturbed floor.
    forecast: Measures
    last_run: int
    last_pattern: int


def adopt(state: ShopState, version: PlanVersion) -> ShopState:
    """The state with this version as its plan."""
    ids = {"last_run": version.last_run, "last_pattern": version.last_pattern}
    return state.model_copy(update={"plan": version.plan, "waiting": ()} | ids)


def replan(
    state: ShopState, planner: Replanner, window: int | None = None, freeze: int = 1, frozen_runs: Collection[str] = ()
) -> PlanVersion:
    """Looks `window` periods ahead. Runs are frozen if begun, named, or planned within the next `freeze` periods."""
    if freeze < 0 or (window is not None and window < 1):
        raise InputError(
            f"window = {window}, freeze = {freeze}: the window starts from 1 period, and the freeze from 0"
        )
    known = [run.id for _, run in state.planned_runs()]
    for name in frozen_runs:
        if name not in known:
            raise InputError(f'there is no run "{name}" to freeze; {suggest(name, known)}')
    ahead = [(max(0, number - state.period), run) for number, run in state.unfinished_runs()]
    frozen = [(t, run) for t, run in ahead if t < freeze or run.id in frozen_runs or run.id in state.work_done]
    replanning = _Replanning(state, planner, Outlook(state, window, ahead), [run.id for _, run in frozen])
    still_wanted = replanning.still_wanted(ahead)
    if still_wanted == frozen:
        return replanning.version(frozen, share=1)
    try:
        steady = replanning.version(still_wanted, share=0.3)
    except NoPlanError:
        return replanning.version(frozen, share=0.7)
    try:
        fresh = replanning.version(frozen, share=0.7)
    except NoPlanError:
        return steady
    if _TOO_MANY_STACKS in steady.plan.notes and _TOO_MANY_STACKS not in fresh.plan.notes:
        return fresh
    saves = fresh.forecast.total_cost < (1 - _WORTH_A_CHANGE) * steady.forecast.total_cost
    is_priced = has_a_price_for_lateness(fresh.outlook)
    is_more_punctual = not is_priced and fresh.forecast.late_units < steady.forecast.late_units
    return fresh if saves or is_more_punctual else steady


class _Named(NamedTuple):
    periods: list[Period]
    patterns: dict[str, Pattern]
    last_run: int
    last_pattern: int


class _Replanning:
    def __init__(self, state: ShopState, planner: Replanner, outlook: Outlook, frozen: list[str]) -> None:
        self._state, self._planner, self._outlook, self._frozen = state, planner, outlook, frozen
        self._scenario = outlook.scenario()

    def still_wanted(self, ahead: list[Scheduled]) -> list[Scheduled]:
        """The runs, the latest shortened first, so that none but the frozen makes pieces that nobody needs."""
        state, tables, ahead = self._state, self._scenario.tables, self._not_too_early(ahead)
        planned = [
            a for period in (state.plan.periods if state.plan else ())[state.period - 1 :] for a in period.products
        ]
        surplus = -parts_used(self._scenario, [*state.waiting, *planned])
        surplus += (tables.receipts - tables.demand).sum(axis=0)[: len(surplus)]
        for _, run in ahead:
            for part, each in self._outlook.pieces(run).items():
                surplus[part] += each * run.count
        kept = []
        for period, run in reversed(ahead):
            parts, pieces = map(np.array, zip(*self._outlook.pieces(run).items(), strict=True))
            dropped = (
                0 if run.id in self._frozen else int(np.clip(np.ceil(surplus[parts] / pieces).max(), 0, run.count))
            )
            surplus[parts] -= dropped * pieces
            if dropped < run.count:
                kept.append((period, run.model_copy(update={"count": run.count - dropped})))
        return kept[::-1]

    def _not_too_early(self, ahead: list[Scheduled]) -> list[Scheduled]:
        """Once an order is put off, its runs may come sooner than rules.max_periods_early allows."""
        cut = np.zeros((self._outlook.periods, len(self._scenario.parts)), dtype=np.int64)
        for period, run in ahead:
            for part, each in self._outlook.pieces(run).items():
                cut[period, part] += each * run.count
        periods = (self._state.plan.periods if self._state.plan else ())[self._state.period - 1 :][: len(cut)]
        early = {(t, item) for t, item, _ in cut_too_early(self._scenario, cut, [p.products for p in periods])}
        return [
            (period, run)
            for period, run in ahead
            if run.id in self._frozen or not any((period, part) in early for part in self._outlook.pieces(run))
        ]

    def version(self, kept: list[Scheduled], share: float) -> PlanVersion:
        scenario, outlook, limit = self._outlook.scenario(kept), self._scenario, self._scenario.rules.max_open_stacks
        extra = self._plan(scenario, share * (0.7 if limit and kept else 1))
        named = self._join(kept, extra)
        if limit and self._peak(named) > limit:
            # A run for one stack can always go where that stack is open anyway.
            with suppress(NoPlanError):
                extra = self._plan(changed(scenario, {"rules.max_open_stacks": 1}), share * 0.3)
                named = self._join(kept, extra)
            if (peak := self._peak(named)) > limit:
                outlook = changed(outlook, {"rules.max_open_stacks": peak})
                extra = extra.replace(notes=(*extra.notes, _TOO_MANY_STACKS))
        periods = named.periods
        remaining = self._plan_of(periods, named, extra)
        whole = self._plan_of(self._with_the_past(periods), named, extra)
        return PlanVersion(
            plan=whole,
            changes=changes_between(self._state.plan, whole),
            frozen=tuple(self._frozen),
            period=self._state.period,
            outlook=outlook,
            remaining=remaining
            if kept
            else remaining.replace(**extra.model_dump(include={"objective", "bound", "status"})),
            forecast=replay(outlook, remaining).measures,
            last_run=named.last_run,
            last_pattern=named.last_pattern,
        )

    def _plan(self, scenario: Scenario, share: float) -> Plan:
        try:
            return self._planner(scenario, self._state.plan, share)
        except NoPlanError:
            if has_a_price_for_lateness(scenario):
                raise
        # A shop cannot decline to go on. It gets a plan in which lateness is dearer than anything else.
        late = self._planner(
            changed(scenario, {"costs.late_unit": 10 * max(1, *scenario.stock_costs)}), self._state.plan, share
        )
        return late.replace(notes=(_LATE_ANYWAY,), objective=None, bound=None, status="feasible")

    def _join(self, kept: list[Scheduled], extra: Plan) -> _Named:
        """The new runs among the kept ones. A pattern or a run that the last plan had keeps its id."""
        state, patterns = self._state, self._state.patterns
        by_shape = {_shape(pattern): name for name, pattern in patterns.items()}
        last_run, last_pattern, names = state.last_run, state.last_pattern, {}
        for pattern in extra.patterns:
            if _shape(pattern) not in by_shape:
                last_pattern += 1
                by_shape[_shape(pattern)] = f"P{last_pattern}"
                patterns[f"P{last_pattern}"] = pattern.model_copy(update={"id": f"P{last_pattern}"})
            names[pattern.id] = by_shape[_shape(pattern)]
        kept_ids = {run.id for _, run in kept}
        free = {
            run.id: (number - state.period, run.pattern)
            for number, run in state.unfinished_runs()
            if run.id not in kept_ids
        }
        # Where orders are put off, the new plan has more periods than the outlook.
        old = [[run for t, run in kept if t == period] for period in range(self._outlook.periods)]
        periods = []
        for period, (stays, planned) in enumerate(zip_longest(old, extra.periods)):
            runs = list(stays or ())
            for run in planned.runs if planned else ():
                alike = [
                    (abs(t - period), name) for name, (t, pattern) in free.items() if pattern == names[run.pattern]
                ]
                last_run += not alike
                runs.append(run.replace(id=min(alike)[1] if alike else f"R{last_run}", pattern=names[run.pattern]))
                free.pop(runs[-1].id, None)
            periods.append(Period(runs=tuple(runs), products=planned.products if planned else ()))
        named = _Named(periods, patterns, last_run, last_pattern)
        return self._within_the_stack_limit(named, kept_ids)

    def _within_the_stack_limit(self, named: _Named, kept: Collection[str]) -> _Named:
        """A new run comes after the kept ones, unless a limit on open stacks makes another place better."""
        if not (limit := self._scenario.rules.max_open_stacks):
            return named
        stacks, periods = self._stacks(named), []
        for period in named.periods:
            runs = [run for run in period.runs if run.id in kept]
            for new in period.runs[len(runs) :] if runs else ():
                others = [stacks[run.id] for run in runs]
                places = range(len(runs), 0, -1)
                peaks = [max(limit, peak_open_stacks([*others[:at], stacks[new.id], *others[at:]])) for at in places]
                runs.insert(places[peaks.index(min(peaks))], new)
            periods.append(period.replace(runs=tuple(runs)) if runs else period)
        return named._replace(periods=periods)

    def _stacks(self, named: _Named) -> dict[str, set[int]]:
        """Those that each run feeds."""
        scenario, plan = self._scenario, Plan(patterns=(), periods=tuple(named.periods))
        layouts = {name: layout_of(scenario, named.patterns[name]) for name in {run.pattern for run in plan.runs}}
        return {run: stacks_of(scenario, shares) for run, shares in shares_of(scenario, plan, layouts).items()}

    def _peak(self, named: _Named) -> int:
        stacks = self._stacks(named)
        return max(peak_open_stacks([stacks[run.id] for run in period.runs]) for period in named.periods)

    def _with_the_past(self, ahead: list[Period]) -> list[Period]:
        """Finished and frozen runs stand as they were planned, and where."""
        state = self._state
        old = list(state.plan.periods) if state.plan else []
        old += [Period()] * (state.period - 1 + len(ahead) - len(old))
        fixed = {
            run.id: (number, run) for number, run in state.planned_runs() if run.id in (*self._frozen, *state.work_done)
        }
        periods = []
        for number, period in enumerate(old, start=1):
            new = ahead[number - state.period] if 0 <= number - state.period < len(ahead) else Period()
            runs = [fixed.get(run.id, (number, run)) for run in new.runs]
            listed = [run for planned, run in runs if planned == number]
            done = [run for run in period.runs if run.id in fixed and run not in listed]
            periods.append(Period(runs=(*done, *listed), products=(period if number < state.period else new).products))
        return periods

    def _plan_of(self, periods: list[Period], named: _Named, extra: Plan) -> Plan:
        used = dict.fromkeys(run.pattern for period in periods for run in period.runs)
        patterns = tuple(named.patterns[name] for name in used)
        described = extra.model_dump(include={"unit", "kerf", "trim", "method", "cost_model", "seconds", "notes"})
        described["notes"] = [note for note in extra.notes if extra.runs or note == _TOO_MANY_STACKS]
        return Plan(patterns=patterns, periods=tuple(periods), **described)


def _shape(pattern: Pattern) -> tuple[object, ...]:
    return pattern.stock, pattern.kind, pattern.first_cut, frozenset(pattern.placements)
