"""From a shop's own files, and back to its floor."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option, Typer

from sawtwin import api
from sawtwin.api.cli.arguments import AsJson, PlanFile, check_outputs
from sawtwin.api.cli.source import Source, takes_scenario, tell_unused_keys
from sawtwin.api.cli.terminal import print_document, remark, write_file

commands = Typer()

_Day = Annotated[str | None, Option(metavar="DATE|N", help="Only this day, or the period of this number.")]
_PickList = Annotated[Path | None, Option(metavar="FILE.html", help="The boards to fetch, by day and material.")]
_CuttingSheet = Annotated[Path | None, Option(metavar="FILE.html", help="A page to print for each run.")]
_PrintedLabels = Annotated[Path | None, Option(metavar="FILE.html", help="Labels to print, with QR codes.")]
_SIZES = "a4-21 (the default), a4-14, a4-24, letter-30, letter-10, or a roll's label in mm, such as 100x50."
_LabelSize = Annotated[str | None, Option(metavar="SIZE", help=_SIZES)]
_Xlsx = Annotated[Path | None, Option(metavar="FILE.xlsx", help="Runs, patterns, offcuts, banding and boards.")]
_Csv = Annotated[Path | None, Option(metavar="FILE.csv", help="A row for each part of each run.")]
_Labels = Annotated[Path | None, Option(metavar="FILE.csv", help="A row for each piece.")]
_Offcuts = Annotated[Path | None, Option(metavar="FILE.csv", help="Kept offcuts, as a list for --stock.")]
_Svg = Annotated[Path | None, Option(metavar="FOLDER", help="A drawing of each pattern.")]
_Ptx = Annotated[Path | None, Option(metavar="FILE.ptx", help="A job for a panel saw. Not tried on one.")]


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
    day: _Day = None,
    pick_list: _PickList = None,
    cutting_sheet: _CuttingSheet = None,
    printed_labels: _PrintedLabels = None,
    label_size: _LabelSize = None,
    xlsx: _Xlsx = None,
    csv: _Csv = None,
    labels: _Labels = None,
    offcuts: _Offcuts = None,
    svg: _Svg = None,
    ptx: _Ptx = None,
) -> None:
    """Write a plan's paperwork for the saw operator and the store."""
    files = {"pick_list": pick_list, "cutting_sheet": cutting_sheet, "printed_labels": printed_labels}
    files |= {"xlsx": xlsx, "csv": csv, "labels": labels, "offcuts": offcuts, "ptx": ptx}
    scenario = source.load(*files.values(), inputs=(plan_file,))
    tell_unused_keys(scenario)
    _write(scenario, plan_file, day=day, label_size=label_size, svg=svg, **files)


@commands.command()
def export_shop(
    file: Annotated[Path, Argument(metavar="FILE", help="The service's database, or a shop's state in JSON.")],
    shop: Annotated[str | None, Option(metavar="ID|NAME", help="Which, if the database has several.")] = None,
    remaining: Annotated[bool, Option("--remaining", help="Leave out the sheets that are cut.")] = False,
    day: _Day = None,
    pick_list: _PickList = None,
    cutting_sheet: _CuttingSheet = None,
    printed_labels: _PrintedLabels = None,
    label_size: _LabelSize = None,
    xlsx: _Xlsx = None,
    csv: _Csv = None,
    labels: _Labels = None,
    offcuts: _Offcuts = None,
    svg: _Svg = None,
    ptx: _Ptx = None,
) -> None:
    """Write the paperwork of a running shop, even while it is being served."""
    from sawtwin.api.service.stored_shops import stored_shop

    files = {"pick_list": pick_list, "cutting_sheet": cutting_sheet, "printed_labels": printed_labels}
    files |= {"xlsx": xlsx, "csv": csv, "labels": labels, "offcuts": offcuts, "ptx": ptx}
    check_outputs(*files.values(), inputs=(file,))
    _write(*stored_shop(file, shop), day=day, remaining=remaining, label_size=label_size, svg=svg, **files)


def _write(*work: Any, **wanted: Any) -> None:
    written = api.export(*work, **wanted, on_note=remark)
    remark(f"Wrote {', '.join(map(str, written[:6]))}{f' and {len(written) - 6} more' * (len(written) > 6)}.")
