"""The K best solutions of a knapsack (Yanasse, Soma and Maculan 2000)."""

from collections.abc import Callable, Iterator
from heapq import heappop, heappush
from itertools import count

import numpy as np

from sawtwin.optimizers.deadline import Deadline
from sawtwin.optimizers.patterns.knapsack import Ruler
from sawtwin.scenarios.stored.tables import Floats, Ints

#: A side rule. What it refuses must stay refused when items are added, as with knives, part types and demand.
Rule = Callable[[tuple[int, ...]], bool]


def best_solutions(
    sizes: Ints, values: Floats, capacity: int, deadline: Deadline, allows: Rule = lambda _: True
) -> Iterator[tuple[int, ...]]:
    """Every solution that the rule allows, as its items with repeats, by falling value.

    The forward pass tabulates the best that the first j items can do in each capacity. The backward pass adds items in
    falling order of index, so each solution occurs once, and always extends the partial one that can end highest.
    """
    ruler = Ruler.of(sizes, capacity, loose=True, max_cells=max(1024, 10_000_000 // len(sizes)))
    table, row = [], np.zeros(ruler.capacity + 1)
    for size, value in zip(ruler.sizes.tolist(), values.tolist(), strict=True):
        row, copies = row.copy(), 1
        while copies * size <= ruler.capacity:
            np.maximum(row[copies * size :], row[: -copies * size] + copies * value, out=row[copies * size :])
            copies *= 2
        table.append(row)
    # Among equals, the newest entry comes first, so ties are followed to their end and not side by side.
    turn = count(0, -1)
    queue: list[tuple[float, int, bool, tuple[int, ...]]] = [(0.0, 0, False, ())]
    while queue and not deadline.passed:
        _, _, is_finished, items = heappop(queue)
        if is_finished:
            yield items
            continue
        chosen = list(items)
        worth, room, cells = (
            values[chosen].sum(),
            capacity - sizes[chosen].sum(),
            ruler.capacity - ruler.sizes[chosen].sum(),
        )
        for item in range(items[-1] + 1 if items else len(sizes)):
            if sizes[item] <= room and allows((*items, item)):
                reach = worth + values[item] + table[item][cells - ruler.sizes[item]]
                heappush(queue, (-float(f"{reach:.13g}"), next(turn), False, (*items, item)))
        if items:
            heappush(queue, (-float(f"{worth:.13g}"), next(turn), True, items))
