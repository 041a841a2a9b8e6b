"""Reading a part of one of a shop's lists, whose entries are numbered from 1."""

import sqlite3
from dataclasses import dataclass
from typing import Annotated

from fastapi import Query

from sawtwin.api.service.database import Database

#: Far beyond any list's length, and within SQLite's integers.
MAX_NUMBER = 10**9


@dataclass(frozen=True)
class Page:
    after: Annotated[int, Query(ge=0, le=MAX_NUMBER, description="Begin after the entry with this number.")] = 0
    limit: Annotated[int | None, Query(ge=1, le=MAX_NUMBER, description="At most so many. By default, all.")] = None
    newest_first: bool = False

    def read(self, database: Database, selection: str, number: str, shop: str) -> list[sqlite3.Row]:
        """`number` is the column that numbers the entries."""
        direction = "DESC" if self.newest_first else "ASC"
        query = f"{selection} WHERE shop = ? AND {number} > ? ORDER BY {number} {direction} LIMIT ?"
        return database.read(query, shop, self.after, self.limit or MAX_NUMBER)
