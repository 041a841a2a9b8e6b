"""The pattern generators, against brute force and the thesis."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sawtwin import api
from sawtwin.optimizers.deadline import Deadline
from sawtwin.optimizers.patterns import checkerboards, knapsack
from sawtwin.optimizers.patterns.k_best import best_solutions
from sawtwin.optimizers.patterns.pricing import Quote, price_exactly
from sawtwin.optimizers.problem.workshop import Column, Workshop

from brute_force import every_layout, multisets
from shops import SAWS, bars, sheets

COSTS = {"non_checkerboard": 0.2, "rip": 0.05, "sheet_crosscut": 0.08, "strip_crosscut": 0.04, "recut": 0.1}
TRIMS = [0, 0, {"left": 1}, {"bottom": 1}, {"right": 1, "top": 1}, {"left": 1, "right": 1, "top": 1}]


@st.composite
def tiny_shops(draw, kind):
    side = st.integers(3, 6)
    parts = [
        (draw(side), draw(side), 9, {"rotate": draw(st.booleans()), "value": draw(st.integers(0, 9))})
        for _ in range(draw(st.integers(1, 3 if kind in ("bar", "two-stage") else 2)))
    ]
    tables = {
        "unit": "m",
        "rules": {"patterns": [kind.replace("bar", "two-stage")], "first_cut": "length", "exact": draw(st.booleans())},
        "costs": COSTS | {"saw_hour": 30, "model": draw(st.sampled_from(["material", "fixed", "per-cut", "saw-time"]))},
        "saw": {"kerf": draw(st.integers(0, 1)), "trim": draw(st.sampled_from(TRIMS))},
    }
    tables["saw"] |= draw(st.sampled_from(SAWS))
    shortest = 8 if tables["saw"]["trim"] == TRIMS[-1] else 7
    if kind == "bar":
        return bars(draw(st.integers(shortest, 20)), [(length, *rest) for length, _, *rest in parts], **tables)
    return sheets(
        (draw(st.integers(shortest, 9)), draw(st.integers(7, 8 if kind == "checkerboard" else 9))), parts, **tables
    )


@pytest.mark.parametrize("kind", ["bar", "two-stage", "three-stage", "checkerboard"])
@given(data=st.data())
def test_exact_pricing_matches_brute_force_under_every_cost_model(kind, data):
    scenario = data.draw(tiny_shops(kind))
    workshop, values = Workshop(scenario), np.array([part.value for part in scenario.parts], dtype=float)
    best = max(0, *(Column(workshop, layout).profit(values) for layout in every_layout(scenario, kind)))
    columns, ceiling = price_exactly(workshop, Quote(0, values, np.full(len(values), 99)))
    found, ceiling = max([0, *(column.profit(values) for column in columns)]), max(ceiling, 0)
    assert found - 1e-9 <= best <= ceiling + 1e-9
    # Pricing also allows a strip wider than its pieces that ends at the edge, and third-stage cuts where one rip would
    # do. No layout is like that, so there the ceiling may be higher, by the time of a cut or two.
    may_be_higher = kind == "three-stage" or (kind != "bar" and not scenario.saw.edges.top)
    seconds = {"turning": 30, "beam": 45}[scenario.saw.kind]
    slack = seconds * 30 / 3600 if scenario.costs.model == "saw-time" and may_be_higher else 0
    slack += 0.2 if scenario.costs.model == "per-cut" and kind == "three-stage" else 0
    assert ceiling - found <= slack + 1e-9


@pytest.mark.parametrize("kind", ["bar", "two-stage", "three-stage", "checkerboard"])
@settings(max_examples=12)
@given(data=st.data())
def test_the_best_pattern_under_caps_and_knives_matches_brute_force(kind, data):
    scenario = data.draw(tiny_shops(kind))
    caps, knives = [data.draw(st.integers(1, 3)) for _ in scenario.parts], data.draw(st.integers(2, 6))
    changes = {f"parts.p{i}.demand": cap for i, cap in enumerate(caps)} | {"rules.max_pieces": knives}
    scenario = api.load(scenario, changes | {"parts.p0.value": 5})
    counts = [layout.counts() for layout in every_layout(scenario, kind)]
    allowed = [c for c in counts if sum(c.values()) <= knives and all(n <= caps[part] for part, n in c.items())]
    found = api.pattern(scenario, generator="inner-waste" if kind == "checkerboard" else None)
    assert found.optimal
    assert found.value == max(sum(scenario.parts[part].value * n for part, n in c.items()) for c in allowed)


def test_the_five_best_solutions_of_the_thesis_example(sawtwin):
    api.save_scenario(bars(8, [(2, 9, {"value": 3}), (3, 9, {"value": 2}), (4, 9, {"value": 4})]), "knapsack.toml")

    def values(*options):
        best = sawtwin("pattern", "knapsack.toml", "--generator", "k-best", "-k", 5, "--json", *options).json
        return [entry["value"] for entry in (best, *best["alternatives"])]

    assert values() == [12, 10, 9, 8, 8]
    assert values("--max-part-types", 1) == [12, 9, 8, 6, 4]
    assert values("--set", "rules.max_pieces=2") == [8, 7, 6, 6, 5]


@given(st.lists(st.tuples(st.integers(2, 9), st.integers(1, 9)), min_size=1, max_size=4), st.integers(9, 16))
def test_k_best_lists_every_solution_once_by_falling_value(items, capacity):
    sizes, values = np.array(items).T
    listed = list(best_solutions(sizes, values.astype(float), capacity, Deadline(60)))
    assert sorted(tuple(sorted(one)) for one in listed) == sorted(
        multisets(range(len(items)), sizes.__getitem__, capacity)
    )
    worth = [values[list(one)].sum() for one in listed]
    assert worth == sorted(worth, reverse=True)


@given(st.lists(st.integers(10**8, 5 * 10**8), min_size=1, max_size=4), st.integers(-2, 2))
def test_on_a_very_fine_grid_solutions_fit_and_bounds_hold(lengths, slack):
    sizes, capacity = np.array(lengths), 2 * lengths[0] + lengths[-1] + slack
    sizes = sizes[sizes <= capacity]
    best = max(sizes[list(one)].sum() for one in multisets(range(len(sizes)), sizes.__getitem__, capacity))
    assert sizes[knapsack.best_fill(sizes, sizes.astype(float), capacity)].sum() <= best
    assert knapsack.best_values(sizes, sizes[None].astype(float), capacity)[0] >= best
    items, bound = knapsack.best_bounded(sizes, sizes.astype(float), capacity // sizes, capacity)
    assert sizes[items].sum() <= best <= bound


@pytest.mark.parametrize(
    ("example", "options", "value"),
    [
        ("table-3-1", [], 436),
        ("table-3-1", ["--set", "rules.exact=false"], 456),
        ("table-b1", [], 1.41667),
        ("table-b1", ["--generator", "morabito-arenales"], 1.36825),
        ("table-b2", [], 1.37436),
        ("table-b2", ["--generator", "morabito-arenales"], 1.3474),
    ],
)
def test_the_single_patterns_of_the_thesis(sawtwin, example, options, value):
    found = sawtwin("pattern", example, "--json", *options).json
    assert found["value"] == pytest.approx(value, abs=5e-5)
    values = {part.id: part.value for part in api.load(example).parts}
    assert sum(values[piece["part"]] for piece in found["placements"]) == pytest.approx(found["value"])


def test_inner_waste_lets_unlike_pieces_share_a_grid():
    parts = [(7, 7, 9, {"value": 50}), (3, 3, 9, {"value": 4})]
    scenario = sheets((10, 10), parts, rules={"patterns": ["checkerboard"], "exact": True})
    assert [api.pattern(scenario, generator=name).value for name in ("checkerboard", "inner-waste")] == [50, 54]


def test_an_enumeration_that_is_too_large_gives_way_to_a_heuristic_with_a_true_ceiling(monkeypatch):
    monkeypatch.setattr(checkerboards, "MAX_ENTRIES", 10)
    checkerboards._divisions.cache_clear()
    scenario = api.load("table-b1")
    values = np.array([part.value for part in scenario.parts])
    columns, ceiling = price_exactly(Workshop(scenario), Quote(0, values, np.full(14, 99)))
    checkerboards._divisions.cache_clear()
    assert 0.368 < columns[0].profit(values) <= 0.41667 <= ceiling
