"""The method `auto`: decide what to cut in each period, then how to cut it."""

from math import inf

import numpy as np

from sawtwin.optimizers.auto.lot_sizing import plan_with_choices
from sawtwin.optimizers.bounds.area import bound_by_area
from sawtwin.optimizers.cutting.cells import Cells, starting_cells
from sawtwin.optimizers.cutting.cutter import MOST_PARTS_FOR_LP
from sawtwin.optimizers.cutting.warm_up import is_compiled, start_compiling
from sawtwin.optimizers.exact.solving import solve_exactly
from sawtwin.optimizers.lots.program import Allocation
from sawtwin.optimizers.problem.drafts import Draft, assess
from sawtwin.optimizers.problem.needs import Needs
from sawtwin.optimizers.problem.workshop import Workshop
from sawtwin.optimizers.search.search import Search

#: Beyond this many parts × periods, lots are sized for each part on its own and only the cutting is searched.
_LARGEST_PROGRAM = 6_000
_SMALL_PROGRAM = 400
_FEW_PARTS = 25


def search_auto(search: Search) -> None:
    workshop, needs = search.workshop, Needs(search.scenario)
    search.prove(bound_by_area(workshop, needs, within_hours=not workshop.is_floor), on_any_floor=True)
    cells = starting_cells(search, needs)
    start_compiling()
    first_fit = search.best
    solve_exactly(search, needs)
    if search.is_proven and search.best and search.best is not first_fit:
        # All that is left is to choose among equally cheap plans, which is not worth waiting for a compiler.
        if not is_compiled():
            return
        cells = _cells_of(search, needs, search.best[0])
    shares_hours = workshop.hours_are_limited and (len(cells.cutters) > 1 or needs.may_be_late)
    if not needs.has_choices and not shares_hours:
        _cut_independent_bills(search, cells)
    else:
        size = program_size(workshop, needs)
        # A large program may not be solved in time, so the bills as they stand get a quick pass first.
        if size > _SMALL_PROGRAM and not search.is_proven:
            cells.improve(search.deadline.share(0.5))
        if size <= _LARGEST_PROGRAM:
            cells = plan_with_choices(search, needs, cells)
        deadline = search.deadline.share(0.95)
        while size > _SMALL_PROGRAM and not (cells.is_done or search.is_proven or deadline.passed):
            cells.improve(deadline)
    cells.polish(search.deadline)


def _cells_of(search: Search, needs: Needs, draft: Draft) -> Cells:
    cut = np.array([search.workshop.pieces_of(batches) for batches in draft.batches], dtype=float)
    patterns = [(t, column, float(sheets)) for t, batches in enumerate(draft.batches) for column, sheets in batches]
    return Cells(search, Allocation(needs.whole_pieces(cut, draft.assemblies), draft.assemblies, patterns))


def _cut_independent_bills(search: Search, cells: Cells) -> None:
    """With one period and no modes each material stands alone, so their bounds add up."""
    cutters = list(cells.cutters.values())
    costs = assess(search.workshop, cells.draft).prediction
    unavoidable = costs.setup_cost + costs.holding_cost
    # The search for a cheaper plan leaves a little time to choose among equally cheap ones.
    deadline = search.deadline.share(0.97)
    while True:
        if any(cutter.is_impossible for cutter in cutters):
            search.offer(cells.draft)
            return
        is_done = cells.is_done or search.is_proven
        for cutter in cutters if is_done else ():
            if cutter.relaxation is None and len(cutter.bill.parts) <= _FEW_PARTS:
                cutter.relax(deadline.at_most(0.5))  # Only for its value, which researchers ask for.
        search.prove(unavoidable + sum(cutter.bound for cutter in cutters))
        relaxations = [cutter.relaxation for cutter in cutters]
        if None not in relaxations:
            search.relaxation = unavoidable + sum(value or 0 for value in relaxations)
        if is_done or deadline.passed:
            return
        cells.improve(deadline)


def program_size(workshop: Workshop, needs: Needs) -> float:
    """The rows that patterns would meet; infinite where one material alone has too many parts."""
    crowded = any(len(family.parts) > MOST_PARTS_FOR_LP for family in workshop.families)
    return inf if crowded else int(np.count_nonzero(needs.most_cut))
