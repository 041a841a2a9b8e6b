"""The pick list: what the store brings to the saw each day, and which offcuts it gets back."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from sawtwin.scenarios.stored.items import Stock
from sawtwin.twin.paperwork.lists import OFFCUT, Listing, offcut_stock, sides, size_columns
from sawtwin.twin.paperwork.printing import printable
from sawtwin.twin.paperwork.tickets import Ticket
from sawtwin.twin.paperwork.work import Day, Work
from sawtwin.twin.reporting.banding import band_totals
from sawtwin.twin.rolling.effects.offcuts import is_an_offcut


class Pick(NamedTuple):
    stock: Stock
    quantity: int
    runs: list[str]

    @property
    def is_an_offcut(self) -> bool:
        """One that a shop kept, or one from a list of offcuts that was written here."""
        return is_an_offcut(self.stock) or self.stock.id.startswith(OFFCUT)


def picks_of(tickets: Sequence[Ticket]) -> list[Pick]:
    """By material, and whole boards before offcuts."""
    counts, runs = Counter[Stock](), defaultdict[Stock, list[str]](list)
    for ticket in tickets:
        counts[ticket.stock] += ticket.run.count
        runs[ticket.stock].append(ticket.run.id)
    picks = (Pick(stock, count, runs[stock]) for stock, count in counts.items())
    return sorted(picks, key=lambda pick: (pick.stock.material, pick.is_an_offcut, -pick.stock.size))


def _by_day(work: Work) -> dict[Day, list[Ticket]]:
    days = defaultdict[Day, list[Ticket]](list)
    for ticket in work.tickets:
        days[ticket.end or ticket.period].append(ticket)
    return days


def pick_list(work: Work) -> str:
    scenario = work.scenario
    days = [
        (day, picks_of(own), offcut_stock(scenario, own), band_totals(scenario, (ticket.shares for ticket in own)))
        for day, own in _by_day(work).items()
    ]
    return printable("pick_list.html", work, days=days, in_all=picks_of(work.tickets))


def picks(work: Work) -> Listing:
    scenario = work.scenario
    columns = ["Day", "Material", "Stock", *size_columns(scenario), f"Thickness ({scenario.unit})", "Quantity", "Runs"]
    rows = [
        (day, stock.material, stock.id, *sides(stock.length, stock.width, stock.thickness), quantity, ", ".join(runs))
        for day, own in _by_day(work).items()
        for stock, quantity, runs in picks_of(own)
    ]
    return Listing(columns, rows)
