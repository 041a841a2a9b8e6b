"""Uses the installed sawtwin as a shop would, and keeps what it writes in the present folder. `record.py` runs this."""

import json
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

from releases.surface import INPUTS, surface

from sawtwin import api

from server import Server

#: Each is reported after a replan.
BATCHES = [
    [
        {"id": "e1", "type": "run_finished", "run": "R1"},
        {"id": "e2", "type": "order_added", "order": "rush", "item": "door", "quantity": 5, "due": 2},
        {"id": "e3", "type": "order_changed", "order": "shelf@2", "quantity": 9, "due": 3},
        {"id": "e4", "type": "order_cancelled", "order": "side@3"},
        {"id": "e5", "type": "pieces_rejected", "part": "shelf", "quantity": 1},
        {"id": "e6", "type": "stock_received", "stock": "board", "quantity": 4},
        {"id": "e7", "type": "period_closed"},
    ],
    [{"id": "e8", "type": "saw_down", "hours": 0.1}, {"type": "stock_received", "stock": "offcut", "quantity": 1}],
]
#: What the floor's books say. Estimates, such as the time worked, are free to improve.
BOOKS = {"period", "inventory", "stock", "orders"}


def write(name, content):
    Path(name).write_text(json.dumps(content, indent=1, ensure_ascii=False) + "\n", encoding="utf-8")


def replay(source, plan, settings=None, **options):
    measures = api.simulate(api.load(source, settings), plan, **options).to_json()
    return {"scenario": source, "plan": plan, "settings": settings, "options": options, "measures": measures}


def record_plans():
    api.save_scenario(api.load(INPUTS / "scenario.toml"), "scenario.toml")
    write("scenario.json", api.load("scenario.toml").model_dump(mode="json"))
    api.save_plan(api.plan("scenario.toml"), "plan.json")

    shutil.copy(INPUTS / "cut-list.csv", ".")
    write("cut-list-options.json", options := {"stock": "2800x2070", "kerf": 4})
    api.save_scenario(api.load("cut-list.csv", **options), "cut-list-scenario.json")
    api.save_plan(api.plan("cut-list-scenario.json"), "cut-list-plan.json")

    replays = {
        "undisturbed": replay("scenario.toml", "plan.json", {"variability": {}}),
        "late": replay("scenario.toml", "plan.json", {"variability": {}, "shop.saws": 1, "saw.load_time": 400}),
        "replicated": replay("scenario.toml", "plan.json", replications=5, seed=7),
        "cut list": replay("cut-list-scenario.json", "cut-list-plan.json"),
    }
    write("replays.json", replays)


def next_events(shop):
    _, run = shop.unfinished_runs()[0]
    return [
        {"type": "run_finished", "run": run.id},
        {"type": "order_added", "order": "afterwards", "item": "side", "quantity": 3},
        {"type": "period_closed"},
    ]


def record_shop():
    shop = api.open_shop("scenario.toml")
    for events in BATCHES:
        shop, version = api.replan(shop)
        shop = api.apply_events(shop, events)
    write("shop.json", shop.model_dump(mode="json"))
    write("plan-version.json", version.model_dump(mode="json"))
    books = api.apply_events(shop, next_events(shop)).model_dump(mode="json", include=BOOKS)
    write("shop-goes-on.json", {"events": next_events(shop), "books": books})


def fill_database(server):
    """Returns the last job, which the server is given no time to finish."""
    scenario, plan = (json.loads(Path(name).read_bytes()) for name in ("scenario.json", "plan.json"))
    shop = server.post("shops", scenario=scenario)["id"]
    for events in BATCHES:
        server.result(f"shops/{shop}/replan")
        server.post(f"shops/{shop}/events", events=events)
    server.result("jobs", kind="plan", scenario=scenario, options={"time_limit": 1})
    cancelled = server.post("jobs", kind="compare", scenario=scenario)
    server.client.delete(f"/v1/jobs/{cancelled['id']}").raise_for_status()
    server.wait(server.post("jobs", kind="plan", scenario=scenario | {"stock": no_stock(scenario)}), ["failed"])
    return server.post("jobs", kind="simulate", scenario=scenario, options={"plan": plan, "replications": 20})


def no_stock(scenario):
    return [stock | {"available": 0} for stock in scenario["stock"]]


def readable_paths(server):
    yield from ("jobs", "shops")
    yield from (f"jobs/{job['id']}" for job in server.get("jobs"))
    for shop in (f"shops/{shop['id']}" for shop in server.get("shops")):
        yield from (shop, f"{shop}/events", f"{shop}/plans")
        yield from (f"{shop}/plans/{plan['version']}" for plan in server.get(f"{shop}/plans"))


def record_service(folder):
    with Server(folder, workers=1) as server:
        unfinished = fill_database(server)
    with closing(sqlite3.connect(folder / "sawtwin.db")) as database:
        database.execute("PRAGMA wal_checkpoint(TRUNCATE)")  # The server was killed, so its last writes are in the log.
    shutil.copy(folder / "sawtwin.db", ".")
    with Server(folder, workers=1) as server:
        server.wait(unfinished)
        answers = {path: server.get(path) for path in readable_paths(server)}
        reports = [f"{path}/report" for path in answers if server.client.get(f"/v1/{path}/report").is_success]
        facts = surface(server.client.get("/openapi.json").json(), folder)
    lines = [f"{json.dumps(path)}: {json.dumps(answer)}" for path, answer in answers.items()]
    Path("answers.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")  # Indented, it would be several times larger.
    write("reports.json", reports)
    Path("surface.txt").write_text("".join(f"{fact}\n" for fact in sorted(facts)), encoding="utf-8")


if __name__ == "__main__":
    record_plans()
    record_shop()
    with TemporaryDirectory() as scratch:
        record_service(Path(scratch))
