"""A real `sawtwin serve` process, on a free port of loopback."""

import os
import re
import subprocess
import sys
import time

import httpx


class Server:
    def __init__(self, folder, token="", workers=2):
        self.folder, self._token, self._workers = folder, token, workers
        self.start()

    def start(self):
        command = [sys.executable, "-m", "sawtwin.api", "serve", "--port", "0", "--workers", str(self._workers)]
        self.log = self.folder / f"server-{time.monotonic_ns()}.log"
        with self.log.open("w") as log:
            self.process = subprocess.Popen(
                command, cwd=self.folder, stderr=log, env=os.environ | {"SAWTWIN_TOKEN": self._token}
            )
        self.url = eventually(lambda: re.search(r"http://127.0.0.1:\d+", self.log.read_text()))[0]
        headers = {"Authorization": f"Bearer {self._token}"} if self._token else {}
        self.client = httpx.Client(base_url=self.url, headers=headers, timeout=60, trust_env=False)

    def kill(self):
        self.process.kill()
        self.process.wait()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.kill()
        self.check_log()

    def check_log(self):
        assert "Traceback" not in self.log.read_text(), self.log.read_text()

    def empty(self):
        for job in self.get("jobs"):
            self.client.delete(f"/v1/jobs/{job['id']}").raise_for_status()
        for shop in self.get("shops"):
            self.client.delete(f"/v1/shops/{shop['id']}").raise_for_status()
        self.client.delete("/v1/jobs?keep=0").raise_for_status()
        self.client.put("/v1/profile", json={}).raise_for_status()

    def get(self, path):
        return self.client.get(f"/v1/{path}").raise_for_status().json()

    def post(self, path, **body):
        response = self.client.post(f"/v1/{path}", json=body)
        assert response.is_success, response.text
        return response.json()

    def wait(self, job, statuses=("done", "failed", "cancelled")):
        return eventually(lambda: (found := self.get(f"jobs/{job['id']}"))["status"] in statuses and found)

    def result(self, path, **body):
        job = self.wait(self.post(path, **body))
        assert job["status"] == "done", job
        return job["result"]


def eventually(check, seconds=120):
    deadline = time.monotonic() + seconds
    while not (found := check()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.05)
    return found
