"""Ids for things that a list calls by one name."""

from collections.abc import Sequence

from sawtwin.scenarios.stored.fields import MAX_TEXT

#: It leaves room for a number.
LONGEST_NAME = MAX_TEXT - 20


def numbered(names: Sequence[str]) -> list[str]:
    """The first of a name keeps it. The others become `Side (2)`, `Side (3)`, or the next that is free."""
    taken, last_number, ids = set(names), dict[str, int](), []
    for name in names:
        unique = name
        if name in last_number:
            while (unique := f"{name} ({last_number[name]})") in taken:
                last_number[name] += 1
            taken.add(unique)
        last_number.setdefault(name, 2)
        ids.append(unique)
    return ids
