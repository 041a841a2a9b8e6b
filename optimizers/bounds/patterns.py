"""The bound that knows how pieces fit on a sheet, and what cutting them costs."""

from collections.abc import Iterator
from math import inf

from sawtwin.optimizers.bounds.area import bound_on_plan, materials_of
from sawtwin.optimizers.bounds.material import Material
from sawtwin.optimizers.bounds.program import Program
from sawtwin.optimizers.deadline import Deadline
from sawtwin.optimizers.problem.needs import Needs
from sawtwin.optimizers.problem.workshop import Workshop

#: So many parts of one material pack with next to no waste, and their program would take minutes to show it.
_MOST_PARTS = 300
#: A program's first rounds gain nothing, so only this many materials take turns, and the others wait.
_MATERIALS_AT_ONCE = 4


def bound_by_patterns(workshop: Workshop, needs: Needs, deadline: Deadline, *, within_hours: bool = False) -> float:
    """At least `bound_by_area`, and true whenever it stops. It returns early when it can gain no more."""
    # Few parts are solved soonest and gain most over their area, so they come first and get more turns.
    materials = sorted(materials_of(workshop, needs), key=lambda material: len(material.parts))
    bounds, work = [material.bound_by_area for material in materials], [0] * len(materials)
    rising = {index: _rounds(one, deadline) for index, one in enumerate(materials) if _is_worth_solving(one)}
    while rising and not deadline.passed:
        index = min(list(rising)[:_MATERIALS_AT_ONCE], key=work.__getitem__)
        work[index] += len(materials[index].parts)
        if (bound := next(rising[index], None)) is None:
            del rising[index]
        else:
            bounds[index] = max(bounds[index], bound)
    return bound_on_plan(workshop, needs, materials, bounds, within_hours)


def _is_worth_solving(material: Material) -> bool:
    return bool(material.stocks and material.pieces.any()) and len(material.parts) <= _MOST_PARTS


def _rounds(material: Material, deadline: Deadline) -> Iterator[float]:
    """A bound on the material's cost after each round of column generation."""
    if not any(material.tariff):
        yield from _prices_of_whole_sheets(material, 0.0, deadline)
        return
    program = Program(material)
    yield from program.rounds(deadline)
    # The program cuts fractions of sheets. If whole ones must cost more than those, that becomes a constraint.
    least_paid = 0.0
    for paid in _prices_of_whole_sheets(material.with_free_cuts(), program.paid, deadline):
        least_paid = max(least_paid, paid)
        yield least_paid
    if least_paid > max(program.paid, program.least_paid):
        program.require_paying(least_paid)
        yield from program.rounds(deadline)


def _prices_of_whole_sheets(material: Material, to_beat: float, deadline: Deadline) -> Iterator[float]:
    """Bounds for a material whose cuts are free. They end once they cannot rise, or not above `to_beat`."""

    def in_whole_sheets(paid: float) -> float:
        whole = material.cover(material.prices, material.prices, paid) if paid < inf else inf
        return whole if whole < inf else paid

    program = Program(material)
    for bound in map(in_whole_sheets, program.rounds(deadline)):
        yield bound
        if in_whole_sheets(program.paid) <= max(to_beat, bound):
            return
