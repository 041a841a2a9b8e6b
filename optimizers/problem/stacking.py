"""Which stacks a period's pieces go on, and how often the saw waits for one to be moved."""

from collections import deque
from collections.abc import Iterator, Sequence
from math import inf

import numpy as np

from sawtwin.optimizers.problem.workshop import Batch, Workshop
from sawtwin.scenarios.checking.ownership import Owners, Share, Shares, stack_of, take_pieces
from sawtwin.scenarios.stored.plan import Assembly

#: Of a longer run, so many cycles are played out, and those between its ends stand for the others too.
_CYCLES_PLAYED, _CYCLES_AT_AN_END = 28, 2
#: Each part's shares that are still to be cut, where stacks are the orders'.
_Turns = dict[int, deque[Share]] | None


class Stacking:
    """For any order of the period's runs: a part's pieces go to the same orders in turn, whichever run cuts them."""

    def __init__(self, workshop: Workshop, shares: Shares | None = None) -> None:
        """Without `shares` each part has its own stack."""
        self._workshop, self._shares = workshop, shares

    def stacks(self, batches: Sequence[Batch]) -> list[set[int]]:
        """Those that each run adds to."""
        turns = self._turns()
        return [
            {stack for part, each in column.counts.items() for stack in self._take(turns, part, each * sheets)}
            for column, sheets in batches
        ]

    def waits(self, batches: Sequence[Batch]) -> list[float]:
        """Each run's seconds on one saw, by the twin's rule: the stack that is needed latest makes way."""
        waits, stations = [0.0] * len(batches), self._workshop.stations
        deliveries = list(self._deliveries(batches)) if stations else []
        following, soonest = [inf] * len(deliveries), dict[int, float]()
        for turn in reversed(range(len(deliveries))):
            stack = deliveries[turn][2]
            following[turn], soonest[stack] = soonest.get(stack, inf), turn
        in_place = dict[int, float]()
        for turn, (run, weight, stack) in enumerate(deliveries):
            if stack not in in_place:
                is_full, is_away = len(in_place) == stations, soonest[stack] != turn
                waits[run] += weight * (is_full + is_away) * self._workshop.scenario.shop.stack_move_time
                if is_full:
                    del in_place[max(in_place, key=in_place.__getitem__)]
            in_place[stack] = following[turn]
            if following[turn] == inf:
                del in_place[stack]
        return waits

    def _deliveries(self, batches: Sequence[Batch]) -> Iterator[tuple[int, int, int]]:
        """Each with its run, the cycles that it stands for, and its stack."""
        turns = self._turns()
        for run, batch in enumerate(batches):
            left = batch.sheets
            for cycles in _cycles_played(batch.cycles):
                sheets = min(left, cycles * batch.column.book)
                left -= sheets
                for part, pieces in batch.column.deliveries:
                    yield from ((run, cycles, stack) for stack in self._take(turns, part, pieces * sheets))

    def _turns(self) -> _Turns:
        return None if self._shares is None else {part: deque(shares) for part, shares in self._shares.items()}

    def _take(self, turns: _Turns, part: int, pieces: int) -> list[int]:
        """The stacks that the part's next pieces go on."""
        if turns is None:
            return [part]
        return [stack_of(self._workshop.scenario, part, share.order) for share in take_pieces(turns[part], pieces)]


def stackings(
    workshop: Workshop, batches: list[list[Batch]], assemblies: list[list[Assembly]], dues: Sequence[int] | None
) -> list[Stacking]:
    """One for each period."""
    if not workshop.stacks_by_order:
        return [Stacking(workshop)] * len(batches)
    owners, found = Owners(workshop.scenario, assemblies, dues), []
    for period, cut in enumerate(map(workshop.pieces_of, batches)):
        owners.begin_period(period)
        found.append(Stacking(workshop, {p: owners.take(p, int(cut[p])) for p in np.flatnonzero(cut).tolist()}))
    return found


def _cycles_played(cycles: int) -> list[int]:
    """How many cycles each stands for."""
    if cycles <= _CYCLES_PLAYED:
        return [1] * cycles
    end, between = [1] * _CYCLES_AT_AN_END, _CYCLES_PLAYED - 2 * _CYCLES_AT_AN_END
    each, more = divmod(cycles - 2 * _CYCLES_AT_AN_END, between)
    return [*end, *[each + 1] * more, *[each] * (between - more), *end]
