import json
import os
import re
import shutil
import subprocess
import sys
from typing import NamedTuple

import pytest
from hypothesis import HealthCheck, Phase, settings

from sawtwin.api.cli import run

# Shrinking a failure that involves a solver takes minutes, so examples are reported as they were found.
settings.register_profile(
    "seeded",
    phases=[Phase.generate],
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
    max_examples=40,
)
settings.register_profile("thorough", settings.get_profile("seeded"), derandomize=False, max_examples=400)
settings.load_profile("seeded")


def pytest_sessionstart(session):
    """Otherwise the first tests would plan without the annealer."""
    if not hasattr(session.config, "workerinput"):
        subprocess.run([sys.executable, "-P", "-m", "sawtwin.optimizers.warm_up"], check=True)


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out)


@pytest.fixture
def scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def sawtwin(capsys, scratch_folder):
    """Runs a command line in an empty folder."""

    def command(*arguments):
        status = run([str(argument) for argument in arguments])
        return Outcome(status, *capsys.readouterr())

    return command


@pytest.fixture(scope="session")
def browser():
    from playwright.sync_api import sync_playwright

    chromium = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if not chromium:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("the browser tests need Chromium on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=["--disable-background-networking"])


@pytest.fixture
def page(browser):
    """A page that fails its test on any console error, dialog, or request beyond this machine."""
    problems = []
    context = browser.new_context(viewport={"width": 1300, "height": 1000})
    page = context.new_page()
    # A server that a test stops may be in the middle of an answer.
    cut_off = re.compile("net::ERR_(CONNECTION|INCOMPLETE|EMPTY)")
    page.on(
        "console", lambda said: said.type == "error" and not cut_off.search(said.text) and problems.append(said.text)
    )
    page.on("pageerror", lambda error: problems.append(str(error)))
    page.on("dialog", lambda dialog: (problems.append(f"dialog: {dialog.message}"), dialog.dismiss()))
    local = ("file:", "data:", "blob:", "about:", "http://127.0.0.1:")
    page.on("request", lambda request: request.url.startswith(local) or problems.append(request.url))
    page.problems = problems
    yield page
    context.close()
    assert not problems
