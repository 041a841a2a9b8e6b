"""Which stack is put on which station and taken off it, as the twin does it, and how to tell the operator."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from typing import NamedTuple

from sawtwin.scenarios.checking.ownership import stack_of
from sawtwin.scenarios.files.overrides import changed
from sawtwin.scenarios.stored.plan import Plan
from sawtwin.scenarios.stored.scenario import Scenario
from sawtwin.twin.floor.log import MOVES, Event
from sawtwin.twin.replay import replay

#: Paper takes the runs one after the other, so it is for one undisturbed saw whose pieces cannot overtake.
_IN_TURN = {"variability": {}, "shop.saws": 1, "shop.operators": None, "shop.recut_saws": 0}


class Move(NamedTuple):
    """Starting a stack counts as one here."""

    event: Event
    #: As `stack_of` gives it.
    stack: int
    station: int
    #: The numbers in the run of the book that is being cut.
    sheets: range
    #: The stack was begun under an earlier plan, which may have had it on another station.
    is_from_before: bool = False


def moves_by_run(scenario: Scenario, plan: Plan, done: Mapping[str, int]) -> defaultdict[str, list[Move]]:
    log = replay(changed(scenario, _IN_TURN), plan).log
    order_stacks = {order.id: stack_of(scenario, 0, number) for number, order in enumerate(scenario.orders)}
    moves, loaded, book = defaultdict[str, list[Move]](list), Counter(done), range(0)
    for code in log.codes[log.where(Event.LOAD, Event.STACK_OPEN, *MOVES)].tolist():
        activity = log.activities[code]
        if activity.event is Event.LOAD:
            book = range(loaded[activity.run] + 1, loaded[activity.run] + activity.quantity + 1)
            loaded[activity.run] = book[-1]
        else:
            stack = order_stacks[activity.order] if activity.order else scenario.part_index[activity.item]
            moves[activity.run].append(Move(activity.event, stack, activity.station, book))
    return moves


def move_sentences(scenario: Scenario, moves: Sequence[Move], noun: str) -> list[str]:
    """In their order. Books in a row that need the same moves share their sentences."""
    stretches: list[tuple[list[range], list[str]]] = []
    for book, own in groupby(moves, key=lambda move: move.sheets):
        said = list(_in_words(scenario, list(own)))
        if stretches and stretches[-1][1] == said and stretches[-1][0][-1].stop == book.start:
            stretches[-1][0].append(book)
        else:
            stretches.append(([book], said))
    return [f"{_when(books, noun)}: {words}." for books, said in stretches for words in said]


def _when(books: list[range], noun: str) -> str:
    first, last = books[0][0], books[-1][-1]
    sheets = f"{noun} {first}" if first == last else f"{noun}s {first} to {last}"
    each = f"each {'book ' * (len(books[0]) > 1)}of " * (len(books) > 1)
    return f"{each}{sheets}".capitalize()


def _in_words(scenario: Scenario, moves: list[Move]) -> Iterator[str]:
    """A stack makes way only for the one that is put on its station next."""
    for before, move in zip([None, *moves], moves, strict=False):
        name, station = _name(scenario, move.stack), f"station {move.station}"
        if before and before.event is Event.STACK_AWAY:
            is_begun = move.event is Event.STACK_BACK or move.is_from_before
            then = f"bring back {name}" if is_begun else f"start {name} there"
            yield f"move {_name(scenario, before.stack)} off {station}, and {then}"
        elif move.is_from_before:
            yield f"see that {name}, begun before the replan, is on {station}"
        elif move.event is Event.STACK_BACK:
            yield f"bring {name} back to {station}"
        elif move.event is Event.STACK_FULL:
            yield f"take {name} off {station} when it is full"


def _name(scenario: Scenario, stack: int) -> str:
    parts = scenario.parts
    owner = parts[stack].id if stack < len(parts) else f"order {scenario.orders[stack - len(parts)].id}"
    return f"the stack of {owner}"
