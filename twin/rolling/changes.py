"""How one version of a plan differs from the last."""

from collections import Counter
from collections.abc import Sequence
from typing import Literal

from sawtwin.scenarios.errors import counted
from sawtwin.scenarios.stored.fields import Data
from sawtwin.scenarios.stored.plan import Period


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


def changes_between(old: Sequence[Period], new: Sequence[Period], first_period: int) -> Changes:
    def slots(periods: Sequence[Period]) -> dict[tuple[str, str], Slot]:
        numbered = enumerate(periods, start=first_period)
        return {(run.id, run.pattern): Slot(period=number, count=run.count) for number, p in numbered for run in p.runs}

    def assemblies(periods: Sequence[Period]) -> set[object]:
        return {(number, assembly) for number, period in enumerate(periods) for assembly in period.products}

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
