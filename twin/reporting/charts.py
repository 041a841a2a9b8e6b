"""Plotly figures, as the plain data that plotly.js takes."""

from html import escape
from typing import Any

from sawtwin.twin.reporting.drawings import part_colour
from sawtwin.twin.results import Bars, Chart, Curves, Measured

Figure = dict[str, Any]
_COLOURS = ("#2a6f97", "#e09f3e", "#588157", "#9d4edd", "#c1121f", "#495057", "#00a6a6", "#b56576")
_MOST_SERIES = 14
#: More than this do not fit side by side on an axis.
_MOST_DATES = 9


def as_text(text: str) -> str:
    """Plotly reads tags and entities in every label, and `%{…}` in hover templates."""
    return escape(text, quote=False).replace("%{", "&#37;{")


def _axis(title: str, **settings: object) -> dict[str, object]:
    return {"title": {"text": as_text(title)}, "gridcolor": "#e8ebef", "zeroline": False, "automargin": True} | settings


def _figure(data: list[dict[str, Any]], **layout: object) -> Figure:
    legend = {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom", "traceorder": "normal"}
    return {"data": data, "layout": {"height": 320, "legend": legend, "colorway": _COLOURS} | layout}


def figure_of(chart: Chart) -> Figure:
    return _bars(chart) if isinstance(chart, Bars) else _curves(chart)


def _bars(chart: Bars) -> Figure:
    names = [as_text(name) for name in chart.names]
    style = {"type": "bar", "orientation": "h", "y": names, "texttemplate": "%{x:,.1f}", "textposition": "inside"}
    data = [style | {"name": as_text(name), "x": values} for name, values in chart.series.items()]
    rows = _axis("", type="category", autorange="reversed", ticksuffix=" ")
    return _figure(
        data,
        barmode="relative",
        showlegend=True,
        height=max(180, 110 + 52 * len(names)),
        xaxis=_axis(chart.axis),
        yaxis=rows,
    )


def _curves(chart: Curves) -> Figure:
    data = [
        {
            "type": "scatter",
            "mode": "lines+markers" if chart.joined else "markers",
            "marker": {"size": 8 if chart.joined else 14},
            "name": as_text(name),
            "x": [as_text(point.x) if isinstance(point.x, str) else point.x for point in points],
            "y": [point.y for point in points],
            "hovertext": [as_text(point.label) for point in points],
            "error_y": {"array": [point.margin or 0 for point in points], "visible": any(p.margin for p in points)},
        }
        for name, points in chart.series.items()
    ]
    places = {point.x for points in chart.series.values() for point in points}
    ticks: dict[str, object] = {"type": "category"} if any(isinstance(x, str) for x in places) else {}
    if not ticks and len(places) <= 8 and all(x == round(float(x), 1) for x in places):
        ticks = {"tickvals": sorted(places)}
    axes = {"xaxis": _axis(chart.x_axis, **ticks), "yaxis": _axis(chart.y_axis)}
    if chart.side_by_side:
        small = [trace | {"marker": {"size": 7}, "cliponaxis": False} for trace in data]
        return _figure(small, showlegend=True, scattermode="group", scattergap=0.3, **axes)
    return _figure(data, showlegend=len(data) > 1, **axes)


def inventory_figure(replay: Measured) -> Figure | None:
    """Stock above the line and lateness below. None where there is neither."""
    periods, measures = replay.measures.periods, replay.measures
    if not measures.inventory_units and not measures.late_units:
        return None
    levels = [period.inventory | period.product_inventory for period in periods]
    held = {item: [level[item] for level in levels] for item in replay.scenario.tables.item_ids}
    colour = {item: part_colour(index) for index, item in enumerate(held)}
    ranked = sorted((item for item in held if any(held[item])), key=lambda item: -sum(held[item]))
    series = [(item, held[item], colour[item]) for item in ranked[:_MOST_SERIES]]
    if rest := ranked[_MOST_SERIES:]:
        series.append((f"{len(rest)} others", [sum(level[item] for item in rest) for level in levels], "#adb5bd"))
    if measures.late_units:
        series.append(("late", [-sum(period.late.values()) for period in periods], "#c1121f"))
    numbers = list(range(replay.first_period, replay.first_period + len(periods)))
    data = [
        {"type": "bar", "name": as_text(name), "x": numbers, "y": y, "marker": {"color": c}} for name, y, c in series
    ]
    x_axis = _axis("End of period", dtick=1 + len(periods) // 26, range=[numbers[0] - 0.6, numbers[-1] + 0.6])
    if replay.scenario.dates.end_of(0):
        shown = range(0, len(periods), 1 + len(periods) // _MOST_DATES)
        names = [replay.scenario.dates.name(period, replay.first_period) for period in range(len(periods))]
        x_axis |= {
            "title": {"text": "End of"},
            "tickvals": [numbers[period] for period in shown],
            "ticktext": [names[period] for period in shown],
        }
        data = [trace | {"hovertext": names, "hoverinfo": "text+y+name"} for trace in data]
    return _figure(data, barmode="relative", showlegend=True, xaxis=x_axis, yaxis=_axis("Pieces"))
