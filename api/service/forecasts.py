"""The report of a plan version."""

from sawtwin.api.verbs.replaying import simulate
from sawtwin.twin.reporting.page import render_page
from sawtwin.twin.rolling.versions import PlanVersion


def forecast_page(version: PlanVersion) -> str:
    """The twin's replay of the work that was left."""
    return render_page(simulate(version.outlook, version.remaining), first_period=version.period)
