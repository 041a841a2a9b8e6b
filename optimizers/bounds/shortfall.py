"""The proof that there is no plan, where the pieces' own area is more than that of all their stock."""

from math import ceil
from typing import NamedTuple

import numpy as np

from sawtwin.optimizers.bounds.unavoidable import firm_pieces_by_period
from sawtwin.optimizers.problem.needs import Needs
from sawtwin.optimizers.problem.workshop import Family, Workshop
from sawtwin.scenarios.checking.checker import has_a_price_for_lateness

#: So much of a sheet too few may be an error of rounding.
_TOLERANCE = 1e-6


class Shortfall(NamedTuple):
    period: int
    family: Family
    #: At least so many more are needed, even of the family's largest stock.
    sheets: int


def first_shortfall(workshop: Workshop) -> Shortfall | None:
    scenario = workshop.scenario
    needs = Needs(scenario, may_be_late=has_a_price_for_lateness(scenario))
    for period, pieces in enumerate(firm_pieces_by_period(workshop, needs)):
        for family in filter(lambda family: family.stocks, workshop.families):
            rooms = np.array([workshop.capacities[stock] for stock in family.stocks])
            at_hand = rooms @ scenario.tables.stock_arrived[period, list(family.stocks)]
            lacking = (workshop.sizes[family.parts] @ pieces[family.parts] - at_hand) / rooms.max()
            if lacking > _TOLERANCE:
                return Shortfall(period, family, ceil(lacking - _TOLERANCE))
    return None
