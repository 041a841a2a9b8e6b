"""The report: one HTML file that needs no network."""

from collections import Counter
from dataclasses import replace
from functools import cache
from importlib.resources import files
from typing import Any

from jinja2 import Environment, FunctionLoader, StrictUndefined
from markupsafe import Markup

from sawtwin.scenarios.stored.lengths import show_size
from sawtwin.scenarios.stored.plan import Pattern
from sawtwin.twin.board import material_table, mixes_stock, order_board
from sawtwin.twin.bottleneck import uses_of
from sawtwin.twin.measures.statistics import Replications
from sawtwin.twin.reporting.charts import figure_of, inventory_figure
from sawtwin.twin.reporting.drawings import draw_pattern, part_colour
from sawtwin.twin.reporting.orders import orders_timeline
from sawtwin.twin.reporting.timeline import timeline_data
from sawtwin.twin.results import Measured, Result, amount, in_currency


def asset(name: str) -> str:
    return (files(__package__) / "assets" / name).read_text(encoding="utf-8")


@cache
def templates() -> Environment:
    environment = Environment(
        loader=FunctionLoader(asset), autoescape=True, undefined=StrictUndefined, trim_blocks=True
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    environment.filters |= {"amount": amount, "count": "{:,}".format, "hours": lambda seconds: f"{seconds / 3600:,.2f}"}
    environment.filters["in_currency"] = in_currency
    environment.globals |= {"asset": lambda name: Markup(asset(name)), "size": show_size}
    return environment


def render_page(result: Result, first_period: int = 1) -> str:
    """The report without plotly.js, which is most of its size. A replay's periods count from `first_period`."""
    if isinstance(result, Measured):
        result = replace(result, first_period=first_period)
    views = [_plan_view(name, replay) for name, replay in result.replays().items()]
    template = templates().get_template("report.html")
    return template.render(
        result=result,
        scenario=result.scenario,
        has_summary=not isinstance(result, Measured) or len(result.replications) > 1,
        table=result.table(),
        charts=[(chart.title, figure_of(chart)) for chart in result.charts()],
        plans=views,
    )


def with_plotly(page: str) -> str:
    from plotly.offline import get_plotlyjs

    return page.replace("<!-- plotly.js -->", f"<script>{get_plotlyjs()}</script>")


def _plan_view(name: str, replay: Measured) -> dict[str, Any]:
    sheets: Counter[str] = Counter()
    for run in replay.plan.runs:
        sheets[run.pattern] += run.count
    return {
        "name": name,
        "plan": replay.plan,
        "measures": replay.measures,
        "replications": len(replay.replications),
        "stations": replay.scenario.shop.stack_stations,
        "uses": uses_of(replay.scenario.shop, Replications(replay.replications.samples[:1])),
        "timeline": timeline_data(replay),
        "inventory": inventory_figure(replay),
        "board": order_board(replay) if replay.scenario.orders else None,
        "orders": orders_timeline(replay) if replay.scenario.orders else None,
        "materials": material_table(replay) if mixes_stock(replay) else None,
        "patterns": [_pattern_view(replay, pattern, sheets[pattern.id]) for pattern in replay.plan.patterns],
    }


def _pattern_view(replay: Measured, pattern: Pattern, sheets: int) -> dict[str, Any]:
    scenario = replay.scenario
    stock, pieces = scenario.find_stock(pattern.stock), Counter(scenario.part_index[p.part] for p in pattern.placements)
    return {
        "pattern": pattern,
        "stock": stock,
        "sheets": sheets,
        "waste": float(100 - 100 * sum(scenario.parts[part].size * n for part, n in pieces.items()) / stock.size),
        "parts": [(scenario.parts[part], count, part_colour(part)) for part, count in sorted(pieces.items())],
        "drawing": draw_pattern(scenario, pattern),
    }
