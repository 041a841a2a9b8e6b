"""How long reading a shop takes for 20 clients on loopback, while both workers are solving.

python tests/benchmarks/service_latency.py
"""

import http.client
import json
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import quantiles

from sawtwin import api

sys.path.insert(0, str(Path(__file__).parents[1]))
from server import Server, eventually

CLIENTS, READS = 20, 300


def main():
    with tempfile.TemporaryDirectory() as folder, Server(Path(folder)) as server:
        shop = f"shops/{server.post('shops', scenario=server.get('examples/furniture'))['id']}"
        server.result(f"{shop}/replan")
        hard = json.loads(api.generate("panels", 300).model_dump_json())
        jobs = [server.post("jobs", kind="plan", scenario=hard, options={"time_limit": 120}) for _ in range(2)]
        eventually(lambda: all("gap" in server.get(f"jobs/{job['id']}")["progress"] for job in jobs))

        def read(_):
            connection, times = http.client.HTTPConnection(server.url.removeprefix("http://")), []
            for _ in range(READS):
                started = time.perf_counter()
                connection.request("GET", f"/v1/{shop}")
                assert connection.getresponse().read().startswith(b'{"id"')
                times.append(1000 * (time.perf_counter() - started))
            return times

        with ThreadPoolExecutor(CLIENTS) as pool:
            percentiles = quantiles([each for times in pool.map(read, range(CLIENTS)) for each in times], n=100)
        assert all(server.get(f"jobs/{job['id']}")["status"] == "running" for job in jobs)
        print(f"{CLIENTS * READS:,} reads: median {percentiles[49]:.0f} ms, 95th percentile {percentiles[94]:.0f} ms")


if __name__ == "__main__":
    main()
