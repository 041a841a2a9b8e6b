"""The orders of a cut list, as events for a shop."""

import logging
from collections.abc import Callable
from datetime import date
from hashlib import sha256
from pathlib import Path, PureWindowsPath
from typing import Any

from pydantic import Field

from sawtwin.api.verbs.files import mapping_from, options_from
from sawtwin.scenarios.cutlists.further_orders import Defaults, read_further_orders
from sawtwin.scenarios.cutlists.mapping import ListMapping
from sawtwin.scenarios.cutlists.numbering import LONGEST_NAME
from sawtwin.scenarios.cutlists.options import ListOptions, merged_options
from sawtwin.scenarios.files.disk import read_bytes
from sawtwin.scenarios.files.explaining import validated
from sawtwin.scenarios.stored.fields import Data, Id, Text
from sawtwin.twin.rolling.events import Due, OrderAdded
from sawtwin.twin.rolling.state import ShopState

_log = logging.getLogger("sawtwin")
#: They only tell apart the contents of one order, and must fit beside its name in an id.
_DIGITS = 16


class OrderHead(Data):
    order: Id | None = Field(None, description="For the rows that name none. By default, the file's stem.")
    customer: Text = Field("", description="For the orders that name none.")
    due: Due | None = Field(None, description="A period or a date, for a list that has neither.")


def orders_from(
    shop: ShopState,
    source: str | Path,
    *,
    order: str | None = None,
    customer: str = "",
    due: int | date | str | None = None,
    mapping: str | Path | None = None,
    on_note: Callable[[str], None] = _log.warning,
    **list_options: Any,
) -> list[OrderAdded]:
    """The events that add a cut list's orders to the shop, for `apply_events`. It is read against the shop's stock.

    `order` (by default the file's stem), `customer` and `due` stand in where the list has none.
    Its periods count from the shop's present one. The other arguments are those of `load`.
    """
    head = validated(OrderHead, {"order": order, "customer": customer, "due": due})
    options, saved = options_from(list_options), mapping_from(mapping)
    events, note = events_of_a_list(shop, read_bytes(Path(source)), str(source), head, options, saved)
    on_note(note)
    return events


def events_of_a_list(
    shop: ShopState, content: bytes, source: str, head: OrderHead, options: ListOptions, mapping: ListMapping
) -> tuple[list[OrderAdded], str]:
    """And how the list was read."""
    # This kind of path takes either slash, and an upload may come from any system.
    stem = "".join(filter(str.isprintable, PureWindowsPath(source).stem))[:LONGEST_NAME].strip()
    defaults = Defaults(head.order or stem or "order", head.customer, head.due, shop.period)
    options = merged_options(mapping.parts, options.model_dump(exclude_defaults=True))
    orders, note = read_further_orders(content, source, options, shop.scenario, defaults)
    return [_event(order, source) for order in orders], note


def _event(order: dict[str, Any], source: str) -> OrderAdded:
    """It carries the parts that the shop has too, so that it is the same event when the list is read again."""
    event = validated(OrderAdded, order | {"id": None, "order": order["id"]}, f'{source}: order "{order["id"]}"')
    digest = sha256(event.model_dump_json(exclude_defaults=True).encode()).hexdigest()[:_DIGITS]
    return event.model_copy(update={"id": f"{event.order[:LONGEST_NAME]}#{digest}"})
