"""Customers' orders: what is wanted, for whom, and by when."""

from contextlib import suppress
from datetime import date, datetime, time
from typing import Annotated

from pydantic import BeforeValidator, Field

from sawtwin.scenarios.stored.fields import MAX_PERIODS, Count, Data, Id, Text
from sawtwin.scenarios.stored.items import Edges, Label

MAX_ORDERS, MAX_LINES = 20_000, 100_000


def as_a_day(due: object) -> object:
    """JSON gives a date as text, and a workbook as its midnight. Anything else stays as it is."""
    if isinstance(due, str):
        with suppress(ValueError):
            due = datetime.fromisoformat(due)
    return due.date() if isinstance(due, datetime) and due.time() == time() else due


def _date_or_period(given: object) -> object:
    due = as_a_day(given)
    if type(due) is date or (type(due) is int and 1 <= due <= MAX_PERIODS):
        return due
    raise ValueError(f"should be a date like 2027-01-14, or a period's number from 1 to {MAX_PERIODS:,}")


class OrderLine(Data):
    #: A part or a product.
    item: Id
    quantity: Count
    #: The cabinet or assembly that it goes into.
    group: Text = ""
    #: Where they are not the part's own.
    edges: Edges | None = None
    label: Label | None = None


class Order(Data):
    id: Id
    customer: Text = ""
    #: The end of that working day, or of the period with that number.
    due: Annotated[int | date, BeforeValidator(_date_or_period)] = 1
    lines: tuple[OrderLine, ...] = Field(min_length=1, max_length=MAX_LINES)
