"""The routes that give the floor its papers."""

from fastapi import APIRouter, Response

from sawtwin.api.service.responses import problems, raw_json
from sawtwin.api.service.tickets import Tickets
from sawtwin.twin.paperwork.run_ticket import RunTicket


def paperwork_routes(tickets: Tickets) -> APIRouter:
    router = APIRouter(prefix="/v1", tags=["paperwork"], responses=problems(404))

    @router.get("/shops/{shop}/runs/{run:path}", response_model=RunTicket)
    def read_run_ticket(shop: str, run: str) -> Response:
        """A run for the operator: its drawing, its cuts, where each piece goes, and which stacks to move."""
        return raw_json(tickets.of(shop, run).model_dump_json())

    return router
