"""Shops in the database: their state, their events and every version of their plan."""

import json
import sqlite3
from collections.abc import Callable, Sequence
from secrets import token_hex

from fastapi import HTTPException

from sawtwin.api.service.database import Database
from sawtwin.api.service.packing import packed, unpacked
from sawtwin.api.service.paging import Page
from sawtwin.api.service.responses import EventsTaken, joined
from sawtwin.api.verbs.shops import apply_events, open_shop
from sawtwin.scenarios.stored.scenario import Scenario
from sawtwin.twin.rolling.events import ShopEvent
from sawtwin.twin.rolling.state import ShopState

_STALE = "The shop changed while this plan was made, so it is not current; replan."


class Shops:
    def __init__(self, database: Database) -> None:
        self._database = database
        #: Each is called with a shop's id, in any thread, once a change to that shop or its deletion is on disk.
        self.listeners: list[Callable[[str], None]] = []

    def create(self, scenario: Scenario) -> str:
        shop, state = token_hex(8), open_shop(scenario).model_dump_json()
        with self._database.transaction() as connection:
            connection.execute("INSERT INTO shops VALUES (?, ?, 0, NULL, ?)", (shop, scenario.name, state))
        return shop

    def remove(self, connection: sqlite3.Connection, shop: str) -> None:
        for table in ("events", "versions", "past"):
            connection.execute(f"DELETE FROM {table} WHERE shop = ?", (shop,))
        if not connection.execute("DELETE FROM shops WHERE id = ?", (shop,)).rowcount:
            raise _unknown(shop)

    def announce(self, shop: str) -> None:
        for listener in self.listeners:
            listener(shop)

    def summaries(self) -> list[dict[str, object]]:
        return [
            dict(row)
            for row in self._database.read("SELECT id, name, revision, version FROM shops ORDER BY rowid DESC")
        ]

    def find(self, shop: str, columns: str = "*") -> sqlite3.Row | None:
        return next(iter(self._database.read(f"SELECT {columns} FROM shops WHERE id = ?", shop)), None)

    def row(self, shop: str, columns: str = "*") -> sqlite3.Row:
        if not (row := self.find(shop, columns)):
            raise _unknown(shop)
        return row

    def revision(self, shop: str) -> int:
        """Also the cheapest way to answer 404 for a shop that is not there."""
        return int(self.row(shop, "revision")[0])

    def as_json(self, shop: str) -> str:
        fields = dict(self.row(shop))
        state = fields.pop("state")
        return joined(fields, state)

    def take_events(self, shop: str, events: Sequence[ShopEvent]) -> EventsTaken:
        """All of the new events or none. One whose id is known is skipped, provided that it says the same."""
        with self._database.transaction() as connection:
            revision, stored = self.row(shop, "revision, state")
            fresh, repeated = _record(connection, shop, events)
            if not fresh:
                return EventsTaken(revision=revision, applied=0, repeated=repeated)
            _save(connection, shop, apply_events(ShopState.model_validate_json(stored), fresh))
        self.announce(shop)
        return EventsTaken(revision=revision + 1, applied=len(fresh), repeated=repeated)

    def events_as_json(self, shop: str, page: Page, details: bool) -> str:
        self.revision(shop)
        rows = page.read(self._database, "SELECT number, undone, body FROM events", "number", shop)
        bodies = (joined({"number": n, "undone": bool(undone)}, body) if details else body for n, undone, body in rows)
        return f'{{"events": [{", ".join(bodies)}]}}'

    def add_version(
        self, connection: sqlite3.Connection, shop: str, made_on: int, body: str, state: str, report: bytes
    ) -> int:
        """Stores a replan, and returns its number. It becomes current only if the shop is still at `made_on`."""
        number, stale = _latest(connection, "versions", "version", shop) + 1, self.revision(shop) != made_on
        summary = _STALE if stale else json.loads(body)["changes"]["summary"]
        adding = "INSERT INTO versions (shop, version, stale, summary, body, report) VALUES (?, ?, ?, ?, ?, ?)"
        connection.execute(adding, (shop, number, stale, summary, packed(body), report))
        if not stale:
            _save(connection, shop, ShopState.model_validate_json(state))
            connection.execute("UPDATE shops SET version = ? WHERE id = ?", (number, shop))
        return number

    def versions(self, shop: str, page: Page) -> list[dict[str, object]]:
        self.revision(shop)
        return list(
            map(dict, page.read(self._database, "SELECT version, stale, summary FROM versions", "version", shop))
        )

    def version_as_json(self, shop: str, number: int) -> str:
        stale, summary, body = self._version(shop, number, "stale, summary, body")
        return joined({"version": number, "stale": bool(stale), "summary": summary}, unpacked(body))

    def report(self, shop: str, number: int) -> bytes:
        return bytes(self._version(shop, number, "report")[0])

    def _version(self, shop: str, number: int, columns: str) -> sqlite3.Row:
        query = f"SELECT {columns} FROM versions WHERE shop = ? AND version = ?"
        if not (rows := self._database.read(query, shop, number)):
            raise HTTPException(404, f'shop "{shop}" has no plan {number}; GET /v1/shops/{shop}/plans lists them')
        return rows[0]


def _unknown(shop: str) -> HTTPException:
    return HTTPException(404, f'there is no shop "{shop}"; GET /v1/shops lists them')


def _latest(connection: sqlite3.Connection, table: str, column: str, shop: str) -> int:
    """One step in the table's index, where a count would walk all of the shop's rows."""
    return connection.execute(f"SELECT max({column}) FROM {table} WHERE shop = ?", (shop,)).fetchone()[0] or 0


def _record(
    connection: sqlite3.Connection, shop: str, events: Sequence[ShopEvent]
) -> tuple[list[ShopEvent], list[str]]:
    """Adds the new events to the shop's list. Returns them, and the ids of the others."""
    fresh, repeated, latest = [], [], _latest(connection, "events", "number", shop)
    for event in events:
        body = event.model_dump_json()
        known = connection.execute("SELECT body FROM events WHERE shop = ? AND id = ?", (shop, event.id)).fetchone()
        if known is None:
            fresh.append(event)
            adding = "INSERT INTO events (shop, number, id, body) VALUES (?, ?, ?, ?)"
            connection.execute(adding, (shop, latest + len(fresh), event.id, body))
        elif json.loads(known["body"]) == json.loads(body):
            repeated.append(event.id or "")
        else:
            raise HTTPException(409, f'the id "{event.id}" belongs to a different event; give this one its own')
    return fresh, repeated


def _save(connection: sqlite3.Connection, shop: str, state: ShopState) -> None:
    saving = "UPDATE shops SET revision = revision + 1, state = ? WHERE id = ?"
    connection.execute(saving, (state.model_dump_json(), shop))
