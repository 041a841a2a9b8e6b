"""What every plan must cut, and what it must pay beside its sheets and their cycles."""

import numpy as np
from numpy.typing import NDArray

from sawtwin.optimizers.problem.needs import Needs, economic_lots, net_of
from sawtwin.optimizers.problem.workshop import Workshop
from sawtwin.scenarios.stored.tables import Ints


def firm_pieces(workshop: Workshop, needs: Needs) -> Ints:
    """How many of each part are cut over the horizon, whichever modes are chosen."""
    pieces: Ints = firm_pieces_by_period(workshop, needs)[-1]
    return pieces


def firm_pieces_by_period(workshop: Workshop, needs: Needs) -> Ints:
    """How many of them have been cut by the end of each period."""
    scenario, parts = workshop.scenario, len(workshop.sizes)
    gross, receipts = scenario.tables.demand[:, :parts].copy(), scenario.tables.receipts[:, :parts]
    for product, due in zip(scenario.products, needs.products.T, strict=True):
        for name in product.modes[0].parts:
            gross[:, scenario.part_index[name]] += due * min(mode.parts.get(name, 0) for mode in product.modes)
    if not needs.may_be_late:
        return net_of(gross, receipts).cumsum(axis=0)
    # A plan that may be late can put off everything to the end, and wait for pieces that are coming in.
    pieces = np.zeros_like(gross)
    pieces[-1] = np.maximum((gross - receipts).sum(axis=0), 0)
    return pieces


def may_be_cut(workshop: Workshop, needs: Needs) -> NDArray[np.bool_]:
    """The parts that a pattern may hold. One that is not needed can still save a cut, or make a pattern exact."""
    is_demanded = workshop.scenario.tables.demand[:, : len(workshop.sizes)].any(axis=0)
    as_surplus = is_demanded & (workshop.rules.max_surplus > 0)
    return np.asarray(needs.parts.any(axis=0) | needs.most_per_product.any(axis=0) | as_surplus)


def overheads(workshop: Workshop, needs: Needs, within_hours: bool) -> float:
    """Setups, holding and pattern changes."""
    scenario, tables, parts = workshop.scenario, workshop.scenario.tables, len(workshop.sizes)
    pieces, in_no_product = firm_pieces(workshop, needs), ~needs.most_per_product.any(axis=0)
    setups = tables.setup_cost.min(axis=0) * (pieces > 0)
    inventory = (tables.receipts - tables.demand)[:, :parts].cumsum(axis=0)
    if not needs.may_be_late:
        inventory += needs.parts.cumsum(axis=0)
        # Work that runs on into later periods has one setup, and yet its pieces are not held.
        if within_hours or not workshop.hours_are_limited:
            setups = np.where(in_no_product, economic_lots(scenario, needs.parts)[1], setups)
    holding = (tables.holding_cost[:, :parts] * np.maximum(inventory, 0)).sum(axis=0) @ in_no_product
    runs = sum(bool(pieces[family.parts].any()) for family in workshop.families)
    changes = max(0, runs - scenario.shop.saws) * scenario.saw.pattern_change_time
    return float(setups.sum() + holding + workshop.tariff.second * changes)
