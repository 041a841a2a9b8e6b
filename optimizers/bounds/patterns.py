"""The bound that knows how pieces fit on a sheet, and what cutting them costs."""

from math import inf

from sawtwin.optimizers.bounds.area import bound_on_plan, materials_of
from sawtwin.optimizers.bounds.material import Material
from sawtwin.optimizers.bounds.program import Program
from sawtwin.optimizers.deadline import Deadline
from sawtwin.optimizers.problem.needs import Needs
from sawtwin.optimizers.problem.workshop import Workshop

#: So many parts of one material pack with next to no waste, and their program would take minutes to show it.
_MOST_PARTS = 300


def bound_by_patterns(workshop: Workshop, needs: Needs, deadline: Deadline, *, within_hours: bool = False) -> float:
    """At least `bound_by_area`, and true whenever it stops. It returns early when it can gain no more."""
    # Few parts are solved soonest, and gain most over their area.
    materials = sorted(materials_of(workshop, needs), key=lambda material: len(material.parts))
    bounds = [material.bound_by_area for material in materials]
    waiting = [index for index, material in enumerate(materials) if _is_worth_solving(material)]
    for index in waiting:
        if not deadline.passed:
            bounds[index] = _bound_material(materials[index], deadline.share(1 if index == waiting[-1] else 0.5))
    return bound_on_plan(workshop, needs, materials, bounds, within_hours)


def _is_worth_solving(material: Material) -> bool:
    return bool(material.stocks and material.pieces.any()) and len(material.parts) <= _MOST_PARTS


def _bound_material(material: Material, deadline: Deadline) -> float:
    if not any(material.tariff):
        return _price_of_whole_sheets(material, 0.0, deadline)
    program = Program(material)
    while program.improve(deadline):
        pass
    # The program cuts fractions of sheets. If whole ones must cost more than those, that becomes a constraint.
    if not deadline.passed:
        least_paid = _price_of_whole_sheets(material.with_free_cuts(), program.paid, deadline.share(0.7))
        if least_paid > max(program.paid, program.least_paid):
            program.require_paying(least_paid)
            while program.improve(deadline):
                pass
    return program.bound


def _price_of_whole_sheets(material: Material, to_beat: float, deadline: Deadline) -> float:
    """A bound for a material whose cuts are free. It gives up once it cannot come above `to_beat`."""

    def in_whole_sheets(paid: float) -> float:
        return material.cover(material.prices, material.prices, paid) if paid < inf else inf

    program = Program(material)
    while program.improve(deadline) and in_whole_sheets(program.paid) > max(to_beat, in_whole_sheets(program.bound)):
        pass
    return whole if (whole := in_whole_sheets(program.bound)) < inf else program.bound
