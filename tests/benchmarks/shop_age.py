"""Whether a shop gets slower or hungrier with age: steady work with 40 parts over HTTP, with a replan each period.

python tests/benchmarks/shop_age.py [PERIODS]

The server's CPU time for an event is printed beside the time that a client waits, since other programs disturb it less.
"""

import random
import sqlite3
import sys
import tempfile
import time
from contextlib import closing
from datetime import date, datetime, timedelta
from itertools import count
from pathlib import Path
from statistics import mean

import psutil

sys.path.insert(0, str(Path(__file__).parents[1]))
from server import Server

PARTS, PERIODS, COMPARED = 40, 250, 20
ORDERS_A_PERIOD, LINES_AN_ORDER, PERIODS_OF_NOTICE = 4, 3, 2
TIME_LIMIT = 0.2
FIRST_DAY = date(2027, 1, 4)
ROWS = {
    "wait": "An event, as a client waits (ms)",
    "cpu": "An event, the server's CPU (ms)",
    "growth": "Growth of the database a period (kB)",
    "events": "Events a period",
}


def scenario(chance):
    sizes = [(chance.randrange(300, 1200, 10), chance.randrange(200, 700, 10)) for _ in range(PARTS)]
    parts = [
        {"id": f"part {number}", "length": length, "width": width, "demand": [0], "holding_cost": 0.05}
        for number, (length, width) in enumerate(sizes)
    ]
    parts[0]["demand"] = [1]
    return {"stock": [{"id": "board", "length": 2800, "width": 2070, "cost": 45}], "parts": parts, "saw": {"kerf": 4}}


def orders(due):
    """The same ones come round every `COMPARED` periods, so that both ends of the run have the same work."""
    chance = random.Random(due % COMPARED)
    for number in range(ORDERS_A_PERIOD):
        parts = chance.sample(range(PARTS), LINES_AN_ORDER)
        lines = [{"item": f"part {part}", "quantity": chance.randint(4, 16)} for part in parts]
        yield {"type": "order_added", "order": f"{due}-{number}", "lines": lines, "due": due}


def stored_bytes(folder):
    """The file's size once its log is written back."""
    with closing(sqlite3.connect(folder / "sawtwin.db")) as database:
        return database.execute("SELECT page_count * page_size FROM pragma_page_count, pragma_page_size").fetchone()[0]


class Floor:
    def __init__(self, server):
        self.server, self.process, self.ids = server, psutil.Process(server.process.pid), count()
        self.shop = f"shops/{server.post('shops', scenario=scenario(random.Random(0)))['id']}"
        opening = [order for due in range(1, PERIODS_OF_NOTICE + 1) for order in orders(due)]
        server.post(f"{self.shop}/events", events=opening)

    def work(self, period):
        self.clock = datetime.combine(FIRST_DAY + timedelta(period - 1), datetime.min.time()) + timedelta(hours=8)
        self.waits, self.cpu, size = [], 0, stored_bytes(self.server.folder)
        self.report(orders(period + PERIODS_OF_NOTICE))
        for run in self.replan():
            self.report([{"type": "run_started", "run": run}, {"type": "run_finished", "run": run}])
        self.report([{"type": "period_closed"}])
        growth = (stored_bytes(self.server.folder) - size) / 1000
        return {"wait": 1000 * sum(self.waits), "cpu": 1000 * self.cpu, "growth": growth, "events": len(self.waits)}

    def report(self, events):
        before = sum(self.process.cpu_times()[:2])
        for event in events:
            self.clock += timedelta(minutes=4)
            started = time.perf_counter()
            self.server.post(
                f"{self.shop}/events", events=[event | {"id": f"e{next(self.ids)}", "at": self.clock.isoformat()}]
            )
            self.waits.append(time.perf_counter() - started)
        self.cpu += sum(self.process.cpu_times()[:2]) - before

    def replan(self):
        """The ids of the runs to cut in this period."""
        path = f"jobs/{self.server.post(f'{self.shop}/replan', time_limit=TIME_LIMIT)['id']}?past=false"
        while (job := self.server.get(path))["status"] in ("queued", "running"):
            time.sleep(0.03)
        assert job["status"] == "done", job
        return [run["id"] for run in job["result"]["remaining"]["periods"][0]["runs"]]


def figure(periods, key):
    if key in ("wait", "cpu"):
        return sum(period[key] for period in periods) / sum(period["events"] for period in periods)
    return mean(period[key] for period in periods)


def main():
    length = int(sys.argv[1]) if sys.argv[1:] else PERIODS
    with tempfile.TemporaryDirectory() as folder, Server(Path(folder), workers=1) as server:
        floor = Floor(server)
        periods = [floor.work(period) for period in range(1, length + 1)]
        state = server.get(f"{floor.shop}?past=false")
        size = stored_bytes(server.folder) / 10**6
    print(f"{length} periods: {size:.1f} MB, {len(state['orders'])} open lines, {state['late_units']} late units\n")
    print(f"| | First {COMPARED} periods | Last {COMPARED} | Ratio |\n|---|---|---|---|")
    for key, name in ROWS.items():
        first, last = figure(periods[:COMPARED], key), figure(periods[-COMPARED:], key)
        print(f"| {name} | {first:.1f} | {last:.1f} | {last / first:.2f} |")


if __name__ == "__main__":
    main()
