"""The minimisation of open stacks, as a search over the order in which stacks close.

Two parts conflict when a pattern holds both. To close a part's stack, all its patterns must be cut, which opens every
part that it conflicts with. So an order of closings fixes the peak, and the best pattern order follows from the best
order of closings (Yanasse 1997; Chu and Stuckey 2009). Sets of parts are bits of an integer.
"""

from collections.abc import Collection, Hashable, Iterator, Sequence
from heapq import nsmallest
from itertools import combinations
from typing import NamedTuple

import networkx as nx

from sawtwin.optimizers.deadline import Deadline
from sawtwin.scenarios.stacks import peak_open_stacks


class Sequenced(NamedTuple):
    order: list[int]
    peak: int
    optimal: bool


def sequence(patterns: Sequence[Collection[Hashable]], deadline: Deadline, effort: int | None = None) -> Sequenced:
    """An order of the patterns with few open stacks, never worse than the one given.

    `effort` caps the states that are looked at, so that the result does not depend on the machine's speed.
    """
    graph: nx.Graph[Hashable] = nx.Graph()
    for parts in patterns:
        graph.add_nodes_from(parts)
        graph.add_edges_from(combinations(parts, 2))
    floor = max([0, *map(len, patterns), *(core + 1 for core in nx.core_number(graph).values())])
    position = {part: index for index, part in enumerate(graph)}
    components = [sorted(parts, key=position.__getitem__) for parts in nx.connected_components(graph)]
    budget = _Budget(deadline, effort)
    closing: dict[Hashable, int] = {}
    for parts in sorted(components, key=len, reverse=True):
        bit = {part: 1 << index for index, part in enumerate(parts)}
        search = _Search([sum(bit[other] for other in graph[part]) | bit[part] for part in parts], budget)
        closings, floor = search.solve(floor)
        closing |= {parts[index]: len(closing) + rank for rank, index in enumerate(closings)}
    given = list(range(len(patterns)))
    found = sorted(given, key=lambda index: min((closing[part] for part in patterns[index]), default=-1))
    peak, _, order = min(
        (peak_open_stacks([patterns[index] for index in order]), rank, order)
        for rank, order in enumerate([found, given])
    )
    return Sequenced(order, peak, peak <= floor)


class _Budget:
    def __init__(self, deadline: Deadline, effort: int | None) -> None:
        self._deadline, self._effort = deadline, effort

    def spend(self, states: int) -> bool:
        """False once nothing is left."""
        if self._effort is not None:
            self._effort -= states
        return (self._effort is None or self._effort > 0) and not self._deadline.passed


#: The last stacks closed, and the trail before them.
_Trail = tuple[int, "_Trail"] | None


def _members(parts: int) -> Iterator[int]:
    while parts:
        lowest = parts & -parts
        yield lowest.bit_length() - 1
        parts ^= lowest


class _Search:
    """A beam search that widens until it drops no state, at which point it is exact."""

    def __init__(self, conflicts: list[int], budget: _Budget) -> None:
        self._conflicts, self._budget = conflicts, budget
        self._all = (1 << len(conflicts)) - 1

    def solve(self, floor: int) -> tuple[list[int], int]:
        """The best order of closings found, and a proven lower bound on the peak that is at least `floor`."""
        peak, closings = self._greedy()
        width = 4
        while peak > floor:
            better, exhaustive = self._beam(peak - 1, width, floor)
            if better:
                peak, closings = better
            if exhaustive:
                return closings, max(floor, peak)
            if not self._budget.spend(0):
                break
            width *= 1 if better else 3
        return closings, floor

    def _greedy(self) -> tuple[int, list[int]]:
        """Always closes the open stack that opens the fewest others."""
        opened = closed = peak = 0
        closings = []
        while closed != self._all:
            candidates = _members(opened & ~closed or self._all & ~closed)
            part = min(candidates, key=lambda part: (self._conflicts[part] & ~opened).bit_count())
            opened |= self._conflicts[part]
            peak = max(peak, (opened & ~closed).bit_count())
            closed |= 1 << part
            closings.append(part)
        return peak, closings

    def _moves(self, closed: int, opened: int, limit: int) -> list[tuple[int, int, int, int]]:
        """Each way on, as its peak, the stacks that it closes, its first of them, and the stacks opened so far."""
        unopened, now_open = ~opened, (opened & ~closed).bit_count()
        # Stacks that open the same others close together, as do those that open only some of them.
        closes: dict[int, int] = {}
        for part in _members(self._all & ~closed):
            new = self._conflicts[part] & unopened
            if now_open + new.bit_count() <= limit:
                closes[new] = closes.get(new, 0) | 1 << part
        moves = []
        for new, first in closes.items():
            together, others = 0, ~new
            for subset, parts in closes.items():
                if not subset & others:
                    together |= parts
            moves.append((now_open + new.bit_count(), together, first & -first, opened | new))
        return moves

    def _beam(self, limit: int, width: int, floor: int) -> tuple[tuple[int, list[int]] | None, bool]:
        """The best order found with a peak within `limit`, and whether no state was dropped on the way."""
        # States with equally many closed stacks compete. Of two with the same closed stacks, the lower peak dominates.
        levels: list[dict[int, tuple[int, int, _Trail]]] = [{} for _ in range(len(self._conflicts) + 1)]
        levels[0][0] = (floor, 0, None)
        exhaustive = True
        for level in levels[:-1]:
            exhaustive &= len(level) <= width
            ranked = nsmallest(width, level.items(), key=lambda state: (state[1][1].bit_count(), state[1][0]))
            for closed, (peak, opened, trail) in ranked:
                if not self._budget.spend(len(self._conflicts)):
                    return None, False
                for step_peak, closes, first, now_opened in self._moves(closed, opened, limit):
                    now_closed, now_peak = closed | closes, max(peak, step_peak)
                    known = (later := levels[now_closed.bit_count()]).get(now_closed)
                    if known is None or now_peak < known[0]:
                        later[now_closed] = (now_peak, now_opened, (closes & ~first, (first, trail)))
            level.clear()
        if self._all not in levels[-1]:
            return None, exhaustive
        peak, _, trail = levels[-1][self._all]
        steps = []
        while trail:
            parts, trail = trail
            steps.append(parts)
        return (peak, [part for parts in reversed(steps) for part in _members(parts)]), exhaustive
