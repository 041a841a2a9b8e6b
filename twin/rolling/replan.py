"""The next version of a shop's plan.

Finished runs stay, and so do frozen ones. Two plans are made for the rest: one keeps every run that is still wanted and
tops it up, and the other starts afresh from the old patterns. The second must be clearly cheaper to be taken.
"""

from collections.abc import Callable, Collection, Sequence
from typing import Literal, NamedTuple

import numpy as np

from sawtwin.scenarios.checking.ledger import parts_used
from sawtwin.scenarios.checking.stacks import peak_open_stacks
from sawtwin.scenarios.errors import InputError, NoPlanError, suggest
from sawtwin.scenarios.files.documents import StoredScenario
from sawtwin.scenarios.files.overrides import changed
from sawtwin.scenarios.stored.fields import Data
from sawtwin.scenarios.stored.plan import Pattern, Period, Plan, Run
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
    saves = fresh.forecast.total_cost < (1 - _WORTH_A_CHANGE) * steady.forecast.total_cost
    is_more_punctual = state.scenario.costs.late_unit is None and fresh.forecast.late_units < steady.forecast.late_units
    return fresh if saves or is_more_punctual else steady


class _Named(NamedTuple):
    runs: list[list[Run]]
    patterns: dict[str, Pattern]
    last_run: int
    last_pattern: int


class _Replanning:
    def __init__(self, state: ShopState, planner: Replanner, outlook: Outlook, frozen: list[str]) -> None:
        self._state, self._planner, self._outlook, self._frozen = state, planner, outlook, frozen
        self._scenario = outlook.scenario()

    def still_wanted(self, ahead: list[Scheduled]) -> list[Scheduled]:
        """The runs, the latest shortened first, so that none but the frozen makes pieces that nobody needs."""
        state, tables = self._state, self._scenario.tables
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

    def version(self, kept: list[Scheduled], share: float) -> PlanVersion:
        scenario, limit = self._outlook.scenario(kept), self._scenario.rules.max_open_stacks
        extra = self._plan(scenario, share * (0.7 if limit and kept else 1))
        named = self._join(kept, extra)
        if limit and any(self._peak(runs, named.patterns) > limit for runs in named.runs):
            # A run of one part can always go where that part's stack is open anyway.
            extra = self._plan(changed(scenario, {"rules.max_open_stacks": 1}), share * 0.3)
            named = self._join(kept, extra)
        periods = [
            Period(runs=tuple(runs), products=p.products) for runs, p in zip(named.runs, extra.periods, strict=True)
        ]
        remaining = self._plan_of(periods, named, extra)
        whole = self._plan_of(self._with_the_past(periods), named, extra)
        return PlanVersion(
            plan=whole,
            changes=changes_between(self._state.plan, whole),
            frozen=tuple(self._frozen),
            period=self._state.period,
            outlook=self._scenario,
            remaining=remaining
            if kept
            else remaining.replace(**extra.model_dump(include={"objective", "bound", "status"})),
            forecast=replay(self._scenario, remaining).measures,
            last_run=named.last_run,
            last_pattern=named.last_pattern,
        )

    def _plan(self, scenario: Scenario, share: float) -> Plan:
        try:
            return self._planner(scenario, self._state.plan, share)
        except NoPlanError:
            if scenario.costs.late_unit is not None:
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
        periods = [[run for t, run in kept if t == period] for period in range(self._outlook.periods)]
        for period, (runs, planned) in enumerate(zip(periods, extra.periods, strict=True)):
            has_kept = bool(runs)
            for run in planned.runs:
                alike = [
                    (abs(t - period), name) for name, (t, pattern) in free.items() if pattern == names[run.pattern]
                ]
                last_run += not alike
                new = Run(id=min(alike)[1] if alike else f"R{last_run}", pattern=names[run.pattern], count=run.count)
                free.pop(new.id, None)
                runs.insert(self._best_place(runs, new, patterns) if has_kept else len(runs), new)
        return _Named(periods, patterns, last_run, last_pattern)

    def _best_place(self, runs: list[Run], new: Run, patterns: dict[str, Pattern]) -> int:
        """At the end, unless a limit on open stacks makes another place better."""
        if not (limit := self._scenario.rules.max_open_stacks):
            return len(runs)
        return min(
            range(len(runs), 0, -1), key=lambda at: max(limit, self._peak([*runs[:at], new, *runs[at:]], patterns))
        )

    @staticmethod
    def _peak(runs: Sequence[Run], patterns: dict[str, Pattern]) -> int:
        return peak_open_stacks([[placement.part for placement in patterns[run.pattern].placements] for run in runs])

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
        described["notes"] = [note for note in extra.notes if extra.runs]
        return Plan(patterns=patterns, periods=tuple(periods), **described)


def _shape(pattern: Pattern) -> tuple[object, ...]:
    return pattern.stock, pattern.kind, pattern.first_cut, frozenset(pattern.placements)
