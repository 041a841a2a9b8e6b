"""The parts of a cut list."""

from decimal import Decimal
from typing import Any, NamedTuple

from sawtwin.scenarios.cutlists.options import ListOptions
from sawtwin.scenarios.cutlists.periods import demands
from sawtwin.scenarios.cutlists.values import Material, Values
from sawtwin.scenarios.cutlists.vocabulary import ACROSS, ALONG, BARS, NO, YES, plain_words
from sawtwin.scenarios.errors import InputError, counted
from sawtwin.scenarios.files.spreadsheet_reading import Row
from sawtwin.scenarios.stored.lengths import Unit, plain, show
from sawtwin.scenarios.stored.scenario import MAX_PARTS

_LONGEST_NAME = 280


class ListedPart(NamedTuple):
    row: int
    material: Material
    #: As a scenario file has it.
    data: dict[str, Any]


def read_parts(values: Values, options: ListOptions, unit: Unit, longest: Decimal | None) -> list[ListedPart]:
    """Rows that agree in all but their demand are one part. Different parts of one name get a number."""
    columns = values.columns
    if not values.rows:
        raise InputError(f"{columns.source} lists no parts" + "".join(f"; {note}" for note in columns.notes))
    demand_by_row, periods = demands(values, options)
    parts: dict[tuple[object, ...], ListedPart] = {}
    materials: dict[str, Material] = {}
    for row, demand in zip(values.rows, demand_by_row, strict=True):
        length, width = (values.size(row, side, unit, longest) for side in ("length", "width"))
        material = values.material(row)
        if width and plain_words(columns.text(row, "type")) in BARS:
            material, width = material._replace(gauge=f"{show(width)}x{material.gauge}"), None
        material = materials.setdefault(material.label.casefold(), material)
        may_turn, lies_across = _grain(values, row) if width else (True, False)
        sides = [side for side in ((width, length) if lies_across else (length, width)) if side]
        name = columns.text(row, "name")[:_LONGEST_NAME].strip() or "x".join(map(show, sides))
        if (key := (name, material, *sides, may_turn)) not in parts:
            data: dict[str, Any] = {"id": name} | ({"material": material.label} if material.label else {})
            data |= dict(zip(("length", "width"), map(plain, sides), strict=False)) | {"demand": [0] * periods}
            parts[key] = ListedPart(row.number, material, data | ({} if may_turn else {"rotate": False}))
        for period, quantity in demand.items():
            parts[key].data["demand"][period] += quantity
    if len(parts) > MAX_PARTS:
        raise InputError(f"{columns.source} has {len(parts):,} kinds of part, and the limit is {MAX_PARTS:,}; split it")
    unnamed = [part.row for part in parts.values() if not part.material.name]
    if 0 < len(unnamed) < len(parts):
        columns.notes.append(
            f"{counted(len(unnamed), 'part')} without a material, from row {unnamed[0]}, share no stock with the others"
        )
    if number_repeats([part.data for part in parts.values()]):
        columns.notes.append("different parts of one name are numbered")
    for part in parts.values() if periods == 1 else ():
        (part.data["demand"],) = part.data["demand"]
    return list(parts.values())


def number_repeats(entries: list[dict[str, Any]]) -> bool:
    """Makes ids unique, and says whether any was not."""
    taken, last_number = {entry["id"] for entry in entries}, dict[str, int]()
    for entry in entries:
        name = entry["id"]
        if name in last_number:
            while (numbered := f"{name} ({last_number[name]})") in taken:
                last_number[name] += 1
            taken.add(numbered)
            entry["id"] = numbered
        last_number.setdefault(name, 2)
    return len(last_number) < len(entries)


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
