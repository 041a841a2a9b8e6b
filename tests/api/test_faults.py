"""A real server on a disk that fails. A limit on the size of the process's files stands in for a full one."""

import sqlite3
import subprocess
import sys
from contextlib import closing, contextmanager
from pathlib import Path, PurePosixPath, PureWindowsPath
from urllib.parse import unquote, urlsplit

import psutil
import pytest
from fastapi.testclient import TestClient

from sawtwin import api
from sawtwin.api.service import database
from sawtwin.api.service.app import create_app
from sawtwin.api.service.worker_process import WorkerProcess

from server import Server, eventually

ORDER = {"stock": [{"id": "bar", "length": 100}], "parts": [{"id": "short", "length": 20, "demand": [25, 12]}]}
QUICK = {"kind": "plan", "scenario": ORDER}
SLOW = {"kind": "plan", "scenario": api.generate("panels", 100).model_dump(mode="json"), "options": {"time_limit": 2}}
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="needs prlimit or /dev/full")


@contextmanager
def full_disk(server, room=0):
    """The server's log is a file too, and fails with the rest."""
    process = psutil.Process(server.process.pid)
    usual = process.rlimit(psutil.RLIMIT_FSIZE)
    size = room and room + (server.folder / "sawtwin.db-wal").stat().st_size
    process.rlimit(psutil.RLIMIT_FSIZE, (size, usual[1]))
    yield
    if process.is_running():
        process.rlimit(psutil.RLIMIT_FSIZE, usual)


def rush(name):
    return {"events": [{"id": name, "type": "order_added", "order": name, "item": "short", "quantity": 1}]}


def is_refused_for_now(response):
    return response.status_code == 503 and "Retry-After" in response.headers and "disk" in response.json()["message"]


def is_healthy(client):
    return client.get("/health").json() == {"status": "ok"}


@on_linux
def test_a_disk_that_fills_while_a_job_runs_loses_nothing_and_heals(tmp_path):
    with Server(tmp_path, workers=1) as server:
        shop = f"shops/{server.post('shops', scenario=ORDER)['id']}"
        running, queued = server.post("jobs", **SLOW), server.post(f"{shop}/replan")
        server.wait(running, ["running"])
        (worker,) = psutil.Process(server.process.pid).children()
        with full_disk(server):
            assert is_refused_for_now(server.client.post(f"/v1/{shop}/events", json=rush("refused")))
            assert is_refused_for_now(server.client.post("/v1/jobs", json=QUICK))
            assert is_refused_for_now(server.client.delete(f"/v1/jobs/{running['id']}"))
            eventually(lambda: "disk" in server.get(f"jobs/{running['id']}")["progress"])
            assert is_refused_for_now(server.client.get("/health"))
            assert [job["status"] for job in server.get("jobs")] == ["queued", "running"]
            worker.suspend()  # So the result can only be the one that was kept.
        assert server.wait(running)["result"]["patterns"]
        worker.resume()
        assert server.wait(queued)["status"] == "done"
        eventually(lambda: is_healthy(server.client))
        assert server.get(f"{shop}/events")["events"] == []


@on_linux
def test_health_follows_the_disk_though_no_client_writes(tmp_path):
    with Server(tmp_path, workers=1) as server:
        assert is_healthy(server.client)
        with full_disk(server):
            eventually(lambda: is_refused_for_now(server.client.get("/health")))
        eventually(lambda: is_healthy(server.client))


@pytest.mark.slow
@on_linux
def test_what_was_acknowledged_as_the_disk_filled_survives_a_crash(tmp_path):
    with Server(tmp_path, workers=1) as server:
        shop = f"shops/{server.post('shops', scenario=ORDER)['id']}"
        job = server.wait(server.post("jobs", **SLOW), ["running"])
        with full_disk(server, room=150_000):
            answers = {f"e{n}": server.client.post(f"/v1/{shop}/events", json=rush(f"e{n}")) for n in range(30)}
            assert {answer.status_code for answer in answers.values()} == {200, 503}
            assert is_refused_for_now(server.client.get("/health"))
            server.kill()
        server.start()
        acknowledged = [name for name, answer in answers.items() if answer.is_success]
        assert [event["id"] for event in server.get(f"{shop}/events")["events"]] == acknowledged
        assert server.wait(job)["status"] == "done"
        assert is_healthy(server.client)


