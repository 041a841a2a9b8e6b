"""A replay's orders and materials, in words and tables."""

from collections.abc import Sequence
from datetime import date
from math import inf

from sawtwin.scenarios.errors import counted
from sawtwin.scenarios.stored.dates import show_date
from sawtwin.scenarios.stored.scenario import Scenario
from sawtwin.twin.measures.orders import OrderMeasures
from sawtwin.twin.measures.statistics import Replications
from sawtwin.twin.results import Measured, Table, amount, in_currency
from sawtwin.twin.wording.plans import boards_word

#: A sentence names no more orders than this. The board has them all.
_MOST_NAMED = 8
#: Nor more materials than this.
_MOST_MATERIALS = 4
#: An order counts as on time from the first chance, and as late below the second. Between them it is at risk.
_SAFE, _LOST = 0.9, 0.5


def in_due_order(scenario: Scenario) -> list[int]:
    return sorted(range(len(scenario.orders)), key=scenario.tables.dues.__getitem__)


def is_chancy(replay: Measured) -> bool:
    return len(replay.replications) > 1 and replay.scenario.variability.is_random


def show_chance(chance: float) -> str:
    """Never rounded to a certainty."""
    return f"{min(max(chance, 0.01), 0.99) if 0 < chance < 1 else chance:.0%}"


def standing_of(chance: float) -> str:
    return "on time" if chance >= _SAFE else "at risk" if chance >= _LOST else "late"


def count_orders(replay: Measured) -> dict[str, int]:
    """How many are on time, at risk and late, over all replications."""
    standings = [standing_of(chance) for chance in replay.replications.orders_on_time]
    return {standing.replace(" ", "_"): standings.count(standing) for standing in ("on time", "at risk", "late")}


def show_when(replay: Measured, when: int | date) -> str:
    return show_date(when) if isinstance(when, date) else f"period {when + replay.first_period - 1}"


def first_few(names: Sequence[str], separator: str = ", ") -> str:
    """And how many more there are."""
    rest = len(names) - _MOST_NAMED
    return separator.join([*names[:_MOST_NAMED], *[f"and {rest:,} more"] * (rest > 0)])


def late_ids(scenario: Scenario, over: Replications) -> list[str]:
    """The orders that are late or at risk, the likeliest first."""
    chances = over.orders_on_time
    turns = sorted(in_due_order(scenario), key=chances.__getitem__)
    return [scenario.orders[n].id for n in turns if chances[n] < _SAFE]


def verdict_on_orders(replay: Measured) -> str:
    orders = {order.id: order for order in replay.measures.orders}
    late = [orders[name] for name in late_ids(replay.scenario, replay.replications)]
    runs = f"{len(replay.replications):,} replications"
    if not late:
        everything = f"All {len(orders):,} orders are" if len(orders) > 1 else f"Order {next(iter(orders))} is"
        least = min(replay.replications.orders_on_time)
        how_often = "each" if least == 1 else f"at least {show_chance(least)}"
        return f"{everything} on time{f' in {how_often} of {runs}' * is_chancy(replay)}."
    how_many = f"{len(late):,} of {counted(len(orders), 'order')}"
    if is_chancy(replay):
        chance = dict(zip(orders, map(show_chance, replay.replications.orders_on_time), strict=True))
        named = [f"{o.id} (due {show_when(replay, o.due)}, {chance[o.id]} on time)" for o in late]
        return f"In {runs}, {how_many} can be late: {first_few(named, '; ')}."
    named = [
        f"{o.id} (due {show_when(replay, o.due)}, "
        + (
            f"finished {'in ' * isinstance(o.finished, int)}{show_when(replay, o.finished)})"
            if o.finished
            else "never finished)"
        )
        for o in late
    ]
    return f"{how_many} {'are' if len(late) > 1 else 'is'} late: {first_few(named, '; ')}."


def show_finish(replay: Measured, order: OrderMeasures) -> str:
    if order.finished_at:
        return f"{show_date(order.finished_at.date())} {order.finished_at:%H:%M}"
    return show_when(replay, order.finished) if order.finished else "never"


def show_status(order: OrderMeasures) -> str:
    if not order.late or not order.finished:
        return "unfinished" if order.late else "on time"
    if isinstance(order.finished, date) and isinstance(order.due, date) and order.finished > order.due:
        return f"{counted((order.finished - order.due).days, 'day')} late"
    return f"{counted(order.periods_late, 'period')} late"


