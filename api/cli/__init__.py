"""The `sawtwin` command. Commands import their verbs when they run, so that help comes at once."""

import errno
import gc
import os
import sys

import typer

from sawtwin.api.cli import catalogue, lists, paperwork, planning, research, serving, studies
from sawtwin.api.cli.system import BAD_INPUT, NO_PLAN, allow_escape_codes, heeding_signals, outlast_a_full_log
from sawtwin.api.cli.terminal import complain, keep_every_letter

app = typer.Typer(
    help="Plan how to cut sheets and bars, and replay each plan on a simulated saw. Start with: sawtwin demo",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)
for commands in (
    planning.commands,
    lists.commands,
    paperwork.commands,
    studies.commands,
    serving.commands,
    research.commands,
    catalogue.commands,
):
    app.add_typer(commands)

#: A large plan is millions of objects that all stay in use, which Python's own thresholds search for garbage too often.
_COLLECTION_THRESHOLDS = 100_000, 50


def _show_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        typer.echo(f"sawtwin {version('sawtwin')}")
        raise typer.Exit


@app.callback()
def _options(
    version: bool = typer.Option(False, "--version", callback=_show_version, is_eager=True, help="Show the version."),
) -> None:
    pass


def run(arguments: list[str]) -> int:
    """Runs one command line, and returns its exit status."""
    keep_every_letter()
    try:
        app(arguments, prog_name="sawtwin")
    except SystemExit as stop:
        return int(stop.code or 0)
    except Exception as error:
        from sawtwin.scenarios.errors import NoPlanError, SawtwinError

        if not isinstance(error, SawtwinError):
            raise
        complain(str(error))
        return NO_PLAN if isinstance(error, NoPlanError) else BAD_INPUT
    return 0


def main() -> None:
    allow_escape_codes()
    outlast_a_full_log()
    # Sharing out a product of two long vectors costs far more than it saves, and its threads spin while they wait.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(*_COLLECTION_THRESHOLDS)
    with heeding_signals():
        try:
            status = run(sys.argv[1:])
        except OSError as error:
            if error.errno != errno.ENOSPC:
                raise
            complain("cannot write the output: the disk is full; make room, or send it to another place")
            os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # Or the exit would try again, and complain again.
            status = BAD_INPUT
    gc.freeze()  # Collecting the solvers' objects one by one would only delay the exit.
    sys.exit(status)
