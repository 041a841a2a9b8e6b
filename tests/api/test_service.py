import json
import re
import sqlite3
import subprocess
import sys
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from itertools import count
from pathlib import Path

import httpx
import psutil
import pytest
from hypothesis import settings

from sawtwin import api
from sawtwin.api.service import database, limits

from server import Server, eventually

ORDER = {
    "stock": [{"id": "bar", "length": 100}],
    "parts": [
        {"id": "long", "length": 60, "demand": [10, 6], "holding_cost": 0.3},
        {"id": "short", "length": 20, "demand": [25, 12], "holding_cost": 0.3},
    ],
}
ENDLESS = {
    "kind": "plan",
    "scenario": json.loads(api.generate("panels", 100).model_dump_json()),
    "options": {"time_limit": 300},
}


def rush(name, quantity=1):
    return {"id": name, "type": "order_added", "order": name, "item": "short", "quantity": quantity}


def test_each_kind_of_job_gives_what_its_command_prints(server):
    assert server.client.get("/health").json() == {"status": "ok"}
    plan = server.result("jobs", kind="plan", scenario=ORDER)
    assert plan["objective"] == api.plan(ORDER).objective
    measures = server.result("jobs", kind="simulate", scenario=ORDER, options={"plan": plan})
    assert measures == api.simulate(ORDER, api.Plan(**plan)).to_json()
    assert len(server.result("jobs", kind="compare", scenario=ORDER, options={"time_limit": 1})["results"]) == 5
    job = server.post(
        "jobs", kind="whatif", scenario=ORDER, options={"vary": {"saw.load_time": [1, 2]}, "keep_plan": True}
    )
    assert len(server.wait(job)["result"]["variants"]) == 2
    assert "Plotly" in server.client.get(f"/v1/jobs/{job['id']}/report").text


def test_a_job_without_a_plan_fails_with_the_reason(server):
    job = server.wait(
        server.post("jobs", kind="plan", scenario=ORDER | {"stock": [{"id": "bar", "length": 100, "available": 1}]})
    )
    assert (job["status"], job["result"]) == ("failed", None)
    assert 'stock "bar"' in job["error"]


def test_a_shop_from_first_plan_to_delivery(server):
    shop = f"shops/{server.post('shops', scenario=ORDER)['id']}"
    first = server.result(f"{shop}/replan")
    frozen = first["plan"]["periods"][0]["runs"]
    part = next(p for p in first["plan"]["patterns"] if p["id"] == frozen[0]["pattern"])["placements"][0]["part"]
    events = [
        {"id": "a", "type": "run_finished", "run": frozen[0]["id"]},
        {"id": "b", "type": "pieces_rejected", "part": part, "quantity": 1},
        rush("c", 9),
    ]
    assert server.post(f"{shop}/events", events=events)["applied"] == 3
    assert server.post(f"{shop}/events", events=events)["repeated"] == ["a", "b", "c"]
    second = server.result(f"{shop}/replan")
    assert second["plan"]["periods"][0]["runs"][: len(frozen)] == frozen
    assert (second["version"], second["stale"], second["forecast"]["late_units"]) == (2, False, 0)
    assert "added" in second["summary"]

    for period in second["plan"]["periods"]:
        finished = [{"type": "run_finished", "run": run["id"]} for run in period["runs"] if run != frozen[0]]
        server.post(f"{shop}/events", events=[*finished, {"type": "period_closed"}])
    state = server.get(shop)
    assert (state["orders"], state["late_units"], state["inventory"]) == ([], 0, {"long": 0, "short": 0})
    assert server.get(f"{shop}/plans/1") == first
    assert "timeline" in server.client.get(f"/v1/{shop}/plans/1/report").text


def test_a_batch_applies_wholly_or_not_at_all(server):
    shop = f"shops/{server.post('shops', scenario=ORDER)['id']}"
    before = server.get(shop)
    refused = server.client.post(
        f"/v1/{shop}/events", json={"events": [rush("a"), {"type": "run_finished", "run": "R9"}]}
    )
    assert (refused.status_code, server.get(shop)) == (422, before)
    assert server.post(f"{shop}/events", events=[rush("a")])["applied"] == 1
    assert server.client.post(f"/v1/{shop}/events", json={"events": [rush("a", 2)]}).status_code == 409


