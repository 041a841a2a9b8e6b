"""An operator, as a SimPy process."""

from sawtwin.twin.floor.floor import Process
from sawtwin.twin.floor.line.line import Line
from sawtwin.twin.floor.line.piles import Pile
from sawtwin.twin.floor.line.stacker import Stacker
from sawtwin.twin.floor.log import Activity, Event, Role, Who


def operator(line: Line, number: int) -> Process:
    """Takes the pile that has waited longest, on whichever table, labels it and stacks it."""
    floor, who = line.floor, Who(Role.OPERATOR, number)
    parts, piece_time = floor.scenario.parts, floor.scenario.shop.piece_time
    pace = floor.chance.operators_factors(number)
    stacker = Stacker(line, who, pace)
    while True:
        pile: Pile = yield line.for_operators.get()
        line.tables[pile.batch.saw].take(pile)
        run, part = pile.batch.run, parts[pile.place.part]
        handling = Activity(Event.STACK_PIECE, run.period, None, run.id, part.id, pile.batch.sheets, who=who)
        yield from floor.spend(piece_time * next(pace), handling)
        yield from stacker.stack(pile)
