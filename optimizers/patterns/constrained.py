"""The most valuable sheet pattern under caps and side rules, as a constraint program on a grid of places."""

from itertools import pairwise, product
from typing import Any

from ortools.sat.python import cp_model

from sawtwin.optimizers.deadline import Deadline
from sawtwin.optimizers.patterns.board import Board
from sawtwin.scenarios.geometry.arranging import checkerboard, staged
from sawtwin.scenarios.geometry.layout import Layout, Section
from sawtwin.scenarios.stored.settings import SheetKind
from sawtwin.scenarios.stored.tables import Ints

_MOST_VARIABLES = 20_000
_VALUE_STEPS = 10**9


class _Places:
    """Strips by sections. A checkerboard's strips share their sections' lengths; only three stages stack pieces."""

    def __init__(self, board: Board, kind: SheetKind, strips: int, sections: int, inner_waste: bool) -> None:
        frame, items = board.frame, board.items
        self.model = model = cp_model.CpModel()
        lengths, widths = (items.length + frame.kerf).tolist(), (items.width + frame.kerf).tolist()
        width_of = [model.new_int_var(0, frame.room_across, "") for _ in range(strips)]
        model.add(sum(width_of) <= frame.room_across)
        self._falling(width_of)
        self.pieces: dict[tuple[int, int, int], Any] = {}
        for strip, width in enumerate(width_of):
            if kind != "checkerboard" or not strip:
                length_of = [model.new_int_var(0, frame.room_along, "") for _ in range(sections)]
                model.add(sum(length_of) <= frame.room_along)
                self._falling(length_of)
            for section, length in enumerate(length_of):
                present = [model.new_bool_var("") for _ in lengths]
                counts = present
                if kind == "three-stage":
                    counts = [model.new_int_var(0, frame.room_across // size, "") for size in widths]
                else:
                    model.add_at_most_one(present)
                filled = sum(size * count for size, count in zip(widths, counts, strict=True))
                model.add(filled <= width)
                for item, (is_there, count) in enumerate(zip(present, counts, strict=True)):
                    self.pieces[strip, section, item] = count
                    model.add(count == 0).only_enforce_if(~is_there)
                    model.add(length == lengths[item] if board.exact else length >= lengths[item]).only_enforce_if(
                        is_there
                    )
                    if board.exact:
                        model.add(filled == width).only_enforce_if(is_there)
                if not inner_waste:
                    no_strip, no_section = model.new_bool_var(""), model.new_bool_var("")
                    model.add(width == 0).only_enforce_if(no_strip)
                    model.add(length == 0).only_enforce_if(no_section)
                    model.add_bool_or([no_strip, no_section, *present])

    def _falling(self, sizes: list[Any]) -> None:
        for larger, smaller in pairwise(sizes):
            self.model.add(larger >= smaller)


def best_constrained(
    board: Board,
    kind: SheetKind,
    caps: Ints,
    most_types: int | None,
    inner_waste: bool,
    to_beat: float,
    deadline: Deadline,
) -> tuple[Layout | None, bool]:
    """A layout worth more than `to_beat`, if one was found, and whether no better one exists."""
    frame, items, knives = board.frame, board.items, board.workshop.rules.max_pieces
    most = min(int(caps.sum()), knives or int(caps.sum()))
    strips = min(most, frame.room_across // int(items.width.min() + frame.kerf))
    sections = min(most, frame.room_along // int(items.length.min() + frame.kerf))
    if strips * sections * len(items.part) > _MOST_VARIABLES or deadline.passed:
        return None, False
    places = _Places(board, kind, strips, sections, inner_waste)
    model, totals = places.model, []
    for item in range(len(items.part)):
        totals.append(model.new_int_var(0, min(most, int(caps[items.part[item]])), ""))
        model.add(totals[-1] == sum(places.pieces[s, c, item] for s, c in product(range(strips), range(sections))))
    is_used = {part: model.new_bool_var("") for part in items.part.tolist()}
    for part, used in is_used.items():
        model.add(
            sum(total for total, own in zip(totals, items.part, strict=True) if own == part) <= int(caps[part]) * used
        )
    model.add(sum(is_used.values()) <= (most_types or len(is_used)))
    model.add(sum(totals) <= most)
    areas = (items.length + frame.kerf) / frame.room_along * (items.width + frame.kerf) / frame.room_across
    model.add(sum(int(area * 10**6) * total for area, total in zip(areas, totals, strict=True)) <= 10**6)
    scale = _VALUE_STEPS / float(items.value.max())
    worth = sum(round(value * scale) * total for value, total in zip(items.value, totals, strict=True))
    model.add(worth >= round(to_beat * scale * (1 + 1e-8)) + 1)
    model.maximize(worth)

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = deadline.remaining
    solver.parameters.num_workers = 8
    status = solver.solve(model)
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None, status == cp_model.INFEASIBLE
    rows: list[list[Section]] = [[()] * sections for _ in range(strips)]
    for (strip, section, item), count in places.pieces.items():
        rows[strip][section] += (items.piece(item),) * solver.value(count)
    return (checkerboard if kind == "checkerboard" else staged)(frame, rows), status == cp_model.OPTIMAL
