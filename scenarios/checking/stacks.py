"""Stacks: how high they get, and how many a planner counts as open, taking a pattern's parts as open together."""

from collections.abc import Hashable, Iterable, Sequence
from itertools import accumulate
from typing import NamedTuple

from sawtwin.scenarios.stored.lengths import Grid
from sawtwin.scenarios.stored.scenario import Scenario


class Heights(NamedTuple):
    """In whole ticks of their own."""

    #: Of a piece of each part; 0 where its material has no thickness.
    pieces: list[int]
    stack: int

    @classmethod
    def of(cls, scenario: Scenario) -> "Heights | None":
        """None where no stack can get full."""
        limit = scenario.shop.stack_height
        known = {(stock.material, stock.width is None): stock.thickness for stock in scenario.stock if stock.thickness}
        if not (limit and known):
            return None
        ticks = Grid.holding([limit, *known.values()]).ticks
        return cls([ticks(known.get((part.material, part.width is None))) for part in scenario.parts], ticks(limit))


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
