"""Live views of shops. Each takes up to a second, so it is made once, beside the event loop, for all who ask."""

import asyncio
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime
from typing import NamedTuple

from sawtwin.api.service.responses import joined
from sawtwin.api.service.shops import Shops
from sawtwin.api.verbs.shops import live_view
from sawtwin.twin.rolling.state import ShopState

#: More than the shops that are watched at once, and still only a few megabytes.
_VIEWS_KEPT = 128


class View(NamedTuple):
    revision: int
    json: str


class LiveViews:
    def __init__(self, shops: Shops) -> None:
        self._shops = shops
        #: More threads would only share the interpreter, and take more of it from other requests.
        self._thread = ThreadPoolExecutor(1)
        #: By shop, revision and time, the oldest first. Only the event loop touches it.
        self._views: dict[tuple[str, int, str | None], asyncio.Future[View]] = {}

    async def of(self, shop: str, at: datetime | None = None) -> View:
        """As of the latest event, or of the minute of `at`, so that clients who send their clocks share a view."""
        at = at and at.replace(second=0, microsecond=0)
        revision = await asyncio.to_thread(self._shops.revision, shop)
        key = shop, revision, at.isoformat() if at else None
        if key not in self._views:
            self._views[key] = asyncio.wrap_future(self._thread.submit(self._make, shop, at))
            if len(self._views) > _VIEWS_KEPT:
                del self._views[next(iter(self._views))]
        try:
            return await asyncio.shield(self._views[key])  # One client's leaving must not cancel it for the others.
        except Exception:
            self._views.pop(key, None)
            raise

    def close(self) -> None:
        self._thread.shutdown(wait=False, cancel_futures=True)

    def _make(self, shop: str, at: datetime | None) -> View:
        revision, stored = self._shops.row(shop, "revision, state")
        view = live_view(ShopState.model_validate_json(stored), at=at)
        return View(revision, joined({"revision": revision}, view.model_dump_json()))
