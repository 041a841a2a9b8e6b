"""A plan as tables: its runs, its patterns, the banding that it needs, and the offcuts that it leaves."""

import io
from collections import Counter
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import NamedTuple

from sawtwin.scenarios.geometry.layout import Layout
from sawtwin.scenarios.geometry.offcuts import kept_offcuts
from sawtwin.scenarios.stored.items import Stock
from sawtwin.scenarios.stored.lengths import plain, show
from sawtwin.scenarios.stored.scenario import Scenario
from sawtwin.twin.paperwork.tickets import Pile, Ticket, Yield
from sawtwin.twin.paperwork.work import Work
from sawtwin.twin.reporting.banding import band_totals

#: The names of listed offcuts begin so.
OFFCUT = "offcut "


class Listing(NamedTuple):
    columns: Sequence[str]
    rows: Iterable[Sequence[object]]


def sides(*lengths: Decimal | None) -> list[float | None]:
    return [None if side is None else plain(side) for side in lengths]


def size_columns(scenario: Scenario) -> list[str]:
    return [f"Length ({scenario.unit})", f"Width ({scenario.unit})"]


def runs(work: Work) -> Listing:
    """A row for each part of each run. A part whose pieces go to several orders' stations has them under Orders."""
    scenario = work.scenario
    columns = ["Period", "Run", "Pattern", "Kind", "Stock", "Material", "Count", "Books"]
    columns += ["Part", *size_columns(scenario), "Pieces from each", "Pieces", "Station", "Date", "Orders"]
    rows = [
        (
            *(t.period, t.run.id, t.pattern.id, t.pattern.kind, t.stock.id, t.stock.material, t.run.count),
            *(-(-t.run.count // t.book), cut.part.id, *sides(cut.part.length, cut.part.width)),
            *(cut.each, cut.each * t.run.count, cut.stack.stations[-1] if cut.stack else None),
            *(t.end, _orders(scenario, cut)),
        )
        for t in work.tickets
        for cut in t.yields
    ]
    return Listing(columns, rows)


def _orders(scenario: Scenario, cut: Yield) -> str:
    def entry(pile: Pile) -> str:
        station = f" to station {pile.stack.stations[-1]}" * (scenario.shop.stack_by == "order")
        return f"{pile.pieces} for {pile.order.id if pile.order else 'no order'}{station}"

    return "; ".join(map(entry, cut.piles)) if any(pile.order for pile in cut.piles) else ""


def placements(work: Work) -> Listing:
    scenario, patterns = work.scenario, {ticket.pattern.id: ticket.pattern for ticket in work.tickets}.values()
    columns = ["Pattern", "Stock", "Part", f"x ({scenario.unit})", f"y ({scenario.unit})", *size_columns(scenario)]
    rows = [(p.id, p.stock, q.part, *sides(q.x, q.y, q.length, q.width)) for p in patterns for q in p.placements]
    return Listing(columns, rows)


def assemblies(work: Work) -> Listing:
    rows = [(period, a.product, a.mode, a.count, end) for period, end, a in work.assemblies]
    return Listing(["Period", "Product", "Mode", "Count", "Date"], rows)


def banding(work: Work) -> Listing:
    totals = band_totals(work.scenario, (ticket.shares for ticket in work.tickets))
    return Listing(["Band", "Edges", "Metres, without overhang"], totals)


def offcuts_of(scenario: Scenario, layout: Layout) -> Counter[tuple[Decimal, Decimal | None]]:
    """Those that are kept of one sheet or bar. Their length runs as the sheet's does."""
    sizes = (size if layout.frame.along_length else size[::-1] for size in kept_offcuts(scenario, layout))
    return Counter((scenario.grid.length(length), scenario.grid.length(width) or None) for length, width in sizes)


def offcut_stock(scenario: Scenario, tickets: Iterable[Ticket]) -> dict[Stock, int]:
    """The offcuts that these runs leave to keep, the largest first."""
    found: Counter[Stock] = Counter()
    for ticket in tickets:
        for (length, width), each in offcuts_of(scenario, ticket.layout).items():
            name = OFFCUT + show(length) + (f"x{show(width)}" if width else "")
            found[Stock(id=name, material=ticket.stock.material, length=length, width=width)] += each * ticket.run.count
    return dict(sorted(found.items(), key=lambda entry: -entry[0].size))


def offcuts(work: Work) -> Listing:
    """A stock list of the offcuts that are kept. They cost nothing, being paid for."""
    found = offcut_stock(work.scenario, work.tickets)
    rows = [(stock.id, stock.material, *sides(stock.length, stock.width), count, 0) for stock, count in found.items()]
    return Listing(["Name", "Material", *size_columns(work.scenario), "Quantity", "Cost"], rows)


def workbook(sheets: dict[str, Listing]) -> bytes:
    from xlsxwriter import Workbook

    content = io.BytesIO()
    with Workbook(content, {"in_memory": True, "default_date_format": "yyyy-mm-dd"}) as book:
        for name, (columns, rows) in sheets.items():
            sheet = book.add_worksheet(name)
            sheet.write_row(0, 0, columns, book.add_format({"bold": True}))
            for number, row in enumerate(rows, start=1):
                for column, cell in enumerate(row):
                    # Plain `write` would take a name that starts with = for a formula.
                    (sheet.write_string if isinstance(cell, str) else sheet.write)(number, column, cell)
            sheet.freeze_panes(1, 0)
            sheet.autofit()
    return content.getvalue()