def test_a_replan_on_a_state_that_has_changed_does_not_become_current(server):
    shop = f"shops/{server.post('shops', scenario=ENDLESS['scenario'])['id']}"
    job = server.post(f"{shop}/replan", time_limit=3)
    eventually(lambda: server.get(f"jobs/{job['id']}")["progress"] == "replanning")
    server.post(f"{shop}/events", events=[{"type": "saw_down", "hours": 1}])
    assert server.wait(job)["result"]["stale"]
    assert server.get(shop)["plan"] is None


def test_a_full_queue_answers_429_and_cancelling_kills_the_solver(tmp_path):
    with Server(tmp_path, workers=1) as server:
        jobs = [server.post("jobs", **ENDLESS) for _ in range(limits.MAX_UNFINISHED_JOBS)]
        assert server.client.post("/v1/jobs", json=ENDLESS).status_code == 429
        eventually(lambda: "gap" in server.get(f"jobs/{jobs[0]['id']}")["progress"])
        (solver,) = psutil.Process(server.process.pid).children()
        assert {server.client.delete(f"/v1/jobs/{job['id']}").json()["status"] for job in reversed(jobs)} == {
            "cancelled"
        }
        assert not solver.is_running()
        assert server.result("jobs", kind="plan", scenario=ORDER)["status"] == "optimal"


@pytest.mark.slow
def test_nothing_acknowledged_is_lost_when_the_server_is_killed(tmp_path):
    with Server(tmp_path) as server:
        shop = f"shops/{server.post('shops', scenario=ORDER)['id']}"
        plan = server.result(f"{shop}/replan")
        job = server.wait(server.post("jobs", **ENDLESS | {"options": {"time_limit": 4}}), ["running"])
        workers, acknowledged = psutil.Process(server.process.pid).children(), []

        def write(writer):
            numbers = count()
            while True:
                try:
                    server.post(f"{shop}/events", events=[rush(name := f"{writer}-{next(numbers)}")])
                except httpx.TransportError:
                    return name
                acknowledged.append(name)

        with ThreadPoolExecutor(6) as pool:
            writers = pool.map(write, range(6))
            eventually(lambda: len(acknowledged) > 60)
            server.kill()
        eventually(lambda: not any(w.is_running() and w.status() != psutil.STATUS_ZOMBIE for w in workers))
        server.start()
        in_doubt = list(writers)
        server.post(f"{shop}/events", events=[rush(name) for name in in_doubt])
        expected = Counter(acknowledged + in_doubt)
        assert Counter(event["id"] for event in server.get(f"{shop}/events")["events"]) == expected
        assert Counter(order["id"] for order in server.get(shop)["orders"] if "@" not in order["id"]) == expected
        assert server.get(f"{shop}/plans/1") == plan
        assert server.wait(job)["status"] == "done"


def test_a_database_is_migrated_forwards_and_a_newer_one_is_refused_untouched(tmp_path, monkeypatch):
    path = tmp_path / "shop.db"
    with closing(database.Database(path)) as old, old.transaction() as connection:
        connection.execute("INSERT INTO shops VALUES ('a', 'Kept', 0, NULL, '{}')")
    with monkeypatch.context() as patch:
        patch.setattr(database, "MIGRATIONS", [*database.MIGRATIONS, "ALTER TABLE shops ADD COLUMN owner TEXT;"])
        with closing(database.Database(path)) as newer:
            assert tuple(newer.read("SELECT name, owner FROM shops")[0]) == ("Kept", None)
    before = {file: file.read_bytes() for file in tmp_path.iterdir()}
    with pytest.raises(api.InputError, match=f"version {len(database.MIGRATIONS) + 1}, newer"):
        database.Database(path)
    assert {file: file.read_bytes() for file in tmp_path.iterdir()} == before