@pytest.mark.parametrize(
    ("fault", "mend"), [("query_only = 1", "query_only = 0"), ("max_page_count = 1", "max_page_count = 99999")]
)
def test_a_read_only_or_full_database_is_at_fault_until_a_trial_succeeds(tmp_path, monkeypatch, fault, mend):
    monkeypatch.setattr(database, "_SECONDS_BETWEEN_TRIALS", 0)
    with closing(database.Database(tmp_path / "shop.db")) as stored:
        schema = stored.read("SELECT * FROM sqlite_master")
        stored._writer.execute(f"PRAGMA {fault}")
        with pytest.raises(database.StorageError), stored.transaction() as connection:
            connection.execute("CREATE TABLE large AS SELECT zeroblob(500000)")
        stored.try_writing()
        assert stored.fault
        stored._writer.execute(f"PRAGMA {mend}")
        stored.try_writing()
        assert not stored.fault
        assert stored.read("SELECT * FROM sqlite_master") == schema


@on_linux
def test_a_command_outlasts_a_full_log_and_explains_a_full_output(tmp_path):
    api.save_scenario(api.load(ORDER), tmp_path / "order.json")
    command = [sys.executable, "-m", "sawtwin.api", "plan", "order.json", "--json", "-o", "plan.json"]
    with Path("/dev/full").open("w") as full:
        subprocess.run(command, cwd=tmp_path, stdout=subprocess.DEVNULL, stderr=full, timeout=60, check=True)
        done = subprocess.run(command, cwd=tmp_path, stdout=full, stderr=subprocess.PIPE, timeout=60, check=False)
    assert done.returncode == 2
    assert done.stderr.endswith(b"the disk is full; make room, or send it to another place\n")


def test_a_worker_that_cannot_be_started_shows_in_the_health_and_is_tried_again(tmp_path, monkeypatch):
    def refuse(_):
        raise OSError("no more processes")

    monkeypatch.setattr(WorkerProcess, "revive", refuse)
    with TestClient(create_app(database.Database(tmp_path / "shop.db"), None, 1), "http://127.0.0.1") as client:
        job = client.post("/v1/jobs", json=QUICK).json()["id"]
        eventually(lambda: "no more processes" in client.get("/health").text)
        monkeypatch.undo()
        eventually(lambda: client.get(f"/v1/jobs/{job}").json()["status"] == "done")
        assert is_healthy(client)


@pytest.mark.parametrize(
    ("path", "journal"),
    [
        (PurePosixPath("/data/50% of #1?.db"), "WAL"),
        (PureWindowsPath(r"C:\Säge\shop.db"), "WAL"),
        (PureWindowsPath(r"\\?\C:\Säge\shop.db"), "WAL"),
        (PureWindowsPath(r"\\office\plans\shop.db"), "TRUNCATE"),
        (PureWindowsPath(r"\\?\UNC\office\plans\shop.db"), "TRUNCATE"),
    ],
)
def test_a_network_drive_is_no_host_in_the_uri_and_gets_no_write_ahead_log(path, journal):
    uri = urlsplit(database.uri_of(path, "mode=ro"))
    assert (uri.netloc, unquote(uri.path), uri.query) == ("", str(path), "mode=ro")
    assert database.journal_mode_for(path) == journal


def test_a_database_with_a_rollback_journal_is_recovered_after_a_crash(tmp_path, monkeypatch):
    monkeypatch.setattr(database, "journal_mode_for", lambda _: "TRUNCATE")
    crashed = tmp_path / "50% of #1.db"
    with closing(database.Database(tmp_path / "shop.db")) as stored, stored.transaction() as connection:
        connection.execute("CREATE TABLE unfinished AS SELECT zeroblob(9000000)")  # More than the cache holds.
        for suffix in ("", "-journal"):
            crashed.with_name(crashed.name + suffix).write_bytes((tmp_path / f"shop.db{suffix}").read_bytes())
    with closing(database.Database(crashed)) as recovered, pytest.raises(sqlite3.Error, match="no such table"):
        recovered.read("SELECT * FROM unfinished")
