"""The best whole-number combination of known patterns."""

from collections.abc import Iterator

import numpy as np

from sawtwin.optimizers.columns.order import Order
from sawtwin.optimizers.deadline import Deadline
from sawtwin.optimizers.patterns.pricing import Quote, price_within_caps
from sawtwin.optimizers.solvers.integer import solve_integer
from sawtwin.optimizers.workshop import Batch, Column
from sawtwin.scenarios.arranging import staged
from sawtwin.scenarios.layout import Piece, Section

_MOST_PATTERNS = 1_500


def near_optimal_columns(
    order: Order, quote: Quote, deadline: Deadline, random: np.random.Generator
) -> Iterator[Column]:
    """Patterns priced at slightly perturbed duals. Whole-number optima are made of such near misses."""
    for attempt in range(min(100, 8 * len(order.parts))):
        if deadline.passed:
            return
        values = quote.values * (1 + random.choice([0.003, 0.01, 0.03]) * random.standard_normal(len(quote.values)))
        stock = order.family.stocks[attempt % len(order.family.stocks)]
        yield from price_within_caps(order.workshop, Quote(stock, values, order.need, quote.second_price)).columns


def recombine(
    order: Order, columns: list[Column], start: list[Batch], deadline: Deadline, random: np.random.Generator, nodes: int
) -> tuple[list[Batch], float]:
    """The best batches found, which may hold a surplus, and a bound that holds for these columns only."""
    master = order.master()
    for column in (*(batch.column for batch in start), *columns):
        if all(order.need[part] for part in column.counts):
            master.add(0, column)
    model, hint = master.in_whole_sheets([start])
    solution = solve_integer(model, deadline, start=hint, nodes=nodes, seed=int(random.integers(2**31)))
    return [] if solution.values is None else master.batches(solution.values)[0], solution.bound


def every_bar_pattern(order: Order) -> list[Column] | None:
    """All the bar patterns that no piece can be added to, where they are few and are all that an optimum needs."""
    workshop = order.workshop
    if not workshop.is_bars(order.family) or not workshop.only_material_matters or len(order.parts) > 40:
        return None
    pieces = sorted(
        (Piece(part, int(workshop.lengths[part]), 0) for part in order.parts.tolist()), key=lambda p: -p.length
    )
    knives = workshop.rules.max_pieces or int(order.need.sum())
    columns: list[Column] = []
    for stock in order.family.stocks:
        frame = workshop.frames[stock][0]
        # Each partial pattern, with its room and the smallest piece that it passed over.
        partial: list[tuple[tuple[Section, ...], int, float]] = [((), frame.room_along, np.inf)]
        for piece in pieces:
            size, wanted = piece.length + frame.kerf, int(order.need[piece.part])
            if sum(min(wanted, room // size) + 1 for _, room, _ in partial) > 20 * _MOST_PATTERNS:
                return None
            partial = [
                (sections + ((piece,),) * count, room - count * size, size if count < wanted else passed)
                for sections, room, passed in partial
                for count in range(min(wanted, room // size, knives - len(sections)) + 1)
            ]
        full = [sections for sections, room, passed in partial if room < passed or len(sections) == knives]
        if len(columns) + len(full) > _MOST_PATTERNS:
            return None
        columns += [column for sections in full if (column := workshop.column(staged(frame, [sections])))]
    return columns
