"""The best whole-number combination of known patterns."""

from collections.abc import Iterator

import numpy as np

from sawtwin.optimizers.columns.bill import Bill
from sawtwin.optimizers.deadline import Deadline
from sawtwin.optimizers.patterns.listing import list_bar_patterns
from sawtwin.optimizers.patterns.pricing import Quote, price_within_caps
from sawtwin.optimizers.problem.workshop import Batch, Column
from sawtwin.optimizers.solvers.integer import solve_integer

_MOST_PATTERNS = 1_500


def near_optimal_columns(bill: Bill, quote: Quote, deadline: Deadline, random: np.random.Generator) -> Iterator[Column]:
    """Patterns priced at slightly perturbed duals. Whole-number optima are made of such near misses."""
    for attempt in range(min(100, 8 * len(bill.parts))):
        if deadline.passed:
            return
        values = quote.values * (1 + random.choice([0.003, 0.01, 0.03]) * random.standard_normal(len(quote.values)))
        stock = bill.family.stocks[attempt % len(bill.family.stocks)]
        yield from price_within_caps(bill.workshop, Quote(stock, values, bill.need, quote.second_price)).columns


def recombine(
    bill: Bill, columns: list[Column], start: list[Batch], deadline: Deadline, random: np.random.Generator, nodes: int
) -> tuple[list[Batch], float]:
    """The best batches found, which may hold a surplus, and a bound that holds for these columns only."""
    master = bill.master()
    for column in (*(batch.column for batch in start), *columns):
        if all(bill.need[part] for part in column.counts):
            master.add(0, column)
    model, hint = master.in_whole_sheets([start])
    solution = solve_integer(model, deadline, start=hint, nodes=nodes, seed=int(random.integers(2**31)))
    return [] if solution.values is None else master.batches(solution.values)[0], solution.bound


def every_bar_pattern(bill: Bill) -> list[Column] | None:
    """All the bar patterns that no piece can be added to, where they are few and are all that an optimum needs."""
    if not bill.workshop.only_material_matters:
        return None
    return list_bar_patterns(bill.workshop, bill.family, bill.need, _MOST_PATTERNS, only_full=True)
