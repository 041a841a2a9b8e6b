"""How one version of a plan differs from the last."""

from collections import Counter
from typing import Literal

from sawtwin.scenarios.errors import counted
from sawtwin.scenarios.stored.fields import Data
from sawtwin.scenarios.stored.plan import Plan


class Slot(Data):
    period: int
    count: int


class RunChange(Data):
    run: str
    pattern: str
    change: Literal["added", "removed", "changed"]
    before: Slot | None
    after: Slot | None


class Changes(Data):
    summary: str
    unchanged: int
    runs: tuple[RunChange, ...]
    assemblies_changed: bool


def changes_between(old: Plan | None, new: Plan) -> Changes:
    def slots(plan: Plan | None) -> dict[tuple[str, str], Slot]:
        periods = enumerate(plan.periods if plan else (), start=1)
        return {(run.id, run.pattern): Slot(period=number, count=run.count) for number, p in periods for run in p.runs}

    def assemblies(plan: Plan | None) -> set[object]:
        return {(number, a) for number, period in enumerate(plan.periods if plan else ()) for a in period.products}

    before, after, runs = slots(old), slots(new), []
    for run, pattern in {**before, **after}:
        was, now = before.get((run, pattern)), after.get((run, pattern))
        if was != now:
            change: Literal["added", "removed", "changed"] = "changed" if was and now else "added" if now else "removed"
            runs.append(RunChange(run=run, pattern=pattern, change=change, before=was, after=now))
    unchanged, other_assemblies = len({**before, **after}) - len(runs), assemblies(old) != assemblies(new)
    counts = [f"{counted(count, 'run')} {change}" for change, count in Counter(run.change for run in runs).items()]
    summary = f"{', '.join(counts)}; {unchanged} unchanged." if runs else "No run changed."
    summary += " The assemblies changed." if other_assemblies and old else ""
    return Changes(summary=summary, unchanged=unchanged, runs=tuple(runs), assemblies_changed=other_assemblies)
