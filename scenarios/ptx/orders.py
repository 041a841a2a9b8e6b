"""The orders that a run must name, so that its pieces go to those that the file labels them for."""

from collections import Counter
from collections.abc import Mapping
from graphlib import CycleError, TopologicalSorter

from sawtwin.scenarios.checking.ownership import Owners

#: By part, the pieces for each order, and under None those for no order. All go by their number in the scenario.
Labelled = Mapping[int, Counter[int | None]]


def orders_to_name(owners: Owners, labelled: Labelled) -> list[int]:
    """None where the earliest due dates have the pieces anyway. A named order takes all that it still wants."""
    named = sorted({order for pieces in labelled.values() for order in pieces if order is not None})
    if not named or all(_as_due(owners, part, pieces) for part, pieces in labelled.items()):
        return []
    sorter = TopologicalSorter[int](dict.fromkeys(named, ()))
    for part, pieces in labelled.items():
        wanted: Counter[int | None] = Counter()
        for entry in owners.waiting_for(part):
            wanted[entry.order] += entry.quantity
        served = [order for order in named if pieces[order]]
        for order in (order for order in named if pieces[order] < wanted[order]):
            sorter.add(order, *(other for other in served if other != order))
    try:
        return list(sorter.static_order())
    except CycleError:  # No order of names shares the pieces out as the file does.
        return []


def _as_due(owners: Owners, part: int, pieces: Counter[int | None]) -> bool:
    left, given = pieces.total(), Counter[int | None]()
    for entry in owners.waiting_for(part):
        given[entry.order] += (taken := min(left, entry.quantity))
        left -= taken
    given[None] += left
    return given == pieces
