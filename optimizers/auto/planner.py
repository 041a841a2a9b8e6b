"""The method `auto`. Two searches run side by side, and share the best plan.

Programs prove bounds, and choose setups and modes; on one bill, and on bars, they come close to the optimum alone.
Annealing sees what they cannot: stack moves, half-empty books, and single pieces that would fit on another day's sheet.
"""

from concurrent.futures import ThreadPoolExecutor
from functools import partial
from threading import Event

from sawtwin.optimizers.annealing.translating import can_anneal
from sawtwin.optimizers.auto.annealing import AnnealingSearch
from sawtwin.optimizers.auto.polishing import polish
from sawtwin.optimizers.auto.programs import search_by_programs
from sawtwin.optimizers.bounds.area import bound_by_area
from sawtwin.optimizers.bounds.patterns import bound_by_patterns
from sawtwin.optimizers.compiling import CACHE
from sawtwin.optimizers.cutting.cells import Cells, starting_cells
from sawtwin.optimizers.exact.solving import solve_exactly
from sawtwin.optimizers.problem.needs import Needs
from sawtwin.optimizers.search.search import Search
from sawtwin.optimizers.search.starting import offer_plan
from sawtwin.optimizers.tuning import CUTTING, SHARING

_COMPILING = "sawtwin is compiling its search, once, in the background. In a minute it will find a cheaper plan."


def search_auto(search: Search) -> None:
    workshop, needs = search.workshop, Needs(search.scenario)
    search.prove(bound_by_area(workshop, needs, within_hours=not workshop.is_floor), on_any_floor=True)
    cells = starting_cells(search, needs)
    has_start = search.options.start is not None and offer_plan(search, search.options.start, search.starting_columns)
    is_compiled, first_fit = CACHE.is_ready(), search.best
    solve_exactly(search, needs)
    if search.is_proven and search.best is not first_fit and not is_compiled:
        return  # All that is left is to choose among equally cheap plans, which is not worth waiting for a compiler.
    _search_side_by_side(search, needs, cells, has_start)
    polish(search)


def _search_side_by_side(search: Search, needs: Needs, cells: Cells, has_start: bool) -> None:
    workshop, deadline = search.workshop, search.deadline.share(1 - SHARING.polish_share)
    if search.is_proven or not cells.cutters or not can_anneal(workshop, []):
        search_by_programs(search, needs, cells, deadline)
        return
    annealing_leads, core_is_free = _annealing_leads(search, needs), Event()
    annealing = AnnealingSearch(search, needs, cells.draft, deadline, core_is_free)
    with ThreadPoolExecutor(1, "sawtwin-search") as second_core:
        annealed = second_core.submit(partial(annealing.lead, has_start) if annealing_leads else annealing.follow)
        try:
            if annealing_leads or not workshop.only_material_matters:
                _bound(search, needs)
            has_lots = search.scenario.tables.setup_cost.any() or search.scenario.products
            if not (annealing_leads and search.best and annealing.can_use_two_cores and CACHE.is_ready()) or has_lots:
                search_by_programs(search, needs, cells, deadline)
        except BaseException:
            deadline.cancel()
            raise
        finally:
            core_is_free.set()
    annealed.result()
    if annealing_leads and not annealing.has_worked and not CACHE.is_ready():
        search.notes.append(_COMPILING)


def _annealing_leads(search: Search, needs: Needs) -> bool:
    """On the floor, on sheets over several periods, and on more parts than programs can cope with."""
    workshop, scenario = search.workshop, search.scenario
    if any(len(product.modes) > 1 for product in scenario.products):
        return False
    has_sheets = not all(map(workshop.is_bars, workshop.families))
    is_large = has_sheets and len(scenario.parts) > CUTTING.most_parts_for_lp
    return bool(workshop.stations) or (has_sheets and scenario.periods > 1) or is_large


def _bound(search: Search, needs: Needs) -> None:
    deadline = search.deadline.share(SHARING.bound_share).at_most(SHARING.bound_seconds)
    bound = bound_by_patterns(search.workshop, needs, deadline, within_hours=not search.workshop.is_floor)
    search.prove(bound, on_any_floor=True)
