"""The cheapest whole numbers of sheets that hold a given amount."""

from collections.abc import Iterable
from heapq import heappop, heappush
from math import ceil, inf
from typing import NamedTuple

from sawtwin.optimizers.problem.workshop import common_step, rounded_up

#: A few sizes need a few dozen branches. When the search gives up, its open branches still bound the cost.
_MOST_BRANCHES = 200
#: An amount that is over by this share may be an error of rounding, and must not cost another sheet.
_TOLERANCE = 1e-9


class Supply(NamedTuple):
    """One stock: what a sheet costs and holds, and how many there are."""

    price: float
    room: float
    available: float


def cheapest_cover(supplies: Iterable[Supply], wanted: float) -> float:
    """No whole numbers of sheets with so much room cost less. Infinite if there is too little stock."""
    ranked = sorted((one for one in supplies if one.room > 0 and one.available), key=lambda one: one.price / one.room)
    wanted *= 1 - _TOLERANCE
    # A branch has settled the stocks before `first`, and takes at most `most` of that one.
    branches: list[tuple[float, int, float, float, float]] = []

    def branch(first: int, most: float, paid: float, left: float) -> None:
        bound, rest = paid, left
        for index in range(first, len(ranked)):
            if rest <= 0:
                break
            price, room, available = ranked[index]
            held = min(rest, room * (min(most, available) if index == first else available))
            bound, rest = bound + price * held / room, rest - held
        if rest <= 0:
            heappush(branches, (bound, first, most, paid, left))

    branch(0, inf, 0.0, wanted)
    for _ in range(_MOST_BRANCHES):
        if not branches or branches[0][-1] <= 0:
            break
        _, first, most, paid, left = heappop(branches)
        price, room, available = ranked[first]
        sheets = min(most, available, ceil(left / room))
        branch(first + 1, inf, paid + sheets * price, left - sheets * room)
        if sheets and price:
            branch(first, sheets - 1, paid, left)
    return rounded_up(branches[0][0], common_step([one.price for one in ranked])) if branches else inf
