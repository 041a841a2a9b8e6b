"""From a shop's own files, and back to its floor."""

from pathlib import Path
from typing import Annotated

from typer import Option, Typer

from sawtwin import api
from sawtwin.api.cli.arguments import AsJson, PlanFile
from sawtwin.api.cli.source import Source, takes_scenario, tell_unused_keys
from sawtwin.api.cli.terminal import print_document, remark, write_file

commands = Typer()


@commands.command()
@takes_scenario
def init(
    source: Source,
    output: Annotated[Path | None, Option("--output", "-o", metavar="FILE.toml", help="Default: print it.")] = None,
    as_json: AsJson = False,
) -> None:
    """Turn a cut list into a commented scenario to edit."""
    from sawtwin.scenarios.cutlists.template import commented_scenario
    from sawtwin.scenarios.files.documents import scenario_text

    if output and output.is_file():
        raise api.InputError(f"{output} exists already, and may hold your edits; delete it, or choose another name")
    scenario = source.load(output)
    tell_unused_keys(scenario)
    text = (
        scenario_text(scenario, as_json=True)
        if as_json or (output and output.suffix == ".json")
        else commented_scenario(scenario, source.preset)
    )
    if output:
        write_file("Scenario", output, text)
    if as_json or not output:
        print_document(text)


@commands.command()
@takes_scenario
def export(
    source: Source,
    plan_file: PlanFile,
    cutting_sheet: Annotated[Path | None, Option(metavar="FILE.html", help="A page to print for each run.")] = None,
    xlsx: Annotated[Path | None, Option(metavar="FILE.xlsx", help="Runs, patterns, offcuts and banding.")] = None,
    csv: Annotated[Path | None, Option(metavar="FILE.csv", help="A row for each part of each run.")] = None,
    labels: Annotated[Path | None, Option(metavar="FILE.csv", help="A row for each piece.")] = None,
    offcuts: Annotated[Path | None, Option(metavar="FILE.csv", help="Kept offcuts, as a list for --stock.")] = None,
    svg: Annotated[Path | None, Option(metavar="FOLDER", help="A drawing of each pattern.")] = None,
    ptx: Annotated[Path | None, Option(metavar="FILE.ptx", help="A job for a panel saw. Not tried on one.")] = None,
) -> None:
    """Write a plan's paperwork for the saw operator and the store."""
    scenario = source.load(cutting_sheet, xlsx, csv, labels, offcuts, ptx, inputs=(plan_file,))
    tell_unused_keys(scenario)
    written = api.export(
        scenario,
        plan_file,
        cutting_sheet=cutting_sheet,
        xlsx=xlsx,
        csv=csv,
        labels=labels,
        offcuts=offcuts,
        svg=svg,
        ptx=ptx,
        on_note=remark,
    )
    remark(f"Wrote {', '.join(map(str, written[:6]))}{f' and {len(written) - 6} more' * (len(written) > 6)}.")
