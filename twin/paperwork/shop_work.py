"""A shop's work. Owners and stations are settled with each version of its plan, so no report of a run changes them."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date

from sawtwin.scenarios.errors import some_of
from sawtwin.twin.paperwork.tickets import rest_of
from sawtwin.twin.paperwork.work import Work, work_of
from sawtwin.twin.rolling.state import ShopState
from sawtwin.twin.rolling.timetable import Timetable
from sawtwin.twin.rolling.versions import PlanVersion


def work_of_version(version: PlanVersion) -> Work:
    """All that was left to cut when it was made."""
    whole = {run.id: run.count for run in version.plan.runs}
    done = {run.id: max(0, whole.get(run.id, 0) - run.count) for run in version.remaining.runs}
    work = _from_period(work_of(version.outlook, version.remaining, done), version.period)
    # In the outlook, whatever is overdue is due anew.
    return replace(work, dues={**work.dues, **{order.id: order.due for order in version.forecast.orders}})


def _from_period(work: Work, first: int) -> Work:
    return replace(
        work,
        tickets=[ticket._replace(period=ticket.period + first - 1) for ticket in work.tickets],
        assemblies=[each._replace(period=each.period + first - 1) for each in work.assemblies],
        dues={order: due if isinstance(due, date) else due + first - 1 for order, due in work.dues.items()},
    )


def brought_up_to_date(work: Work, state: ShopState) -> Work:
    """The current version's work with today's periods and due dates, which new and changed orders may have moved."""
    timetable, periods = Timetable(state), {run.id: number for number, run in state.planned_runs()}

    def end_of(period: int) -> date | None:
        if period >= state.period:
            return timetable[period - state.period].end
        return state.place.after if period == state.period - 1 else None

    tickets = [
        ticket._replace(period=(number := periods.get(ticket.run.id, ticket.period)), end=end_of(number) or ticket.end)
        for ticket in work.tickets
    ]
    dues = {
        order.id: order.date or end_of(order.due) or order.due
        for order in state.orders
        if order.line and (order.date or order.due >= state.period)
    }
    work = replace(work, tickets=tickets, dues={**work.dues, **dues})
    return replace(work, notes=(*work.notes, *_what_has_changed(work, state)))


def _what_has_changed(work: Work, state: ShopState) -> Iterator[str]:
    then, now = work.scenario, state.scenario
    if (then.saw.kerf, then.saw.edges) != (now.saw.kerf, now.saw.edges):
        yield "The saw's kerf or trim has changed since this plan was made. Replan before you cut."
    if (then.shop.stack_stations, then.shop.stack_by) != (now.shop.stack_stations, now.shop.stack_by):
        yield "The stations have changed since this plan was made. Replan to use them."
    unfinished, wanted = {run.id for _, run in state.unfinished_runs()}, {order.id for order in state.orders}
    served = (pile.order.id for t in work.tickets if t.run.id in unfinished for pile in t.orders if pile.order)
    if gone := [name for name in dict.fromkeys(served) if name not in wanted]:
        yield f"No longer open, though this plan cuts for them: {some_of(gone)}. Replan."


def still_to_cut(work: Work, state: ShopState) -> Work:
    rests = (rest_of(work.scenario, ticket, state.sheets_done(ticket.run.id)) for ticket in work.tickets)
    # Periods that are put away have only finished runs, and the state no longer counts their sheets.
    unfinished = {run.id for _, run in state.unfinished_runs()}
    return replace(
        work,
        tickets=[ticket for ticket in rests if ticket and ticket.run.id in unfinished],
        assemblies=[each for each in work.assemblies if each.period >= state.period],
        scope=(*work.scope, "still to cut"),
    )
