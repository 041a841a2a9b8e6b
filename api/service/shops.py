"""Shops in the database: their state, their events and every version of their plan."""

import json
import sqlite3
from collections.abc import Sequence
from secrets import token_hex

from fastapi import HTTPException

from sawtwin.api.service.database import Database
from sawtwin.api.service.responses import EventsTaken, joined
from sawtwin.api.verbs.studies import apply_events, open_shop
from sawtwin.scenarios.stored.scenario import Scenario
from sawtwin.twin.rolling.events import ShopEvent
from sawtwin.twin.rolling.state import ShopState


class Shops:
    def __init__(self, database: Database) -> None:
        self._database = database

    def create(self, scenario: Scenario) -> str:
        shop, state = token_hex(8), open_shop(scenario).model_dump_json()
        with self._database.transaction() as connection:
            connection.execute("INSERT INTO shops VALUES (?, ?, 0, NULL, ?)", (shop, scenario.name, state))
        return shop

    def summaries(self) -> list[dict[str, object]]:
        return [
            dict(row)
            for row in self._database.read("SELECT id, name, revision, version FROM shops ORDER BY rowid DESC")
        ]

    def row(self, shop: str) -> sqlite3.Row:
        if not (rows := self._database.read("SELECT * FROM shops WHERE id = ?", shop)):
            raise HTTPException(404, f'there is no shop "{shop}"; GET /v1/shops lists them')
        return rows[0]

    def as_json(self, shop: str) -> str:
        fields = dict(self.row(shop))
        state = fields.pop("state")
        return joined(fields, state)

    def take_events(self, shop: str, events: Sequence[ShopEvent]) -> EventsTaken:
        """All of the new events or none. One whose id is known is skipped, provided that it says the same."""
        self.row(shop)
        with self._database.transaction() as connection:
            fresh, repeated = [], []
            for event in events:
                body = event.model_dump_json()
                known = connection.execute(
                    "SELECT body FROM events WHERE shop = ? AND id = ?", (shop, event.id)
                ).fetchone()
                if known is None:
                    connection.execute("INSERT INTO events (shop, id, body) VALUES (?, ?, ?)", (shop, event.id, body))
                    fresh.append(event)
                elif json.loads(known["body"]) == json.loads(body):
                    repeated.append(event.id or "")
                else:
                    raise HTTPException(409, f'the id "{event.id}" belongs to a different event; give this one its own')
            revision, stored = connection.execute("SELECT revision, state FROM shops WHERE id = ?", (shop,)).fetchone()
            if fresh:
                revision, state = revision + 1, apply_events(ShopState.model_validate_json(stored), fresh)
                connection.execute(
                    "UPDATE shops SET revision = ?, state = ? WHERE id = ?", (revision, state.model_dump_json(), shop)
                )
        return EventsTaken(revision=revision, applied=len(fresh), repeated=repeated)

    def events_as_json(self, shop: str) -> str:
        self.row(shop)
        rows = self._database.read("SELECT body FROM events WHERE shop = ? ORDER BY number", shop)
        return f'{{"events": [{", ".join(row["body"] for row in rows)}]}}'

    def versions(self, shop: str) -> list[dict[str, object]]:
        self.row(shop)
        rows = self._database.read("SELECT version, stale, summary FROM versions WHERE shop = ? ORDER BY version", shop)
        return [dict(row) for row in rows]

    def version(self, shop: str, number: int) -> sqlite3.Row:
        if not (rows := self._database.read("SELECT * FROM versions WHERE shop = ? AND version = ?", shop, number)):
            raise HTTPException(404, f'shop "{shop}" has no plan {number}; GET /v1/shops/{shop}/plans lists them')
        return rows[0]


def add_version(connection: sqlite3.Connection, shop: str, made_on: int, body: str, state: str, report: bytes) -> str:
    """Stores a replan, and returns it as JSON. It becomes current only if the shop is still at revision `made_on`."""
    (number,) = connection.execute("SELECT count(*) + 1 FROM versions WHERE shop = ?", (shop,)).fetchone()
    adopting = "UPDATE shops SET revision = revision + 1, version = ?, state = ? WHERE id = ? AND revision = ?"
    stale = not connection.execute(adopting, (number, state, shop, made_on)).rowcount
    summary = (
        "The shop changed while this plan was made, so it is not current; replan."
        if stale
        else json.loads(body)["changes"]["summary"]
    )
    whole = joined({"version": number, "stale": stale, "summary": summary}, body)
    connection.execute("INSERT INTO versions VALUES (?, ?, ?, ?, ?, ?)", (shop, number, stale, summary, whole, report))
    return whole
