"""Open stacks as a planner counts them: all the parts of a pattern are open together."""

from collections.abc import Hashable, Iterable, Sequence
from itertools import accumulate


def open_stacks(patterns: Sequence[Iterable[Hashable]]) -> list[int]:
    """How many stacks are open while each pattern is cut. A stack is open from its first pattern to its last."""
    first: dict[Hashable, int] = {}
    last: dict[Hashable, int] = {}
    for position, parts in enumerate(patterns):
        for part in parts:
            first.setdefault(part, position)
            last[part] = position
    change = [0] * (len(patterns) + 1)
    for part, position in first.items():
        change[position] += 1
        change[last[part] + 1] -= 1
    return list(accumulate(change[:-1]))


def peak_open_stacks(patterns: Sequence[Iterable[Hashable]]) -> int:
    return max(open_stacks(patterns), default=0)
