"""The routes that follow a shop as it works."""

from typing import Annotated

from fastapi import APIRouter, Query, Response

from sawtwin.api.service import responses
from sawtwin.api.service.live import LiveViews
from sawtwin.api.service.responses import problems, raw_json
from sawtwin.api.service.streams import EventStream, Streams
from sawtwin.twin.rolling.events import Moment


def live_routes(views: LiveViews, streams: Streams) -> APIRouter:
    router = APIRouter(prefix="/v1/shops", tags=["shops"], responses=problems(404))

    @router.get("/{shop}/live", response_model=responses.Live)
    async def read_live_view(
        shop: str,
        at: Annotated[Moment | None, Query(description="To the minute. By default, the latest event's.")] = None,
    ) -> Response:
        """What is being cut, how far the saw is ahead or behind, and the forecast for each open order."""
        return raw_json((await views.of(shop, at)).json)

    @router.get("/{shop}/stream", response_class=EventStream, responses=problems(429))
    async def stream_live_views(shop: str) -> Response:
        """Server-sent events: the live view at once and after every change, with the shop's revision as its id."""
        return EventStream(streams, shop)

    return router
