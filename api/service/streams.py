"""Server-sent events: a shop's live view at once, and again after every change."""

import asyncio
from collections.abc import Callable, Coroutine
from contextlib import suppress
from functools import partial

from fastapi import HTTPException, Response
from starlette.types import Receive, Scope, Send

from sawtwin.api.service import limits
from sawtwin.api.service.database import StorageError
from sawtwin.api.service.live import LiveViews, View
from sawtwin.api.service.shops import Shops
from sawtwin.scenarios.errors import SawtwinError

#: Proxies close a connection that is silent for half a minute or more.
KEEP_ALIVE_SECONDS = 15.0
#: Changes that follow each other this closely are a burst, and give one view.
BURST_GAP_SECONDS = 0.25
#: A floor that never falls quiet is still shown this often.
LONGEST_BURST_SECONDS = 2.0
_MEDIA_TYPE = "text/event-stream"
#: The second keeps nginx from holding events back.
_HEADERS = [(b"content-type", f"{_MEDIA_TYPE}; charset=utf-8".encode()), (b"x-accel-buffering", b"no")]


class Streams:
    def __init__(self, shops: Shops, views: LiveViews) -> None:
        self._views = views
        #: For each open stream, what wakes it from any thread, and its shop.
        self._open: dict[Callable[[], object], str] = {}
        self._closing = asyncio.Event()
        shops.listeners.append(self._wake)

    def close(self) -> None:
        """Ends every stream, since a server that stops waits for its answers to end."""
        self._closing.set()

    async def serve(self, shop: str, receive: Receive, send: Send) -> None:
        if len(self._open) >= limits.MAX_STREAMS:
            message = f"{len(self._open)} streams are open, which is the limit; close one, or GET /v1/shops/{shop}/live"
            raise HTTPException(429, message, limits.TRY_AGAIN)
        changed = asyncio.Event()
        wake = partial(asyncio.get_running_loop().call_soon_threadsafe, changed.set)
        self._open[wake] = shop  # Before the first view, so that no change falls between the two.
        try:
            first = await self._views.of(shop)  # Until the answer begins, a fault can still be a JSON error.
            await send({"type": "http.response.start", "status": 200, "headers": _HEADERS})
            await _until_one_ends(self._follow(shop, first, changed, send), _departure(receive), self._closing.wait())
            await send({"type": "http.response.body", "body": b""})
        finally:
            del self._open[wake]

    def _wake(self, shop: str) -> None:
        for wake, watched in self._open.copy().items():
            if watched == shop:
                wake()

    async def _follow(self, shop: str, view: View, changed: asyncio.Event, send: Send) -> None:
        """Ends once there is no view to give, as when the shop is deleted. A client that comes back is told why."""

        async def write(text: str) -> None:
            await send({"type": "http.response.body", "body": f"{text}\n\n".encode(), "more_body": True})

        sent = None
        with suppress(HTTPException, SawtwinError, StorageError):
            while True:
                if view.revision != sent:
                    await write(f"id: {view.revision}\ndata: {view.json}")
                    sent = view.revision
                while not await _comes_within(changed, KEEP_ALIVE_SECONDS):
                    await write(": keep-alive")
                await _end_of_burst(changed)
                view = await self._views.of(shop)


class EventStream(Response):
    media_type = _MEDIA_TYPE

    def __init__(self, streams: Streams, shop: str, status_code: int = 200) -> None:
        super().__init__(status_code=status_code)
        self._streams, self._shop = streams, shop

    async def __call__(self, _: Scope, receive: Receive, send: Send) -> None:
        await self._streams.serve(self._shop, receive, send)


async def _comes_within(change: asyncio.Event, seconds: float) -> bool:
    with suppress(TimeoutError):
        async with asyncio.timeout(seconds):
            await change.wait()
    came = change.is_set()
    change.clear()
    return came


async def _end_of_burst(changed: asyncio.Event) -> None:
    with suppress(TimeoutError):
        async with asyncio.timeout(LONGEST_BURST_SECONDS):
            while await _comes_within(changed, BURST_GAP_SECONDS):
                pass


async def _departure(receive: Receive) -> None:
    while (await receive())["type"] != "http.disconnect":
        pass


async def _until_one_ends(*steps: Coroutine[object, object, object]) -> None:
    tasks = [asyncio.create_task(step) for step in steps]
    try:
        ended, _ = await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
    finally:
        for task in tasks:
            task.cancel()
    for task in ended:
        task.result()
