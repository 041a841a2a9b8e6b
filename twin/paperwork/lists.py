"""A plan as tables: its runs, its patterns, a label for each piece, and the offcuts that it leaves."""

import io
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from itertools import product
from typing import NamedTuple

from sawtwin.scenarios.errors import InputError
from sawtwin.scenarios.stored.coherence import fits
from sawtwin.scenarios.stored.items import Stock
from sawtwin.scenarios.stored.lengths import plain, show
from sawtwin.scenarios.stored.plan import Plan
from sawtwin.scenarios.stored.scenario import Scenario
from sawtwin.scenarios.stored.settings import Trim
from sawtwin.twin.paperwork.tickets import Ticket

MAX_LABELS = 1_000_000


class Listing(NamedTuple):
    columns: Sequence[str]
    rows: Iterable[Sequence[object]]


def _sides(*sides: Decimal | None) -> list[float | None]:
    return [None if side is None else plain(side) for side in sides]


def _size_columns(scenario: Scenario) -> list[str]:
    return [f"Length ({scenario.unit})", f"Width ({scenario.unit})"]


def runs(scenario: Scenario, tickets: list[Ticket]) -> Listing:
    """A row for each part of each run."""
    columns = [
        "Period",
        "Run",
        "Pattern",
        "Kind",
        "Stock",
        "Material",
        "Count",
        "Books",
        "Part",
        *_size_columns(scenario),
    ]
    rows = [
        (
            *(t.period, t.run.id, t.pattern.id, t.pattern.kind, t.stock.id, t.stock.material, t.run.count),
            *(
                -(-t.run.count // t.book),
                part.id,
                *_sides(part.length, part.width),
                each,
                each * t.run.count,
                stations[-1],
            ),
        )
        for t in tickets
        for part, each, stations, _ in t.yields
    ]
    return Listing([*columns, "Pieces from each", "Pieces", "Station"], rows)


def placements(scenario: Scenario, plan: Plan) -> Listing:
    columns = ["Pattern", "Stock", "Part", f"x ({scenario.unit})", f"y ({scenario.unit})", *_size_columns(scenario)]
    rows = [(p.id, p.stock, q.part, *_sides(q.x, q.y, q.length, q.width)) for p in plan.patterns for q in p.placements]
    return Listing(columns, rows)


def assemblies(plan: Plan) -> Listing:
    rows = [
        (number, a.product, a.mode, a.count) for number, period in enumerate(plan.periods, 1) for a in period.products
    ]
    return Listing(["Period", "Product", "Mode", "Count"], rows)


def labels(scenario: Scenario, tickets: list[Ticket]) -> Listing:
    """A row for each piece, sheet by sheet."""
    if (pieces := sum(ticket.run.count * len(ticket.pattern.placements) for ticket in tickets)) > MAX_LABELS:
        raise InputError(f"the plan has {pieces:,} pieces, and labels are written for up to {MAX_LABELS:,}; use --csv")

    def rows() -> Iterator[tuple[object, ...]]:
        for t in tickets:
            for sheet, (part, each, stations, _) in product(range(1, t.run.count + 1), t.yields):
                where = t.period, t.run.id, t.pattern.id, sheet, stations[-1]
                yield from [(part.id, *_sides(part.length, part.width), part.material, *where)] * each

    columns = ["Label", "Part", *_size_columns(scenario), "Material", "Period", "Run", "Pattern", "Sheet", "Station"]
    return Listing(columns, ((number, *row) for number, row in enumerate(rows(), start=1)))


def offcuts(scenario: Scenario, tickets: list[Ticket]) -> Listing:
    """A stock list of the offcuts that could hold some part of the order. They cost nothing, being paid for."""
    found: Counter[Stock] = Counter()
    for ticket in tickets:
        for size in ticket.layout.offcuts():
            length, width = map(scenario.grid.length, size if ticket.layout.frame.along_length else size[::-1])
            name = f"offcut {show(length)}" + (f"x{show(width)}" if width else "")
            found[Stock(id=name, material=ticket.stock.material, length=length, width=width or None)] += (
                ticket.run.count
            )
    rows = [
        (stock.id, stock.material, *_sides(stock.length, stock.width), count, 0)
        for stock, count in sorted(found.items(), key=lambda entry: -entry[0].size)
        if any(part.is_cut_from(stock) and fits(part, stock, Trim(), part.rotate) for part in scenario.parts)
    ]
    return Listing(["Name", "Material", *_size_columns(scenario), "Quantity", "Cost"], rows)


def workbook(sheets: dict[str, Listing]) -> bytes:
    from xlsxwriter import Workbook

    content = io.BytesIO()
    with Workbook(content, {"in_memory": True}) as book:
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
