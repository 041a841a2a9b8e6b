"""A label for each piece: what it is, where it is cut, and whose it is."""

from collections.abc import Iterator, Sequence
from itertools import islice, repeat

from sawtwin.scenarios.errors import InputError
from sawtwin.scenarios.stored.items import Label, Part
from sawtwin.scenarios.stored.orders import OrderLine
from sawtwin.scenarios.stored.scenario import Scenario
from sawtwin.twin.paperwork.lists import Listing, sides, size_columns
from sawtwin.twin.paperwork.tickets import Ticket, Yield, due_of
from sawtwin.twin.reporting.banding import edges_of

MAX_LABELS = 1_000_000
_ORDER_COLUMNS = ("Order", "Customer", "Group", "Due")
_EDGE_COLUMNS = ("Edge Length 1", "Edge Length 2", "Edge Width 1", "Edge Width 2")


def labels(scenario: Scenario, tickets: list[Ticket]) -> Listing:
    """A row for each piece, sheet by sheet."""
    if (pieces := sum(ticket.run.count * len(ticket.pattern.placements) for ticket in tickets)) > MAX_LABELS:
        raise InputError(f"the plan has {pieces:,} pieces, and labels are written for up to {MAX_LABELS:,}; use --csv")
    columns = ["Label", "Part", *size_columns(scenario), "Material", "Period", "Run", "Pattern", "Sheet", "Station"]
    columns += [*_ORDER_COLUMNS, *_EDGE_COLUMNS]
    # Without orders, label text under such a heading fills that column.
    headings = [heading for heading in _headings(scenario) if scenario.orders or heading not in _ORDER_COLUMNS]
    for heading in headings:
        columns.append(_unused(heading, columns))
    rows = (row for ticket in tickets for row in _rows(scenario, ticket, headings))
    return Listing(columns, ((number, *row) for number, row in enumerate(rows, start=1)))


def _headings(scenario: Scenario) -> list[str]:
    labelled: list[Part | OrderLine] = [*scenario.parts, *(line for order in scenario.orders for line in order.lines)]
    return list(dict.fromkeys(heading for entry in labelled for heading in entry.label or ()))


def _unused(heading: str, columns: Sequence[str]) -> str:
    """Label printers find a column by its heading, so a shop's own "Sheet" must not hide ours."""
    while heading.casefold() in map(str.casefold, columns):
        heading += " (own)"
    return heading


def _rows(scenario: Scenario, ticket: Ticket, headings: Sequence[str]) -> Iterator[tuple[object, ...]]:
    owners = [_owners(scenario, ticket, cut, headings) for cut in ticket.yields]
    for sheet in range(1, ticket.run.count + 1):
        for (part, each, _), of_part in zip(ticket.yields, owners, strict=True):
            piece = part.id, *sides(part.length, part.width), part.material
            for owner in islice(of_part, each):
                yield *piece, ticket.period, ticket.run.id, ticket.pattern.id, sheet, *owner


def _owners(scenario: Scenario, ticket: Ticket, cut: Yield, headings: Sequence[str]) -> Iterator[tuple[object, ...]]:
    """For each of a part's pieces in the run, the cells that depend on whose it is."""
    part, stations = cut.part, {pile.order and pile.order.id: pile.stack.stations[-1] for pile in cut.piles}
    for number, line, quantity in ticket.shares[scenario.part_index[part.id]]:
        text = _text_of(part, line)
        whose: tuple[object, ...] = stations.get(None), *(text.get(heading, "") for heading in _ORDER_COLUMNS)
        if number is not None and line:
            order, product = scenario.orders[number], line.item * (line.item != part.id)
            whose = stations[order.id], order.id, order.customer, line.group or product, due_of(scenario, order)
        yield from repeat((*whose, *edges_of(part, line), *(text.get(heading, "") for heading in headings)), quantity)


def _text_of(part: Part, line: OrderLine | None) -> Label:
    return (part.label or {}) | ((line and line.label) or {})
