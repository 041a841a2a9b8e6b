"""How often the saw waits for a stack to be moved, by the twin's rule: the stack that is needed latest makes way."""

from collections.abc import Sequence
from math import inf

from sawtwin.optimizers.problem.workshop import Batch

#: Of a longer run, so many cycles are played out, and those between its ends stand for the others too.
_CYCLES_PLAYED, _CYCLES_AT_AN_END = 28, 2


def stack_moves(batches: Sequence[Batch], stations: int) -> list[float]:
    """The moves during each of a period's runs, on one saw."""
    deliveries = [
        (run, weight, stack)
        for run, batch in enumerate(batches)
        for weight in _cycle_weights(batch.cycles if len(batch.column.counts) > 1 else 1)
        for stack in batch.column.deliveries
    ]
    following, soonest = [inf] * len(deliveries), dict[int, float]()
    for turn in reversed(range(len(deliveries))):
        stack = deliveries[turn][2]
        following[turn], soonest[stack] = soonest.get(stack, inf), turn
    moves, in_place = [0.0] * len(batches), dict[int, float]()
    for turn, (run, weight, stack) in enumerate(deliveries):
        if stack not in in_place:
            is_full, is_away = len(in_place) == stations, soonest[stack] != turn
            moves[run] += weight * (is_full + is_away)
            if is_full:
                del in_place[max(in_place, key=in_place.__getitem__)]
        in_place[stack] = following[turn]
        if following[turn] == inf:
            del in_place[stack]
    return moves


def _cycle_weights(cycles: int) -> list[float]:
    if cycles <= _CYCLES_PLAYED:
        return [1] * cycles
    end, between = [1.0] * _CYCLES_AT_AN_END, _CYCLES_PLAYED - 2 * _CYCLES_AT_AN_END
    return [*end, *[(cycles - 2 * _CYCLES_AT_AN_END) / between] * between, *end]
