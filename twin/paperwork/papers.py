"""Every kind of paper, by its name. The page, HTTP, Python and the command line all get theirs here."""

import io
import re
from collections import defaultdict
from collections.abc import Callable
from typing import NamedTuple
from zipfile import ZIP_DEFLATED, ZipFile

from sawtwin.scenarios.files.spreadsheet_writing import csv_text
from sawtwin.twin.paperwork import lists
from sawtwin.twin.paperwork.cutting_sheet import cutting_sheet
from sawtwin.twin.paperwork.label_stock import LabelStock
from sawtwin.twin.paperwork.labels import labels
from sawtwin.twin.paperwork.pick_list import pick_list, picks
from sawtwin.twin.paperwork.printed_labels import printed_labels
from sawtwin.twin.paperwork.ptx_job import ptx_job
from sawtwin.twin.paperwork.tickets import Ticket
from sawtwin.twin.paperwork.work import Work
from sawtwin.twin.reporting.banding import bandings_in_runs, bands_of
from sawtwin.twin.reporting.drawings import draw_pattern
from sawtwin.twin.wording.assumptions import assumptions_of

_BYTE_ORDER_MARK = "\ufeff"  # Without it, Excel reads UTF-8 as a code page.


class Paper(NamedTuple):
    content: str | bytes
    #: What to check in it.
    notes: tuple[str, ...] = ()


class Kind(NamedTuple):
    suffix: str
    media_type: str
    write: Callable[[Work, LabelStock], Paper]


def _csv(listing: Callable[[Work], lists.Listing]) -> Kind:
    return Kind("csv", "text/csv", lambda work, _: Paper(_BYTE_ORDER_MARK + csv_text(*listing(work))))


def _workbook(work: Work, _: LabelStock) -> Paper:
    sheets = {"Runs": lists.runs(work), "Patterns": lists.placements(work), "Offcuts": lists.offcuts(work)}
    sheets |= {"Products": lists.assemblies(work)} if work.scenario.products else {}
    sheets |= {"Banding": lists.banding(work)} if bands_of(work.scenario) else {}
    about = [(line,) for line in (work.title, assumptions_of(work.scenario), *work.notes) if line]
    return Paper(lists.workbook(sheets | {"Pick list": picks(work), "About": lists.Listing(["About"], about)}))


def drawings(work: Work) -> dict[str, str]:
    """Of each pattern, by the name of its file."""
    runs, files = defaultdict[str, list[Ticket]](list), {}
    for ticket in work.tickets:
        runs[ticket.pattern.id].append(ticket)
    for number, (name, own) in enumerate(runs.items(), start=1):
        pattern, stem = own[0].pattern, name if re.fullmatch(r"P[0-9]+", name) else f"pattern-{number}"
        bandings = bandings_in_runs(work.scenario, pattern, [ticket.shares for ticket in own])
        files[f"{stem}.svg"] = str(draw_pattern(work.scenario, pattern, None, bandings))
    return files


def _zipped_drawings(work: Work, _: LabelStock) -> Paper:
    content = io.BytesIO()
    with ZipFile(content, "w", ZIP_DEFLATED) as archive:
        for name, drawing in drawings(work).items():
            archive.writestr(name, drawing)
    return Paper(content.getvalue())


KINDS = {
    "pick-list": Kind("html", "text/html", lambda work, _: Paper(pick_list(work))),
    "cutting-sheet": Kind("html", "text/html", lambda work, _: Paper(cutting_sheet(work))),
    "printed-labels": Kind("html", "text/html", lambda work, stock: Paper(printed_labels(work, stock))),
    "xlsx": Kind("xlsx", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", _workbook),
    "csv": _csv(lists.runs),
    "labels": _csv(labels),
    "offcuts": _csv(lists.offcuts),
    "ptx": Kind("ptx", "application/octet-stream", lambda work, _: Paper(*ptx_job(work))),
    "svg": Kind("zip", "application/zip", _zipped_drawings),
}
