"""What the saws, the recut saws and the operators share: the tables, the two queues, and the stacks in motion."""

from collections import defaultdict, deque
from collections.abc import Iterable
from itertools import count

import simpy

from sawtwin.scenarios.checking.stacks import Heights
from sawtwin.twin.floor.floor import Floor
from sawtwin.twin.floor.line.heights import StackHeights
from sawtwin.twin.floor.line.piles import Batch, Pile, Place, Recut, Section
from sawtwin.twin.floor.line.table import OutfeedTable
from sawtwin.twin.floor.work import Stack

#: Pieces that are ready reach their stacks before those that need a recut, and both before any that are still uncut.
_READY, _UNCUT_SECTION = -3, -2


class Line:
    def __init__(self, floor: Floor) -> None:
        self.floor, self._env, scenario = floor, floor.env, floor.scenario
        self.tables = [OutfeedTable(floor, saw) for saw in range(scenario.shop.saws)]
        #: Across all tables, first come, first served.
        self.for_operators, self.for_recut_saws = simpy.Store(floor.env), simpy.Store(floor.env)
        self.heights = StackHeights(heights) if (heights := Heights.of(scenario)) else None
        #: The stacks that somebody is moving, or clearing a station for. `move_ends` says when to look again.
        self.in_motion: set[Stack] = set()
        self.move_ends = floor.env.event()
        self._turns = count()
        #: The turns of the piles and of the sections that are on their way to each stack.
        self._piles: defaultdict[Stack, deque[int]] = defaultdict(deque)
        self._sections: defaultdict[Stack, deque[int]] = defaultdict(deque)

    def send_to_stacks(self, places: Iterable[Place], batch: Batch) -> list[Pile]:
        """Leaves the piles on the table for the operators. Where there are none, the sender gets them to stack."""
        piles = [Pile(place, batch, self._env.now, next(self._turns)) for place in places]
        for pile in piles:
            for stack, _ in pile.place.portions:
                self._piles[stack].append(pile.turn)
        if not self.floor.scenario.shop.operators:
            return piles
        for pile in piles:
            self.tables[batch.saw].put()
            self.for_operators.put(pile)
        return []

    def send_to_recut(self, section: Section, batch: Batch) -> None:
        recut = Recut(section, batch, self._env.now, next(self._turns))
        for stack in _stacks_of(section):
            self._sections[stack].append(recut.turn)
        self.tables[batch.saw].put()
        self.for_recut_saws.put(recut)

    def note_recut(self, recut: Recut) -> None:
        for stack in _stacks_of(recut.section):
            self._sections[stack].remove(recut.turn)

    def note_stacked(self, pile: Pile, stack: Stack) -> None:
        self._piles[stack].remove(pile.turn)

    def note_moved(self, stack: Stack) -> None:
        self.in_motion.remove(stack)
        ended, self.move_ends = self.move_ends, self._env.event()
        ended.succeed()

    def next_use(self, stack: Stack) -> tuple[float, ...]:
        """Orders stacks by how soon they are needed. One that is in motion comes first, so it never makes way."""
        if stack in self.in_motion:
            return (_READY, -1)
        if turns := self._piles.get(stack):
            return _READY, turns[0]
        if turns := self._sections.get(stack):
            return _UNCUT_SECTION, turns[0]
        return self.floor.next_use(stack)


def _stacks_of(section: Section) -> set[Stack]:
    return {stack for place in section.places for stack, _ in place.portions}
