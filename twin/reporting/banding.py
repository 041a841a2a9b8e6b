"""Edge banding: which edges of a piece have it, and how much of each band a plan needs."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from decimal import Decimal
from itertools import cycle, islice
from typing import NamedTuple

from sawtwin.scenarios.checking.ownership import Shares
from sawtwin.scenarios.stored.items import Edges, Part
from sawtwin.scenarios.stored.lengths import MILLIMETRES
from sawtwin.scenarios.stored.orders import OrderLine
from sawtwin.scenarios.stored.plan import Pattern
from sawtwin.scenarios.stored.scenario import Scenario

NO_OVERHANG = "without overhang"
_BARE: Edges = ("", "", "", "")
#: For each placement of a pattern, the ways in which the pieces that are cut there are banded.
Bandings = list[set[Edges]]


class BandTotal(NamedTuple):
    band: str
    edges: int
    metres: float


def edges_of(part: Part, line: OrderLine | None) -> Edges:
    """A product's line says nothing of its parts' edges."""
    return (line.edges if line and line.item == part.id else None) or part.edges or _BARE


def bands_of(scenario: Scenario) -> list[str]:
    listed = {part.edges for part in scenario.parts} | {line.edges for line in _lines(scenario)}
    return sorted({band for edges in listed for band in edges or () if band})


def band_totals(scenario: Scenario, runs: Iterable[Shares]) -> list[BandTotal]:
    """Of the pieces that are cut, by the lengths of their edges."""
    counts, lengths = Counter[str](), defaultdict[str, Decimal](Decimal)
    for shares in runs:
        for index, own in shares.items():
            part = scenario.parts[index]
            sides = part.length, part.length, part.width, part.width
            for share in own:
                for band, side in zip(edges_of(part, share.line), sides, strict=True):
                    if band:
                        counts[band] += share.quantity
                        lengths[band] += share.quantity * (side or 0)
    return [
        BandTotal(band, counts[band], float(lengths[band] * MILLIMETRES[scenario.unit] / 1000))
        for band in sorted(counts)
    ]


def bandings_in_runs(scenario: Scenario, pattern: Pattern, runs: Iterable[Shares]) -> Bandings:
    """A part's pieces are given out sheet by sheet, and on a sheet in the order of its placements."""
    bandings: Bandings = [set() for _ in pattern.placements]
    places: defaultdict[int, list[set[Edges]]] = defaultdict(list)
    for placement, banding in zip(pattern.placements, bandings, strict=True):
        places[scenario.part_index[placement.part]].append(banding)
    for shares in runs:
        for part, own in shares.items():
            first, each = 0, len(places[part])
            for share in own:
                for banding in islice(cycle(places[part]), first, first + min(share.quantity, each)):
                    banding.add(edges_of(scenario.parts[part], share.line))
                first = (first + share.quantity) % each
    return bandings


def bandings_as_ordered(scenario: Scenario, pattern: Pattern) -> Bandings:
    """Where it is not known whose the pieces are: every way in which their part is wanted."""
    parts = {placement.part: scenario.parts[scenario.part_index[placement.part]] for placement in pattern.placements}
    ways: dict[str, set[Edges]] = {name: set() for name in parts}
    for line in _lines(scenario):
        if line.item in parts:
            ways[line.item].add(edges_of(parts[line.item], line))
    in_products = {name for product in scenario.products for mode in product.modes for name in mode.parts}
    for name, part in parts.items():
        if not ways[name] or name in in_products or scenario.tables.own_demand[:, scenario.part_index[name]].any():
            ways[name].add(edges_of(part, None))
    return [ways[placement.part] for placement in pattern.placements]


def _lines(scenario: Scenario) -> Iterator[OrderLine]:
    return (line for order in scenario.orders for line in order.lines)
