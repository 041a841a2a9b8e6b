"""The parts of a cut list."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from typing import Any, NamedTuple

from sawtwin.scenarios.cutlists.edges import Deduction, bands_of
from sawtwin.scenarios.cutlists.labels import FINISHED_SIZE, NAME, Labels, merged
from sawtwin.scenarios.cutlists.numbering import LONGEST_NAME, numbered
from sawtwin.scenarios.cutlists.periods import Need, Schedule
from sawtwin.scenarios.cutlists.values import Material, Values
from sawtwin.scenarios.cutlists.vocabulary import ACROSS, ALONG, BARS, EDGES, NO, YES, plain_words
from sawtwin.scenarios.errors import InputError, counted
from sawtwin.scenarios.stored.lengths import Unit, plain, show, show_size
from sawtwin.scenarios.stored.scenario import MAX_PARTS
from sawtwin.scenarios.tables.cells import Row

_NO_BANDS = ("",) * len(EDGES)
#: Where no order holds them, these are label text.
_OF_AN_ORDER = ("customer", "group")


class Shape(NamedTuple):
    """What rows agree in to be one part."""

    name: str
    material: Material
    sides: tuple[Decimal, ...]
    may_turn: bool


class Listing(NamedTuple):
    """The rest of a row. Its edges go by the part's sides, which the grain may have swapped."""

    row: Row
    order: str
    needs: list[Need]
    edges: tuple[str, ...]
    label: dict[str, str]


@dataclass
class ListedPart:
    shape: Shape
    id: str = ""
    listings: list[Listing] = field(default_factory=list)
    #: Those of them that name no order.
    own: list[Listing] = field(default_factory=list)

    @property
    def row(self) -> int:
        return self.listings[0].row.number

    @property
    def edges(self) -> tuple[str, ...]:
        return (self.own or self.listings)[0].edges

    @cached_property
    def own_label(self) -> dict[str, str]:
        return merged(entry.label for entry in self.own)

    def data(self, periods: int) -> dict[str, Any]:
        """As a scenario file has it."""
        name, material, sides, may_turn = self.shape
        data: dict[str, Any] = {"id": self.id} | ({"material": material.label} if material.label else {})
        data |= dict(zip(("length", "width"), map(plain, sides), strict=False))
        if self.own:
            demand = [0] * periods
            for need in (need for entry in self.own for need in entry.needs):
                demand[need.period] += need.quantity
            data["demand"] = demand if periods > 1 else demand[0]
        label = ({NAME: name} if name != self.id else {}) | self.own_label
        data |= {} if may_turn else {"rotate": False}
        return data | ({"edges": list(self.edges)} if any(self.edges) else {}) | ({"label": label} if label else {})


def read_parts(values: Values, schedule: Schedule, unit: Unit, longest: Decimal | None) -> list[ListedPart]:
    """Rows of one shape are one part. Different parts of one name get a number."""
    columns, shapes, rebanded = values.columns, dict[Shape, ListedPart](), dict[object, ListedPart]()
    for shape, entry in _rows(values, schedule, unit, longest):
        part = shapes.setdefault(shape, ListedPart(shape))
        # Only an order's line can have edges of its own.
        if not entry.order and part.own and entry.edges != part.edges:
            part = rebanded.setdefault((shape, entry.edges), ListedPart(shape))
        part.listings.append(entry)
        part.own += [entry] * (not entry.order)
    # These come last, so that edges change no other part's id.
    parts = [*shapes.values(), *rebanded.values()]
    if len(parts) > MAX_PARTS:
        raise InputError(f"{columns.source} has {len(parts):,} kinds of part, and the limit is {MAX_PARTS:,}; split it")
    unnamed = [part.row for part in parts if not part.shape.material.name]
    if 0 < len(unnamed) < len(parts):
        columns.notes.append(
            f"{counted(len(unnamed), 'part')} without a material, from row {unnamed[0]}, share no stock with the others"
        )
    for part, name in zip(parts, numbered([part.shape.name for part in parts]), strict=True):
        part.id = name
    if any(part.id != part.shape.name for part in parts):
        columns.notes.append("different parts of one name are numbered")
    if first := next(iter(rebanded.values()), None):
        columns.notes.append(f"rows that differ only in their edges are different parts, from row {first.row}")
    return parts


def _rows(values: Values, schedule: Schedule, unit: Unit, longest: Decimal | None) -> Iterator[tuple[Shape, Listing]]:
    columns, materials = values.columns, dict[str, Material]()
    labels = Labels(columns, ("cost", *_OF_AN_ORDER, *EDGES))
    deduction = Deduction(values, unit) if values.options.deduct_edges else None
    for row, needs in zip(values.rows, schedule.needs, strict=True):
        length, width = (values.size(row, side, unit, longest) for side in ("length", "width"))
        material, order = values.material(row, unit), values.order(row)
        if width and plain_words(columns.text(row, "type")) in BARS:
            material, width = material._replace(gauge=f"{show(width)}x{material.gauge}"), None
        material = materials.setdefault(material.label.casefold(), material)
        label = labels.of(row, ("cost", *(() if order else _OF_AN_ORDER), *(() if width else EDGES)))
        edges = bands_of(values, row) if width else _NO_BANDS
        if deduction and length and width and any(edges):
            label[FINISHED_SIZE] = show_size(length, width, unit)
            length, width = deduction.cut_size(row, length, width)
        may_turn, lies_across = _grain(values, row) if width else (True, False)
        if lies_across:
            length, width, edges = width, length, edges[2:] + edges[:2]
        sides = tuple(side for side in (length, width) if side)
        name = columns.text(row, "name")[:LONGEST_NAME].strip() or "x".join(map(show, sides))
        yield Shape(name, material, sides, may_turn), Listing(row, order, needs, edges, label)
    columns.labelled = sorted(labels.used)
    columns.notes += [deduction.note] if deduction else []


def _grain(values: Values, row: Row) -> tuple[bool, bool]:
    """Whether the part may turn, and whether it lies across the sheet. A 1 locks a grain, but frees a rotation."""
    columns, grain = values.columns, values.code(row, "grain")
    if grain and grain not in NO:
        if grain not in YES | ALONG | ACROSS:
            raise columns.fault(row, "grain", "write 0 (free), 1 (along) or 2 (across), or give --column grain=none")
        return False, grain in ACROSS
    if values.code(row, "rotate") == "2":
        note = 'parts that rotate "as the material" are not turned, since its grain is unknown'
        columns.notes += [note] * (note not in columns.notes)
        return False, False
    return not values.code(row, "rotate") or values.flag(row, "rotate"), False
