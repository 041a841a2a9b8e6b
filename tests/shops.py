"""Small scenarios and plans for the tests, by hand and at random."""

from datetime import date
from itertools import combinations, pairwise
from random import Random

from hypothesis import strategies as st

from sawtwin import api
from sawtwin.scenarios import Plan
from sawtwin.scenarios.files.documents import scenario_data

HOSTILE = "<img src=x onerror=alert(1)>"
KINDS = ["checkerboard", "two-stage", "three-stage"]
#: The blade's return outlasts the feed on some cuts of each beam saw, and not on others.
SAWS = [{}, {"kind": "beam"}, {"kind": "beam", "return_speed": 40, "cut_time": 0}]
#: A Monday, a Wednesday, and the Monday after.
DUE_DATES = [date(2027, 1, 11), date(2027, 1, 13), date(2027, 1, 18)]


def bars(length, parts, **tables):
    """`parts` are (length, demand), or that and a table of further keys."""
    entries = [{"id": f"p{i}", "length": p[0], "demand": p[1], **dict(*p[2:])} for i, p in enumerate(parts)]
    return api.load({"stock": [{"id": "bar", "length": length}], "parts": entries, **tables})


def sheets(size, parts, **tables):
    """`parts` are (length, width, demand), or that and a table of further keys."""
    entries = [
        {"id": f"p{i}", "length": p[0], "width": p[1], "demand": p[2], **dict(*p[3:])} for i, p in enumerate(parts)
    ]
    return api.load({"stock": [{"id": "sheet", "length": size[0], "width": size[1]}], "parts": entries, **tables})


def cut_up(sizes, seed):
    """The pieces' sizes, when sheets of these are cut in three stages without any waste."""
    random, pieces = Random(seed), []

    def split(size, count):
        cuts = sorted(random.sample(range(3, size - 2, 3), count - 1))
        return [end - start for start, end in pairwise([0, *cuts, size])]

    for length, width in sizes:
        for strip in split(width, 2):
            for section in split(length, 3):
                pieces += [(section, across) for across in split(strip, 1 + (strip > 8 and random.random() < 0.4))]
    return pieces


def bar_plan(scenario, *periods):
    """Each period is a list of runs, and each run is (the parts' numbers in cutting order, count)."""
    patterns, planned = [], []
    for runs in periods:
        planned.append({"runs": []})
        for parts, count in runs:
            x, placements, name = scenario.saw.edges.left, [], str(len(patterns) + 1)
            for part in map(scenario.parts.__getitem__, parts):
                placements.append({"part": part.id, "x": x, "length": part.length})
                x += part.length + scenario.saw.kerf
            patterns.append({"id": f"P{name}", "stock": "bar", "kind": "bar", "placements": placements})
            planned[-1]["runs"].append({"id": f"R{name}", "pattern": f"P{name}", "count": count})
    return Plan(unit=scenario.unit, patterns=patterns, periods=planned)


def assert_pieces_lie_apart(scenario, plan):
    """Geometry checked pair by pair, without the checker."""
    kerf, trim = scenario.saw.kerf, scenario.saw.edges
    for pattern in plan.patterns:
        stock = scenario.find_stock(pattern.stock)
        for piece in pattern.placements:
            assert trim.left <= piece.x <= stock.length - trim.right - piece.length
            assert not stock.width or trim.bottom <= piece.y <= stock.width - trim.top - piece.width
        for a, b in combinations(pattern.placements, 2):
            along = a.x + a.length + kerf <= b.x or b.x + b.length + kerf <= a.x
            assert along or a.y + a.width + kerf <= b.y or b.y + b.width + kerf <= a.y


