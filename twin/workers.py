"""Running the independent tasks of a study: here, on every core, or on a dask cluster."""

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, as_completed
from contextlib import ExitStack
from functools import partial
from typing import Any, Self, TypeVar

from sawtwin.scenarios.errors import InputError, SawtwinError

_Outcome = TypeVar("_Outcome")
_SECONDS_TO_CONNECT = 10


def _attempt(task: Callable[[], _Outcome]) -> _Outcome | SawtwinError:
    try:
        return task()
    except SawtwinError as error:
        return error
    except Exception as error:
        return SawtwinError(f"it failed unexpectedly: {error!r}")


class Workers:
    """Tasks carry their own seeds, so their results do not depend on where they run."""

    def __init__(
        self,
        processes: int | None = None,
        scheduler: str | None = None,
        on_progress: Callable[[str], None] | None = None,
    ) -> None:
        if processes is not None and processes < 1:
            raise InputError(f"workers = {processes}: give a whole number from 1")
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
        self.count, self._scheduler, self._on_progress = processes or cores or 1, scheduler, on_progress
        self._resources = ExitStack()
        self._client: Any = None
        self._pool: Any = None

    def __enter__(self) -> Self:
        if self._scheduler:
            self._client = self._resources.enter_context(_connect(self._scheduler))
            self.count = sum(self._client.nthreads().values())
        return self

    def __exit__(self, *_: object) -> None:
        self._resources.close()

    def run(
        self, tasks: Sequence[Callable[[], _Outcome]], what: str, is_light: bool = False
    ) -> list[_Outcome | SawtwinError]:
        """Each task's result or its failure, in order. Light work stays here: it is over before a process starts."""
        outcomes: Iterator[tuple[int, _Outcome | SawtwinError]]
        if self._client:
            outcomes = self._on_cluster(tasks)
        elif is_light or self.count == 1 or len(tasks) == 1:
            outcomes = enumerate(map(_attempt, tasks))
        else:
            outcomes = self._in_processes(tasks)
        done: dict[int, _Outcome | SawtwinError] = {}
        for index, outcome in outcomes:
            done[index] = outcome
            if self._on_progress:
                self._on_progress(f"{what}: {len(done)} of {len(tasks)}")
        return [done[index] for index in range(len(tasks))]

    def _in_processes(self, tasks: Sequence[Callable[[], _Outcome]]) -> Iterator[tuple[int, _Outcome | SawtwinError]]:
        # Unlike the standard pool, loky's workers do not run the caller's script again.
        from loky import ProcessPoolExecutor

        if self._pool is None:
            self._pool = ProcessPoolExecutor(self.count)
            self._resources.callback(partial(self._pool.shutdown, kill_workers=True))
        futures, broken = {self._pool.submit(_attempt, task): index for index, task in enumerate(tasks)}, []
        for future in as_completed(futures):
            try:
                yield futures[future], future.result()
            except BrokenExecutor:
                self._pool = None
                broken.append(futures[future])
        # A worker that dies takes the pool down. One at a time, the others still finish.
        for index in broken:
            lost = SawtwinError("its worker process died, perhaps for lack of memory")
            yield index, lost if len(tasks) == 1 else next(self._in_processes([tasks[index]]))[1]

    def _on_cluster(self, tasks: Sequence[Callable[[], _Outcome]]) -> Iterator[tuple[int, _Outcome | SawtwinError]]:
        from distributed import as_completed as finishing

        futures = {self._client.submit(_attempt, task, pure=False): index for index, task in enumerate(tasks)}
        for future in finishing(futures, loop=self._client.loop):
            try:
                yield futures[future], future.result()
            except Exception as error:
                yield futures[future], SawtwinError(f"the cluster lost it: {error!r}")


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError('a scheduler needs dask: install sawtwin with its extra, pip install ".[cluster]"') from None
    try:
        client = Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"no dask scheduler answers at {address} ({error}); check the address, like tcp://host:8786"
        ) from None
    try:
        client.wait_for_workers(1, timeout=_SECONDS_TO_CONNECT)
    except TimeoutError:
        client.close()
        raise InputError(f"the scheduler at {address} has no workers; start one with `dask worker {address}`") from None
    return client
