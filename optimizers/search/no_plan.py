"""What to tell the user when a search ends without a plan."""

from sawtwin.optimizers.bounds.shortfall import first_shortfall
from sawtwin.optimizers.problem.workshop import Workshop
from sawtwin.scenarios.errors import NoPlanError, counted


def none_found(workshop: Workshop, shortage: str, ran_out_of_time: bool) -> NoPlanError:
    """`shortage` is what kept the last draft from being a plan."""
    if proof := _too_little_stock(workshop):
        return NoPlanError(f"no plan was found: {shortage}. {proof}")
    more_time = " A longer time limit may also find one." * ran_out_of_time
    return NoPlanError(f"no plan was found: {shortage}.{blame_on_stacks(workshop)}{more_time}")


def blame_on_stacks(workshop: Workshop) -> str:
    """A sentence to append, where there is a limit on them."""
    return " rules.max_open_stacks adds to what is needed." if workshop.rules.max_open_stacks else ""


def _too_little_stock(workshop: Workshop) -> str | None:
    if not (shortfall := first_shortfall(workshop)):
        return None
    scenario, (period, family, sheets) = workshop.scenario, shortfall
    material = scenario.parts[family.parts[0]].material
    stock = f'the stock of "{material}"' if material else "the stock"
    missing = counted(sheets, "bar" if workshop.is_bars(family) else "sheet")
    return f"No search can find one: by {scenario.dates.name(period)} {stock} is {missing} short, before any waste."
