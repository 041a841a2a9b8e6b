"""The service."""

from contextlib import suppress
from pathlib import Path
from typing import Annotated

from typer import Argument, Option, Typer, echo

from sawtwin import api

commands = Typer()


@commands.command()
def serve(
    host: Annotated[str, Option(help="Any address but loopback needs a token in SAWTWIN_TOKEN.")] = "127.0.0.1",
    port: Annotated[int, Option(min=0, max=65535, help="0 takes a free one.")] = 8000,
    db: Annotated[Path, Option(metavar="FILE", help="The SQLite file, which is made if need be.")] = Path("sawtwin.db"),
    workers: Annotated[int, Option(min=1, max=64, help="Jobs that run at once.")] = 2,
) -> None:
    """Serve the web page and the HTTP interface."""
    with suppress(KeyboardInterrupt):
        api.serve(host=host, port=port, db=db, workers=workers)


@commands.command()
def backup(
    copy: Annotated[Path, Argument(metavar="COPY", help="A file that does not exist yet.")],
    db: Annotated[Path, Option(metavar="FILE", help="The server's SQLite file.")] = Path("sawtwin.db"),
) -> None:
    """Copy the service's database, even while it is serving."""
    from sawtwin.api.service.backup import back_up

    back_up(db, copy)
    echo(f"Wrote {copy}. To restore it, serve it: sawtwin serve --db {copy}")
