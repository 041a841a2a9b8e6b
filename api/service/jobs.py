"""The job queue. It lives in the database, so a job that was acknowledged survives the server."""

import json
import logging
import sqlite3
from secrets import token_hex
from threading import Condition, Thread
from typing import Any

from fastapi import HTTPException

from sawtwin.api.service import limits
from sawtwin.api.service.database import Database
from sawtwin.api.service.packing import packed
from sawtwin.api.service.shops import Shops
from sawtwin.api.service.worker_process import WorkerProcess

_SUMMARY = "id, kind, status, error, shop"
_log = logging.getLogger(__name__)


class Jobs:
    def __init__(self, database: Database, shops: Shops, workers: int) -> None:
        self._database, self._shops = database, shops
        self._workers = [WorkerProcess() for _ in range(workers)]
        self._threads = [Thread(target=self._serve, args=(worker,), daemon=True) for worker in self._workers]
        #: Held to take or cancel a job, so that a worker is only ever killed for the job that it has.
        self._queue = Condition()
        self._running: dict[str, WorkerProcess] = {}
        self._is_stopping = False

    def start(self) -> None:
        with self._database.transaction() as connection:
            connection.execute("UPDATE jobs SET status = 'queued' WHERE status = 'running'")
        for thread in self._threads:
            thread.start()

    def stop(self) -> None:
        """Jobs that are running stay so in the database, and run again at the next start."""
        with self._queue:
            self._is_stopping = True
            self._queue.notify_all()
        for worker, thread in zip(self._workers, self._threads, strict=True):
            while thread.is_alive():
                worker.kill()
                thread.join(0.05)
            worker.kill()

    def submit(self, kind: str, request: str, shop: str | None = None) -> str:
        job = token_hex(8)
        with self._queue, self._database.transaction() as connection:
            if shop:
                self._shops.revision(shop)  # Here it cannot be deleted before the job is in.
            (unfinished,) = connection.execute(
                "SELECT count(*) FROM jobs WHERE status IN ('queued', 'running')"
            ).fetchone()
            if unfinished >= limits.MAX_UNFINISHED_JOBS:
                message = f"{unfinished} jobs are waiting or running, which is the limit; try later, or cancel one"
                raise HTTPException(429, message, {"Retry-After": "5"})
            adding = "INSERT INTO jobs (id, kind, status, shop, request) VALUES (?, ?, 'queued', ?, ?)"
            connection.execute(adding, (job, kind, shop, request))
            self._queue.notify()
        return job

    def cancel(self, job: str) -> None:
        with self._queue, self._database.transaction() as connection:
            connection.execute(
                "UPDATE jobs SET status = 'cancelled' WHERE id = ? AND status IN ('queued', 'running')", (job,)
            )
            if job in self._running:
                self._running[job].kill()

    def remove(self, job: str) -> None:
        with self._database.transaction() as connection:
            if (status := self.row(job, "number")["status"]) in ("queued", "running"):
                raise HTTPException(409, f"the job is {status}; cancel it first, with DELETE /v1/jobs/{job}")
            connection.execute("DELETE FROM jobs WHERE id = ?", (job,))
        self._database.shrink()

    def remove_ended(self, keep: int) -> int:
        """All but the latest so many of them. Returns how many have gone."""
        ended = "SELECT number FROM jobs WHERE status NOT IN ('queued', 'running') ORDER BY number DESC"
        with self._database.transaction() as connection:
            removed = connection.execute(f"DELETE FROM jobs WHERE number IN ({ended} LIMIT -1 OFFSET ?)", (keep,))
        self._database.shrink()
        return removed.rowcount

    def remove_shop(self, shop: str) -> None:
        """A shop's jobs go with it, and the solvers of those that are running are killed."""
        with self._queue:
            with self._database.transaction() as connection:
                own = {row["id"] for row in connection.execute("SELECT id FROM jobs WHERE shop = ?", (shop,))}
                connection.execute("DELETE FROM jobs WHERE shop = ?", (shop,))
                self._shops.remove(connection, shop)
            for job in own & self._running.keys():
                self._running[job].kill()
        self._shops.announce(shop)
        self._database.shrink()

    def row(self, job: str, columns: str) -> sqlite3.Row:
        if not (rows := self._database.read(f"SELECT {_SUMMARY}, {columns} FROM jobs WHERE id = ?", job)):
            raise HTTPException(404, f'there is no job "{job}"; GET /v1/jobs lists them')
        return rows[0]

    def _summary(self, row: sqlite3.Row) -> dict[str, Any]:
        worker = self._running.get(row["id"])
        progress = worker.progress if worker and row["status"] == "running" else ""
        return {key: row[key] for key in _SUMMARY.split(", ")} | {"progress": progress}

    def summaries(self) -> list[dict[str, Any]]:
        return list(
            map(self._summary, self._database.read(f"SELECT {_SUMMARY} FROM jobs ORDER BY number DESC LIMIT 200"))
        )

    def as_json(self, job: str) -> str:
        row = self.row(job, "result, version")
        result = self._shops.version_as_json(row["shop"], row["version"]) if row["version"] else row["result"]
        return f'{json.dumps(self._summary(row))[:-1]}, "result": {result or "null"}}}'

    def report(self, job: str) -> bytes:
        row = self.row(job, "report, version")
        if not (report := self._shops.report(row["shop"], row["version"]) if row["version"] else row["report"]):
            raise HTTPException(409, f"the job is {row['status']} and has no report; GET /v1/jobs/{job} says more")
        return report

    def _serve(self, worker: WorkerProcess) -> None:
        while job := self._take(worker):
            try:
                self._run(job, worker)
            except Exception:
                _log.exception("job %s could not be run or stored", job["id"])
                self._finish(job, {"error": "the server could not run or store it; its log says why"}, 0)

    def _take(self, worker: WorkerProcess) -> sqlite3.Row | None:
        with self._queue:
            while not self._is_stopping:
                worker.revive()
                with self._database.transaction() as connection:
                    job = connection.execute(
                        "SELECT * FROM jobs WHERE status = 'queued' ORDER BY number LIMIT 1"
                    ).fetchone()
                    if isinstance(job, sqlite3.Row):
                        connection.execute("UPDATE jobs SET status = 'running' WHERE id = ?", (job["id"],))
                        self._running[job["id"]] = worker
                        return job
                self._queue.wait()
        return None

    def _run(self, job: sqlite3.Row, worker: WorkerProcess) -> None:
        # A replan reads the shop when it starts, not when it was asked for, so that waiting does not make it stale.
        shop = self._shops.find(job["shop"]) if job["shop"] else None
        if job["shop"] and not shop:
            self._finish(job, {"error": "its shop was deleted"}, 0)
            return
        answer = worker.run({"request": job["request"], "state": shop and shop["state"]}, limits.MAX_JOB_SECONDS)
        self._finish(job, answer, shop["revision"] if shop else 0)

    def _finish(self, job: sqlite3.Row, answer: dict[str, str], revision: int) -> None:
        report = packed(answer["report"]) if "report" in answer else b""
        with self._queue:
            self._running.pop(job["id"], None)
            if self._is_stopping:
                return
        with self._database.transaction() as connection:
            if not connection.execute(
                "SELECT 1 FROM jobs WHERE id = ? AND status = 'running'", (job["id"],)
            ).fetchone():
                return
            result, version, status = answer.get("result"), None, "done" if "result" in answer else "failed"
            if result and job["shop"]:  # A replan's job only refers to the version that it made.
                version = self._shops.add_version(connection, job["shop"], revision, result, answer["state"], report)
                result, report = None, b""
            finishing = "UPDATE jobs SET status = ?, error = ?, result = ?, report = ?, version = ? WHERE id = ?"
            connection.execute(finishing, (status, answer.get("error"), result, report, version, job["id"]))
        if version:
            self._shops.announce(job["shop"])
