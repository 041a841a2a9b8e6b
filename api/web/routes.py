"""Serving the page's own files."""

from collections.abc import Iterator
from importlib.resources import files
from importlib.resources.abc import Traversable

from fastapi import APIRouter, HTTPException, Response
from fastapi.responses import HTMLResponse

from sawtwin.twin.reporting.page import asset

_MEDIA_TYPES = {"css": "text/css", "js": "text/javascript"}


def page_routes() -> APIRouter:
    router, own = APIRouter(include_in_schema=False), dict(_files_in(files(__package__) / "assets"))

    @router.get("/")
    def page() -> Response:
        return HTMLResponse(own["index.html"].read_bytes())

    @router.get("/assets/{name:path}")
    def page_asset(name: str) -> Response:
        if name == "theme.css":
            return Response(asset(name), media_type="text/css")
        if name not in own or not (media_type := _MEDIA_TYPES.get(name.rpartition(".")[2])):
            raise HTTPException(404, "the page has no such file; load it again from /")
        return Response(own[name].read_bytes(), media_type=media_type)

    return router


def _files_in(folder: Traversable, prefix: str = "") -> Iterator[tuple[str, Traversable]]:
    """A request's path is only ever looked up among these, and never joined to a folder."""
    for entry in folder.iterdir():
        yield from _files_in(entry, f"{prefix}{entry.name}/") if entry.is_dir() else [(prefix + entry.name, entry)]