@st.composite
def scenarios(draw, constrained=False):
    """Scenarios that have a plan. `constrained` adds products, a stack limit, limited stock and lateness."""
    periods = draw(st.integers(1, 3))
    scale = draw(st.sampled_from([1, 1, 0.1, 1 / 64]))

    def length(low, high):
        return round(draw(st.integers(low, high)) * draw(st.sampled_from([10, 10, 7])) * scale, 6)

    def by_period(values):
        return draw(st.lists(values, min_size=periods, max_size=periods))

    stock, parts = [], []
    for material in ["oak", "steel"][: draw(st.integers(1, 2))]:
        sides = ["length", "width"][: draw(st.sampled_from([1, 2, 2]))]
        stock.append({"id": material, "material": material} | {side: length(20, 30) for side in sides})
        if draw(st.booleans()):
            spare = {"available": by_period(st.integers(0, 2)), "cost": draw(st.sampled_from([0, 0.3]))}
            stock.append({"id": f"{material}-rest", "material": material} | {s: length(8, 20) for s in sides} | spare)
        for number in range(draw(st.integers(1, 4))):
            parts.append(
                {"id": f"{material}{number}", "material": material, "rotate": draw(st.booleans())}
                | {side: length(3, 12) for side in sides}
                | {"demand": by_period(st.integers(0, 12)), "initial_stock": draw(st.sampled_from([0, 0, 3]))}
                | {"setup_cost": draw(st.sampled_from([0, 0, 2])), "holding_cost": draw(st.sampled_from([0, 0.05]))}
            )
    rules = {
        "patterns": draw(st.lists(st.sampled_from(KINDS), min_size=1, unique=True)),
        "exact": draw(st.booleans()),
        "first_cut": draw(st.sampled_from(["any", "length", "width"])),
        "max_pieces": draw(st.sampled_from([None, None, 2, 5])),
    }
    costs = {"non_checkerboard": 0.1, "rip": 0.01, "sheet_crosscut": 0.02, "strip_crosscut": 0.01, "recut": 0.02}
    costs |= {"saw_hour": 20, "model": draw(st.sampled_from(["material", "fixed", "per-cut", "saw-time"]))}
    saw = {
        "kerf": draw(st.sampled_from([0, 0, 3])) * scale,
        "trim": draw(st.sampled_from([0, 0, 5 * scale, {"left": 5 * scale, "top": 4 * scale}])),
        "rotation_time": draw(st.sampled_from([0, 0.1, 3])),
        "pattern_change_time": draw(st.sampled_from([0, 40])),
        "book_size": draw(st.sampled_from([1, 1, 3])),
    } | draw(st.sampled_from(SAWS))
    data = {"stock": stock, "parts": parts, "rules": rules, "costs": costs, "saw": saw}
    data["shop"] = {"stack_stations": draw(st.sampled_from([None, 1, 2]))}
    if constrained:
        uses = st.dictionaries(
            st.sampled_from([part["id"] for part in parts]), st.integers(1, 3), min_size=1, max_size=2
        )
        modes = [{"id": f"m{number}", "parts": draw(uses)} for number in range(draw(st.integers(1, 2)))]
        data["products"] = [{"id": "kit", "demand": by_period(st.integers(0, 4)), "holding_cost": 0.1, "modes": modes}]
        rules |= {
            "max_open_stacks": draw(st.sampled_from([None, 1, 2])),
            "max_surplus": draw(st.sampled_from([0, 0.3])),
        }
        if draw(st.booleans()):
            costs["late_unit"] = 0.5
            data["shop"]["period_hours"] = draw(st.sampled_from([0.05, 0.2, 8]))
    return api.load(data)


@st.composite
def scenarios_with_orders(draw, constrained=False):
    """As `scenarios`, with orders that share items, and with edges, label text and dates. Stacks go by part."""
    plain = draw(scenarios(constrained))
    data, ends = scenario_data(plain), DUE_DATES[: plain.periods]
    start = {"start": "2027-01-11T00:00:00"}
    if calendar := draw(st.sampled_from([None, {"period_ends": ends}, start | {"period_ends": ends}, start])):
        data["calendar"] = calendar
    edges = st.none() | st.lists(st.sampled_from(["", "", "ABS 1", "oak 2"]), min_size=4, max_size=4)
    label = st.none() | st.dictionaries(st.sampled_from(["Room", "Drilling"]), st.sampled_from(["a", "b"]))
    for part in data["parts"]:
        part |= {"edges": draw(edges), "label": draw(label)}
    items = [*data["parts"], *data.get("products", ())]
    for item in items:
        if draw(st.integers(0, 2)):
            item["demand"] = [0] * plain.periods
    line = st.fixed_dictionaries(
        {
            "item": st.sampled_from([item["id"] for item in items]),
            "quantity": st.integers(1, 6),
            "group": st.sampled_from(["", "base", "wall"]),
            "edges": edges,
            "label": label,
        }
    )
    dues = [*range(1, plain.periods + 1), *(calendar or {}).get("period_ends", ())]
    data["orders"] = [
        {
            "id": f"o{number}",
            "customer": draw(st.sampled_from(["", "Site 3"])),
            "due": draw(st.sampled_from(dues)),
            "lines": draw(st.lists(line, min_size=1, max_size=3)),
        }
        for number in range(draw(st.integers(1, 4)))
    ]
    return api.load(data)
