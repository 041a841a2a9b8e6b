"""Paperwork for the floor."""

import logging
import re
from collections.abc import Callable
from pathlib import Path

from sawtwin.api.verbs.files import ScenarioLike, load
from sawtwin.api.verbs.given_plans import plan_for
from sawtwin.scenarios.errors import InputError
from sawtwin.scenarios.files.disk import check_writable, write_whole
from sawtwin.scenarios.files.spreadsheet_writing import csv_text
from sawtwin.scenarios.stored.plan import Plan
from sawtwin.twin.paperwork import lists
from sawtwin.twin.paperwork.cutting_sheet import cutting_sheet as render_cutting_sheet
from sawtwin.twin.paperwork.labels import labels as list_labels
from sawtwin.twin.paperwork.ptx_job import ptx_job
from sawtwin.twin.paperwork.tickets import tickets_of
from sawtwin.twin.reporting.banding import bandings_in_runs, bands_of
from sawtwin.twin.reporting.drawings import draw_pattern

_log = logging.getLogger("sawtwin")
_BYTE_ORDER_MARK = "\ufeff"  # Without it, Excel reads UTF-8 as a code page.


def export(
    scenario: ScenarioLike,
    plan: Plan | str | Path,
    *,
    cutting_sheet: str | Path | None = None,
    xlsx: str | Path | None = None,
    csv: str | Path | None = None,
    labels: str | Path | None = None,
    offcuts: str | Path | None = None,
    svg: str | Path | None = None,
    ptx: str | Path | None = None,
    on_note: Callable[[str], None] = _log.warning,
) -> list[Path]:
    """Writes each file that is named, and returns their paths. `svg` is a folder, for a drawing of each pattern.

    `ptx` is a job for a panel saw, and has not been tried on one. `on_note` hears what to check in it.
    """
    if not any((cutting_sheet, xlsx, csv, labels, offcuts, svg, ptx)):
        raise InputError("name something to write: --cutting-sheet, --xlsx, --csv, --labels, --offcuts, --svg or --ptx")
    shop = load(scenario)
    cut = plan_for(shop, plan)
    if difference := cut.spacing_differs(shop.saw):
        raise InputError(f"{difference} The paperwork would be wrong; give the same --kerf and --set as for the plan.")
    tickets, files = tickets_of(shop, cut), dict[Path, str | bytes]()
    if cutting_sheet:
        files[Path(cutting_sheet)] = render_cutting_sheet(shop, tickets)
    if xlsx:
        sheets = {
            "Runs": lists.runs(shop, tickets),
            "Patterns": lists.placements(shop, cut),
            "Offcuts": lists.offcuts(shop, tickets),
        }
        sheets |= {"Products": lists.assemblies(shop, cut)} if shop.products else {}
        sheets |= {"Banding": lists.banding(shop, tickets)} if bands_of(shop) else {}
        files[Path(xlsx)] = lists.workbook(sheets)
    for path, listing in ((csv, lists.runs), (labels, list_labels), (offcuts, lists.offcuts)):
        if path:
            files[Path(path)] = _BYTE_ORDER_MARK + csv_text(*listing(shop, tickets))
    notes: list[str] = []
    if ptx:
        files[Path(ptx)], notes = ptx_job(shop, tickets)
    for path in files:
        check_writable(path)
    if svg:
        try:
            Path(svg).mkdir(exist_ok=True)
        except OSError as error:
            raise InputError(f"cannot make the folder {svg}: {error.strerror}; choose another place") from None
        for number, pattern in enumerate(cut.patterns, start=1):
            name = pattern.id if re.fullmatch(r"P[0-9]+", pattern.id) else f"pattern-{number}"
            runs = [ticket.shares for ticket in tickets if ticket.run.pattern == pattern.id]
            files[Path(svg, f"{name}.svg")] = draw_pattern(shop, pattern, None, bandings_in_runs(shop, pattern, runs))
    for path, content in files.items():
        write_whole(path, content)
    for note in notes:
        on_note(note)
    return list(files)
