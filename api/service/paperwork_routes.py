"""The routes that give the floor its papers."""

from typing import Annotated, Any

from fastapi import APIRouter, Depends, Query, Response

from sawtwin.api.service.exports import Exports, Wanted
from sawtwin.api.service.responses import problems, raw_json
from sawtwin.api.service.routes import VersionNumber
from sawtwin.api.service.tickets import Tickets
from sawtwin.twin.paperwork.papers import KINDS
from sawtwin.twin.paperwork.run_ticket import RunTicket

_Wanted = Annotated[Wanted, Depends()]
_Row = Annotated[str | None, Query(description="The name of a plan in a comparison. By default, the winner.")]
_MEDIA = {kind.media_type: {"schema": {"type": "string", "format": "binary"}} for kind in KINDS.values()}
_A_FILE: dict[int | str, dict[str, Any]] = {
    200: {"description": f"By kind: {', '.join(KINDS)}.", "content": _MEDIA},
    **problems(409, 429),
}


def paperwork_routes(tickets: Tickets, exports: Exports) -> APIRouter:
    router = APIRouter(prefix="/v1", tags=["paperwork"], responses=problems(404))

    @router.get("/shops/{shop}/runs/{run:path}", response_model=RunTicket)
    def read_run_ticket(shop: str, run: str) -> Response:
        """A run for the operator: its drawing, its cuts, where each piece goes, and which stacks to move."""
        return raw_json(tickets.of(shop, run).model_dump_json())

    @router.get("/jobs/{job}/exports/{kind}", response_class=Response, responses=_A_FILE)
    async def export_job(job: str, wanted: _Wanted, row: _Row = None) -> Response:
        """A paper for the job's plan. The header Sawtwin-Notes lists what to check in it."""
        return await exports.of_job(job, row, wanted)

    @router.get("/shops/{shop}/plans/{version}/exports/{kind}", response_class=Response, responses=_A_FILE)
    async def export_plan(shop: str, version: VersionNumber, wanted: _Wanted) -> Response:
        """A paper for all that was left to cut when the plan was made, or for what is left now."""
        return await exports.of_version(shop, version, wanted)

    return router
