"""Patterns drawn to scale, as SVG."""

from collections.abc import Iterator
from colorsys import hls_to_rgb
from decimal import Decimal

from markupsafe import Markup

from sawtwin.scenarios.geometry.layout import Layout
from sawtwin.scenarios.stored.lengths import show, show_size
from sawtwin.scenarios.stored.plan import Pattern, Placement
from sawtwin.scenarios.stored.scenario import Scenario

_WIDTH = 900
_MARGIN = 24
_BAR_HEIGHT = 64
_TALLEST = 680
#: The width of an average letter, as a share of the font size.
_LETTER = 0.66


def part_colour(index: int) -> str:
    """Steps of the golden angle keep neighbours apart, however many parts there are."""
    red, green, blue = hls_to_rgb((0.56 + 0.381966 * index) % 1, (0.80, 0.73, 0.86)[index % 3], 0.52)
    return f"#{round(255 * red):02x}{round(255 * green):02x}{round(255 * blue):02x}"


def draw_pattern(scenario: Scenario, pattern: Pattern, numbered: Layout | None = None) -> Markup:
    """The stock's length runs to the right and its width upwards. With its layout, the strips are `numbered`."""
    stock = scenario.find_stock(pattern.stock)
    scale = min(_WIDTH / float(stock.length), _TALLEST / float(stock.width or stock.length / 100))
    width, height = scale * float(stock.length), scale * float(stock.width) if stock.width else _BAR_HEIGHT
    rim = _MARGIN if numbered else 2
    shapes = [
        Markup(
            '<svg xmlns="http://www.w3.org/2000/svg" viewBox="{} {} {:.0f} {:.0f}" role="img" text-anchor="middle" '
            'font-family="system-ui, sans-serif" fill="#1d2733"><title>{}</title>'
            '<rect width="{:.1f}" height="{:.1f}" fill="#d9dde2" stroke="#5b6775"/>'
            '<text x="{:.0f}" y="{:.0f}" font-size="15">{}</text>'
        ).format(
            -_MARGIN, -rim, _WIDTH + _MARGIN + rim + 2, height + _MARGIN + rim, f"Pattern {pattern.id}",
            width, height, width / 2, height + 19, f"{show(stock.length)} {scenario.unit}",
        )
    ]  # fmt: skip
    if stock.width:
        label = Markup('<text transform="translate(-8 {:.0f}) rotate(-90)" font-size="15">{}</text>')
        shapes.append(label.format(height / 2, f"{show(stock.width)} {scenario.unit}"))
    shapes += [_piece(scenario, placement, scale, height) for placement in pattern.placements]
    if numbered and stock.width:
        shapes += _strip_numbers(numbered, scale / scenario.grid.ticks_per_unit, width, height)
    return Markup("").join([*shapes, Markup("</svg>")])


def _strip_numbers(layout: Layout, scale: float, width: float, height: float) -> Iterator[Markup]:
    start = layout.frame.near
    for number, strip in enumerate(layout.strips, start=1):
        middle = scale * (start + strip.width / 2)
        x, y = (width + 13, height - middle + 5) if layout.frame.along_length else (middle, -7)
        yield Markup('<text x="{:.0f}" y="{:.0f}" font-size="15" font-weight="700">{}</text>').format(x, y, number)
        start += strip.width + layout.frame.kerf


def _piece(scenario: Scenario, placement: Placement, scale: float, sheet_height: float) -> Markup:
    x, width = scale * float(placement.x), scale * float(placement.length)
    height = scale * float(placement.width) if placement.width else sheet_height
    y = sheet_height - height - scale * float(placement.y or Decimal(0))
    index = scenario.part_index[placement.part]
    name, size = placement.part, show_size(scenario.parts[index].length, scenario.parts[index].width)
    box = Markup(
        '<rect x="{:.1f}" y="{:.1f}" width="{:.1f}" height="{:.1f}" fill="{}" stroke="#44505e" stroke-width=".7">'
        "<title>{}: {}</title></rect>"
    ).format(x, y, width, height, part_colour(index), name, size)

    def font_for(room: float, depth: float) -> float:
        return min(16, (room - 6) / (_LETTER * max(min(len(name), 14), len(size) * 0.9)), (depth - 4) / 2.2)

    upright = font_for(height, width) > font_for(width, height) + 2
    room, depth = (height, width) if upright else (width, height)
    font = font_for(room, depth)
    lines = Markup(
        '<tspan x="0" y="-.15em" font-weight="600">{}</tspan><tspan x="0" y="1.05em" font-size="90%">{}</tspan>'
    )
    if font < 7:
        font, lines = min(12, depth - 2), Markup('<tspan y=".35em">{0} · {1}</tspan>')
        if room < _LETTER * font * (len(name) + len(size) + 3):
            lines = Markup('<tspan y=".35em">{0}</tspan>')
    if font < 5 or (letters := int((room - 4) / (_LETTER * font))) < min(len(name), 3):
        return box
    text = Markup('<text transform="translate({:.1f} {:.1f}){}" font-size="{:.1f}" pointer-events="none">{}</text>')
    words = lines.format(name if len(name) <= letters else name[: letters - 1] + "…", size)
    return box + text.format(x + width / 2, y + height / 2, " rotate(-90)" if upright else "", font, words)
