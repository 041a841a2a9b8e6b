"""Records, which compiled code changes in place."""

from typing import Any, NamedTuple

import numpy as np

#: A numpy record, and an array of them. `record_type` names their fields.
Record = Any
Records = Any


def record_type(ints: str = "", floats: str = "", **arrays: tuple[np.dtype[np.void], int]) -> np.dtype[np.void]:
    fields: list[Any] = [(name, np.int64) for name in ints.split()] + [(name, np.float64) for name in floats.split()]
    return np.dtype(fields + [(name, kind, (count,)) for name, (kind, count) in arrays.items()], align=True)


def new_record(kind: np.dtype[np.void], **values: Any) -> Record:
    """Its other fields are 0."""
    record = np.zeros(1, kind)[0]
    for name, value in values.items():
        record[name] = value
    return record


def record_of(tuning: NamedTuple) -> Record:
    settings = tuning._asdict()
    kinds = [(name, np.int64 if isinstance(value, int) else np.float64) for name, value in settings.items()]
    return np.array([tuple(settings.values())], np.dtype(kinds, align=True))[0]
