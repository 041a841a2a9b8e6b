"""Very small scenarios of bars, solved over every pattern that there is.

Pricing finds full patterns. Under books, pattern changes or a stack limit, the best plan may need emptier ones: half
a pattern cut twice fills a book, and a pattern without its odd piece closes a stack. Here those are listed too.
"""

from itertools import combinations

import numpy as np

from sawtwin.optimizers.columns.master import Master
from sawtwin.optimizers.lots.program import LotProgram
from sawtwin.optimizers.patterns.listing import list_bar_patterns
from sawtwin.optimizers.problem.needs import Needs
from sawtwin.optimizers.problem.workshop import Column, Workshop
from sawtwin.optimizers.search.finishing import in_cutting_order
from sawtwin.optimizers.search.search import Search
from sawtwin.optimizers.solvers.integer import solve_integer
from sawtwin.optimizers.solvers.model import Model
from sawtwin.scenarios.stored.tables import Ints

#: Patterns × periods.
_MOST_COLUMNS = 500
_MOST_PARTS = 8


def try_every_pattern(search: Search, needs: Needs) -> None:
    """Offers a plan and claims no bound, because the program simplifies lateness and several saws."""
    workshop, scenario = search.workshop, search.scenario
    if search.is_proven or (workshop.only_material_matters and not scenario.rules.max_open_stacks):
        return
    if not (columns := _every_pattern(workshop, needs.most_cut.max(axis=0), _MOST_COLUMNS // scenario.periods)):
        return
    program = LotProgram(workshop, needs)
    for column in columns:
        program.add_everywhere(column)
    master = program.master
    master.limit_hours(0, scenario.tables.saw_seconds[0] + scenario.saw.pattern_change_time)  # The first is free.
    model, _ = program.in_whole_sheets(None)
    for row in master.supply[master.supply >= 0].tolist():
        model.row_upper[row] = 0  # Leaving a surplus uncut would split runs and books again.
    if limit := scenario.rules.max_open_stacks:
        for period in range(scenario.periods):
            _limit_stacks(model, master, period, limit)
    if (values := solve_integer(model, search.deadline.share(0.8), nodes=500).values) is not None:
        draft = program.draft(values)
        search.offer(draft._replace(batches=[in_cutting_order(runs, search.deadline) for runs in draft.batches]))


def _every_pattern(workshop: Workshop, caps: Ints, most: int) -> list[Column]:
    """Empty where there are sheets, or more than `most` patterns."""
    if np.count_nonzero(caps) > _MOST_PARTS:
        return []
    columns: list[Column] = []
    for family in workshop.families:
        if (found := list_bar_patterns(workshop, family, caps, most - len(columns), only_full=False)) is None:
            return []
        columns += found
    return columns


def _limit_stacks(model: Model, master: Master, period: int, limit: int) -> None:
    """Each part is open for one stretch of moments. Stretches that meet in pairs all share a moment (Helly)."""
    caps = master.caps[period]
    parts = np.flatnonzero(caps).tolist()
    moments = range(len(parts) - limit + 1)
    if len(moments) < 2:
        return
    is_open = {(part, moment): model.binary() for part in parts for moment in moments}
    for moment in moments:
        model.at_most({is_open[part, moment]: 1 for part in parts}, limit)
    for part in parts:
        for before, between, after in combinations(moments, 3):
            model.at_most({is_open[part, before]: 1, is_open[part, after]: 1, is_open[part, between]: -1}, 1)
    for pair in combinations(parts, 2):
        meet = [model.variable(upper=1) for _ in moments]
        for part in pair:
            for moment in moments:
                model.at_most({meet[moment]: 1, is_open[part, moment]: -1}, 0)
        shared = [v for v, (t, column) in master.columns.items() if t == period and column.counts.keys() >= {*pair}]
        model.at_most(dict.fromkeys(shared, 1.0) | dict.fromkeys(meet, -float(caps[list(pair)].min())), 0)