def order_board(replay: Measured) -> Table:
    """By due date. Slack is the working time from an order's finish to the end of the period in which it is due."""
    scenario, measures, turns = replay.scenario, replay.measures, in_due_order(replay.scenario)
    orders = [measures.orders[number] for number in turns]
    columns = {"Order": [order.id for order in orders]}
    if any(order.customer for order in orders):
        columns["Customer"] = [order.customer for order in orders]
    columns["Due"] = [show_when(replay, order.due) for order in orders]
    columns["Finished"] = [show_finish(replay, order) for order in orders]
    chances = replay.replications.orders_on_time
    # One replication's luck says little about an order.
    columns["Status"] = [
        standing_of(chances[n]) if is_chancy(replay) else show_status(measures.orders[n]) for n in turns
    ]
    labels = len(columns)
    if scenario.seconds_in(0) < inf:
        bells = [measures.periods[scenario.tables.dues[number]].end_seconds for number in turns]
        columns["Slack hours"] = [
            "–" if order.finished_seconds is None else f"{(bell - order.finished_seconds) / 3600:z,.1f}"
            for order, bell in zip(orders, bells, strict=True)
        ]
    if is_chancy(replay):
        columns["On-time chance"] = [show_chance(chances[number]) for number in turns]
    alerts = frozenset(row for row, number in enumerate(turns) if chances[number] < _SAFE)
    return Table(list(columns), list(zip(*columns.values(), strict=True)), labels=labels, alerts=alerts)


def material_table(replay: Measured) -> Table:
    """A row for each material, and under it one for each of its stock where there are several."""
    scenario, currency, materials = replay.scenario, replay.scenario.currency, replay.measures.materials
    has_credit, has_metres, rows = bool(replay.measures.offcut_credit), scenario.stock_word != "bars", []
    for own in materials:
        waste = f"{own.waste_percent:.1f}", f"{own.net_waste_percent:.1f}"
        money = [amount(cost) for cost in (own.material_cost, own.offcut_credit)][: 1 + has_credit]
        is_mixed = len(own.stock_by_id) > 1
        stock = "all" if is_mixed else next(iter(own.stock_by_id))
        metres = [f"{own.cut_length:,.0f}"] * has_metres
        rows.append([own.material or "–", stock, f"{own.stock_used:,}", *waste, *metres, *money])
        for name, count in own.stock_by_id.items() if is_mixed else ():
            cost = amount(count * scenario.stock_costs[scenario.stock_index[name]])
            rows.append(["", name, f"{count:,}", "", "", *[""] * has_metres, cost, *[""] * has_credit])
    columns = ["Material", "Stock", boards_word(scenario).capitalize(), "Waste %", "Net waste %"]
    columns += ["Metres cut"] * has_metres
    return Table(
        (*columns, *(in_currency(title, currency) for title in ["Cost", "Credit"][: 1 + has_credit])), rows, labels=2
    )


def mixes_stock(replay: Measured) -> bool:
    return len(replay.measures.stock_by_id) > 1


def stock_in_brief(replay: Measured) -> str:
    """What a count of sheets adds up, to go after it. Empty where they are all alike."""
    materials, counts = replay.measures.materials, replay.measures.stock_by_id
    if len(materials) > 1:
        counts = {own.material or "unnamed": own.stock_used for own in materials}
    if len(counts) > _MOST_MATERIALS or (len(counts) > 1 and is_chancy(replay)):
        return f" of {len(counts):,} {'materials' if len(materials) > 1 else 'kinds'}"
    return f" ({', '.join(f'{count:,} of {name}' for name, count in counts.items())})" * (len(counts) > 1)


def details_of(replay: Measured, whose: str = "") -> dict[str, Table]:
    """The tables that have something to say, by title."""
    drawn, tables = " (first replication)" * is_chancy(replay), {}
    if replay.scenario.orders:
        tables[f"Orders{whose}{' (dates and slack of the first replication)' * is_chancy(replay)}"] = order_board(
            replay
        )
    if mixes_stock(replay):
        tables[f"Materials{whose}{drawn}"] = material_table(replay)
    return tables
