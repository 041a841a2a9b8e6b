"""The thesis's experiments (Katsurayama 2001, chapter 6), run again, with exact pricing beside them.

As in the thesis, every figure is the value of a linear relaxation on the furniture order.
"""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from sawtwin.optimizers.columns.bill import Bill
from sawtwin.optimizers.columns.generation import generate
from sawtwin.optimizers.columns.master import Master
from sawtwin.optimizers.deadline import Deadline
from sawtwin.optimizers.papers.katsurayama import PROCEDURES, relax
from sawtwin.optimizers.patterns.pricing import price_exactly, price_quickly
from sawtwin.optimizers.problem.costs import Tariff
from sawtwin.optimizers.problem.workshop import Column, Workshop
from sawtwin.scenarios.errors import NoPlanError
from sawtwin.scenarios.files.overrides import changed
from sawtwin.scenarios.stored.scenario import Scenario

_SECONDS_A_RELAXATION = 120


class Relaxed(NamedTuple):
    cost: float
    patterns: list[tuple[Column, float]]

    def sheets(self, checkerboards: bool | None = None) -> float:
        return self.total(lambda _: 1, checkerboards)

    def total(self, measure: Callable[[Column], float], checkerboards: bool | None = None) -> float:
        kept = [(c, x) for c, x in self.patterns if checkerboards in (None, c.layout.kind == "checkerboard")]
        return sum(measure(column) * amount for column, amount in kept)


def relaxed(scenario: Scenario, settings: dict[str, Any], procedure: str | None = None) -> Relaxed:
    """The relaxation of a one-period, one-material bill, by a published procedure or else by exact pricing."""
    workshop = Workshop(changed(scenario, settings))
    tables, deadline = workshop.scenario.tables, Deadline(_SECONDS_A_RELAXATION)
    master: Master = Bill(workshop, workshop.families[0], tables.demand[0], tables.stock_arrived[0]).master()
    if procedure:
        solution = relax(master, PROCEDURES[procedure], deadline)
    else:
        result = generate(master, [price_quickly, price_exactly], deadline)
        solution = result.solution if result and result.is_closed else None
    if solution is None or deadline.passed:
        raise NoPlanError(f"a relaxation was not solved in {_SECONDS_A_RELAXATION} s; try again on a quieter machine")
    return Relaxed(solution.objective, [(column, amount) for _, column, amount in master.used(solution.values)])


def _delta_sweep(scenario: Scenario) -> Iterator[tuple[float, ...]]:
    # δ, then the cost in Table 6.2 (non-exact patterns) and in Table D1 (exact ones).
    published = [
        (0.00, 348.7, 349.60),
        (0.01, 351.7, 352.55),
        (0.03, 357.2, 358.25),
        (0.05, 361.3, 363.86),
        (0.10, 363.6, 377.55),
        (0.15, 364.3, 388.28),
        (0.20, 364.3, 391.76),
    ]
    for delta, non_exact, exact in published:
        settings = {"costs.model": "fixed", "costs.non_checkerboard": delta}
        heuristic, priced = relaxed(scenario, settings, "morabito-arenales"), relaxed(scenario, settings)
        yield (
            delta,
            non_exact,
            heuristic.cost,
            priced.cost,
            exact,
            relaxed(scenario, settings | {"rules.exact": True}).cost,
        )


def _eta_sigma_grid(scenario: Scenario) -> Iterator[tuple[float, ...]]:
    # The costs of Table 6.3, by η and σ.
    published = {
        0.01: {0.002: 366.790, 0.006: 393.593, 0.010: 404.401},
        0.02: {0.002: 366.118, 0.006: 391.925, 0.010: 410.801, 0.016: 428.034, 0.020: 429.058},
        0.03: {0.002: 368.354, 0.006: 390.427, 0.010: 416.189, 0.016: 432.795, 0.020: 446.745},
        0.04: {0.002: 365.677, 0.006: 389.797, 0.010: 413.592, 0.016: 440.362, 0.020: 449.472},
        0.08: {0.002: 366.089, 0.006: 389.736, 0.010: 406.164, 0.016: 421.660, 0.020: 452.730},
    }
    for eta, row in published.items():
        for sigma, cost in row.items():
            settings = {
                "rules.exact": True,
                "costs": {"model": "per-cut", "sheet_crosscut": eta, "strip_crosscut": sigma},
            }
            yield eta, sigma, cost, relaxed(scenario, settings, "katsurayama").cost, relaxed(scenario, settings).cost


def _four_steps(scenario: Scenario) -> Iterator[tuple[float, ...]]:
    for tau in (0.0, 0.0002, 0.0005, 0.001, 0.0014, 0.0018):
        costs = {"model": "per-cut", "rip": 0.002, "sheet_crosscut": 0.0009, "strip_crosscut": 0.0006, "recut": tau}
        tariff = Tariff.of(changed(scenario, {"costs": costs}).costs)

        def cutting(column: Column, tariff: Tariff = tariff) -> float:
            return tariff.per_sheet(column.layout)

        per_cut = relaxed(scenario, {"costs": costs}, "morabito-arenales")
        means = [per_cut.total(cutting, kind) / (per_cut.sheets(kind) or np.inf) for kind in (False, True)]
        delta = max(0.0, means[0] - means[1])
        fixed = relaxed(scenario, {"costs": {"model": "fixed", "non_checkerboard": delta}}, "morabito-arenales")
        exact = relaxed(scenario, {"costs": costs})
        yield tau, per_cut.cost, delta, fixed.cost, fixed.sheets() + fixed.total(cutting), exact.cost


class Experiment(NamedTuple):
    summary: str
    columns: tuple[str, ...]
    rows: Callable[[Scenario], Iterator[tuple[float, ...]]]
    #: The columns that are compared in the chart, against the first.
    compared: tuple[int, ...]


EXPERIMENTS = {
    "delta-sweep": Experiment(
        "The cost of the furniture order as the fixed δ grows (Tables 6.2 and D1).",
        ("δ", "Table 6.2", "Their heuristic", "Exact pricing", "Table D1", "Exact patterns"),
        _delta_sweep,
        (2, 3, 5),
    ),
    "eta-sigma-grid": Experiment(
        "The per-cut cost over a grid of η and σ, with exact patterns (Table 6.3).",
        ("η", "σ", "Table 6.3", "Thesis procedure", "Exact pricing"),
        _eta_sigma_grid,
        (2, 3, 4),
    ),
    "four-steps": Experiment(
        "Per-cut plans, the δ that they imply, plans under that δ, and what those cost per cut (Table 6.4).",
        ("τ", "1: per-cut", "2: δ", "3: fixed", "4: repriced", "Exact pricing"),
        _four_steps,
        (1, 4, 5),
    ),
}
