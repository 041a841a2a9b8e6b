"""The SQLite file: its schema, its migrations, and transactions that are on disk when they end."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from threading import Lock

from sawtwin.api.service.packing import packed
from sawtwin.scenarios.errors import InputError

_APPLICATION_ID = 0x53415754  # "SAWT"
#: Entry n takes a database from version n to n + 1. Add to the end, and never change an entry that was released.
MIGRATIONS = [
    """
    CREATE TABLE shops (id TEXT PRIMARY KEY, name TEXT NOT NULL, revision INTEGER NOT NULL, version INTEGER,
                        state TEXT NOT NULL);
    CREATE TABLE events (number INTEGER PRIMARY KEY, shop TEXT NOT NULL REFERENCES shops, id TEXT, body TEXT NOT NULL,
                         UNIQUE (shop, id));
    CREATE TABLE versions (shop TEXT NOT NULL REFERENCES shops, version INTEGER NOT NULL, stale INTEGER NOT NULL,
                           summary TEXT NOT NULL, body TEXT NOT NULL, report BLOB, PRIMARY KEY (shop, version));
    CREATE TABLE jobs (number INTEGER PRIMARY KEY, id TEXT NOT NULL UNIQUE, kind TEXT NOT NULL, status TEXT NOT NULL,
                       shop TEXT REFERENCES shops, error TEXT, request TEXT NOT NULL, result TEXT, report BLOB);
    CREATE INDEX jobs_by_status ON jobs (status, number);
    """,
    """
    CREATE TABLE past (shop TEXT NOT NULL REFERENCES shops, number INTEGER NOT NULL, body BLOB NOT NULL,
                       PRIMARY KEY (shop, number));

    ALTER TABLE events RENAME TO old_events;
    CREATE TABLE events (shop TEXT NOT NULL REFERENCES shops, number INTEGER NOT NULL, id TEXT, body TEXT NOT NULL,
                         undone INTEGER NOT NULL DEFAULT 0, PRIMARY KEY (shop, number), UNIQUE (shop, id));
    INSERT INTO events (shop, number, id, body)
        SELECT shop, row_number() OVER (PARTITION BY shop ORDER BY number), id, body FROM old_events;
    DROP TABLE old_events;

    ALTER TABLE versions ADD COLUMN first_period INTEGER NOT NULL DEFAULT 1;
    UPDATE versions SET body = packed(json_remove(body, '$.version', '$.stale', '$.summary'));

    ALTER TABLE jobs ADD COLUMN version INTEGER;
    UPDATE jobs SET version = json_extract(result, '$.version'), result = NULL, report = NULL WHERE shop IS NOT NULL;
    CREATE INDEX jobs_by_shop ON jobs (shop);
    """,
]


class Database:
    """Readers have a connection of their own, so they never wait for a write to reach the disk."""

    def __init__(self, path: Path) -> None:
        try:
            version = version_of(path)
            self._only_server = _claim(path)
            self._writer, self._reader = _connect(path), _connect(path)
            self._writer.create_function("packed", 1, packed)
            for number, script in enumerate(MIGRATIONS[version:], start=version + 1):
                marks = f"PRAGMA user_version = {number}; PRAGMA application_id = {_APPLICATION_ID};"
                self._writer.executescript(f"BEGIN IMMEDIATE; {script} {marks} COMMIT;")
        except sqlite3.Error as error:
            raise InputError(f"cannot use {path} as the database: {error}; name another file with --db") from None
        self._writing, self._reading = Lock(), Lock()
        self.shrink()

    @contextmanager
    def transaction(self) -> Iterator[sqlite3.Connection]:
        with self._writing, self._writer:
            self._writer.execute("BEGIN IMMEDIATE")
            yield self._writer

    def read(self, query: str, *values: object) -> list[sqlite3.Row]:
        with self._reading:
            return self._reader.execute(query, values).fetchall()

    def shrink(self) -> None:
        """Gives the space of what was deleted back to the disk. Where that fails, the file uses the space again."""
        with self._writing, self._reading, suppress(sqlite3.OperationalError):
            if not self._writer.execute("PRAGMA auto_vacuum").fetchone()[0]:
                self._writer.executescript("PRAGMA auto_vacuum = INCREMENTAL; VACUUM;")
            self._writer.executescript("PRAGMA incremental_vacuum;")
            _, logged, moved = self._writer.execute("PRAGMA wal_checkpoint(PASSIVE)").fetchone()
            if logged == moved:  # Or else a backup is reading, which is not worth waiting for.
                self._writer.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchone()

    def close(self) -> None:
        for connection in (self._reader, self._writer, self._only_server):
            connection.close()


def _connect(path: Path) -> sqlite3.Connection:
    connection = sqlite3.connect(path, timeout=30, isolation_level=None, check_same_thread=False)
    connection.row_factory = sqlite3.Row
    connection.executescript("PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA foreign_keys = ON;")
    return connection


def version_of(path: Path) -> int:
    """Looks without writing, so that a file that is refused stays as it was."""
    if not path.exists():
        return 0
    # Read-only access to a file in WAL mode would create side files, unless it is also declared unchanging.
    access = "mode=ro" if Path(f"{path}-wal").exists() else "immutable=1"
    with closing(sqlite3.connect(f"{path.resolve().as_uri()}?{access}", uri=True)) as connection:
        queries = ("PRAGMA user_version", "PRAGMA application_id", "SELECT count(*) FROM sqlite_master")
        version, application, tables = (int(connection.execute(query).fetchone()[0]) for query in queries)
    if application != _APPLICATION_ID and (tables or application or version):
        raise InputError(f"{path} is another program's database; name another file with --db")
    if version > len(MIGRATIONS):
        raise InputError(
            f"{path} has schema version {version}, newer than this sawtwin's {len(MIGRATIONS)}; upgrade sawtwin. "
            "The file was not changed."
        )
    return version


def _claim(path: Path) -> sqlite3.Connection:
    """Two servers would each run the other's jobs. This lock ends with the process, however that ends."""
    lock = sqlite3.connect(f"{path}.lock", timeout=2, isolation_level=None, check_same_thread=False)
    try:
        lock.executescript("PRAGMA journal_mode = OFF; BEGIN EXCLUSIVE;")
    except sqlite3.OperationalError:
        raise InputError(f"another sawtwin is serving {path}; stop it, or name another file with --db") from None
    return lock
