"""How busy the saws, the operators and the recut saws were, and how many pieces waited on the tables."""

import numpy as np

from sawtwin.scenarios.stored.tables import Floats, Ints
from sawtwin.twin.floor.log import Event, EventLog


def share_of_time(busy_seconds: float, count: int | None, makespan: float) -> float:
    """A resource's use: the share of the time from start to finish for which one of them is busy, on average."""
    return round(busy_seconds / (count * makespan), 6) if count and makespan else 0


def pieces_on_tables(log: EventLog) -> dict[int, tuple[Floats, Ints]]:
    """For each saw whose pieces ever waited: the moments at which their number changes, and how many wait then."""
    saws = [a.who.number if a.who and a.event is Event.ON_TABLE else -1 for a in log.activities]
    tables = {}
    for saw in sorted(set(saws) - {-1}):
        rows = np.flatnonzero((np.array(saws) == saw)[log.codes])
        # Rounded, so that a piece which is taken just as another lands is not counted with it.
        moments, which = np.unique(np.append(log.starts[rows], log.ends[rows]).round(6), return_inverse=True)
        tables[saw] = moments, np.bincount(which, np.repeat([1, -1], len(rows))).cumsum().astype(np.int64)
    return tables
