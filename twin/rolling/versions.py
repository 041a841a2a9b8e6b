"""A version of a shop's plan, and making it the current one."""

from typing import Literal

from sawtwin.scenarios.files.documents import StoredScenario
from sawtwin.scenarios.stored.fields import Data, absent_unless_set
from sawtwin.scenarios.stored.plan import Plan
from sawtwin.twin.measures.measures import Measures
from sawtwin.twin.rolling.changes import Changes
from sawtwin.twin.rolling.effects.changing import having
from sawtwin.twin.rolling.journal import with_a_replan
from sawtwin.twin.rolling.state import Dropped, Expected, ShopState, first_recent_period


class Shortage(Data):
    stock: str
    #: So many more sheets or bars would finish all that is ordered.
    missing: int
    #: Those that cannot be finished without them.
    orders: tuple[str, ...]


class PlanVersion(Data):
    format: Literal[1] = 1
    #: The whole plan, with its finished runs. It begins with period 1, until old periods are put away.
    plan: Plan
    first_period: int = absent_unless_set(1)
    changes: Changes
    frozen: tuple[str, ...]
    #: The period in which it was made. `outlook`, `remaining` and `forecast` begin there.
    period: int
    outlook: StoredScenario
    remaining: Plan
    #: The twin's measures of the remaining work, on an undisturbed floor. What is overdue counts as late.
    forecast: Measures
    last_run: int
    last_pattern: int
    shortages: tuple[Shortage, ...] = ()
    expected: Expected | None = absent_unless_set(None)


def adopt(state: ShopState, version: PlanVersion) -> ShopState:
    """The state with this version as its plan."""
    planned, patterns = {run.id for run in version.plan.runs}, state.patterns
    since = first_recent_period(state)

    def is_recent(each: Dropped) -> bool:
        work = state.work_done.get(each.run.id)
        return each.period >= since or bool(work and work.period >= since)

    dropped = [each for each in state.dropped if is_recent(each)]
    dropped += [
        Dropped(run=run, pattern=patterns[run.pattern], period=state.period)
        for number, run in state.planned_runs()
        if run.id not in planned and number >= version.first_period
    ]
    known = planned | {each.run.id for each in dropped}
    return having(
        with_a_replan(state),
        work_done={run: work for run, work in state.work_done.items() if run in known},
        dropped=tuple(dropped),
        **{key: getattr(version, key) for key in ("plan", "first_period", "last_run", "last_pattern", "expected")},
    )