def test_other_files_and_a_database_in_use_are_refused(server, tmp_path):
    (tmp_path / "text.db").write_text("not a database, but somebody's notes")
    with closing(sqlite3.connect(tmp_path / "other.db")) as connection:
        connection.execute("CREATE TABLE theirs (x)")
    for path, words in (
        (tmp_path / "text.db", "not a database"),
        (tmp_path / "other.db", "another program"),
        (server.folder / "sawtwin.db", "another sawtwin"),
    ):
        with pytest.raises(api.InputError, match=words):
            database.Database(path)


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ({"scenario": "/etc/passwd"}, "scenario = "),
        ({"scenario": ORDER | {"saw": {"kref": 1}}}, 'scenario.saw: unknown key "kref"; did you mean "kerf"'),
        ({"scenario": ORDER | {"saw": {"trim": 30}}}, "scenario: parts.long"),
        ({"kind": "solve"}, 'kind = "solve"'),
        ({"options": {"time_limit": 1e6}}, "options.time_limit = 1000000.0"),
        ({"options": {"method": "magic"}}, "options.method"),
        ({"kind": "simulate", "options": {"plan": "plan.json"}}, "options.plan"),
        ({"kind": "whatif", "options": {"scheduler": "tcp://127.0.0.1:1"}}, 'unknown key "scheduler"'),
        (
            {"kind": "whatif", "options": {"vary": {"saw.kerf": list(range(50)), "saw.trim": list(range(50))}}},
            "2,500 variants",
        ),
    ],
)
def test_errors_name_the_field(server, body, words):
    response = server.client.post("/v1/jobs", json={"kind": "plan", "scenario": ORDER} | body)
    assert response.status_code == 422
    assert words in response.json()["message"]


def test_a_body_over_the_limit_is_refused_with_or_without_its_length(server):
    for content in (
        b" " * (limits.MAX_BODY_BYTES + 1),
        (b" " * 10**6 for _ in range(limits.MAX_BODY_BYTES // 10**6 + 1)),
    ):
        assert server.client.post("/v1/jobs", content=content).status_code == 413


@pytest.mark.parametrize(
    "headers",
    [{"Host": "evil.example"}, {"Origin": "http://evil.example"}, {"Origin": "null"}, {"Sec-Fetch-Site": "cross-site"}],
)
def test_other_sites_cannot_drive_it(server, headers):
    assert server.client.post("/v1/shops", json={"scenario": ORDER}, headers=headers).status_code == 403


def test_another_address_needs_a_token_which_guards_all_data(sawtwin, tmp_path, monkeypatch):
    monkeypatch.delenv("SAWTWIN_TOKEN", raising=False)
    refused = sawtwin("serve", "--host", "0.0.0.0")
    assert (refused.status, "SAWTWIN_TOKEN" in refused.err) == (2, True)
    with Server(tmp_path, token="s3cret") as server:
        for path, methods in server.client.get("/openapi.json").json()["paths"].items():
            for method in methods if path != "/health" else ():
                assert server.client.request(method, path, headers={"Authorization": "Bearer wrong"}).status_code == 401
        assert server.get("shops") == []


@pytest.mark.slow
def test_schemathesis_finds_no_server_error(tmp_path):
    with Server(tmp_path, workers=1) as server:
        options = "--checks not_a_server_error --seed 1 --phases examples,fuzzing --suppress-health-check all"
        command = [Path(sys.executable).with_name("st"), "run", f"{server.url}/openapi.json", *options.split()]
        command += ["--max-examples", str(settings().max_examples // 20)]
        outcome = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
        assert outcome.returncode == 0, outcome.stdout[-4000:]


def test_the_curl_walk_through_in_the_docs(server, tmp_path):
    text = (Path(__file__).parents[2] / "docs" / "http.md").read_text(encoding="utf-8")
    script = "\n".join(re.findall(r"```bash\n(.*?)```", text, re.DOTALL)).replace("http://127.0.0.1:8000", server.url)
    printed = subprocess.run(
        ["bash", "-euc", script], cwd=tmp_path, capture_output=True, text=True, check=True, timeout=120
    ).stdout
    assert re.search(r"runs? added; \d+ unchanged\.\n0\n", printed), printed
    assert "timeline" in (tmp_path / "forecast.html").read_text(encoding="utf-8")
