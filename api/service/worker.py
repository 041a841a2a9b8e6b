"""A worker process: it reads jobs from stdin, and writes progress and answers to stdout."""

import json
import logging
import os
from collections.abc import Callable
from queue import SimpleQueue
from threading import Thread
from typing import BinaryIO

from pydantic import TypeAdapter

from sawtwin.api.service.forecasts import forecast_page
from sawtwin.api.service.requests import CompareJob, JobRequest, PlanJob, ReplanOptions, SimulateJob, WhatIfJob
from sawtwin.api.verbs import planning, replaying, shops, studies
from sawtwin.optimizers.processes import take_stdin
from sawtwin.scenarios.errors import InputError, SawtwinError
from sawtwin.twin import Result, ShopState
from sawtwin.twin.reporting.page import render_page

_JOBS: TypeAdapter[JobRequest] = TypeAdapter(JobRequest)
_log = logging.getLogger(__name__)
Tell = Callable[[object], None]


def _answer(result: Result) -> dict[str, str]:
    return {"result": json.dumps(result.to_json()), "report": render_page(result)}


def _run_job(request: str, tell: Tell) -> dict[str, str]:
    job = _JOBS.validate_json(request)
    scenario, options = job.scenario, dict(job.options)
    match job:
        case PlanJob():
            plan = planning.plan(scenario, **options, on_progress=tell)
            try:
                return _answer(replaying.simulate(scenario, plan, seed=job.options.seed)) | {
                    "result": plan.model_dump_json()
                }
            except InputError:  # Too long for the twin, which is no reason to lose the plan.
                return {"result": plan.model_dump_json()}
        case SimulateJob():
            given, replications = options.pop("plan"), options.pop("replications")
            plan = given or planning.plan(scenario, **options, on_progress=tell)
            return _answer(
                replaying.simulate(
                    scenario, plan, replications=replications, seed=job.options.seed, workers=1, on_progress=tell
                )
            )
        case CompareJob():
            return _answer(replaying.compare(scenario, **options, workers=1, on_progress=tell))
        case WhatIfJob():
            options["keep_plan"] = options.pop("plan") or options["keep_plan"]
            return _answer(studies.whatif(scenario, **options, workers=1, on_progress=tell))


def _run_replan(request: str, stored: str, tell: Tell) -> dict[str, str]:
    tell("replanning")
    state, version = shops.replan(
        ShopState.model_validate_json(stored), **dict(ReplanOptions.model_validate_json(request))
    )
    return {"result": version.model_dump_json(), "state": state.model_dump_json(), "report": forecast_page(version)}


def _listen(pipe: BinaryIO, tasks: "SimpleQueue[bytes]") -> None:
    """Ends the process when the server is gone, however it went and whatever is being solved."""
    for line in pipe:
        tasks.put(line)
    os._exit(0)


def main() -> None:
    if hasattr(os, "nice"):
        os.nice(10)  # Requests come before solving.
    tasks: SimpleQueue[bytes] = SimpleQueue()
    Thread(target=_listen, args=(take_stdin(), tasks), daemon=True).start()
    # What a library prints goes to the log, and not among the answers.
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)

    def send(message: dict[str, str]) -> None:
        try:
            answers.write(json.dumps(message).encode() + b"\n")
            answers.flush()
        except OSError:  # The server is gone.
            os._exit(0)

    def tell(progress: object) -> None:
        send({"progress": str(progress)})

    while True:
        task = json.loads(tasks.get())
        try:
            send(
                _run_replan(task["request"], task["state"], tell) if task["state"] else _run_job(task["request"], tell)
            )
        except SawtwinError as error:
            send({"error": str(error)})
        except Exception as error:
            _log.exception("a job failed")  # Unlike printing, logging survives a full disk.
            send({"error": f"it failed unexpectedly ({type(error).__name__}); the server's log has the details"})


if __name__ == "__main__":
    main()
