"""The cutting sheet: a page to print for each run, and a summary of the orders and the banding."""

from collections import Counter, defaultdict
from datetime import date

from sawtwin.scenarios.stored.dates import show_date
from sawtwin.scenarios.stored.scenario import Scenario
from sawtwin.twin.paperwork.instructions import instructions
from sawtwin.twin.paperwork.tickets import Ticket, due_of
from sawtwin.twin.reporting.banding import NO_OVERHANG, band_totals, bandings_in_runs
from sawtwin.twin.reporting.drawings import draw_pattern, part_colour
from sawtwin.twin.reporting.page import templates


def cutting_sheet(scenario: Scenario, tickets: list[Ticket]) -> str:
    template = templates().get_template("cutting_sheet.html")
    return template.render(
        scenario=scenario,
        pages=[(t, _drawing(scenario, t), list(instructions(scenario, t.layout))) for t in tickets],
        colours={part.id: part_colour(index) for index, part in enumerate(scenario.parts)},
        dues={order.id: _show_due(due_of(scenario, order)) for order in scenario.orders},
        pieces_by_run=_pieces_by_order_and_run(tickets),
        bands=band_totals(scenario, (ticket.shares for ticket in tickets)),
        no_overhang=NO_OVERHANG,
    )


def _show_due(due: date | int) -> str:
    return show_date(due) if isinstance(due, date) else f"period {due}"


def _drawing(scenario: Scenario, ticket: Ticket) -> str:
    bandings = bandings_in_runs(scenario, ticket.pattern, [ticket.shares])
    return draw_pattern(scenario, ticket.pattern, ticket.layout, bandings)


def _pieces_by_order_and_run(tickets: list[Ticket]) -> dict[str, Counter[str]]:
    pieces: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for ticket in tickets:
        for pile in ticket.orders:
            pieces[pile.order.id if pile.order else ""][ticket.run.id] = pile.pieces
    return pieces
