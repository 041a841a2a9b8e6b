"""The saw's timeline as compact data. The page draws only what is in view, since browsers stall near 10,000 bars."""

import zlib
from base64 import b64encode
from typing import Any

import numpy as np

from sawtwin.twin.floor.log import MOVES, WORK, Event
from sawtwin.twin.reporting.charts import as_text
from sawtwin.twin.results import Measured

_SHOWN = (*WORK, *MOVES, Event.REPAIR)
_TICKS_A_SECOND = 20


def timeline_data(replay: Measured) -> dict[str, Any]:
    log, dates, end = replay.log, replay.scenario.dates, replay.measures.makespan_seconds
    patterns = {run.id: run.pattern for run in replay.plan.runs}
    runs = {run: index for index, run in enumerate(dict.fromkeys(activity.run for activity in log.activities))}
    saw_of = np.array([-1 if activity.saw is None else activity.saw for activity in log.activities])[log.codes]
    shown = log.where(*_SHOWN)
    saws = []
    for saw in range(max(int(saw_of.max()), 0) + 1):
        rows = np.flatnonzero(shown & (saw_of == saw))
        moments = np.round(np.column_stack([log.starts[rows], log.ends[rows]]).ravel() * _TICKS_A_SECOND)
        # Each row is its activity, the gap before it and its length: small, repetitive numbers that pack well.
        gaps_and_lengths = np.diff(moments, prepend=0).clip(0, 2**32 - 1).reshape(-1, 2).T
        columns = np.vstack([log.codes[rows], gaps_and_lengths]).astype("<u4")
        saws.append(b64encode(zlib.compress(columns.tobytes(), 3)).decode())
    changes, stacks = log.open_stacks()
    return {
        "ticksASecond": _TICKS_A_SECOND,
        "saws": saws,
        "activities": [
            [a.event.value, runs[a.run], as_text(a.item), a.quantity] if a.event in _SHOWN else 0
            for a in log.activities
        ],
        "runs": [[as_text(run), as_text(patterns.get(run, ""))] for run in runs],
        "stacks": {"seconds": log.ends[changes].round(2).tolist(), "open": stacks.tolist()},
        "stations": replay.scenario.shop.stack_stations,
        "periodEnds": [period.end_seconds for period in replay.measures.periods],
        "calendar": [[worked, begins.isoformat()] for worked, begins in dates.stretches(end)] or None,
        "end": end,
    }
