"""What all printed papers share."""

from typing import Any

from sawtwin.twin.paperwork.work import Work, show_day
from sawtwin.twin.reporting.banding import NO_OVERHANG
from sawtwin.twin.reporting.page import templates
from sawtwin.twin.wording.assumptions import assumptions_of


def printable(template: str, work: Work, **content: Any) -> str:
    """One HTML file that needs no network and has no script."""
    shared = {"assumed": assumptions_of(work.scenario), "show_day": show_day, "no_overhang": NO_OVERHANG}
    return templates().get_template(template).render(work=work, scenario=work.scenario, **shared, **content)
